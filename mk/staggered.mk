# solver/staggered/kernel/kernel.c is compiled for each precision, number of dimensions and instruction set.
STAGGERED_OBJECTS := $(foreach isa,$(KERNEL_ISAS),$(foreach kind,single-1 single-2 double-1 double-2, \
	$(BUILD)/obj/solver/staggered/kernel/$(kind)-$(isa).o))

$(STAGGERED_OBJECTS): $(BUILD)/obj/solver/staggered/kernel/%.o: solver/staggered/kernel/kernel.c
	@mkdir -p $(@D)
	$(COMPILE) $(OBJECT_FLAGS) $(KERNEL_FLAGS) -ffp-contract=off $(ISA_FLAGS_$(call kernel_part,3)) \
		-DKERNEL_NAME=und_staggered_$(subst -,_,$*) -DSINGLE=$(if $(filter single-%,$*),1,0) \
		-DDIMS=$(call kernel_part,2) -c -o $@ $<

$(BUILD)/libundular.a: $(STAGGERED_OBJECTS)

.PHONY: soak-coasts bench-staggered
soak-coasts: $(BUILD)/tests/unit-solver
	COASTS=1000 $< --filter 'random_coasts/*'

BENCHES += bench-staggered
bench-staggered: $(BUILD)/undular
	@$(RESULTS_PYTHON) tests/bench/staggered.py $(PART)
