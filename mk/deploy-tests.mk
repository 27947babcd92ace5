# Tests of set-up, packaging and the manual. Those in a clean Debian need root, and fetch packages.
TESTS += test-tools test-manual
CI_TESTS += test-nginx test-install test-deb test-fresh-run test-old-linux
DEBIAN_ROOT = $(abspath $(BUILD))/debian-root

.PHONY: test-tools test-manual test-nginx test-install test-deb test-fresh-run test-fresh test-old-linux print-libraries
test-tools:
	tests/deploy/tools.sh

test-manual: all web
	UNDULAR=$(abspath $(BUILD)/undular) tests/manual/run.sh $(PAGES)

test-nginx: all web
	UNDULAR=$(abspath $(BUILD)/undular) tests/deploy/nginx.sh

test-install:
	tests/deploy/install.sh

test-old-linux:
	@mkdir -p $(BUILD)
	tests/deploy/old-linux.sh $(BUILD)

print-libraries:
	@echo $(LIBS)

test-deb: deb $(DEBIAN_ROOT)
	DEBIAN_ROOT=$(DEBIAN_ROOT) tests/deploy/deb.sh $(BUILD)

test-fresh-run: $(DEBIAN_ROOT)
	DEBIAN_ROOT=$(DEBIAN_ROOT) tests/deploy/fresh-machine.sh

# Also the whole of `make test` there. Run it after changing what the tests need.
test-fresh: $(DEBIAN_ROOT)
	DEBIAN_ROOT=$(DEBIAN_ROOT) tests/deploy/fresh-machine.sh test

$(DEBIAN_ROOT):
	@$(NEED) ci
	rm -rf --one-file-system $@.part && mkdir -p $@.part
	unshare --mount debootstrap --variant=minbase bookworm $@.part >$@.log || { tail $@.log; exit 1; }
	mv $@.part $@

$(BUILD)/lint/deploy/library.ok: TIDY_FLAGS += -Isolver
