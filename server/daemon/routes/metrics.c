/* In Prometheus' text format. */
#include "server/daemon/routes/metrics.h"

#include "server/base/clock.h"
#include "server/base/memory.h"
#include "server/daemon/routes/handlers.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double BOUNDS[] = {0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10};
enum { BUCKETS = sizeof BOUNDS / sizeof *BOUNDS, STATUS_CLASSES = 6 };

struct Metrics {
    const Route *routes;
    size_t route_count;
    double started;
    atomic_llong durations[BUCKETS + 1], microseconds;
    atomic_llong requests[][STATUS_CLASSES]; /* by route, then one row for all else */
};

Metrics *metrics_create(const Route *routes, size_t route_count) {
    Metrics *metrics = allocate(1, sizeof *metrics + (route_count + 1) * sizeof *metrics->requests);
    metrics->routes = routes;
    metrics->route_count = route_count;
    metrics->started = clock_unix();
    return metrics;
}

void metrics_destroy(Metrics *metrics) { free(metrics); }

void metrics_count_request(Metrics *metrics, const Route *route, int status) {
    metrics->requests[route ? (size_t)(route - metrics->routes) : metrics->route_count][status / 100]++;
}

void metrics_time_request(Metrics *metrics, double seconds) {
    int bucket = 0;
    while (bucket < BUCKETS && seconds > BOUNDS[bucket]) bucket++;
    metrics->durations[bucket]++;
    metrics->microseconds += (long long)(seconds * 1e6);
}

static void add_heading(Buffer *out, const char *name, const char *type, const char *help) {
    buffer_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void add_single(Buffer *out, const char *name, const char *help, double value) {
    add_heading(out, name, strstr(name, "_total") ? "counter" : "gauge", help);
    buffer_printf(out, "%s %.15g\n", name, value);
}

static void add_requests(Buffer *out, const Metrics *metrics) {
    static const char COUNT[] = "undular_http_requests_total", TIME[] = "undular_http_request_duration_seconds";
    add_heading(out, COUNT, "counter", "Requests by route and class of status.");
    for (size_t i = 0; i <= metrics->route_count; i++)
        for (int class = 1; class < STATUS_CLASSES; class ++) {
            long long count = metrics->requests[i][class];
            if (count)
                buffer_printf(out, "%s{method=\"%s\",route=\"%s\",status=\"%dxx\"} %lld\n", COUNT,
                              i < metrics->route_count ? metrics->routes[i].method : "any",
                              i < metrics->route_count ? metrics->routes[i].pattern : "other", class, count);
        }
    add_heading(out, TIME, "histogram", "Time until the reply starts, but for waits and event streams.");
    long long total = 0;
    for (int i = 0; i < BUCKETS; i++)
        buffer_printf(out, "%s_bucket{le=\"%g\"} %lld\n", TIME, BOUNDS[i], total += metrics->durations[i]);
    total += metrics->durations[BUCKETS];
    buffer_printf(out, "%s_bucket{le=\"+Inf\"} %lld\n%s_count %lld\n", TIME, total, TIME, total);
    buffer_printf(out, "%s_sum %.6f\n", TIME, (double)metrics->microseconds / 1e6);
}

static double resident_bytes(void) {
    Buffer pages = {0};
    const char *second = file_read("/proc/self/statm", 4096, &pages, NULL) ? strchr(pages.data, ' ') : NULL;
    double bytes = second ? strtod(second, NULL) * (double)sysconf(_SC_PAGESIZE) : 0;
    buffer_free(&pages);
    return bytes;
}

void get_metrics(Call *call) {
    Service *service = call->service;
    int64_t counts[STATUS_COUNT];
    Db *db = call_read(call);
    jobs_count(db, (Id){0}, counts);
    if (!call_finish(call, db)) return;
    Load load = scheduler_load(service->scheduler);

    Buffer out = {0};
    add_heading(&out, "undular_jobs", "gauge", "Jobs by status.");
    for (JobStatus status = 0; status < STATUS_COUNT; status++)
        buffer_printf(&out, "undular_jobs{status=\"%s\"} %lld\n", STATUS_NAMES[status], (long long)counts[status]);
    add_single(&out, "undular_cores", "The budget of cores.", service->settings.policy->cores);
    add_single(&out, "undular_cores_used", "Cores given to running jobs.", load.cores_used);
    add_single(&out, "undular_memory_bytes", "The budget of memory.", service->settings.policy->memory_bytes);
    add_single(&out, "undular_memory_used_bytes", "Estimated memory of running jobs.", load.memory_used);
    add_single(&out, "undular_disk_free_bytes", "Free space for the data folder.",
               (double)store_free_bytes(service->store));
    add_single(&out, "undular_queue_held", "1 while some job waits for room on the disk.", load.held_for_disk);
    add_single(&out, "undular_worker_crashes_total", "Workers that ended with no outcome.", (double)load.crashes);
    add_single(&out, "undular_streams", "Open event streams and waits.", count_subscriptions(service));
    add_requests(&out, service->metrics);
    add_single(&out, "process_resident_memory_bytes", "Memory of the daemon.", resident_bytes());
    add_single(&out, "process_cpu_seconds_total", "Processor time of the daemon.", clock_cpu());
    add_single(&out, "process_start_time_seconds", "When the daemon started.", service->metrics->started);
    http_reply_buffer(call->http, 200, "text/plain; version=0.0.4; charset=utf-8", &out);
}
