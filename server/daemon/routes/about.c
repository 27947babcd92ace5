/* What the server says about itself. */
#include "api/embedded.h"
#include "api/examples.h"
#include "api/job.h"
#include "api/sweep.h"
#include "server/base/size.h"
#include "server/base/version.h"
#include "server/daemon/routes/handlers.h"

static bool is_short_of_disk(const Service *service, const Load *load) {
    return load->held_for_disk || (double)store_free_bytes(service->store) < service->settings.policy->least_free_bytes;
}

/* A degraded server still answers 200, since users need it in order to delete results. */
void get_health(Call *call) {
    Db *db = call_read(call);
    user_first_admin(db, &(User){0});
    if (!call_finish(call, db)) return;
    Load load = scheduler_load(call->service->scheduler);
    bool degraded = is_short_of_disk(call->service, &load);
    http_reply_json(call->http, 200,
                    json_pack("{ss ss ss*}", "status", degraded ? "degraded" : "ok", "version", UNDULAR_VERSION,
                              "detail", degraded ? "The disk is short of space, so the queue holds." : NULL));
}

static json_t *why_held(const Service *service, const Load *load) {
    if (!is_short_of_disk(service, load)) return json_null();
    return json_sprintf("The server's disk has %s free, which is too little for the next job. The queue goes on by "
                        "itself once results are deleted.",
                        size_text((double)store_free_bytes(service->store)).text);
}

void get_server(Call *call) {
    const ServiceSettings *settings = &call->service->settings;
    const Policy *policy = settings->policy;
    Load load = scheduler_load(settings->scheduler);
    // clang-format off
    json_t *limits = json_pack("{si sI si si sf si si si sf}",
        "body_bytes", JOB_MAX_BYTES,
        "upload_bytes", (json_int_t)settings->most_upload_bytes,
        "nesting", JOB_MAX_NESTING,
        "frames", JOB_MAX_FRAMES,
        "cells", JOB_MAX_CELLS,
        "sweep_jobs", SWEEP_MAX_JOBS,
        "connections", settings->most_connections,
        "streams", most_subscriptions(call->service),
        "request_rate", settings->request_rate);
    http_reply_json(call->http, 200, json_pack("{ss si si sI sI sI sI sI so so sb sb so}",
        "version", UNDULAR_VERSION,
        "cores", policy->cores,
        "cores_used", load.cores_used,
        "memory_bytes", (json_int_t)policy->memory_bytes,
        "memory_used_bytes", (json_int_t)load.memory_used,
        "disk_free_bytes", (json_int_t)store_free_bytes(settings->store),
        "queued", (json_int_t)load.queued,
        "running", (json_int_t)load.running,
        "queue_held", why_held(call->service, &load),
        "expire_days", policy->expiry_seconds > 0 ? json_real(policy->expiry_seconds / 86400) : json_null(),
        "mpi", path_exists(policy->mpi_program.text),
        "slurm", policy->cluster != NULL,
        "limits", limits));
    // clang-format on
}

void list_examples(Call *call) { http_reply_json(call->http, 200, json_pack("{so}", "examples", examples_list())); }

void get_example(Call *call) {
    const char *text = example_text(call->segments[0]);
    if (text)
        http_reply_text(call->http, "application/json", text);
    else
        http_reply_problem(call->http, 404, "There is no such example. /api/v1/examples lists them.");
}

void get_api_file(Call *call) {
    http_reply_text(call->http, "application/json", embedded_find(API_FILES, path_name(call->route->pattern))->data);
}
