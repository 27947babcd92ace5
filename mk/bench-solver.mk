# The solver's speed, beside the yardstick tests/bench/plain.c. PART=NAME runs one part of a benchmark.
BENCHES += bench-kernels bench-accuracy
.PHONY: bench-kernels bench-accuracy

bench-kernels: $(BUILD)/undular $(BUILD)/bench/plain $(BUILD)/bench/limits
	@$(RESULTS_PYTHON) tests/bench/kernels.py $(PART)

bench-accuracy: $(BUILD)/undular $(BUILD)/bench/plain
	@$(RESULTS_PYTHON) tests/bench/accuracy.py $(PART)

# The targets are set against these flags, so CFLAGS has no say.
$(BUILD)/bench/plain: tests/bench/plain.c
	@mkdir -p $(@D)
	$(CC) -O2 -o $@ $< -lm

$(BUILD)/bench/limits: tests/bench/limits.c solver/simd/vec.h
	@mkdir -p $(@D)
	$(CC) -O2 -march=native -I. -o $@ $< -lm
