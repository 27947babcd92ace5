# tests/api and each folder under tests/unit is one Criterion program, with a target named after the folder:
# `make test-api` runs tests/api, and `make test-unit-solver` runs tests/unit/solver.
# All of them can use tests/support, and find the program under test in $UNDULAR.
SUITES := $(addprefix unit-,$(notdir $(wildcard tests/unit/*))) api
SUPPORT_OBJECTS := $(call objects,$(call sources,tests/support))

define suite
$(BUILD)/tests/$(1): $(call objects,$(call sources,tests/$(1:unit-%=unit/%))) $(SUPPORT_OBJECTS) $(ARCHIVES)
	@mkdir -p $$(@D)
	$$(LINK) -o $$@ $$^ $$(shell pkg-config --libs criterion libcurl) $$(LIBS)

.PHONY: test-$(1)
test-$(1): $(BUILD)/tests/$(1) $(BUILD)/undular
	UNDULAR=$(abspath $(BUILD)/undular) $$< $$(TEST_FLAGS)
endef
$(foreach name,$(SUITES),$(eval $(call suite,$(name))))
