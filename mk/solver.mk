# The solver library. solver/collocated/kernel/kernel.c is compiled for each row of its table and each instruction set.
SOLVER_SOURCES := $(filter-out %/kernel.c,$(call sources,solver))
KERNEL_ROWS := $(shell sed -n 's/^KERNEL(\(.*\), \(.\))$$/\1-\2/p' solver/collocated/kernel/table.h)
# `make KERNEL_ISAS=avx2` builds for one instruction set alone, in a third of the time.
KERNEL_ISAS ?= generic $(if $(filter x86_64%,$(shell $(CC) -dumpmachine)),avx2 avx512)
KERNEL_OBJECTS := $(foreach isa,$(KERNEL_ISAS),$(KERNEL_ROWS:%=$(BUILD)/obj/solver/collocated/kernel/%-$(isa).o))
SMOOTH_OBJECTS := $(foreach isa,$(KERNEL_ISAS),$(foreach kind,single-1 single-2 double-2, \
	$(BUILD)/obj/solver/collocated/kernel/smooth-$(kind)-$(isa).o))

ISA_FLAGS_avx2 := -mavx2 -mfma -mpopcnt
ISA_FLAGS_avx512 := $(ISA_FLAGS_avx2) -mavx512f -mavx512dq -mprefer-vector-width=512
# Not -ffast-math: it would drop the checks for NaN. Full debug information doubles the build time.
KERNEL_FLAGS := -fno-math-errno -fno-trapping-math -ffp-contract=fast -g1 -Wno-psabi
# In unrolled vector code the checks left out here would take minutes a kernel to compile.
KERNEL_FLAGS += $(if $(SANITIZE),-O1 -fno-sanitize-address-use-after-scope --param asan-stack=0 \
	$(addprefix -fno-sanitize=,alignment null pointer-overflow object-size signed-integer-overflow))
kernel_part = $(word $(1),$(subst -, ,$*))

$(KERNEL_OBJECTS): $(BUILD)/obj/solver/collocated/kernel/%.o: solver/collocated/kernel/kernel.c
	@mkdir -p $(@D)
	$(COMPILE) $(OBJECT_FLAGS) $(KERNEL_FLAGS) $(ISA_FLAGS_$(call kernel_part,3)) -DKERNEL_NAME=und_$(subst -,_,$*) \
		-DMEDIUM_HEADER='"solver/collocated/media/$(call kernel_part,1).h"' -DDIMS=$(call kernel_part,2) -c -o $@ $<

$(SMOOTH_OBJECTS): $(BUILD)/obj/solver/collocated/kernel/%.o: solver/collocated/smooth/kernel.c
	@mkdir -p $(@D)
	$(COMPILE) $(OBJECT_FLAGS) $(KERNEL_FLAGS) -ffp-contract=off $(ISA_FLAGS_$(call kernel_part,4)) \
		-DKERNEL_NAME=und_$(subst -,_,$*) -DSINGLE=$(if $(filter smooth-single-%,$*),1,0) \
		-DDIMS=$(call kernel_part,3) -c -o $@ $<

$(BUILD)/libundular.a: $(call objects,$(SOLVER_SOURCES)) $(KERNEL_OBJECTS) $(SMOOTH_OBJECTS)

# So that users can link the installed library into shared objects.
$(BUILD)/obj/solver/%.o: OBJECT_FLAGS += -fPIC
$(call objects,$(SOLVER_SOURCES)): OBJECT_FLAGS += $(KERNEL_ISAS:%=-DWITH_%)
