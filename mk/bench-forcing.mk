BENCHES += bench-forcing
.PHONY: bench-forcing

bench-forcing: $(BUILD)/undular
	@$(RESULTS_PYTHON) tests/bench/forcing.py $(PART)
