/* Paths, whole files and folders. */
#ifndef SERVER_BASE_FILES_H
#define SERVER_BASE_FILES_H

#include "server/base/buffer.h"
#include "server/base/error.h"

#include <stdint.h>

/* A path by value, as in open(path_join(folder, "log").text, ...). One too long to hold becomes a
 * path that every system call refuses with ENAMETOOLONG. */
typedef struct {
    char text[4096];
} Path;

Path path_join(const char *folder, const char *name);
Path path_format(const char *format, ...) __attribute__((format(printf, 1, 2)));
Path path_parent(const char *path);      /* "." for a bare name */
const char *path_name(const char *path); /* what follows the last slash */
Path path_of_program(void);              /* of this process's executable */
bool path_exists(const char *path);

/* Appends to `contents`. More than `most_bytes` is an ERROR_BAD_INPUT. */
bool file_read(const char *path, size_t most_bytes, Buffer *contents, Error *error);
bool file_write(const char *path, const void *bytes, size_t size, Error *error);
/* Writes PATH.part and renames it, so that readers see the old contents or the new. */
bool file_replace(const char *path, const void *bytes, size_t size, Error *error);
bool file_copy(const char *from, const char *to, Error *error); /* replaces `to` in the same way */
bool file_sync(const char *path, Error *error);                 /* a file or a folder */

/* For a library that hides why it failed to write: appends to the file, and is true, with errno set, if the disk is
 * full. */
bool file_cannot_grow(const char *path);

/* These go on after short counts and signals. They set errno, to EIO for an early end of file. */
bool write_fully(int descriptor, const void *bytes, size_t size);
bool read_fully_at(int descriptor, void *bytes, size_t size, int64_t offset);

bool folder_create(const char *path, Error *error); /* with its parents; it may exist */
bool tree_remove(const char *path, Error *error);   /* it may be absent; follows no links */
int64_t tree_bytes(const char *path);               /* on disk; hard links share their file's size */

#endif
