SOLVER_SOURCES := $(wildcard solver/*.c)

$(BUILD)/libundular.a: $(call objects,$(SOLVER_SOURCES))
