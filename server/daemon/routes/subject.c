/* The job, sweep or file that a route's {id} names, and who may see it. */
#include "server/daemon/routes/call.h"
#include "server/daemon/store/uploads.h"

#include <string.h>

void free_subject(Call *call) {
    job_record_free(&call->job);
    sweep_record_free(&call->sweep);
    json_decref(call->file);
    call->file = NULL;
}

bool load_subject(Call *call, Subject subject, Id id) {
    static const char *const NOUNS[] = {[ABOUT_JOB] = "job", [ABOUT_SWEEP] = "sweep", [ABOUT_FILE] = "file"};
    int64_t owner = 0;
    bool shared = false;
    free_subject(call);
    Db *db = call_read(call);
    if (subject == ABOUT_JOB && job_find(db, id, &call->job)) owner = call->job.owner, shared = call->job.shared;
    if (subject == ABOUT_SWEEP && sweep_find(db, id, &call->sweep))
        owner = call->sweep.owner, shared = call->sweep.shared;
    if (subject == ABOUT_FILE) shared = (call->file = upload_describe(db, id, call->user.number, &owner)) != NULL;
    if (!call_finish(call, db)) return false;

    if (owner == call->user.number || (shared && strcmp(call->http->method, "GET") == 0)) return true;
    if (shared)
        http_reply_problem(call->http, 403, "Only its owner may change a shared %s.", NOUNS[subject]);
    else
        http_reply_problem(call->http, 404, "There is no such %s.", NOUNS[subject]);
    return false;
}
