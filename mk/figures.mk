# Figures are drawn by Cairo and Pango, which the program loads only when it needs them.
GRAPHICS_FLAGS = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags-only-I pangocairo))

$(BUILD)/obj/server/formats/export/canvas.o: OBJECT_FLAGS = $(GRAPHICS_FLAGS)
$(BUILD)/obj/server/formats/export/graphics.o: OBJECT_FLAGS = $(GRAPHICS_FLAGS) \
	-DPANGOCAIRO_SONAME='"$(call soname,pangocairo,pangocairo-1.0)"'

TESTS += test-figures
.PHONY: test-figures
test-figures: $(BUILD)/undular
	$(RESULTS_TESTS) test_figures
