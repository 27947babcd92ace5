/* One reading of one file: the user's options going in, and notes or an error coming out. */
#ifndef SERVER_FORMATS_INPUTS_READING_H
#define SERVER_FORMATS_INPUTS_READING_H

#include "server/base/buffer.h"
#include "server/base/error.h"

#include <jansson.h>

typedef struct {
    const json_t *options;    /* the job's {"file": ...} object, or NULL */
    const char *usual_labels; /* of a table's column with the values wanted, each between spaces; or NULL */
    const char *name;         /* for messages, if that is not the name of the file in `options` */
    Buffer notes;             /* sentences on what was assumed, a line each */
    double working_bytes;     /* of memory that it needs, at most */
    Error error;
} Reading;

#define REFUSE(reading, ...) FAIL(&(reading)->error, ERROR_BAD_INPUT, __VA_ARGS__)

/* Each sentence is noted once. */
void reading_note(Reading *reading, const char *format, ...) __attribute__((format(printf, 2, 3)));

bool option_given(const Reading *reading, const char *key);
const char *option_text(const Reading *reading, const char *key); /* NULL if absent */
bool option_is(const Reading *reading, const char *key, const char *value);
double option_number(const Reading *reading, const char *key, double fallback);
bool option_numbers(const Reading *reading, const char *key, size_t count, double *values); /* false if absent */

#endif
