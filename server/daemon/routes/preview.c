/* A picture of a job's initial state. */
#include "server/daemon/routes/checking.h"
#include "server/daemon/routes/handlers.h"
#include "solver/undular.h"

static void draw_preview(Call *call, json_t *spec) {
    json_t *files = locate_files(call, call->body);
    if (!files) return;
    call->scratch = store_cache_path(call->service->store, id_new().text);
    bool gzip = http_accepts_gzip(call->http);
    json_object_update_new(spec, json_pack("{ss sO so sb ss}", "operation", "preview", "job", call->body, "files",
                                           files, "gzip", gzip, "to", call->scratch.text));
    Error error;
    Buffer picture = {0};
    json_t *answer = run_subprocess(call, GATE_INPUT, spec, &error);
    json_array_extend(call->faults, json_object_get(answer, "errors"));
    if (reply_if_bad_job(call)) {
        /* That is the answer. */
    } else if (answer && file_read(call->scratch.text, SIZE_MAX, &picture, &error)) {
        reply_picture(call, &picture, gzip);
    } else {
        reply_error(call, &error);
    }
    buffer_free(&picture);
    json_decref(answer);
}

void preview_job(Call *call) {
    int64_t size = 400;
    json_t *spec = json_object();
    if (query_integer(call, "size", UND_MIN_CELLS, 65536, &size) && query_slice_into(call, spec)) {
        json_object_set_new(spec, "size", json_integer(size));
        json_object_set_new(spec, "field", json_text(http_query(call->http, "field")));
        if (parse_body(call))
            draw_preview(call, spec);
        else
            reply_if_bad_job(call);
    }
    json_decref(spec);
}
