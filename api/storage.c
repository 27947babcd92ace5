#include "api/decoder.h"

#include <stdlib.h>

struct JobStorage {
    struct JobStorage *next;
    void *thing;
    void (*release)(void *thing);
};

/* Every amount here is small and bounded by the schema. */
static void *allocate_or_die(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    if (memory) return memory;
    fputs("undular: out of memory\n", stderr);
    abort();
}

void storage_keep(Job *job, void *thing, void (*release)(void *thing)) {
    struct JobStorage *entry = allocate_or_die(1, sizeof *entry);
    *entry = (struct JobStorage){job->storage, thing, release};
    job->storage = entry;
}

void *storage_allocate(Job *job, size_t count, size_t size) {
    void *memory = allocate_or_die(count, size);
    storage_keep(job, memory, free);
    return memory;
}

void storage_release(Job *job) {
    while (job->storage) {
        struct JobStorage *entry = job->storage;
        job->storage = entry->next;
        entry->release(entry->thing);
        free(entry);
    }
}
