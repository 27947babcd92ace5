# `make mpi` builds undular-mpi. Nothing else needs MPI.
MPI_PACKAGE ?= ompi-c
MPI_OBJECTS := $(call objects,server/main_mpi.c $(call sources,server/worker/mpi))
MPI_CFLAGS = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(MPI_PACKAGE)))
MPI_LIBS = $(shell pkg-config --libs $(MPI_PACKAGE))

.PHONY: mpi
mpi:
	@$(NEED) build mpi
	@+$(SUBMAKE) $(BUILD)/undular-mpi

$(MPI_OBJECTS): OBJECT_FLAGS = $(MPI_CFLAGS)

$(BUILD)/undular-mpi: $(MPI_OBJECTS) $(ARCHIVES)
	$(LINK) -o $@ $^ $(MPI_LIBS) $(LIBS)

.PHONY: test-mpi bench-mpi
TESTS += test-mpi
# Open MPI keeps memory to the end, which the leak check would report.
test-mpi: export ASAN_OPTIONS = detect_leaks=0
test-mpi: $(BUILD)/undular $(BUILD)/undular-mpi
	$(RESULTS_TESTS) test_mpi

$(BUILD)/bench/halo: $(BUILD)/obj/tests/bench/halo.o $(BUILD)/obj/server/worker/mpi/mpi_team.o $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(MPI_LIBS) $(LIBS)
$(BUILD)/obj/tests/bench/halo.o: OBJECT_FLAGS = $(MPI_CFLAGS)

BENCHES += bench-mpi
bench-mpi: $(BUILD)/undular $(BUILD)/undular-mpi $(BUILD)/bench/halo
	@$(RESULTS_PYTHON) tests/bench/ranks.py $(BUILD)/bench/halo $(PART)
