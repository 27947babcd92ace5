# The front-end: `make web` bundles web/ into $(BUILD)/web, which the daemon serves.
WEB_SOURCES := $(shell find web -type f)

.PHONY: web
web: $(BUILD)/web/index.html

node_modules: package-lock.json
	npm ci --ignore-scripts
	touch $@

$(BUILD)/web/index.html: $(WEB_SOURCES) tsconfig.json node_modules
	rm -rf $(@D)
	node web/build.mjs $(@D)
