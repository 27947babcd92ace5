/* The REST API of api/openapi.json and the web page, as handlers for the HTTP server. */
#ifndef SERVER_DAEMON_ROUTES_SERVICE_H
#define SERVER_DAEMON_ROUTES_SERVICE_H

#include "server/daemon/http/http.h"
#include "server/daemon/scheduler/scheduler.h"

typedef struct {
    Store *store;
    Feed *feed;
    Scheduler *scheduler;
    const Policy *policy;
    const char *web_folder;
    const char *path_prefix; /* where a proxy shows the service, or NULL to take its X-Forwarded-Prefix */
    bool behind_proxy;
    const char *request_log; /* a path, "-" for stderr, or NULL */
    double request_rate;     /* a second, for each user; 0 for no limit */
    int64_t most_upload_bytes;
    int most_connections;
} ServiceSettings;

typedef struct Service Service;

/* What `settings` points to outlives the service. Fills in the handlers of `http`. */
Service *service_create(const ServiceSettings *settings, HttpSettings *http, Error *error);
void service_destroy(Service *service);

#endif
