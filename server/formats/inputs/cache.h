/* What has been read from large files, kept in the folder that UNDULAR_CACHE names for the next process that needs
 * it. An entry belongs to one state of its files and to one build of the program. Any entry may be deleted at any
 * time, and failing to write one costs only time. */
#ifndef SERVER_FORMATS_INPUTS_CACHE_H
#define SERVER_FORMATS_INPUTS_CACHE_H

#include "server/base/files.h"

#include <jansson.h>

enum { LARGE_FILE_BYTES = 1 << 18 };

typedef struct {
    Path path; /* "" if it is not to be kept: there is no cache, or the files are small */
} CacheEntry;

/* What tells this state of the file from any other, whichever hard link it is reached by. Adds its size to `bytes`. */
json_t *cache_stamp(const char *path, double *bytes);

/* Takes over `key`, which holds the files' stamps and all else that the contents depend on. */
CacheEntry cache_entry(json_t *key, double file_bytes);

int cache_open(const CacheEntry *entry); /* -1 if it is absent */

/* A file being written. One that cannot go into the cache has no name, and lasts while it is open. */
typedef struct {
    int descriptor;
    Path path;
} CacheDraft;

bool cache_begin(const CacheEntry *entry, double most_bytes, CacheDraft *draft);
void cache_commit(const CacheEntry *entry, CacheDraft *draft); /* the descriptor stays open */
void cache_abandon(CacheDraft *draft);

/* A whole entry as a list of pieces of memory. */
enum { MOST_PIECES = 8 };

typedef struct {
    void *bytes;
    size_t size;
} Piece;

void cache_save(const CacheEntry *entry, const Piece *pieces, size_t count);
bool cache_load(const CacheEntry *entry, Piece *pieces, size_t count); /* each ends in a further NUL; free them */

#endif
