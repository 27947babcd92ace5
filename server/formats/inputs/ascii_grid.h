/* Grids in text: a header, then values in rows. */
#ifndef SERVER_FORMATS_INPUTS_ASCII_GRID_H
#define SERVER_FORMATS_INPUTS_ASCII_GRID_H

#include "server/formats/inputs/cache.h"
#include "server/formats/inputs/source.h"

/* From the whole text, in any dialect. */
bool ascii_grid_read(Reading *reading, const char *text, const CacheEntry *entry, Source *source);

/* For a large file, given only the start of its text: from the cache, or else a piece at a time, so that it is never
 * whole in memory. Returns false, with no error, unless it is sound and has plain numbers between spaces. */
bool ascii_grid_read_large(Reading *reading, const char *path, const char *start, const CacheEntry *entry,
                           Source *source);

#endif
