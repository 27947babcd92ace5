# Each folder of C files under tests/unit, and tests/api, is one Criterion program: build/tests/NAME.
# All of them can use tests/support, and find the program under test in $UNDULAR.
SUITES := $(notdir $(wildcard tests/unit/*)) $(if $(wildcard tests/api),rest)
SUPPORT_OBJECTS := $(call objects,$(call sources,tests/support))
suite_folder = $(if $(filter rest,$(1)),tests/api,tests/unit/$(1))

define suite
$(BUILD)/tests/$(1): $(call objects,$(call sources,$(call suite_folder,$(1)))) $(SUPPORT_OBJECTS) $(ARCHIVES)
	@mkdir -p $$(@D)
	$$(LINK) -o $$@ $$^ $$(shell pkg-config --libs criterion libcurl) $$(LIBS)

.PHONY: test-$(1)
test-$(1): $(BUILD)/tests/$(1) $(if $(wildcard server/main.c),$(BUILD)/undular)
	UNDULAR=$(abspath $(BUILD)/undular) $$< $$(TEST_FLAGS)
endef
$(foreach name,$(SUITES),$(eval $(call suite,$(name))))
