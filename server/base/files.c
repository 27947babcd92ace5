#include "server/base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

Path path_format(const char *format, ...) {
    Path path;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(path.text, sizeof path.text, format, arguments);
    va_end(arguments);
    if (length < 0 || (size_t)length >= sizeof path.text) {
        memset(path.text, '_', sizeof path.text - 1);
        path.text[sizeof path.text - 1] = '\0';
    }
    return path;
}

Path path_join(const char *folder, const char *name) { return path_format("%s/%s", folder, name); }

Path path_parent(const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash) return path_format(".");
    return path_format("%.*s", slash == path ? 1 : (int)(slash - path), path);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

Path path_of_program(void) {
    static const char REPLACED[] = " (deleted)"; /* Linux adds this once an upgrade replaces the file */
    Path path;
    ssize_t length = readlink("/proc/self/exe", path.text, sizeof path.text - 1), mark = sizeof REPLACED - 1;
    if (length > mark && memcmp(path.text + length - mark, REPLACED, mark) == 0) length -= mark;
    path.text[length < 0 ? 0 : length] = '\0';
    return path;
}

bool path_exists(const char *path) { return access(path, F_OK) == 0; }

bool write_fully(int descriptor, const void *bytes, size_t size) {
    for (const char *next = bytes; size > 0;) {
        ssize_t count = write(descriptor, next, size);
        if (count < 0 && errno == EINTR) continue;
        if (count < 0) return false;
        next += count;
        size -= count;
    }
    return true;
}

bool read_fully_at(int descriptor, void *bytes, size_t size, int64_t offset) {
    for (char *next = bytes; size > 0;) {
        ssize_t count = pread(descriptor, next, size, offset);
        if (count < 0 && errno == EINTR) continue;
        if (count == 0) errno = EIO;
        if (count <= 0) return false;
        next += count;
        offset += count;
        size -= count;
    }
    return true;
}

bool file_read(const char *path, size_t most_bytes, Buffer *contents, Error *error) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) return FAIL_ERRNO(error, "cannot read %s", path);
    struct stat status;
    size_t start = contents->size, piece = 1 << 16;
    if (fstat(file, &status) == 0 && status.st_size > 0 && (size_t)status.st_size <= most_bytes) piece = status.st_size;
    bool ok = true;
    for (ssize_t count = 1; ok && count != 0; piece = piece > 4096 ? 4096 : piece) {
        size_t before = contents->size;
        count = read(file, buffer_extend(contents, piece), piece);
        buffer_truncate(contents, before + (count > 0 ? count : 0));
        if (count < 0 && errno != EINTR) ok = FAIL_ERRNO(error, "cannot read %s", path);
        if (contents->size - start > most_bytes)
            ok = FAIL(error, ERROR_BAD_INPUT, "%s is over the limit of %zu bytes", path, most_bytes);
    }
    close(file);
    return ok;
}

static int create(const char *path) { return open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666); }

/* A network file system may report a full disk only at close. */
static bool finish_file(int file, bool written, const char *path, Error *error) {
    if (!written) error_set_errno(error, "cannot write %s", path);
    if (file >= 0 && close(file) != 0 && written) return FAIL_ERRNO(error, "cannot write %s", path);
    return written;
}

static bool finish_replacement(int file, bool written, const char *part, const char *path, Error *error) {
    bool ok = finish_file(file, written, path, error) &&
              (rename(part, path) == 0 || FAIL_ERRNO(error, "cannot write %s", path));
    if (!ok) unlink(part);
    return ok;
}

bool file_write(const char *path, const void *bytes, size_t size, Error *error) {
    int file = create(path);
    return finish_file(file, file >= 0 && write_fully(file, bytes, size), path, error);
}

bool file_replace(const char *path, const void *bytes, size_t size, Error *error) {
    Path part = path_format("%s.part", path);
    int file = create(part.text);
    return finish_replacement(file, file >= 0 && write_fully(file, bytes, size), part.text, path, error);
}

bool file_copy(const char *from, const char *to, Error *error) {
    int source = open(from, O_RDONLY | O_CLOEXEC);
    if (source < 0) return FAIL_ERRNO(error, "cannot read %s", from);
    Path part = path_format("%s.part", to);
    int file = create(part.text);
    bool ok = file >= 0;
    char piece[1 << 15];
    for (ssize_t count = 1; ok && count != 0;) {
        count = read(source, piece, sizeof piece);
        ok = count < 0 ? errno == EINTR : write_fully(file, piece, count);
    }
    ok = finish_replacement(file, ok, part.text, to, error);
    close(source);
    return ok;
}

/* Some network file systems cannot sync a folder, and say EINVAL. */
bool file_sync(const char *path, Error *error) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    return finish_file(file, file >= 0 && (fsync(file) == 0 || errno == EINVAL), path, error);
}

bool file_cannot_grow(const char *path) {
    static char filler[1 << 16];
    int file = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    int cause = file >= 0 && write_fully(file, filler, sizeof filler) && fsync(file) == 0 ? 0 : errno;
    if (file >= 0) close(file);
    errno = cause;
    return cause == ENOSPC || cause == EDQUOT;
}

bool folder_create(const char *path, Error *error) {
    if (mkdir(path, 0777) == 0) return true;
    if (errno == ENOENT && strchr(path, '/')) {
        if (!folder_create(path_parent(path).text, error)) return false;
        if (mkdir(path, 0777) == 0) return true;
    }
    struct stat status;
    if (errno == EEXIST && stat(path, &status) == 0 && S_ISDIR(status.st_mode)) return true;
    return FAIL_ERRNO(error, "cannot create the folder %s", path);
}

static FTS *walk(const char *path) {
    return fts_open((char *[]){(char *)path, NULL}, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
}

bool tree_remove(const char *path, Error *error) {
    FTS *tree = walk(path);
    if (!tree) return FAIL_ERRNO(error, "cannot remove %s", path);
    bool ok = true;
    for (FTSENT *entry; (entry = fts_read(tree));)
        if (entry->fts_info != FTS_D && remove(entry->fts_path) != 0 && errno != ENOENT && ok)
            ok = FAIL_ERRNO(error, "cannot remove %s", entry->fts_path);
    fts_close(tree);
    return ok;
}

int64_t tree_bytes(const char *path) {
    FTS *tree = walk(path);
    if (!tree) return 0;
    int64_t bytes = 0;
    for (FTSENT *entry; (entry = fts_read(tree));)
        if (entry->fts_info == FTS_F && entry->fts_statp->st_nlink > 0)
            bytes += entry->fts_statp->st_blocks * 512 / (int64_t)entry->fts_statp->st_nlink;
    fts_close(tree);
    return bytes;
}
