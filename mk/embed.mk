# $(eval $(call embed,TABLE,FOLDER,FILES,ARCHIVE)) adds `const EmbeddedFile TABLE[]` (api/embedded.h) to an
# archive. It holds FILES, each named by its path below FOLDER. Call it from a file that sorts after this one.
define embed
$(BUILD)/embedded/$(1).c: $(3) $(BUILD)/embedded/$(1).list mk/embed.sh
	sh mk/embed.sh $(1) $(2) $(3) >$$@

# Rewritten only when the list changes, so that a removed file leaves the program too.
$(BUILD)/embedded/$(1).list: embed-always
	@mkdir -p $$(@D)
	@echo '$(3)' | cmp -s - $$@ || echo '$(3)' >$$@

$(BUILD)/embedded/$(1).o: $(BUILD)/embedded/$(1).c api/embedded.h
	$$(COMPILE) -c -o $$@ $$<

$(4): $(BUILD)/embedded/$(1).o
endef

.PHONY: embed-always
$(eval $(call embed,API_FILES,api,$(sort $(wildcard api/*.json api/examples/*.json)),$(BUILD)/libapi.a))
