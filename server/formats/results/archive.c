#include "server/formats/results/archive.h"

#include "server/base/files.h"
#include "server/base/library.h"
#include "server/base/memory.h"
#include "server/formats/results/folder.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef LIBARCHIVE_SONAME /* the build names the version that it compiled against */
#define LIBARCHIVE_SONAME "libarchive.so"
#endif

// clang-format off
#define LIBARCHIVE_FUNCTIONS(F) \
    F(archive_write_new) F(archive_write_set_format_zip) F(archive_write_set_options) F(archive_write_open) \
    F(archive_write_set_bytes_per_block) F(archive_write_header) F(archive_write_data) F(archive_write_close) \
    F(archive_write_zip_set_compression_store) F(archive_write_zip_set_compression_deflate) \
    F(archive_write_finish_entry) F(archive_write_free) F(archive_error_string) F(archive_entry_new) \
    F(archive_entry_free) F(archive_entry_set_pathname) F(archive_entry_set_mode) F(archive_entry_set_size) \
    F(archive_entry_set_mtime)
// clang-format on

static struct { LIBARCHIVE_FUNCTIONS(LIBRARY_POINTER) } zip;

enum { PIECE_BYTES = 1 << 17 };

static const char METADATA[] = RESULT_FIELDS "/.zmetadata";

/* Each of these refers only to files that are listed after it. */
static const char *const FIRST[] = {RESULT_SUMMARY, RESULT_PROGRESS, RESULT_CHECKPOINT, METADATA, NULL};

typedef struct {
    char *name; /* from the folder */
    int file;   /* -1 unless it is open */
} Member;

struct ResultArchive {
    Path folder;
    Member *members;
    size_t count, capacity, next;
    int64_t offset, size; /* of the member being written */
    struct archive *writer;
    Buffer *out;
    char piece[PIECE_BYTES];
};

static bool load_library(Error *error) {
    static const char *const NAMES[] = {LIBARCHIVE_FUNCTIONS(LIBRARY_NAME) NULL};
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static bool loaded;
    pthread_mutex_lock(&lock);
    bool ok = loaded = loaded || library_load(LIBARCHIVE_SONAME, NAMES, &zip, error);
    pthread_mutex_unlock(&lock);
    return ok;
}

static bool is_first(const char *name) {
    for (const char *const *first = FIRST; *first; first++)
        if (strcmp(name, *first) == 0) return true;
    return false;
}

static void add_member(ResultArchive *archive, const char *name, int file) {
    if (archive->count == archive->capacity)
        archive->members = reallocate(archive->members, archive->capacity = 2 * archive->capacity + 64, sizeof(Member));
    archive->members[archive->count++] = (Member){format_text("%s", name), file};
}

/* Lists what is below `root`. With `at_once` the files are opened, since the worker replaces and removes them. */
static bool list_members(ResultArchive *archive, const char *root, bool at_once, Error *error) {
    FTS *tree = fts_open((char *[]){(char *)root, NULL}, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
    if (!tree) return FAIL_ERRNO(error, "cannot read %s", root);
    bool ok = true;
    size_t prefix = strlen(archive->folder.text) + 1;
    for (FTSENT *entry; ok && (entry = fts_read(tree));) {
        if (entry->fts_pathlen < prefix) continue;
        const char *name = entry->fts_path + prefix, *suffix = strrchr(name, '.');
        errno = entry->fts_errno;
        if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR || entry->fts_info == FTS_NS)
            ok = errno == ENOENT || FAIL_ERRNO(error, "cannot read %s", entry->fts_path);
        else if ((!at_once && is_first(name)) || strcmp(name, RESULT_LOCK) == 0 ||
                 (suffix && strcmp(suffix, ".part") == 0))
            fts_set(tree, entry, FTS_SKIP);
        else if (entry->fts_info == FTS_F || entry->fts_info == FTS_D)
            add_member(archive, name, at_once ? open(entry->fts_path, O_RDONLY | O_CLOEXEC) : -1);
    }
    fts_close(tree);
    return ok;
}

static la_ssize_t take_bytes(struct archive *writer, void *context, const void *bytes, size_t size) {
    (void)writer;
    const ResultArchive *archive = context;
    if (archive->out) buffer_add(archive->out, bytes, size);
    return (la_ssize_t)size;
}

static bool check(const ResultArchive *archive, int64_t code, Error *error) {
    return code >= ARCHIVE_OK ||
           FAIL(error, ERROR_SYSTEM, "cannot make the archive: %s", zip.archive_error_string(archive->writer));
}

ResultArchive *result_archive_open(const char *folder, Error *error) {
    if (!load_library(error)) return NULL;
    ResultArchive *archive = allocate(1, sizeof *archive);
    archive->folder = path_format("%s", folder);
    if (!(archive->writer = zip.archive_write_new())) out_of_memory();
    bool ok = check(archive, zip.archive_write_set_format_zip(archive->writer), error);
    zip.archive_write_set_options(archive->writer, "compression-level=1"); /* which older versions do not know */
    zip.archive_write_set_bytes_per_block(archive->writer, 0);
    ok = ok && check(archive, zip.archive_write_open(archive->writer, archive, NULL, take_bytes, NULL), error);
    for (const char *const *first = FIRST; ok && *first; first++)
        ok = list_members(archive, path_join(folder, *first).text, true, error);
    if (ok && list_members(archive, folder, false, error)) return archive;
    result_archive_close(archive);
    return NULL;
}

/* Frames are compressed already, and the doubles of a checkpoint hardly shrink. */
static bool is_worth_deflating(const char *name) {
    return !strchr(name, '/') || strncmp(name, RESULT_INPUTS "/", strlen(RESULT_INPUTS "/")) == 0;
}

/* A file that has gone since it was listed was one that no checkpoint counts any more. */
static bool begin_member(ResultArchive *archive, Member *member, Error *error) {
    Path path = path_join(archive->folder.text, member->name);
    struct stat about;
    archive->size = 0;
    if (member->file < 0) member->file = open(path.text, O_RDONLY | O_CLOEXEC);
    if (member->file < 0 || fstat(member->file, &about) != 0)
        return errno == ENOENT || FAIL_ERRNO(error, "cannot read %s", path.text);
    bool is_folder = S_ISDIR(about.st_mode);
    if (!is_folder) archive->size = about.st_size;
    struct archive_entry *entry = zip.archive_entry_new();
    if (!entry) out_of_memory();
    zip.archive_entry_set_pathname(entry, member->name);
    zip.archive_entry_set_mode(entry, is_folder ? S_IFDIR | 0755 : S_IFREG | 0644);
    zip.archive_entry_set_size(entry, archive->size);
    zip.archive_entry_set_mtime(entry, about.st_mtime, 0);
    (is_worth_deflating(member->name) ? zip.archive_write_zip_set_compression_deflate
                                      : zip.archive_write_zip_set_compression_store)(archive->writer);
    int code = zip.archive_write_header(archive->writer, entry);
    zip.archive_entry_free(entry);
    return check(archive, code, error);
}

static bool write_piece(ResultArchive *archive, Error *error) {
    Member *member = &archive->members[archive->next];
    if (archive->offset == 0 && !begin_member(archive, member, error)) return false;
    size_t size =
        (size_t)(archive->size - archive->offset < PIECE_BYTES ? archive->size - archive->offset : PIECE_BYTES);
    if (size && !read_fully_at(member->file, archive->piece, size, archive->offset))
        return FAIL_ERRNO(error, "cannot read %s/%s", archive->folder.text, member->name);
    if (size && !check(archive, zip.archive_write_data(archive->writer, archive->piece, size), error)) return false;
    if ((archive->offset += (int64_t)size) < archive->size) return true;
    if (member->file >= 0) close(member->file);
    member->file = -1;
    archive->next++;
    archive->offset = 0;
    return check(archive, zip.archive_write_finish_entry(archive->writer), error);
}

bool result_archive_continue(ResultArchive *archive, Buffer *out, bool *finished, Error *error) {
    bool ok = true;
    archive->out = out;
    while (ok && out->size < PIECE_BYTES && archive->next < archive->count) ok = write_piece(archive, error);
    *finished = ok && archive->next == archive->count;
    if (*finished) ok = check(archive, zip.archive_write_close(archive->writer), error);
    archive->out = NULL;
    return ok;
}

void result_archive_close(ResultArchive *archive) {
    zip.archive_write_free(archive->writer);
    for (Member *member = archive->members; member < archive->members + archive->count; member++) {
        if (member->file >= 0) close(member->file);
        free(member->name);
    }
    free(archive->members);
    free(archive);
}
