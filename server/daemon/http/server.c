/* Connections, and the way of a request from its headers to its end. */
#include "server/base/clock.h"
#include "server/base/files.h"
#include "server/base/memory.h"
#include "server/daemon/http/exchange.h"

#include <errno.h>
#include <netdb.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    IDLE_SECONDS = 60,
    SPARE_CONNECTIONS = 64, /* accepted beyond the limit, only to be told so */
    /* A client that is cut off while sending may never see our refusal, so we hear out this much. */
    MOST_DISCARDED_BYTES = 16 << 20,
    THREAD_STACK_BYTES = 4 << 20
};

struct HttpServer {
    HttpSettings settings;
    struct MHD_Daemon *daemon;
    atomic_int connections;
};

static char surplus_mark;

static void on_connection(void *context, struct MHD_Connection *connection, void **mark,
                          enum MHD_ConnectionNotificationCode code) {
    (void)connection;
    HttpServer *server = context;
    if (code == MHD_CONNECTION_NOTIFY_CLOSED) {
        if (!*mark) server->connections--;
    } else if (++server->connections > server->settings.most_connections) {
        server->connections--;
        *mark = &surplus_mark;
    }
}

static void identify_client(const HttpServer *server, Exchange *exchange) {
    HttpRequest *request = &exchange->request;
    const struct sockaddr *address =
        microhttpd.MHD_get_connection_info(exchange->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    socklen_t size = address->sa_family == AF_INET ? sizeof(struct sockaddr_in) : sizeof(struct sockaddr_in6);
    getnameinfo(address, size, request->client, sizeof request->client, NULL, 0, NI_NUMERICHOST);
    request->secure = server->settings.certificate != NULL;
    if (!server->settings.behind_proxy) return;

    const char *protocol = http_header(request, "X-Forwarded-Proto"), *chain = http_header(request, "X-Forwarded-For");
    if (protocol) request->secure = strcasecmp(protocol, "https") == 0;
    if (!chain) return;
    const char *last = strrchr(chain, ','); /* the only entry that our own proxy wrote */
    last = last ? last + 1 + strspn(last + 1, " ") : chain;
    int length = (int)strspn(last, "0123456789abcdefABCDEF.:");
    if (length) snprintf(request->client, sizeof request->client, "%.*s", length, last);
}

static void refuse_size(HttpRequest *request) {
    http_reply_problem(request, 413, "The body is over the limit of %lld bytes.", (long long)request->body_limit);
}

static Exchange *begin(HttpServer *server, struct MHD_Connection *connection, const char *path, const char *method) {
    Exchange *exchange = allocate(1, sizeof *exchange);
    HttpRequest *request = &exchange->request;
    exchange->connection = connection;
    *request = (HttpRequest){.method = strcmp(method, "HEAD") == 0 ? "GET" : method,
                             .path = path,
                             .started = clock_steady(),
                             .body_file = -1};
    identify_client(server, exchange);
    const char *length = http_header(request, "Content-Length");
    request->announced_bytes = length ? strtoll(length, NULL, 10) : 0;

    if (microhttpd.MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context) {
        http_reply_problem(request, 503, "The server is at its limit of %d connections.",
                           server->settings.most_connections);
        http_add_header(request, "Retry-After", "1");
        http_add_header(request, "Connection", "close");
        return exchange;
    }
    server->settings.begin(server->settings.context, request);
    if (!request->status && request->announced_bytes > request->body_limit) refuse_size(request);
    return exchange;
}

static bool take_body(HttpRequest *request, const char *bytes, size_t size) {
    request->body_bytes += (int64_t)size;
    if (request->status) return request->body_bytes <= request->body_limit + MOST_DISCARDED_BYTES;
    if (request->body_bytes > request->body_limit)
        refuse_size(request);
    else if (request->body_file < 0)
        buffer_add(&request->body, bytes, size);
    else if (!write_fully(request->body_file, bytes, size))
        http_reply_problem(request, errno == ENOSPC || errno == EDQUOT ? 507 : 500, "Cannot store the body: %m.");
    return true;
}

static MhdResult send_reply(Exchange *exchange) {
    if (!exchange->response) return MHD_NO;
    http_add_header(&exchange->request, "X-Content-Type-Options", "nosniff");
    return microhttpd.MHD_queue_response(exchange->connection, exchange->request.status, exchange->response);
}

/* Called after the headers, with each piece of the body, and once more. A reply sent at the first call
 * closes the connection. */
static MhdResult on_request(void *context, struct MHD_Connection *connection, const char *path, const char *method,
                            const char *version, const char *bytes, size_t *size, void **state) {
    (void)version;
    HttpServer *server = context;
    Exchange *exchange = *state;
    if (!exchange) {
        *state = exchange = begin(server, connection, path, method);
        HttpRequest *request = &exchange->request;
        bool at_once = request->announced_bytes > MOST_DISCARDED_BYTES || http_header(request, "Expect");
        return request->status && at_once ? send_reply(exchange) : MHD_YES;
    }
    if (*size) {
        bool go_on = take_body(&exchange->request, bytes, *size);
        *size = 0;
        return go_on ? MHD_YES : MHD_NO;
    }
    if (!exchange->request.status) server->settings.handle(server->settings.context, &exchange->request);
    return send_reply(exchange);
}

static void on_end(void *context, struct MHD_Connection *connection, void **state,
                   enum MHD_RequestTerminationCode code) {
    (void)connection, (void)code;
    HttpServer *server = context;
    Exchange *exchange = *state;
    if (!exchange) return;
    server->settings.end(server->settings.context, &exchange->request);
    if (exchange->response) microhttpd.MHD_destroy_response(exchange->response);
    buffer_free(&exchange->request.body);
    free(exchange);
    *state = NULL;
}

HttpServer *http_start(const HttpListener *listener, const HttpSettings *settings, Error *error) {
    if (!microhttpd_load(error)) return NULL;
    HttpServer *server = allocate(1, sizeof *server);
    server->settings = *settings;
    bool tls = settings->certificate != NULL;
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener->socket, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, settings->most_connections + SPARE_CONNECTIONS, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, IDLE_SECONDS, NULL},
        {MHD_OPTION_THREAD_STACK_SIZE, THREAD_STACK_BYTES, NULL},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)on_connection, server},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)on_end, server},
        {tls ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0, (void *)settings->certificate},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, (void *)settings->key},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
        {MHD_OPTION_END, 0, NULL}};
    unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC;
    server->daemon = microhttpd.MHD_start_daemon(flags | (tls ? MHD_USE_TLS : 0), 0, NULL, NULL, on_request, server,
                                                 MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    if (server->daemon) return server;
    if (tls)
        error_set(error, ERROR_BAD_INPUT, "cannot start TLS: the certificate and key must be a matching pair in PEM");
    else
        error_set_errno(error, "cannot start the HTTP server");
    free(server);
    return NULL;
}

void http_stop(HttpServer *server) {
    microhttpd.MHD_stop_daemon(server->daemon);
    free(server);
}
