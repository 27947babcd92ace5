# `make validate LAB=FOLDER` holds the solver against laboratory measurements, and changes nothing outside $(BUILD).
# `make validate-page` also rewrites the table in docs/validation.md.
LAB ?= ../shared/lab

.PHONY: validate validate-page
validate validate-page:
ifeq ($(wildcard $(LAB)/.),)
	@echo "Validation skipped: there is no folder of measurements at $(LAB). Name one with LAB=FOLDER."
else
	@$(NEED) build validate
	@+$(SUBMAKE) all
	/usr/bin/python3 -B tests/validation/validate.py --program $(BUILD)/undular --lab $(LAB) --out $(BUILD)/validation \
		$(if $(filter validate-page,$@),--page docs/validation.md) $(VALIDATE_FLAGS)
endif
