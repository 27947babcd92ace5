/* The web page: a flat folder of static files, some with a gzipped twin. */
#include "server/daemon/routes/call.h"

#include <string.h>

static const char POLICY[] = "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; "
                             "img-src 'self' blob: data:; media-src blob:; connect-src 'self'; base-uri 'none'; "
                             "form-action 'self'; frame-ancestors 'none'";

static const char *type_of(const char *name) {
    static const char *const TYPES[][2] = {{".html", "text/html; charset=utf-8"},
                                           {".js", "text/javascript; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".txt", "text/plain; charset=utf-8"},
                                           {".json", "application/json"},
                                           {".map", "application/json"},
                                           {".svg", "image/svg+xml"},
                                           {".png", "image/png"},
                                           {".webp", "image/webp"},
                                           {".woff2", "font/woff2"}};
    const char *suffix = strrchr(name, '.');
    for (size_t i = 0; suffix && i < sizeof TYPES / sizeof *TYPES; i++)
        if (strcmp(suffix, TYPES[i][0]) == 0) return TYPES[i][1];
    return NULL;
}

static bool reply_page_file(Call *call, const char *name) {
    HttpRequest *http = call->http;
    const char *type = type_of(name);
    if (!type || strchr(name, '/') || name[0] == '.') return false;
    Path path = path_join(call->service->settings.web_folder, name);
    bool gzip = http_accepts_gzip(http) && http_reply_file(http, path_format("%s.gz", path.text).text, type);
    if (!gzip && !http_reply_file(http, path.text, type)) return false;
    if (gzip && http->status < 300) http_add_header(http, "Content-Encoding", "gzip");
    http_add_header(http, "Vary", "Accept-Encoding");
    http_add_header(http, "Content-Security-Policy", "%s", POLICY);
    http_add_header(http, "Referrer-Policy", "no-referrer");
    return true;
}

void serve_page(Call *call) {
    HttpRequest *http = call->http;
    bool is_root = strcmp(http->path, "/") == 0;
    if (strcmp(http->method, "GET") == 0 && http->path[0] == '/') {
        if (reply_page_file(call, is_root ? "index.html" : http->path + 1)) return;
        if (is_root) {
            http_reply_problem(http, 404,
                               "The web page has not been built: run \"make web\". The API is under /api/v1.");
            return;
        }
    }
    http_reply_problem(http, 404, "There is no such page. /api/v1/openapi.json lists the routes of the API.");
}
