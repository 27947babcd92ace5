# The file name under which the library of a pkg-config package is loaded at run time.
soname = $(shell objdump -p $(shell pkg-config --variable=libdir $(1))/lib$(2).so | awk '/SONAME/ { print $$2 }')

$(BUILD)/obj/server/base/netcdf.o: OBJECT_FLAGS = -DNETCDF_SONAME='"$(call soname,netcdf,netcdf)"'

# These drive the real program, and read its files as users do, with xarray.
RESULTS_PYTHON = UNDULAR=$(abspath $(BUILD)/undular) /usr/bin/python3 -B
RESULTS_TESTS = cd tests/results && $(RESULTS_PYTHON) -m unittest $(TEST_FLAGS)

.PHONY: test-results bench-frames bench-means
TESTS += test-results
test-results: $(BUILD)/undular
	$(RESULTS_TESTS) test_command_line test_run test_resume test_formats test_answers test_bubbles

BENCHES += bench-frames bench-means
bench-frames bench-means: $(BUILD)/undular
	@$(RESULTS_PYTHON) tests/bench/$(@:bench-%=%).py
