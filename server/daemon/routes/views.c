/* What is computed from a job's results: pictures' values, sections and exports. */
#include "server/base/version.h"
#include "server/daemon/routes/handlers.h"
#include "server/formats/export/export.h"
#include "server/formats/results/display.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double MOST_FRAMES = 1e9;

static Path result_folder(const Call *call) { return store_result_folder(call->service->store, call->job.id); }

static void reply_failure(Call *call, const Error *error) {
    if (error->kind == ERROR_NOT_FOUND && !call->job.usage.frames &&
        !path_exists(path_join(result_folder(call).text, "fields.zarr/.zmetadata").text))
        http_reply_problem(call->http, 404, "The job has no frames%s.",
                           status_is_final(call->job.status) ? "" : " yet");
    else
        reply_error(call, error);
}

void describe_frames(Call *call) {
    Error error;
    json_t *description = display_describe(result_folder(call).text, &error);
    if (description)
        http_reply_json(call->http, 200, description);
    else
        reply_failure(call, &error);
}

/* Reads `count` numbers with `separator` between. */
static bool query_numbers(Call *call, const char *name, char separator, int count, double *values) {
    const char *text = http_query(call->http, name);
    for (int i = 0; text && i < count; i++) {
        char *end;
        values[i] = strtod(text, &end);
        if (end == text || !isfinite(values[i]) || *end != (i + 1 < count ? separator : '\0')) {
            http_reply_problem(call->http, 400, "\"%s\" must be %d number%s in metres, with \"%c\" between.", name,
                               count, count > 1 ? "s" : "", separator);
            return false;
        }
        text = end + 1;
    }
    return true;
}

static bool query_slice(Call *call, char *axis, double *position) {
    const char *slice = http_query(call->http, "slice");
    if (slice && (slice[1] || !strchr("xyz", slice[0]))) {
        http_reply_problem(call->http, 400, "\"slice\" must be x, y or z.");
        return false;
    }
    *axis = slice ? slice[0] : '\0';
    *position = NAN;
    return query_number(call, "position", -INFINITY, INFINITY, position);
}

bool query_slice_into(Call *call, json_t *spec) {
    char axis;
    double position;
    if (!query_slice(call, &axis, &position)) return false;
    if (axis) json_object_set_new(spec, "slice", json_stringn(&axis, 1));
    if (!isnan(position)) json_object_set_new(spec, "position", json_real(position));
    return true;
}

static bool query_display(Call *call, DisplayRequest *request) {
    for (int axis = 0; axis < 3; axis++) {
        double span[2] = {0};
        if (!query_numbers(call, (char[]){(char)('x' + axis), '\0'}, ':', 2, span)) return false;
        request->min[axis] = fmin(span[0], span[1]);
        request->max[axis] = fmax(span[0], span[1]);
    }
    int64_t size = 0, bits = 0;
    if (!query_slice(call, &request->slice, &request->position) || !query_integer(call, "size", 1, 65536, &size) ||
        !query_integer(call, "bits", 16, 32, &bits))
        return false;
    request->slice_at = !isnan(request->position);
    request->size = (int)size;
    request->bits = (int)bits;
    request->gzip = http_accepts_gzip(call->http);
    if (bits % 16) http_reply_problem(call->http, 400, "\"bits\" must be 16 or 32.");
    return !call->http->status;
}

void reply_picture(Call *call, Buffer *picture, bool gzip) {
    http_reply_buffer(call->http, 200, "application/octet-stream", picture);
    http_add_header(call->http, "Vary", "Accept-Encoding");
    if (gzip) http_add_header(call->http, "Content-Encoding", "gzip");
}

static void reply_display(Call *call, DisplayRequest *request) {
    if (!query_display(call, request)) return;
    /* A frame changes only if a new worker goes over it again; "the last" and "all" change while one runs. */
    bool settled = status_is_final(call->job.status),
         cacheable = settled || (request->frame >= 0 && !request->all_frames);
    char etag[64];
    snprintf(etag, sizeof etag, "\"%s-%d-%d%d\"", UNDULAR_VERSION, call->job.starts, settled, request->gzip);
    if (cacheable && http_reply_unchanged(call->http, etag)) return;

    Buffer picture = {0};
    Error error;
    gate_enter(call, GATE_DISPLAY);
    bool ok = display_frame(result_folder(call).text, request, &picture, &error);
    gate_leave(call, GATE_DISPLAY);
    if (ok)
        reply_picture(call, &picture, request->gzip);
    else
        reply_failure(call, &error);
    if (ok && cacheable) http_add_header(call->http, "ETag", "%s", etag);
    buffer_free(&picture);
}

void get_frame(Call *call) {
    double frame = 0;
    if (parse_number(call, "frame", call->segments[1], -MOST_FRAMES, MOST_FRAMES, true, &frame))
        reply_display(call, &(DisplayRequest){.field = call->segments[2], .frame = (int64_t)frame});
}

void get_history(Call *call) { reply_display(call, &(DisplayRequest){.field = call->segments[1], .all_frames = true}); }

void get_section(Call *call) {
    SectionRequest request = {
        .fields = http_query(call->http, "field"), .frame = -1, .has_line = http_query(call->http, "from")};
    int64_t points = 0;
    int dims = (int)json_array_size(call->job.cells);
    if (!query_integer(call, "frame", -MOST_FRAMES, MOST_FRAMES, &request.frame) ||
        !query_integer(call, "points", 2, 1e6, &points) || !query_numbers(call, "from", ',', dims, request.from) ||
        !query_numbers(call, "to", ',', dims, request.to))
        return;
    if (request.has_line != (http_query(call->http, "to") != NULL)) {
        http_reply_problem(call->http, 400, "Give both \"from\" and \"to\", or neither.");
        return;
    }
    request.points = (int)points;
    Buffer csv = {0};
    Error error;
    gate_enter(call, GATE_DISPLAY);
    bool ok = display_section(result_folder(call).text, &request, &csv, &error);
    gate_leave(call, GATE_DISPLAY);
    if (ok)
        http_reply_buffer(call->http, 200, "text/csv; charset=utf-8", &csv);
    else
        reply_failure(call, &error);
    buffer_free(&csv);
}

static bool query_export(Call *call, json_t *spec) {
    double frame = NAN, min = NAN, max = NAN;
    if (!parse_number(call, "frame", http_query(call->http, "frame"), -MOST_FRAMES, MOST_FRAMES, true, &frame) ||
        !query_number(call, "min", -INFINITY, INFINITY, &min) ||
        !query_number(call, "max", -INFINITY, INFINITY, &max) || !query_slice_into(call, spec))
        return false;
    if (!(min < max) && !(isnan(min) && isnan(max))) {
        http_reply_problem(call->http, 400, "Give both \"min\" and a larger \"max\", or neither.");
        return false;
    }
    json_object_update_new(spec, json_pack("{so* so* so* so}", "frame", json_real(frame), "min", json_real(min), "max",
                                           json_real(max), "fields", json_text(http_query(call->http, "field"))));
    return true;
}

/* An export is kept for a while under a name that stands for its contents, so that a broken download
 * resumes from the very same bytes. */
static Path cached_export(Call *call, const json_t *spec) {
    json_t *job = scheduler_describe(call->service->scheduler, &call->job);
    Buffer key = {0};
    json_add_to_buffer(&key, spec, false);
    buffer_printf(&key, "%s %d %d %.0f", UNDULAR_VERSION, call->job.starts, call->job.status,
                  json_number_at(job, "frames", 0));
    Path path = store_cache_path(call->service->store,
                                 path_format("%s-%.24s", call->job.id.text, digest_of(key.data, key.size).text).text);
    buffer_free(&key);
    json_decref(job);
    return path;
}

static void reply_export(Call *call, json_t *spec, const char *type) {
    Path cached = cached_export(call, spec);
    if (http_reply_file(call->http, cached.text, type)) return;
    call->scratch = store_cache_path(call->service->store, id_new().text);
    json_object_set_new(spec, "to", json_string(call->scratch.text));
    Error error;
    json_t *answer = run_subprocess(call, GATE_EXPORT, spec, &error);
    if (!answer) {
        reply_failure(call, &error);
        return;
    }
    json_decref(answer);
    /* If another request made the same file meanwhile, its ETag stands. */
    if (!path_exists(cached.text)) rename(call->scratch.text, cached.text);
    if (!http_reply_file(call->http, cached.text, type))
        http_reply_problem(call->http, 500, "The export could not be kept.");
}

void export_job(Call *call) {
    const char *name = path_name(call->route->pattern);
    ExportFormat format = EXPORT_CSV;
    export_format_of(name, &format);
    json_t *spec = json_pack("{ss ss si}", "operation", "export", "folder", result_folder(call).text, "format", format);
    if (query_export(call, spec)) reply_export(call, spec, export_media_type(format));
    if (call->http->status < 300)
        add_download_name(call, *call->job.name ? call->job.name : call->job.id.text, strrchr(name, '.'));
    json_decref(spec);
}
