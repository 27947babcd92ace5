#include "server/daemon/routes/checking.h"

#include "api/job.h"
#include "server/base/memory.h"
#include "server/daemon/store/uploads.h"
#include "server/daemon/subprocess/subprocess.h"
#include "server/formats/results/folder.h"

#include <stdlib.h>
#include <string.h>

/* Adds each NAME of a {"file": NAME} to the object `names`. */
static void collect_file_names(json_t *value, json_t *names) {
    const char *key, *name = json_string_at(value, "file", NULL);
    json_t *member;
    if (name) json_object_set_new(names, name, json_null());
    json_object_foreach(value, key, member) { collect_file_names(member, names); }
    for (size_t i = 0; i < json_array_size(value); i++) collect_file_names(json_array_get(value, i), names);
}

/* A result's job.json names its files as "inputs/ID", and may be submitted as it is. */
static void drop_inputs_folder(json_t *documents) {
    static const char FOLDER[] = RESULT_INPUTS "/";
    json_t *names = json_object(), *unused;
    const char *name;
    collect_file_names(documents, names);
    json_object_foreach(names, name, unused) {
        if (strncmp(name, FOLDER, strlen(FOLDER)) == 0) job_rename_file(documents, name, name + strlen(FOLDER));
    }
    json_decref(names);
}

json_t *locate_files(Call *call, json_t *documents) {
    json_t *names = json_object(), *paths = json_object(), *unused;
    const char *name;
    drop_inputs_folder(documents);
    collect_file_names(documents, names);
    Db *db = call_read(call);
    json_object_foreach(names, name, unused) {
        Path path;
        if (upload_locate(db, id_from(name), call->user.number, &path))
            json_object_set_new(paths, name, json_string(path.text));
    }
    json_decref(names);
    if (call_finish(call, db)) return paths;
    json_decref(paths);
    return NULL;
}

void checked_free(Checked *checked) {
    json_decref(checked->reports);
    json_decref(checked->kept);
    free(checked->jobs);
}

/* Such a job loads PROJ, which the daemon keeps out of its own process. */
static bool is_on_a_map(const json_t *document) {
    const json_t *grid = json_object_get(document, "grid");
    return json_object_get(grid, "crs") || json_object_get(grid, "lon") || json_object_get(grid, "lat");
}

/* The quick way. NULL if the job's estimate needs a trial run first. */
static json_t *check_in_daemon(Call *call, json_t *spec) {
    json_object_set_new(spec, "in_daemon", json_true());
    gate_enter(call, GATE_CHECK);
    json_t *answer = subprocess_perform(spec, NULL);
    gate_leave(call, GATE_CHECK);
    json_object_del(spec, "in_daemon");
    if (json_is_true(json_object_get(answer, "calibrated"))) return answer;
    json_decref(answer);
    return NULL;
}

static json_t *decode(Call *call, json_t *documents) {
    json_t *files = locate_files(call, documents), *answer = NULL;
    if (!files) return NULL;
    json_t *spec = json_pack("{ss sO so si}", "operation", "check", "jobs", documents, "files", files, "cores",
                             policy_cores_for(call->service->settings.policy, &call->user));
    Error error;
    if (!json_object_size(files) && json_array_size(documents) == 1 && !is_on_a_map(json_array_get(documents, 0)))
        answer = check_in_daemon(call, spec);
    if (!answer) answer = run_subprocess(call, GATE_INPUT, spec, &error);
    if (!answer) reply_error(call, &error);
    json_t *reports = json_incref(json_object_get(answer, "reports"));
    json_decref(spec);
    json_decref(answer);
    return reports;
}

static json_t *file_ids_of(json_t *document) {
    json_t *names = json_object(), *ids = json_array(), *unused;
    const char *name;
    collect_file_names(document, names);
    json_object_foreach(names, name, unused) { json_array_append_new(ids, json_string(name)); }
    json_decref(names);
    return ids;
}

bool check_documents(Call *call, json_t *documents, Checked *checked) {
    *checked = (Checked){.reports = decode(call, documents), .kept = json_pack("[o]", documents)};
    checked->count = json_array_size(checked->reports);
    checked->jobs = allocate(checked->count + 1, sizeof(NewJob));
    for (size_t i = 0; i < checked->count; i++) {
        json_t *report = json_array_get(checked->reports, i), *document = json_array_get(documents, i);
        if (!json_is_true(json_object_get(report, "valid"))) continue;
        json_t *files = file_ids_of(document);
        json_array_append_new(checked->kept, files);
        NewJob *job = &checked->jobs[i];
        *job = (NewJob){.request = document,
                        .resolved = json_object_get(report, "job"),
                        .warnings = json_object_get(report, "warnings"),
                        .files = files};
        bool flexible = !json_is_number(json_object_get(json_object_get(document, "resources"), "threads"));
        if (!policy_admit(call->service->settings.policy, call->service->store, &call->user, report, flexible,
                          &job->demand, json_object_get(report, "errors")))
            json_object_set_new(report, "valid", json_false());
    }
    return checked->reports;
}

json_t *errors_of(const Checked *checked, size_t index) {
    return json_object_get(json_array_get(checked->reports, index), "errors");
}

bool parse_body(Call *call) {
    const Buffer *body = &call->http->body;
    call->body = job_parse(body->size ? body->data : "", body->size, call->faults);
    return call->body;
}

bool check_one(Call *call, json_t *document, Checked *checked) {
    if (!check_documents(call, json_pack("[O]", document), checked)) return false;
    json_array_extend(call->faults, errors_of(checked, 0));
    return true;
}

bool reply_if_bad_job(Call *call) {
    if (!json_array_size(call->faults) || !query_flag(call, "lenient")) return reply_if_faults(call);
    http_reply_json(call->http, 200, job_report(NULL, call->faults));
    return true;
}
