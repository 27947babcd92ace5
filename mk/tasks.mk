# The everyday commands. Other files in mk/ add their targets to these lists, which are read when a recipe runs:
#   TESTS      run by `make test`, with the Criterion suites
#   CI_TESTS   slow or root-only, run by `make test-ci`
#   BENCHES    run by `make bench`
# Each list runs one target at a time and to its end, then names those that failed.
RUN_EACH = MAKE="$(MAKE)" tools/run-targets.sh
SUITE_TESTS = $(SUITES:%=test-%)

.PHONY: test test-c test-ci bench suites
test:
	@$(NEED) build web mpi test
	@echo "Building Undular and its tests"
	@+$(SUBMAKE) --silent suites
	@+$(RUN_EACH) $(SUITE_TESTS) $(filter-out $(SUITE_TESTS),$(TESTS))

# The C suites alone, as run under the sanitizers: make BUILD=build-san SANITIZE=1 test-c
test-c:
	@echo "Building Undular and its tests"
	@+$(SUBMAKE) --silent suites
	@+$(RUN_EACH) $(SUITE_TESTS)

test-ci:
	@$(NEED) build web mpi test deb ci
	@+$(RUN_EACH) $(CI_TESTS)

bench:
	@$(NEED) build web mpi test bench
	@+$(SUBMAKE) --silent all
	@+$(RUN_EACH) $(BENCHES)

suites: all $(SUITES:%=$(BUILD)/tests/%)

DATA ?= data
LISTEN ?= 127.0.0.1:8080

.PHONY: run
run:
	@$(NEED) build web run
	@echo "Building Undular"
	@+$(SUBMAKE) --silent all web
	@exec $(BUILD)/undular serve --data "$(DATA)" --listen "$(LISTEN)" --welcome
