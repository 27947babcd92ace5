/* The files of a job's result folder, as they are. */
#include "server/daemon/routes/handlers.h"
#include "server/formats/results/folder.h"

#include <string.h>

static const char CSV[] = "text/csv; charset=utf-8", JSON[] = "application/json", BYTES[] = "application/octet-stream";

static Path in_result(const Call *call, const char *name) {
    return path_join(store_result_folder(call->service->store, call->job.id).text, name);
}

static void reply_result(Call *call, const char *name, const char *type) {
    if (!http_reply_file(call->http, in_result(call, name).text, type))
        http_reply_problem(call->http, 404, "The job has no %.100s%s.", name,
                           status_is_final(call->job.status) ? "" : " yet");
}

static void reply_document(Call *call, bool resolved) {
    Db *db = call_read(call);
    json_t *document = job_document(db, call->job.id, resolved);
    Buffer text = {0};
    if (document) json_add_to_buffer(&text, document, true);
    json_decref(document);
    if (text.size)
        http_reply_buffer(call->http, 200, JSON, &text);
    else
        http_reply_problem(call->http, 404, "There is no such job.");
    call_finish(call, db);
}

void get_request(Call *call) { reply_document(call, false); }

/* While a continued job waits, the folder still holds its old end time. */
void get_resolved_job(Call *call) {
    if (call->job.status == STATUS_QUEUED || !http_reply_file(call->http, in_result(call, RESULT_JOB).text, JSON))
        reply_document(call, true);
}

void get_result_file(Call *call) {
    const char *name = path_name(call->route->pattern);
    reply_result(call, name, strstr(name, ".csv") ? CSV : JSON);
}

void get_log(Call *call) {
    static const char TEXT[] = "text/plain; charset=utf-8";
    if (!http_reply_file(call->http, in_result(call, RESULT_LOG).text, TEXT)) http_reply_text(call->http, TEXT, "");
}

static void reply_below(Call *call, const char *folder, const char *type) {
    const char *name = call->segments[1];
    if (name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./")] || strstr(name, ".."))
        http_reply_problem(call->http, 404, "There is no such file.");
    else
        reply_result(call, path_join(folder, name).text, type);
}

void get_zarr(Call *call) { reply_below(call, RESULT_FIELDS, path_name(call->segments[1])[0] == '.' ? JSON : BYTES); }

void get_input(Call *call) { reply_below(call, RESULT_INPUTS, BYTES); }
