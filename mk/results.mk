# The file name under which the library of a pkg-config package is loaded at run time.
soname = $(shell objdump -p $(shell pkg-config --variable=libdir $(1))/lib$(2).so | awk '/SONAME/ { print $$2 }')

$(BUILD)/obj/server/util/netcdf.o: OBJECT_FLAGS = -DNETCDF_SONAME='"$(call soname,netcdf,netcdf)"'
