/* Files built into the program by mk/embed.mk. Declare a table as `extern const EmbeddedFile NAME[];`. */
#ifndef API_EMBEDDED_H
#define API_EMBEDDED_H

#include <stddef.h>

/* A table ends with an entry whose name is NULL. */
typedef struct {
    const char *name;
    const char *data; /* followed by a NUL that `size` leaves out */
    size_t size;
} EmbeddedFile;

const EmbeddedFile *embedded_find(const EmbeddedFile *table, const char *name);

/* job.schema.json, openapi.json and examples/NAME.json */
extern const EmbeddedFile API_FILES[];

#endif
