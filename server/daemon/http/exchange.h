/* What the files of this folder share: the library, and the private side of a request. */
#ifndef SERVER_DAEMON_HTTP_EXCHANGE_H
#define SERVER_DAEMON_HTTP_EXCHANGE_H

#include "server/base/library.h"
#include "server/daemon/http/http.h"

#include <microhttpd.h>

#if MHD_VERSION < 0x00097002
typedef int MhdResult;
#else
typedef enum MHD_Result MhdResult;
#endif

// clang-format off
#define MICROHTTPD_FUNCTIONS(F) \
    F(MHD_start_daemon) F(MHD_stop_daemon) F(MHD_get_connection_info) F(MHD_lookup_connection_value) \
    F(MHD_get_connection_values) F(MHD_create_response_from_buffer) F(MHD_create_response_from_callback) \
    F(MHD_create_response_from_fd_at_offset64) F(MHD_add_response_header) F(MHD_queue_response) \
    F(MHD_destroy_response) F(MHD_get_reason_phrase_for)
// clang-format on

typedef struct {
    MICROHTTPD_FUNCTIONS(LIBRARY_POINTER)
} Microhttpd;

/* Loaded by http_start, because linking it and GnuTLS would slow the start of every worker. */
extern Microhttpd microhttpd;
bool microhttpd_load(Error *error);

typedef struct {
    HttpRequest request; /* first, so that each pointer converts to the other */
    struct MHD_Connection *connection;
    struct MHD_Response *response;
} Exchange;

void exchange_set_response(HttpRequest *request, int status, const char *type, struct MHD_Response *response);

#endif
