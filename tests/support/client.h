/* Requests to a test's daemon, by libcurl. Replies live until replies_free. */
#ifndef TESTS_SUPPORT_CLIENT_H
#define TESTS_SUPPORT_CLIENT_H

#include "server/base/json.h"
#include "tests/support/daemon.h"

#include <curl/curl.h>

typedef struct {
    const Daemon *daemon;
    char token[80];  /* empty for none */
    char cookie[96]; /* "name=value", or empty */
    const char *trusted_certificate;
} Client;

Client client_add_user(const Daemon *daemon, const char *name, bool admin); /* by `undular user add` */

typedef struct {
    const char *method; /* GET, or with a body POST, unless given */
    const char *path;   /* below /api/v1, or below the root with `from_root` */
    bool from_root;
    const char *body;
    size_t body_size; /* 0 for text */
    const char *const *headers;
} Request;

typedef struct Reply {
    long status;
    Buffer headers, body;
    json_t *json; /* NULL unless the body is JSON */
    struct Reply *earlier;
} Reply;

const Reply *client_send(const Client *client, const Request *request);
const char *reply_header(const Reply *reply, const char *name); /* "" if absent; valid until the next call */
void replies_free(void);

/* From now on, appends each exchange with the API to this file, as a line of JSON. */
void client_keep_transcript(const char *path);

/* A request that stays open, and is read a bit at a time. */
typedef struct {
    CURLM *multi;
    CURL *curl;
    struct curl_slist *headers;
    Reply *reply;
    bool ended;
} Stream;

Stream stream_open(const Client *client, const char *path); /* returns once its headers have come */
bool stream_poll(Stream *stream);                           /* reads what has come; false once it has ended */
bool stream_wait_for(Stream *stream, const char *text);     /* false if it ends first */
void stream_close(Stream *stream);

#endif
