/* Text files as people have them. */
#ifndef API_TEXT_H
#define API_TEXT_H

#include <stddef.h>

typedef struct {
    size_t line;       /* from 1 */
    const char *cause; /* a static phrase */
} TextError;

/* Returns `bytes` as valid UTF-8 with "\n" line ends, no byte-order mark and a final NUL, which `*length`
 * leaves out. Free it. Takes UTF-8, and UTF-16 of either byte order with or without a mark; a byte that is
 * not UTF-8 is read as Windows-1252. Returns NULL for binary data and broken UTF-16. */
char *text_decode(const void *bytes, size_t size, size_t *length, TextError *error);

/* The length of the longest start of UTF-8 `text` that has at most `most` bytes and splits no character. */
size_t text_prefix(const char *text, size_t most);

#endif
