/* Bytes that grow. Start from {0}. Once anything is added, `data` is followed by a NUL. */
#ifndef SERVER_BASE_BUFFER_H
#define SERVER_BASE_BUFFER_H

#include <stddef.h>

typedef struct {
    char *data; /* from malloc, so a caller may take it over */
    size_t size, capacity;
} Buffer;

char *buffer_extend(Buffer *buffer, size_t size); /* adds `size` unset bytes, and returns the first */
void buffer_add(Buffer *buffer, const void *bytes, size_t size);
void buffer_add_text(Buffer *buffer, const char *text);
void buffer_printf(Buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));
void buffer_truncate(Buffer *buffer, size_t size);
void buffer_free(Buffer *buffer);

#endif
