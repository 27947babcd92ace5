/* Fields that have been read from large files for one grid, kept for the next check, preview or member of a sweep. */
#ifndef SERVER_FORMATS_INPUTS_FIELD_CACHE_H
#define SERVER_FORMATS_INPUTS_FIELD_CACHE_H

#include "server/formats/inputs/cache.h"
#include "server/formats/inputs/field.h"

/* What a reading gives besides the field. */
typedef struct {
    json_t *source; /* {"file": ...} or a list of them, to which it adds the options that it picked */
    json_t *notes;
    double working_bytes;
} FieldOutcome;

/* `paths` has one for each file of `source`. */
CacheEntry field_cache_entry(const json_t *source, const Path *paths, size_t count, const FieldRequest *request);
void field_save(const CacheEntry *entry, Field *field, const FieldOutcome *outcome);
bool field_load(const CacheEntry *entry, Field *field, FieldOutcome *outcome);

#endif
