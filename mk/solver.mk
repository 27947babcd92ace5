# The solver library. solver/collocated/kernel/kernel.c is compiled for each row of its table and each instruction set.
SOLVER_SOURCES := $(filter-out %/kernel.c %/kernel/single.c,$(call sources,solver))
KERNEL_ROWS := $(shell sed -n 's/^KERNEL(\(.*\), \(.\))$$/\1-\2/p' solver/collocated/kernel/table.h)
# `make KERNEL_ISAS=avx2` builds for one instruction set alone, in a third of the time.
KERNEL_ISAS ?= generic $(if $(filter x86_64%,$(shell $(CC) -dumpmachine)),avx2 avx512)
KERNEL_OBJECTS := $(foreach isa,$(KERNEL_ISAS),$(KERNEL_ROWS:%=$(BUILD)/obj/solver/collocated/kernel/%-$(isa).o))
SINGLE_OBJECTS := $(foreach isa,$(KERNEL_ISAS),$(foreach dims,1 2,$(BUILD)/obj/solver/collocated/kernel/single-$(dims)-$(isa).o))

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

$(SINGLE_OBJECTS): $(BUILD)/obj/solver/collocated/kernel/%.o: solver/collocated/kernel/single.c
	@mkdir -p $(@D)
	$(COMPILE) $(OBJECT_FLAGS) $(KERNEL_FLAGS) $(ISA_FLAGS_$(call kernel_part,3)) -DKERNEL_NAME=und_$(subst -,_,$*) \
		-DDIMS=$(call kernel_part,2) -c -o $@ $<

$(BUILD)/libundular.a: $(call objects,$(SOLVER_SOURCES)) $(KERNEL_OBJECTS) $(SINGLE_OBJECTS)

# So that users can link the installed library into shared objects.
$(BUILD)/obj/solver/%.o: OBJECT_FLAGS += -fPIC
$(call objects,$(SOLVER_SOURCES)): OBJECT_FLAGS += $(KERNEL_ISAS:%=-DWITH_%)
