# `make lint` checks all code, tests too; `make format` rewrites it. Both take FILES="files or folders".
FILES ?= .
# plain.c is the yardstick for speed, and stays exactly as it is.
LINTED = $(filter-out tests/bench/plain.c,$(wildcard $(shell git ls-files --cached --others --exclude-standard $(FILES))))
LINTED_C = $(filter %.c %.h %.inc,$(LINTED))
LINTED_SHELL = $(filter %.sh %.bash .ci/run %/postinst %/prerm %/postrm,$(LINTED))
LINTED_PYTHON = $(filter %.py,$(LINTED))
LINTED_WEB = $(filter %.ts %.tsx %.js %.mjs %.css %.json,$(filter-out %-lock.json,$(filter web/% tests/browser/%,$(LINTED))))
TIDY_FLAGS = -std=c11 -D_GNU_SOURCE -I. -I$(BUILD) -fopenmp $(CPPFLAGS) $(GRAPHICS_FLAGS) \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags-only-I ompi-c))
BIOME = cd web && node_modules/.bin/biome check --no-errors-on-unmatched $(abspath $(LINTED_WEB))

.PHONY: lint lint-format lint-tidy lint-shell lint-python lint-web lint-layers format compile-commands
lint:
	@$(NEED) build web mpi test lint
	@+$(SUBMAKE) --keep-going lint-format lint-shell lint-python lint-layers lint-web lint-tidy

lint-format:
	@$(if $(LINTED_C),clang-format --dry-run --Werror $(LINTED_C))

lint-shell:
	@$(if $(LINTED_SHELL),shellcheck --external-sources $(LINTED_SHELL))

lint-python:
	@$(if $(LINTED_PYTHON),/usr/bin/python3 -m flake8 $(LINTED_PYTHON))

lint-layers:
	@tools/check-layers.sh

lint-web: web/node_modules
	@$(if $(LINTED_WEB),$(BIOME))
	@$(if $(filter %.ts %.tsx,$(LINTED)),web/node_modules/.bin/tsc --project web)

lint-tidy:
	@+$(SUBMAKE) --silent $(patsubst %.c,$(BUILD)/lint/%.ok,$(filter %.c,$(LINTED))) lint-nothing
lint-nothing: ;

# clang-tidy is slow, so a file is checked again only when it or one of its headers changes.
$(BUILD)/lint/%.ok: %.c .clang-tidy
	@mkdir -p $(@D)
	$(CC) $(TIDY_FLAGS) -MM -MP -MT $@ -MF $(@:.ok=.d) $<
	clang-tidy --quiet $< -- $(TIDY_FLAGS) >$@.log 2>&1 || { cat $@.log; exit 1; }
	touch $@

format: web/node_modules
	@$(if $(LINTED_C),clang-format -i $(LINTED_C))
	@$(if $(LINTED_WEB),$(BIOME) --write)

# For clangd and other editors' tools. It is read off a dry run of the build, and so compiles nothing.
compile-commands:
	$(MAKE) --no-print-directory --dry-run --always-make suites $(BUILD)/undular-mpi | tools/compile-commands.sh >compile_commands.json
