/* Checks a document against api/job.schema.json, in words meant for users. It knows the keywords that
 * the schema uses for single values; rules that tie keys together are the decoder's. */
#ifndef API_SCHEMA_H
#define API_SCHEMA_H

#include <jansson.h>

/* What the schema's x-model and x-dims are held against. */
typedef struct {
    const char *model; /* NULL if unknown */
    int dims;
} SchemaScope;

/* Returns a copy of `document` in the schema's order and with its defaults. Keys that do not belong are
 * left out, and a value that is wrong or missing is null; each of these is appended to `errors`. */
json_t *schema_apply(const json_t *document, SchemaScope scope, json_t *errors);

#endif
