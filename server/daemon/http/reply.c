/* Replies from memory. */
#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/daemon/http/exchange.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void exchange_set_response(HttpRequest *request, int status, const char *type, struct MHD_Response *response) {
    Exchange *exchange = (Exchange *)request;
    if (exchange->response) microhttpd.MHD_destroy_response(exchange->response);
    exchange->response = response;
    request->status = status;
    if (type) http_add_header(request, "Content-Type", "%s", type);
    http_add_header(request, "Cache-Control", "private, no-cache");
}

void http_add_header(HttpRequest *request, const char *name, const char *format, ...) {
    char value[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    struct MHD_Response *response = ((Exchange *)request)->response;
    if (response && !strpbrk(value, "\r\n")) microhttpd.MHD_add_response_header(response, name, value);
}

void http_reply_buffer(HttpRequest *request, int status, const char *type, Buffer *body) {
    exchange_set_response(request, status, type,
                          microhttpd.MHD_create_response_from_buffer(body->size, body->data, MHD_RESPMEM_MUST_FREE));
    *body = (Buffer){0};
}

void http_reply_empty(HttpRequest *request, int status) { http_reply_buffer(request, status, NULL, &(Buffer){0}); }

void http_reply_text(HttpRequest *request, const char *type, const char *text) {
    Buffer body = {0};
    buffer_add_text(&body, text);
    http_reply_buffer(request, 200, type, &body);
}

static void reply_document(HttpRequest *request, int status, const char *type, json_t *value) {
    Buffer body = {0};
    json_add_to_buffer(&body, value, false);
    buffer_add_text(&body, "\n");
    json_decref(value);
    http_reply_buffer(request, status, type, &body);
}

void http_reply_json(HttpRequest *request, int status, json_t *value) {
    reply_document(request, status, "application/json", value);
}

void http_reply_faults(HttpRequest *request, int status, const char *detail, json_t *errors) {
    reply_document(request, status, "application/problem+json",
                   json_pack("{ss ss si so so*}", "type", "about:blank", "title",
                             microhttpd.MHD_get_reason_phrase_for(status), "status", status, "detail",
                             json_text(detail), "errors", errors));
}

void http_reply_problem(HttpRequest *request, int status, const char *format, ...) {
    char detail[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    http_reply_faults(request, status, detail, NULL);
}

typedef struct {
    const HttpRequest *request;
    bool (*produce)(void *context, Buffer *out);
    void *context;
    Buffer pending;
    size_t sent;
    bool finished;
} Stream;

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t room) {
    (void)position;
    Stream *stream = context;
    while (stream->sent == stream->pending.size) {
        if (stream->request->broken_off) return MHD_CONTENT_READER_END_WITH_ERROR;
        if (stream->finished) return MHD_CONTENT_READER_END_OF_STREAM;
        buffer_free(&stream->pending);
        stream->sent = 0;
        stream->finished = !stream->produce(stream->context, &stream->pending);
    }
    size_t left = stream->pending.size - stream->sent, size = left < room ? left : room;
    memcpy(out, stream->pending.data + stream->sent, size);
    stream->sent += size;
    return (ssize_t)size;
}

static void free_stream(void *context) {
    buffer_free(&((Stream *)context)->pending);
    free(context);
}

void http_reply_stream(HttpRequest *request, const char *type, bool (*produce)(void *context, Buffer *out),
                       void *context) {
    Stream *stream = allocate(1, sizeof *stream);
    *stream = (Stream){.request = request, .produce = produce, .context = context};
    exchange_set_response(
        request, 200, type,
        microhttpd.MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, 4096, read_stream, stream, free_stream));
    http_add_header(request, "X-Accel-Buffering", "no"); /* nginx would hold it back */
}
