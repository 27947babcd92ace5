# `make mpi` builds undular-mpi. Nothing else needs MPI.
MPI_PACKAGE ?= ompi-c
MPI_OBJECTS := $(call objects,$(call sources,server/mpi))
MPI_CFLAGS = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(MPI_PACKAGE)))
MPI_LIBS = $(shell pkg-config --libs $(MPI_PACKAGE))

.PHONY: mpi
mpi:
	@$(NEED) build mpi
	@+$(SUBMAKE) $(BUILD)/undular-mpi

$(MPI_OBJECTS): OBJECT_FLAGS = $(MPI_CFLAGS)

$(BUILD)/undular-mpi: $(MPI_OBJECTS) $(ARCHIVES)
	$(LINK) -o $@ $^ $(MPI_LIBS) $(LIBS)
