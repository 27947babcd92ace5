#include "tests/support/client.h"

#include "server/base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static Reply *latest;
static Path transcript;

Client client_add_user(const Daemon *daemon, const char *name, bool admin) {
    Client client = {.daemon = daemon};
    Outcome added = daemon_command(daemon, WORDS("user", "add", name, admin ? "--admin" : NULL));
    if (added.status != 0 || sscanf(added.out, "%79s", client.token) != 1)
        give_up("cannot add %s: %s", name, added.errors);
    return client;
}

static size_t collect(char *bytes, size_t size, size_t count, void *buffer) {
    buffer_add(buffer, bytes, size * count);
    return size * count;
}

static const char *method_of(const Request *request) {
    return request->method ? request->method : request->body ? "POST" : "GET";
}

static Stream prepare(const Client *client, const Request *request) {
    Stream stream = {.curl = curl_easy_init(), .reply = allocate(1, sizeof(Reply))};
    stream.reply->earlier = latest;
    latest = stream.reply;
    buffer_add_text(&latest->body, "");
    buffer_add_text(&latest->headers, "");
    if (client->token[0])
        stream.headers = curl_slist_append(NULL, path_format("Authorization: Bearer %s", client->token).text);
    for (const char *const *header = request->headers; header && *header; header++)
        stream.headers = curl_slist_append(stream.headers, *header);

    CURL *curl = stream.curl;
    curl_easy_setopt(
        curl, CURLOPT_URL,
        path_format("%s%s%s", client->daemon->url, request->from_root ? "" : "/api/v1", request->path).text);
    curl_easy_setopt(curl, CURLOPT_PATH_AS_IS, 1L);
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, method_of(request));
    curl_easy_setopt(curl, CURLOPT_NOBODY, (long)(strcmp(method_of(request), "HEAD") == 0));
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, stream.headers);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)PATIENCE_SECONDS);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &latest->body);
    curl_easy_setopt(curl, CURLOPT_HEADERDATA, &latest->headers);
    if (client->cookie[0]) curl_easy_setopt(curl, CURLOPT_COOKIE, client->cookie);
    if (client->trusted_certificate) curl_easy_setopt(curl, CURLOPT_CAINFO, client->trusted_certificate);
    if (request->body) {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE,
                         (long)(request->body_size ? request->body_size : strlen(request->body)));
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, request->body);
    }
    return stream;
}

const char *reply_header(const Reply *reply, const char *name) {
    static Path value;
    const char *line = strcasestr(reply->headers.data, path_format("\r\n%s: ", name).text);
    if (!line) return "";
    line += strlen(name) + 4;
    value = path_format("%.*s", (int)strcspn(line, "\r"), line);
    return value.text;
}

void client_keep_transcript(const char *path) { transcript = path_format("%s", path); }

static void record(const char *method, const char *path, const Reply *reply) {
    FILE *file = transcript.text[0] ? fopen(transcript.text, "a") : NULL;
    if (!file) return;
    const char *type = reply_header(reply, "Content-Type");
    json_t *line = json_pack("{ss so si ss sO* so*}", "method", method, "path", json_text(path), "status",
                             (int)reply->status, "type", type, "json", reply->json, "events",
                             strstr(type, "event-stream") ? json_text(reply->body.data) : NULL);
    json_dumpf(line, file, JSON_COMPACT);
    fputs("\n", file);
    fclose(file);
    json_decref(line);
}

const Reply *client_send(const Client *client, const Request *request) {
    Stream exchange = prepare(client, request);
    Reply *reply = exchange.reply;
    CURLcode code = curl_easy_perform(exchange.curl);
    if (code != CURLE_OK) give_up("%s %s: %s", method_of(request), request->path, curl_easy_strerror(code));
    curl_easy_getinfo(exchange.curl, CURLINFO_RESPONSE_CODE, &reply->status);
    curl_easy_cleanup(exchange.curl);
    curl_slist_free_all(exchange.headers);
    if (strstr(reply_header(reply, "Content-Type"), "json"))
        reply->json = json_loadb(reply->body.data, reply->body.size, 0, NULL);
    if (!request->from_root) record(method_of(request), request->path, reply);
    return reply;
}

void replies_free(void) {
    for (Reply *reply; (reply = latest); free(reply)) {
        latest = reply->earlier;
        buffer_free(&reply->headers);
        buffer_free(&reply->body);
        json_decref(reply->json);
    }
}

Stream stream_open(const Client *client, const char *path) {
    Stream stream = prepare(client, &(Request){.path = path});
    stream.multi = curl_multi_init();
    curl_multi_add_handle(stream.multi, stream.curl);
    WAIT_FOR(!stream_poll(&stream) || strstr(stream.reply->headers.data, "\r\n\r\n"));
    curl_easy_getinfo(stream.curl, CURLINFO_RESPONSE_CODE, &stream.reply->status);
    return stream;
}

bool stream_poll(Stream *stream) {
    int running = 0;
    curl_multi_perform(stream->multi, &running);
    stream->ended = !running;
    return running;
}

bool stream_wait_for(Stream *stream, const char *text) {
    WAIT_FOR(!stream_poll(stream) || strstr(stream->reply->body.data, text));
    return strstr(stream->reply->body.data, text);
}

void stream_close(Stream *stream) {
    const char *url = NULL;
    curl_easy_getinfo(stream->curl, CURLINFO_EFFECTIVE_URL, &url);
    if (stream->reply->status == 200) record("GET", strstr(url, "/api/v1") + strlen("/api/v1"), stream->reply);
    curl_multi_remove_handle(stream->multi, stream->curl);
    curl_easy_cleanup(stream->curl);
    curl_multi_cleanup(stream->multi);
    curl_slist_free_all(stream->headers);
}
