$(BUILD)/obj/server/daemon/http/microhttpd.o: OBJECT_FLAGS = -DMICROHTTPD_SONAME='"$(call soname,libmicrohttpd,microhttpd)"'

$(BUILD)/bench/server: $(call objects,tests/bench/server.c $(call sources,tests/support)) $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(shell pkg-config --libs libcurl) $(LIBS)

# PART=latency, listing, start or memory runs one part.
BENCHES += bench-server
.PHONY: bench-server
bench-server: $(BUILD)/bench/server $(BUILD)/undular
	UNDULAR=$(abspath $(BUILD)/undular) $< $(PART)

TESTS += test-calls
.PHONY: test-calls
test-calls: $(call objects,$(SERVER_SOURCES) $(API_SOURCES) $(filter-out %/kernel.c,$(call sources,solver)))
	@tools/check-calls.sh $^

$(BUILD)/obj/server/formats/results/archive.o: OBJECT_FLAGS = -DLIBARCHIVE_SONAME='"$(call soname,libarchive,archive)"'

# PART=WORD runs the cases with that word in their title.
BENCHES += bench-estimates
.PHONY: bench-estimates
bench-estimates: $(BUILD)/undular
	@$(RESULTS_PYTHON) tests/bench/estimates.py $(PART)

$(BUILD)/tests/soak: $(call objects,tests/soak/soak.c tests/api/lab.c $(call sources,tests/support)) $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(shell pkg-config --libs criterion libcurl) $(LIBS)

# ROUNDS=1000 kills and full disks, drawn from SEED=1. It takes some minutes, so no other target runs it.
.PHONY: soak
soak: $(BUILD)/tests/soak $(BUILD)/undular
	UNDULAR=$(abspath $(BUILD)/undular) $<
