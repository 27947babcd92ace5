#include "server/daemon/http/exchange.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

static struct MHD_Connection *connection_of(const HttpRequest *request) {
    return ((const Exchange *)request)->connection;
}

const char *http_header(const HttpRequest *request, const char *name) {
    return microhttpd.MHD_lookup_connection_value(connection_of(request), MHD_HEADER_KIND, name);
}

const char *http_cookie(const HttpRequest *request, const char *name) {
    return microhttpd.MHD_lookup_connection_value(connection_of(request), MHD_COOKIE_KIND, name);
}

const char *http_query(const HttpRequest *request, const char *name) {
    const char *value = microhttpd.MHD_lookup_connection_value(connection_of(request), MHD_GET_ARGUMENT_KIND, name);
    return value && *value ? value : NULL; /* forms send unfilled fields as empty */
}

typedef struct {
    const char *known, *unknown;
} QuerySearch;

static MhdResult note_unknown(void *context, enum MHD_ValueKind kind, const char *name, const char *value) {
    (void)kind, (void)value;
    QuerySearch *search = context;
    for (const char *word = search->known; *word; word += strspn(word, " ")) {
        size_t length = strcspn(word, " ");
        if (strlen(name) == length && strncmp(word, name, length) == 0) return MHD_YES;
        word += length;
    }
    if (*name) search->unknown = name;
    return MHD_YES;
}

const char *http_unknown_query(const HttpRequest *request, const char *known) {
    QuerySearch search = {.known = known};
    microhttpd.MHD_get_connection_values(connection_of(request), MHD_GET_ARGUMENT_KIND, note_unknown, &search);
    return search.unknown;
}

bool http_accepts_gzip(const HttpRequest *request) {
    const char *accepted = http_header(request, "Accept-Encoding"), *gzip = accepted ? strstr(accepted, "gzip") : NULL;
    if (!gzip) return false;
    gzip += 4 + strspn(gzip + 4, "; ");
    return strncmp(gzip, "q=", 2) != 0 || strtod(gzip + 2, NULL) > 0;
}

bool http_client_left(const HttpRequest *request) {
    struct pollfd watched = {
        .fd = microhttpd.MHD_get_connection_info(connection_of(request), MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
        .events = POLLRDHUP};
    return poll(&watched, 1, 0) > 0;
}
