/* An HTTP server with a thread for each connection, so a handler may block without stalling others. */
#ifndef SERVER_DAEMON_HTTP_HTTP_H
#define SERVER_DAEMON_HTTP_HTTP_H

#include "server/base/buffer.h"
#include "server/base/error.h"

#include <jansson.h>
#include <stdint.h>

/* ---- Requests ---- */

typedef struct {
    const char *method; /* HEAD reads as GET */
    const char *path;   /* decoded, so it may hold anything */
    char client[64];    /* its address, as the proxy reports it if there is one */
    bool secure;        /* came over TLS, to us or to the proxy */
    double started;     /* by clock_steady */
    int64_t announced_bytes;

    /* For `begin` to set. */
    int64_t body_limit;
    int body_file; /* gets the body instead of `body`, unless -1 */
    void *state;

    Buffer body;
    int64_t body_bytes;
    int status;      /* of the reply; 0 until there is one */
    bool broken_off; /* set while streaming, it ends the reply so that the client sees a failure */
} HttpRequest;

const char *http_header(const HttpRequest *request, const char *name); /* these give NULL for one that is absent */
const char *http_cookie(const HttpRequest *request, const char *name);
const char *http_query(const HttpRequest *request, const char *name);
/* The name of a query parameter that is not among the space-separated `known`, or NULL. */
const char *http_unknown_query(const HttpRequest *request, const char *known);
bool http_accepts_gzip(const HttpRequest *request);
bool http_client_left(const HttpRequest *request);

/* ---- Replies. A later one replaces an earlier one, with its headers. ---- */

void http_reply_empty(HttpRequest *request, int status);
void http_reply_text(HttpRequest *request, const char *type, const char *text);
void http_reply_buffer(HttpRequest *request, int status, const char *type, Buffer *body); /* takes the bytes */
void http_reply_json(HttpRequest *request, int status, json_t *value);                    /* takes the reference */
/* RFC 9457. Takes the reference to `errors`, which may be NULL. */
void http_reply_faults(HttpRequest *request, int status, const char *detail, json_t *errors);
void http_reply_problem(HttpRequest *request, int status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Streams a file, honouring Range, If-Range and If-None-Match. False, with no reply, if it is absent. */
bool http_reply_file(HttpRequest *request, const char *path, const char *type);
/* Replies 304 if the client holds the quoted `etag`. */
bool http_reply_unchanged(HttpRequest *request, const char *etag);

/* `produce` blocks until it has appended something, and returns false with the last of it. It is called
 * until the request ends, so keep `context` until then. */
void http_reply_stream(HttpRequest *request, const char *type, bool (*produce)(void *context, Buffer *out),
                       void *context);

/* Adds to the reply. A value with a line break is dropped. */
void http_add_header(HttpRequest *request, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* ---- The server ---- */

typedef struct {
    int socket;
    int port;
    bool loopback;
    char host[256]; /* as it would stand in a URL */
} HttpListener;

/* `address` is HOST:PORT or [IPV6]:PORT. Unless `beyond_loopback`, only a loopback address is opened. */
bool http_listen(const char *address, bool beyond_loopback, HttpListener *listener, Error *error);

typedef struct {
    const char *certificate, *key; /* PEM texts, or NULL for plain HTTP */
    bool behind_proxy;             /* believe X-Forwarded-For and X-Forwarded-Proto */
    int most_connections;
    void *context;
    void (*begin)(void *context, HttpRequest *request);  /* after the headers; a reply refuses the body */
    void (*handle)(void *context, HttpRequest *request); /* after the body, unless there is a reply */
    void (*end)(void *context, HttpRequest *request);    /* last, and also for requests that never began */
} HttpSettings;

typedef struct HttpServer HttpServer;

/* Takes the listener's socket. */
HttpServer *http_start(const HttpListener *listener, const HttpSettings *settings, Error *error);
void http_stop(HttpServer *server); /* waits for handlers to return */

#endif
