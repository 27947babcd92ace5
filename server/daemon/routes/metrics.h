/* Counts of requests, for GET /metrics. Thread-safe. */
#ifndef SERVER_DAEMON_ROUTES_METRICS_H
#define SERVER_DAEMON_ROUTES_METRICS_H

#include "server/daemon/routes/call.h"

typedef struct Metrics Metrics;

Metrics *metrics_create(const Route *routes, size_t route_count);
void metrics_destroy(Metrics *metrics);
void metrics_count_request(Metrics *metrics, const Route *route, int status); /* `route` may be NULL */
void metrics_time_request(Metrics *metrics, double seconds);

#endif
