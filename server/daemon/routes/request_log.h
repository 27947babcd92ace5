/* A line for each request: time, client, user, method, path, status, milliseconds. It holds no query,
 * header or body, and so no secret. A full file becomes PATH.1, replacing the one before. Thread-safe. */
#ifndef SERVER_DAEMON_ROUTES_REQUEST_LOG_H
#define SERVER_DAEMON_ROUTES_REQUEST_LOG_H

#include "server/daemon/http/http.h"

typedef struct RequestLog RequestLog;

RequestLog *request_log_open(const char *path, Error *error); /* "-" is stderr, and NULL logs nothing */
void request_log_close(RequestLog *log);
void request_log_add(RequestLog *log, const HttpRequest *request, const char *user);

#endif
