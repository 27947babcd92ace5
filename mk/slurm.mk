# The Slurm back end, against a real cluster of one node. It needs root.
CI_TESTS += test-slurm

.PHONY: test-slurm
test-slurm: all mpi
	tests/slurm/slurm.sh $(BUILD)/undular
