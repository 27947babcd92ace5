# The job contract's tests beyond tests/unit/api.
TESTS += test-schema
CI_TESTS += test-fuzz
FUZZ_SECONDS ?= 600
FUZZ = $(BUILD)/fuzz

.PHONY: test-schema fuzz test-fuzz
test-schema: $(BUILD)/tests/decode-lines
	/usr/bin/python3 tests/schema/agreement.py $<

$(BUILD)/tests/decode-lines: $(BUILD)/obj/tests/schema/decode_lines.o $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(LIBS)

# The corpus grows in $(FUZZ)/corpus, and an input that fails is left in $(FUZZ).
test-fuzz: FUZZ_SECONDS = 20
fuzz test-fuzz: $(FUZZ)/job $(FUZZ)/dictionary
	@mkdir -p $(FUZZ)/corpus
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=60 -dict=$(FUZZ)/dictionary -artifact_prefix=$(FUZZ)/ \
		-print_final_stats=1 $(FUZZ)/corpus tests/fuzz/seeds api/examples 2>$(FUZZ)/log \
		|| { tail -n 80 $(FUZZ)/log; exit 1; }
	@grep -E "DONE|^Done" $(FUZZ)/log

$(FUZZ)/job: $(wildcard tests/fuzz/*.c) $(API_SOURCES) $(wildcard api/*.h) $(BUILD)/embedded/API_FILES.c $(BUILD)/libundular.a
	@$(NEED) build fuzz
	@mkdir -p $(@D)
	clang -std=c11 -D_GNU_SOURCE -I. -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
		-o $@ $(filter %.c %.a,$^) $(LIBS) -l:libgomp.so.1

$(FUZZ)/dictionary: api/job.schema.json
	@mkdir -p $(@D)
	grep -oE '"[a-z_0-9-]+"' $< | sort -u >$@
	printf '"%s"\n' true null 1e308 1e-308 '{}' '[]' '&&' '?1:' 'sqrt(' 'max(' '\":1,\"' >>$@
