/* What the server says about itself. */
#include "api/embedded.h"
#include "api/examples.h"
#include "api/job.h"
#include "api/sweep.h"
#include "server/base/version.h"
#include "server/daemon/routes/handlers.h"

/* Healthy means that the database answers too. */
void get_health(Call *call) {
    Db *db = call_read(call);
    user_first_admin(db, &(User){0});
    if (call_finish(call, db))
        http_reply_json(call->http, 200, json_pack("{ss ss}", "status", "ok", "version", UNDULAR_VERSION));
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
    http_reply_json(call->http, 200, json_pack("{ss si si sI sI sI sI sI sb sb so}",
        "version", UNDULAR_VERSION,
        "cores", policy->cores,
        "cores_used", load.cores_used,
        "memory_bytes", (json_int_t)policy->memory_bytes,
        "memory_used_bytes", (json_int_t)load.memory_used,
        "disk_free_bytes", (json_int_t)store_free_bytes(settings->store),
        "queued", (json_int_t)load.queued,
        "running", (json_int_t)load.running,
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
