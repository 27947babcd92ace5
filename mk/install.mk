# `make install` and `make uninstall` (PREFIX, DESTDIR), and `make deb`.
PREFIX ?= /usr/local
SYSCONFDIR ?= $(if $(filter /usr,$(PREFIX)),/etc,$(PREFIX)/etc)
UNITDIR ?= $(PREFIX)/lib/systemd/system
VERSION = $(shell sed -n 's/^\#define UND_VERSION "\(.*\)"/\1/p' solver/undular.h)
# undular-mpi is installed where Open MPI is present. MPI=1 insists on it, and MPI= leaves it out.
MPI ?= $(shell command -v mpicc)

ROOT = $(DESTDIR)$(PREFIX)
CONFIG = $(DESTDIR)$(SYSCONFDIR)/undular/undular.conf
# $(call put,SOURCE,TARGET) installs a text file with its @NAMES@ filled in.
put = sed -e 's|@PREFIX@|$(PREFIX)|g' -e 's|@SYSCONFDIR@|$(SYSCONFDIR)|g' -e 's|@VERSION@|$(VERSION)|g' $(1) \
	| install -D -m 644 /dev/stdin "$(2)"

.PHONY: install install-files uninstall deb
install:
	@$(NEED) build web $(if $(MPI),mpi)
	@+$(SUBMAKE) install-files

# The program finds its web page at ../share/undular/web, so an installed tree can be moved.
install-files: all web $(BUILD)/undular.1 $(if $(MPI),$(BUILD)/undular-mpi)
	install -D -t "$(ROOT)/bin" $(BUILD)/undular $(if $(MPI),$(BUILD)/undular-mpi)
	install -D -m 644 -t "$(ROOT)/lib" $(BUILD)/libundular.a
	install -D -m 644 -t "$(ROOT)/include" solver/undular.h
	rm -rf "$(ROOT)/share/undular/web"
	find $(BUILD)/web -type f -printf '%P\n' | xargs -I{} install -D -m 644 $(BUILD)/web/{} "$(ROOT)/share/undular/web/{}"
	install -D -m 644 -t "$(ROOT)/share/undular" api/job.schema.json api/openapi.json
	install -D -m 644 -t "$(ROOT)/share/undular/examples" api/examples/*.json
	install -D -m 644 -t "$(ROOT)/share/undular/deploy" deploy/nginx.conf deploy/slurm-job.sh deploy/library.c
	install -D -m 644 -t "$(ROOT)/share/doc/undular" README.md
	install -D -m 644 -t "$(ROOT)/share/doc/undular/docs" docs/*.*
	ln -sfn ../../undular/deploy "$(ROOT)/share/doc/undular/deploy"
	$(call put,deploy/undular.pc,$(ROOT)/lib/pkgconfig/undular.pc)
	$(call put,$(BUILD)/undular.1,$(ROOT)/share/man/man1/undular.1)
	$(call put,deploy/undular.bash,$(ROOT)/share/bash-completion/completions/undular)
	$(call put,deploy/undular.service,$(DESTDIR)$(UNITDIR)/undular.service)
	$(call put,deploy/undular.sysusers,$(ROOT)/lib/sysusers.d/undular.conf)
	$(call put,deploy/undular.conf,$(ROOT)/share/undular/deploy/undular.conf)
	test -e "$(CONFIG)" || $(call put,deploy/undular.conf,$(CONFIG))

$(BUILD)/undular.1: deploy/undular.1.in deploy/man-page.sh $(BUILD)/undular
	deploy/man-page.sh $(BUILD)/undular >$@

# The configuration and the data folder stay.
uninstall:
	cd "$(ROOT)" && rm -rf bin/undular bin/undular-mpi lib/libundular.a include/undular.h lib/pkgconfig/undular.pc \
		lib/sysusers.d/undular.conf share/undular share/doc/undular share/man/man1/undular.1 \
		share/bash-completion/completions/undular
	rm -f "$(DESTDIR)$(UNITDIR)/undular.service"

deb:
	@$(NEED) build web mpi deb
	rm -rf $(BUILD)/deb $(BUILD)/*.deb
	@+$(SUBMAKE) --silent install-files DESTDIR=$(abspath $(BUILD))/deb/undular PREFIX=/usr SYSCONFDIR=/etc \
		UNITDIR=/lib/systemd/system MPI=1
	deploy/debian/pack.sh $(BUILD)/deb $(VERSION) $(BUILD)
