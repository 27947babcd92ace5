# `make validate LAB=FOLDER` holds the solver against laboratory measurements: see docs/validation.md.
LAB ?= ../shared/lab

.PHONY: validate
validate:
ifeq ($(wildcard $(LAB)/.),)
	@echo "Validation skipped: there is no folder of measurements at $(LAB). Name one with LAB=FOLDER."
else
	@$(NEED) build validate
	@+$(SUBMAKE) all
	/usr/bin/python3 -B tests/validation/validate.py --program $(BUILD)/undular --lab $(LAB) \
		--out $(BUILD)/validation --page docs/validation.md $(VALIDATE_FLAGS)
endif
