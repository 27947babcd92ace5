/* The way of a request to its handler: route, caller, rate limit, parameters, subject. */
#include "api/job.h"
#include "server/base/clock.h"
#include "server/base/memory.h"
#include "server/daemon/routes/call.h"
#include "server/daemon/routes/metrics.h"
#include "server/daemon/routes/request_log.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char API_ROOT[] = "/api/v1/";
static const double BURST_SECONDS = 5;

static bool matches(const char *pattern, const char *path, Call *call) {
    for (int count = 0; *pattern;) {
        if (*pattern != '{') {
            if (*pattern++ != *path++) return false;
            continue;
        }
        size_t length = strcmp(pattern, "{path}") == 0 ? strlen(path) : strcspn(path, "/");
        if (!length || length >= sizeof *call->segments) return false;
        snprintf(call->segments[count++], sizeof *call->segments, "%.*s", (int)length, path);
        path += length;
        pattern = strchr(pattern, '}') + 1;
    }
    return !*path;
}

static bool find_route(Call *call) {
    HttpRequest *http = call->http;
    const char *path = http->path + strlen(API_ROOT) - 1;
    char allowed[64] = "";
    for (const Route *route = ROUTES; route < ROUTES + ROUTE_COUNT; route++) {
        if (!matches(route->pattern, path, call)) continue;
        if (strcmp(route->method, http->method) == 0) {
            call->route = route;
            return true;
        }
        size_t length = strlen(allowed);
        snprintf(allowed + length, sizeof allowed - length, "%s%s", length ? ", " : "", route->method);
    }
    if (allowed[0]) {
        http_reply_problem(http, 405, "This route takes %s.", allowed);
        http_add_header(http, "Allow", "%s", allowed);
    } else {
        http_reply_problem(http, 404, "There is no such route. /api/v1/openapi.json lists them.");
    }
    return false;
}

static bool within_rate(Call *call, bool reading) {
    Service *service = call->service;
    if (!service->request_rate) return true;
    char key[160];
    snprintf(key, sizeof key, "%s %s", call->user.name, call->user.number ? "" : call->http->client);
    double wait = throttle_take(service->request_rate, key, reading ? 1 : WRITE_COST);
    if (wait == 0) return true;
    http_reply_problem(call->http, 429, "The limit is %g requests a second, where one that is not a GET counts as %d.",
                       service->settings.request_rate, WRITE_COST);
    http_add_header(call->http, "Retry-After", "%.0f", ceil(wait));
    return false;
}

static bool is_allowed(Call *call, bool reading) {
    HttpRequest *http = call->http;
    if (call->route->audience == ANYONE) return true;
    if (!call->user.number) {
        http_reply_problem(http, 401, "%s",
                           http_header(http, "Authorization") && !call->by_cookie
                               ? "The token is wrong or revoked, or its user is disabled."
                               : "Log in, or send the header \"Authorization: Bearer TOKEN\".");
        http_add_header(http, "WWW-Authenticate", "Bearer");
        return false;
    }
    if (call->by_cookie && !reading && refuse_cross_site(call)) return false;
    if (call->route->audience == ADMINS && !call->user.admin) http_reply_problem(http, 403, "This is for admins only.");
    return !http->status;
}

static void begin(void *context, HttpRequest *http) {
    Call *call = http->state = allocate(1, sizeof *call);
    call->service = context;
    call->http = http;
    call->faults = json_array();
    http->body_limit = JOB_MAX_BYTES;
    if (strncmp(http->path, API_ROOT, strlen(API_ROOT)) != 0 || !find_route(call)) return;

    bool reading = strcmp(http->method, "GET") == 0;
    if (call->route->audience != ANYONE && !authenticate(call)) return;
    if (!within_rate(call, reading) || !is_allowed(call, reading)) return;
    const char *known = call->route->query ? call->route->query : "", *unknown = http_unknown_query(http, known);
    if (unknown)
        http_reply_problem(http, 400, "There is no parameter \"%.40s\". This route takes: %s.", unknown,
                           *known ? known : "none");
    else if (call->route->prepare)
        call->route->prepare(call);
}

static void handle(void *context, HttpRequest *http) {
    (void)context;
    Call *call = http->state;
    const Route *route = call->route;
    if (!route)
        serve_page(call);
    else if (route->subject == ABOUT_NOTHING || load_subject(call, route->subject, id_from(call->segments[0])))
        route->handle(call);
    if (!call->subscriber) metrics_time_request(call->service->metrics, clock_steady() - http->started);
}

static void end(void *context, HttpRequest *http) {
    Service *service = context;
    Call *call = http->state;
    metrics_count_request(service->metrics, call ? call->route : NULL, http->status);
    request_log_add(service->log, http, call ? call->user.name : "");
    if (!call) return;
    unsubscribe(call);
    if (call->download) call->close_download(call->download);
    free_subject(call);
    json_decref(call->body);
    json_decref(call->faults);
    if (http->body_file >= 0) close(http->body_file);
    if (call->scratch.text[0]) unlink(call->scratch.text);
    free(call);
}

Service *service_create(const ServiceSettings *settings, HttpSettings *http, Error *error) {
    static const unsigned WIDTHS[GATE_COUNT] = {
        [GATE_PASSWORD] = 2, [GATE_CHECK] = 8, [GATE_INPUT] = 4, [GATE_DISPLAY] = 8, [GATE_EXPORT] = 4};
    RequestLog *log = request_log_open(settings->request_log, error);
    if (!log) return NULL;
    Service *service = allocate(1, sizeof *service);
    *service = (Service){.settings = *settings,
                         .store = settings->store,
                         .scheduler = settings->scheduler,
                         .log = log,
                         .metrics = metrics_create(ROUTES, ROUTE_COUNT),
                         .subscribed_lock = PTHREAD_MUTEX_INITIALIZER};
    for (int gate = 0; gate < GATE_COUNT; gate++) sem_init(&service->gates[gate], 0, WIDTHS[gate]);
    if (settings->request_rate > 0)
        service->request_rate =
            throttle_create(settings->request_rate, fmax(BURST_SECONDS * settings->request_rate, WRITE_COST));
    /* The wider limits stop guessing across names or addresses, and are too wide to lock out a neighbour by accident.
     */
    service->login_tries[TRIES_BY_PAIR] = throttle_create(1.0 / 60, 5);
    service->login_tries[TRIES_BY_CLIENT] = throttle_create(1.0 / 6, 50);
    service->login_tries[TRIES_BY_NAME] = throttle_create(1.0 / 6, 50);
    http->context = service;
    http->begin = begin;
    http->handle = handle;
    http->end = end;
    return service;
}

void service_destroy(Service *service) {
    throttle_destroy(service->request_rate);
    for (int i = 0; i < TRIES_COUNT; i++) throttle_destroy(service->login_tries[i]);
    request_log_close(service->log);
    metrics_destroy(service->metrics);
    free(service);
}
