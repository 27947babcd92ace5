#include "server/daemon/routes/request_log.h"

#include "server/base/clock.h"
#include "server/base/files.h"
#include "server/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FULL_BYTES = 64 << 20, LINES_BETWEEN_LOOKS = 4096 };

struct RequestLog {
    const char *path; /* NULL unless it is ours to rotate */
    int file;
    atomic_uint lines;
};

static int open_file(const char *path) { return open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0640); }

RequestLog *request_log_open(const char *path, Error *error) {
    bool to_file = path && strcmp(path, "-") != 0;
    int file = to_file ? open_file(path) : path ? STDERR_FILENO : -1;
    if (to_file && file < 0 && errno != ENOSPC && errno != EDQUOT) { /* a full disk must not keep the daemon down */
        error_set_errno(error, "cannot write the request log %s", path);
        return NULL;
    }
    RequestLog *log = allocate(1, sizeof *log);
    log->path = to_file && file >= 0 ? path : NULL;
    log->file = file;
    return log;
}

void request_log_close(RequestLog *log) {
    if (log->path) close(log->file);
    free(log);
}

/* The descriptor keeps its number, so other threads write on undisturbed. */
static void rotate_if_full(RequestLog *log) {
    struct stat about;
    if (fstat(log->file, &about) != 0 || !S_ISREG(about.st_mode) || about.st_size < FULL_BYTES) return;
    rename(log->path, path_format("%s.1", log->path).text);
    int fresh = open_file(log->path);
    if (fresh < 0) return;
    dup3(fresh, log->file, O_CLOEXEC);
    close(fresh);
}

/* So that no request can forge a line or a column. */
static const char *escape(const char *text, char *out, size_t room) {
    size_t length = 0;
    for (const unsigned char *byte = (const unsigned char *)text; *byte && length + 4 < room; byte++) {
        if (*byte > ' ' && *byte < 127 && *byte != '%')
            out[length++] = (char)*byte;
        else
            length += snprintf(out + length, 4, "%%%02X", *byte);
    }
    out[length] = '\0';
    return length ? out : "-";
}

void request_log_add(RequestLog *log, const HttpRequest *request, const char *user) {
    if (log->file < 0) return;
    char method[24], path[300], line[640];
    int length =
        snprintf(line, sizeof line, "%s %s %s %s %s %d %.1f\n", clock_timestamp(clock_unix()).text, request->client,
                 *user ? user : "-", escape(request->method, method, sizeof method),
                 escape(request->path, path, sizeof path), request->status, 1e3 * (clock_steady() - request->started));
    write_fully(log->file, line, length);
    if (log->path && log->lines++ % LINES_BETWEEN_LOOKS == 0) rotate_if_full(log);
}
