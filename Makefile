# `make` builds build/undular and installs nothing. Other targets live in mk/.
BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow $(if $(WERROR),-Werror)
SANITIZERS := $(if $(SANITIZE),-fsanitize=address -fsanitize=undefined -fno-sanitize-recover=all)

PACKAGES := jansson libmicrohttpd sqlite3 libsodium muparser libzstd zlib netcdf
COMPILE = $(CC) -std=c11 -D_GNU_SOURCE -I. -fopenmp $(WARNINGS) $(SANITIZERS) $(CPPFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) -fopenmp $(SANITIZERS) $(CFLAGS) $(LDFLAGS) -Wl,--as-needed
LIBS = $(shell pkg-config --libs $(PACKAGES)) -ldl -lm

# Targets that set the machine up do it first, then call make again to build on every core.
NEED := tools/need-packages.sh
SUBMAKE = $(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

sources = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

API_SOURCES := $(call sources,api)
SERVER_SOURCES := $(filter-out server/main.c server/main_mpi.c server/worker/mpi/%,$(call sources,server))
# In link order, which is the one direction that dependencies may run.
ARCHIVES := $(BUILD)/libserver.a $(BUILD)/libapi.a $(BUILD)/libundular.a

.PHONY: all clean
.DELETE_ON_ERROR:
all: $(BUILD)/undular

$(BUILD)/undular: $(BUILD)/obj/server/main.o $(ARCHIVES)
	$(LINK) -o $@ $^ $(LIBS)

$(BUILD)/libapi.a: $(call objects,$(API_SOURCES))
$(BUILD)/libserver.a: $(call objects,$(SERVER_SOURCES))

$(BUILD)/%.a:
	@mkdir -p $(@D)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) $(OBJECT_FLAGS) -c -o $@ $<

clean:
	rm -rf $(BUILD)

include $(sort $(wildcard mk/*.mk))
-include $(shell find $(BUILD)/obj $(BUILD)/lint -name '*.d' 2>/dev/null)
