#include "server/base/json.h"
#include "server/daemon/subprocess/subprocess.h"
#include "server/formats/export/export.h"
#include "server/formats/inputs/inputs.h"
#include "server/formats/results/display.h"
#include "server/worker/calibration.h"

#include <math.h>
#include <string.h>

enum { MOST_PREVIEW_CELLS = 1 << 21 };

static bool find_file(void *files, const char *name, Path *path, Error *error) {
    const char *found = json_string_at(files, name, NULL);
    if (found) *path = path_format("%s", found);
    return found ||
           FAIL(error, ERROR_NOT_FOUND,
                "you have no uploaded file with this id. On a server, \"file\" takes the id that POST /files returns");
}

static Job *load(const json_t *spec, const json_t *document, json_t *errors) {
    InputFinder finder = {.find = find_file, .context = json_object_get(spec, "files")};
    return load_job(document, &finder, (int)json_number_at(spec, "cores", 1), errors);
}

static json_t *check(const json_t *spec) {
    json_t *reports = json_array(), *trials = json_object(), *document;
    bool may_run_trial = !json_is_true(json_object_get(spec, "in_daemon")), calibrated = true;
    size_t index;
    json_array_foreach(json_object_get(spec, "jobs"), index, document) {
        json_t *errors = json_array();
        Job *job = load(spec, document, errors);
        if (job) calibrated &= calibrate_cost(job, trials, may_run_trial);
        json_array_append_new(reports, job_report(job, errors));
        job_free(job);
        json_decref(errors);
    }
    json_decref(trials);
    return json_pack("{so sb}", "reports", reports, "calibrated", calibrated);
}

static void coarsen(UndGrid *grid, int size) {
    int64_t most = (int64_t)fmax(UND_MIN_CELLS, fmin(size, pow(MOST_PREVIEW_CELLS, 1.0 / grid->dims)));
    for (int axis = 0; axis < grid->dims; axis++)
        if (grid->axis[axis].cells > most) grid->axis[axis].cells = most;
}

static bool draw(const json_t *spec, const Job *job, json_t *errors, Error *error) {
    DisplayRequest request = {.field =
                                  json_string_at(spec, "field", job->setup.model == UND_SGN ? "surface" : "pressure"),
                              .slice = json_string_at(spec, "slice", "")[0],
                              .slice_at = json_object_get(spec, "position"),
                              .position = json_number_at(spec, "position", 0),
                              .size = (int)json_number_at(spec, "size", 0),
                              .gzip = json_is_true(json_object_get(spec, "gzip"))};
    UndSetup setup = job->setup;
    setup.gauge_count = 0;
    setup.channel_count = 0;
    coarsen(&setup.grid, request.size);
    UndError error_text = {0};
    UndSolver *solver = und_create(&setup, &(UndOptions){0}, &error_text);
    if (!solver) {
        job_add_solver_error(job, &error_text, errors);
        return true;
    }
    Buffer picture = {0};
    bool ok = display_solver(solver, &setup.grid, &request, &picture, error) &&
              file_write(json_string_at(spec, "to", ""), picture.data, picture.size, error);
    buffer_free(&picture);
    und_destroy(solver);
    return ok;
}

static json_t *preview(const json_t *spec, Error *error) {
    json_t *errors = json_array();
    Job *job = load(spec, json_object_get(spec, "job"), errors);
    bool ok = !job || draw(spec, job, errors, error);
    job_free(job);
    json_t *answer = ok ? json_pack("{sb sO}", "valid", !json_array_size(errors), "errors", errors) : NULL;
    json_decref(errors);
    return answer;
}

static json_t *export(const json_t *spec, Error *error) {
    ExportRequest request = {.format = (ExportFormat)json_number_at(spec, "format", 0),
                             .has_frame = json_object_get(spec, "frame"),
                             .frame = (int64_t)json_number_at(spec, "frame", 0),
                             .fields = json_string_at(spec, "fields", NULL),
                             .slice = json_string_at(spec, "slice", "")[0],
                             .slice_at = json_object_get(spec, "position"),
                             .position = json_number_at(spec, "position", 0),
                             .min = json_number_at(spec, "min", 0),
                             .max = json_number_at(spec, "max", 0)};
    return export_results(json_string_at(spec, "folder", ""), &request, json_string_at(spec, "to", ""), error)
               ? json_object()
               : NULL;
}

json_t *subprocess_perform(const json_t *spec, Error *error) {
    const char *operation = json_string_at(spec, "operation", ""), *path = json_string_at(spec, "path", "");
    if (strcmp(operation, "check") == 0) return check(spec);
    if (strcmp(operation, "preview") == 0) return preview(spec, error);
    if (strcmp(operation, "describe") == 0) return input_describe(path, error);
    if (strcmp(operation, "table") == 0) return input_table(path, (size_t)json_number_at(spec, "rows", 0), error);
    if (strcmp(operation, "export") == 0) return export(spec, error);
    error_set(error, ERROR_BAD_INPUT, "this command is for the daemon's own use");
    return NULL;
}
