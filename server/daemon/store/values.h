/* Small values that the store and its users pass about. */
#ifndef SERVER_DAEMON_STORE_VALUES_H
#define SERVER_DAEMON_STORE_VALUES_H

#include <jansson.h>

/* Of a job, sweep, file or token: random lower-case letters and digits. */
typedef struct {
    char text[16];
} Id;

Id id_new(void);
Id id_from(const char *text); /* empty for NULL, or for a text too long to be one */
Id id_at(const json_t *ids, size_t index);

typedef struct {
    char text[65];
} Digest;

Digest digest_of(const void *bytes, size_t size); /* BLAKE2b, in hexadecimal */

json_t *json_time(double unix_seconds); /* RFC 3339, or null for NaN */

#endif
