/* What jansson leaves to its callers. */
#ifndef SERVER_BASE_JSON_H
#define SERVER_BASE_JSON_H

#include "server/base/buffer.h"
#include "server/base/error.h"

#include <jansson.h>

json_t *json_finite(double value);   /* null for NaN and infinities */
json_t *json_text(const char *text); /* null for NULL; if it is not UTF-8, bytes beyond ASCII become '?' */
double json_number_at(const json_t *object, const char *key, double fallback);
const char *json_string_at(const json_t *object, const char *key, const char *fallback);

/* Writes each real in few digits that read back the same (0.1, where jansson has 0.10000000000000001).
 * With `indented`, lists of plain values stay on one line. */
void json_add_to_buffer(Buffer *buffer, const json_t *value, bool indented);

/* For files that the program itself wrote. Writing is indented, and goes through file_replace. */
json_t *json_read_file(const char *path, Error *error);
bool json_write_file(const char *path, const json_t *value, Error *error);
bool json_write_file_durably(const char *path, const json_t *value, Error *error);

#endif
