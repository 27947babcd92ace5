# The front-end: `make web` bundles web/ into $(BUILD)/web, which the daemon serves.
WEB_SOURCES := $(shell find web -name node_modules -prune -o -type f -print)

.PHONY: web
web: $(BUILD)/web/index.html

web/node_modules: web/package-lock.json
	cd web && npm ci --ignore-scripts
	touch $@

$(BUILD)/web/index.html: $(WEB_SOURCES) web/node_modules
	rm -rf $(@D)
	node web/build.mjs $(@D)

# Node 18 cannot run TypeScript, so tests are bundled first, to a place from which they find their packages.
BUNDLED := web/node_modules/.cache/undular
bundle = rm -rf $(BUNDLED)/$@ && web/node_modules/.bin/esbuild $(1) --bundle --platform=node --format=esm \
	--packages=external --sourcemap=inline --log-level=warning --out-extension:.js=.mjs --outdir=$(BUNDLED)/$@
NODE = UNDULAR=$(abspath $(BUILD)/undular) node --enable-source-maps

# make test-browser BROWSER_TESTS=tests/browser/jobs.test.ts runs one file.
BROWSER_TESTS ?= $(wildcard tests/browser/*.test.ts)

TESTS += test-web test-browser
BENCHES += bench-web
.PHONY: test-web test-browser bench-web web-pictures

test-web: web/node_modules
	@$(call bundle,$(wildcard tests/browser/units/*.test.ts))
	$(NODE) --test --test-reporter=spec $(BUNDLED)/$@/*.mjs

test-browser: all web
	@$(call bundle,$(BROWSER_TESTS))
	$(NODE) --test --test-reporter=spec $(BUNDLED)/$@/*.mjs

bench-web: all web
	@$(call bundle,tests/browser/tools/bench.ts)
	@$(NODE) $(BUNDLED)/$@/bench.mjs

# make web-pictures PICTURES="island screenshot" remakes only those.
web-pictures: all web
	@$(call bundle,tests/browser/tools/pictures.ts)
	LAB="$(LAB)" $(NODE) $(BUNDLED)/$@/pictures.mjs $(PICTURES)
