# The Slurm back end, against a real cluster of one node. It needs root.
CI_TESTS += test-slurm

.PHONY: test-slurm
test-slurm: all mpi
	tests/slurm/slurm.sh $(BUILD)/undular

# Jobs sent to another cluster. It needs a database server, which CI does not install.
.PHONY: test-slurm-clusters
test-slurm-clusters: all
	@$(NEED) ci clusters
	tests/slurm/clusters.sh $(BUILD)/undular
