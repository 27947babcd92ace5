/* A job's whole result folder as one download. */
#include "server/formats/results/archive.h"
#include "server/daemon/routes/handlers.h"
#include "server/formats/results/folder.h"

#include <stdio.h>

/* A job that is continued or deleted meanwhile would leave an archive of two different runs. */
static bool job_is_unchanged(Call *call) {
    JobRecord now;
    Db *db = call_read(call);
    bool same = job_find(db, call->job.id, &now) && (now.starts == call->job.starts);
    job_record_free(&now);
    return store_finish(db, NULL) && same;
}

static bool produce_archive(void *context, Buffer *out) {
    Call *call = context;
    Error error;
    bool finished = false;
    if (!result_archive_continue(call->download, out, &finished, &error)) {
        fprintf(stderr, "undular: GET %s: %s\n", call->route->pattern, error.message);
        call->http->broken_off = true;
    }
    if (finished && !job_is_unchanged(call)) call->http->broken_off = true;
    if (call->http->broken_off) buffer_truncate(out, 0); /* so that what was sent has no table of contents */
    return !finished && !call->http->broken_off;
}

static void close_archive(void *archive) { result_archive_close(archive); }

void get_archive(Call *call) {
    Path folder = store_result_folder(call->service->store, call->job.id);
    if (!path_exists(path_join(folder.text, RESULT_SUMMARY).text)) {
        http_reply_problem(call->http, 404, "The job has no results%s.",
                           status_is_final(call->job.status) ? "" : " yet");
        return;
    }
    Error error;
    call->close_download = close_archive;
    if (!(call->download = result_archive_open(folder.text, &error))) {
        reply_error(call, &error);
        return;
    }
    http_reply_stream(call->http, "application/zip", produce_archive, call);
    add_download_name(call, *call->job.name ? call->job.name : call->job.id.text, ".zip");
}
