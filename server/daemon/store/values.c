#include "server/daemon/store/values.h"

#include "server/base/clock.h"

#include <math.h>
#include <sodium.h>

#include <string.h>

enum { ID_LETTERS = 12 };

Id id_new(void) {
    static const char LETTERS[] = "0123456789abcdefghjkmnpqrstvwxyz";
    Id id = {0};
    randombytes_buf(id.text, ID_LETTERS);
    for (int i = 0; i < ID_LETTERS; i++) id.text[i] = LETTERS[id.text[i] & 31];
    id.text[0] = LETTERS[10 + randombytes_uniform(22)]; /* so that no spreadsheet takes it for a number */
    return id;
}

Id id_from(const char *text) {
    Id id = {0};
    if (text && strlen(text) < sizeof id.text) memcpy(id.text, text, strlen(text) + 1);
    return id;
}

Id id_at(const json_t *ids, size_t index) { return id_from(json_string_value(json_array_get(ids, index))); }

Digest digest_of(const void *bytes, size_t size) {
    unsigned char hash[crypto_generichash_BYTES];
    Digest digest;
    crypto_generichash(hash, sizeof hash, bytes, size, NULL, 0);
    sodium_bin2hex(digest.text, sizeof digest.text, hash, sizeof hash);
    return digest;
}

json_t *json_time(double unix_seconds) {
    return isnan(unix_seconds) ? json_null() : json_string(clock_timestamp(unix_seconds).text);
}
