/* Replies from files, with ranges and validators (RFC 9110, sections 13 and 14). */
#include "server/daemon/http/exchange.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool http_reply_unchanged(HttpRequest *request, const char *etag) {
    const char *held = http_header(request, "If-None-Match");
    if (!held || (strcmp(held, "*") != 0 && !strstr(held, etag))) return false;
    http_reply_empty(request, 304);
    http_add_header(request, "ETag", "%s", etag);
    return true;
}

/* Reads digits, saturating. Gives -1 if there are none. */
static int64_t read_offset(const char **text) {
    return isdigit((unsigned char)**text) ? strtoll(*text, (char **)text, 10) : -1;
}

/* Narrows first..end and returns the status. Malformed and multiple ranges get the whole file, as the RFC allows. */
static int apply_range(const char *range, int64_t *first, int64_t *end) {
    if (!range || strncasecmp(range, "bytes=", 6) != 0) return 200;
    range += 6;
    int64_t from = read_offset(&range);
    if (*range++ != '-') return 200;
    int64_t to = read_offset(&range);
    if (*range || (from < 0 && to < 0) || (to >= 0 && to < from)) return 200;
    if (from < 0) {
        *first = to < *end ? *end - to : 0;
    } else {
        *first = from;
        if (to >= 0 && to < *end) *end = to + 1;
    }
    return *first < *end ? 206 : 416;
}

/* Returns whether the reply took the descriptor. */
static bool reply_open_file(HttpRequest *request, int file, const struct stat *about, const char *type) {
    char etag[80];
    snprintf(etag, sizeof etag, "\"%jx-%jx-%jx.%lx\"", (uintmax_t)about->st_ino, (uintmax_t)about->st_size,
             (uintmax_t)about->st_mtim.tv_sec, about->st_mtim.tv_nsec);
    if (http_reply_unchanged(request, etag)) return false;

    const char *condition = http_header(request, "If-Range");
    int64_t first = 0, size = about->st_size, end = size;
    int status =
        condition && strcmp(condition, etag) != 0 ? 200 : apply_range(http_header(request, "Range"), &first, &end);
    if (status == 416) {
        http_reply_problem(request, 416, "The range lies beyond the file's %" PRId64 " bytes.", size);
        http_add_header(request, "Content-Range", "bytes */%" PRId64, size);
        return false;
    }
    struct MHD_Response *response = microhttpd.MHD_create_response_from_fd_at_offset64(end - first, file, first);
    exchange_set_response(request, status, type, response);
    http_add_header(request, "ETag", "%s", etag);
    http_add_header(request, "Accept-Ranges", "bytes");
    if (status == 206)
        http_add_header(request, "Content-Range", "bytes %" PRId64 "-%" PRId64 "/%" PRId64, first, end - 1, size);
    return response != NULL;
}

bool http_reply_file(HttpRequest *request, const char *path, const char *type) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        if (errno == ENOENT || errno == ENOTDIR || errno == ENAMETOOLONG) return false;
        /* A Zarr client would take a 404 for a chunk of fill values. */
        http_reply_problem(request, 500, "Cannot open the file: %m.");
        return true;
    }
    struct stat about;
    bool regular = fstat(file, &about) == 0 && S_ISREG(about.st_mode);
    if (!regular || !reply_open_file(request, file, &about, type)) close(file);
    return regular;
}
