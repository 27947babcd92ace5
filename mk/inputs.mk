# PROJ and libgeotiff are loaded at run time. libgeotiff has no pkg-config file, and lies beside libtiff.
$(BUILD)/obj/server/formats/maps/proj_library.o: OBJECT_FLAGS = -DPROJ_SONAME='"$(call soname,proj,proj)"'
$(BUILD)/obj/server/formats/maps/tiff_library.o: OBJECT_FLAGS = -DGEOTIFF_SONAME='"$(call soname,libtiff-4,geotiff)"'

# HDF5 is reached through libnetcdf at run time, so only its header is needed here.
HDF5_FLAGS = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags hdf5)) -DNETCDF_SONAME='"$(call soname,netcdf,netcdf)"'
$(BUILD)/obj/server/formats/inputs/hdf5_check.o: OBJECT_FLAGS = $(HDF5_FLAGS)
$(BUILD)/lint/server/formats/inputs/hdf5_check.ok: TIDY_FLAGS += $(HDF5_FLAGS)

# These read and write maps with the real program, and hold them against GDAL.
.PHONY: test-maps bench-inputs
TESTS += test-maps
test-maps: $(BUILD)/undular
	$(RESULTS_TESTS) test_maps

# PART="sweep 2000" runs one part, on a grid of that many points a side.
BENCHES += bench-inputs
bench-inputs: $(BUILD)/undular
	@$(RESULTS_PYTHON) tests/bench/inputs.py $(PART)

# The tests write their NetCDF and HDF5 files with the libraries themselves.
$(BUILD)/obj/tests/unit/inputs/netcdf.o: OBJECT_FLAGS = $(HDF5_FLAGS)
$(BUILD)/lint/tests/unit/inputs/netcdf.ok: TIDY_FLAGS += $(HDF5_FLAGS)
$(BUILD)/tests/unit-inputs: LIBS += $(shell pkg-config --libs hdf5 netcdf)
