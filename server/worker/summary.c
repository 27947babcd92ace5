#include "server/worker/summary.h"

#include "server/base/files.h"
#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/base/version.h"
#include "server/formats/results/folder.h"
#include "server/worker/log.h"

#include <fcntl.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const STATUS_NAMES[] = {
    [RUN_RUNNING] = "running", [RUN_SUCCEEDED] = "succeeded", [RUN_FAILED] = "failed", [RUN_STOPPED] = "stopped"};

json_t *summary_create(const Job *job, double continued_from) {
    json_t *warnings = json_array();
    for (size_t i = 0; i < json_array_size(job->warnings); i++) {
        char *text = describe_fault(json_array_get(job->warnings, i));
        json_array_append_new(warnings, json_text(text));
        free(text);
    }
    const json_t *scheme = json_object_get(job->resolved, "scheme");
    return json_pack("{si ss ss ss ss so si si so so*}", "format_version", RESULTS_FORMAT_VERSION, "status", "running",
                     "version", UNDULAR_VERSION, "method", json_string_at(scheme, "method", ""), "precision",
                     json_string_at(scheme, "precision", ""), "lambda", json_finite(job->plan.lambda), "threads",
                     job->threads, "ranks", job->ranks, "warnings", warnings, "continued_from",
                     continued_from > 0 ? json_real(continued_from) : NULL);
}

/* A measurement, without digits that mean nothing. */
static json_t *rounded(double value) {
    char text[32];
    snprintf(text, sizeof text, "%.6g", value);
    return json_finite(strtod(text, NULL));
}

void summary_add_run(json_t *summary, const Job *job, const UndSolver *solver, const UndTotals *totals,
                     const Effort *effort, int64_t frames) {
    UndProgress progress = und_progress(solver);
    double cell_steps = job->cost.cells * (double)progress.steps;
    json_object_update_new(
        summary, json_pack("{so sI sI ss si so so so so so sI so}", "time", json_finite(progress.time), "steps",
                           (json_int_t)progress.steps, "frames", (json_int_t)frames, "isa", und_isa_of(solver),
                           "threads", und_threads_of(solver), "wall_seconds", rounded(effort->wall_seconds),
                           "cpu_seconds", rounded(effort->cpu_seconds), "cell_steps_per_second",
                           rounded(cell_steps > 0 ? cell_steps / effort->stepping_seconds : 0), "mass_drift",
                           rounded(totals->mass_drift), "energy_drift", rounded(totals->energy_drift), "fallback_cells",
                           (json_int_t)progress.fallback_cells, "fallback_fraction",
                           rounded(cell_steps > 0 ? (double)progress.fallback_cells / cell_steps : 0)));
    json_object_set_new(summary, "energy",
                        json_pack("{so so so so so}", "start", rounded(totals->wave_energy), "end",
                                  rounded(totals->energy), "given", rounded(totals->energy_given), "absorbed",
                                  rounded(totals->energy_absorbed), "gain", rounded(totals->energy_gain)));
    if (job->plan.has_shore) json_object_set_new(summary, "run_up", json_finite(progress.run_up));
}

/* The relaxation error falls as 1/lambda, and the time step as 1/sqrt(lambda). */
static char *advise(const Job *job, const UndEstimate *estimate) {
    double lambda = 4 * job->plan.lambda;
    if (estimate->total == 0)
        return format_text("A coarser grid and a smaller lambda give the same answer: there is nothing to refine.");
    if (estimate->grid > 2 * estimate->relaxation)
        return format_text(
            "The grid causes most of the error: use more cells%s.",
            job->plan.method == UND_HIGH_ORDER || job->plan.has_shore ? "" : ", or the method \"high-order\"");
    if (estimate->relaxation > 2 * estimate->grid)
        return format_text("The relaxation causes most of the error: model.lambda = %.3g cuts that part to about a "
                           "quarter, in about twice the time.",
                           lambda);
    return format_text(
        "The grid and the relaxation cause similar errors: use more cells and raise model.lambda, to %.3g say.",
        lambda);
}

void summary_add_estimate(json_t *summary, const Job *job, const UndEstimate *estimate) {
    const UndOutputInfo *field = und_output_info(job->setup.model == UND_SGN ? UND_SURFACE : UND_MIXTURE_PRESSURE);
    char *advice = advise(job, estimate);
    json_object_set_new(summary, "error_estimate",
                        json_pack("{so so so ss ss ss}", "grid", rounded(estimate->grid), "relaxation",
                                  rounded(estimate->relaxation), "total", rounded(estimate->total), "field",
                                  field->name, "units", field->units, "advice", advice));
    log_line(LOG_NEWS, "Estimated RMS error of the final %s: %.2g %s (grid %.2g, relaxation %.2g). %s", field->name,
             estimate->total, field->units, estimate->grid, estimate->relaxation, advice);
    free(advice);
}

void summary_add_warning(json_t *summary, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    json_array_append_new(json_object_get(summary, "warnings"), json_text(text));
    log_line(LOG_NEWS, "warning: %s", text);
}

void summary_add_solver_warnings(json_t *summary, const UndSolver *solver, bool run_is_over) {
    UndError warning;
    for (int index = 0; und_warning(solver, index, &warning); index++)
        if (run_is_over)
            summary_add_warning(summary, "%s", warning.message);
        else
            json_array_append_new(json_object_get(summary, "warnings"), json_text(warning.message));
}

/* Pads with spaces, since to truncate would give the room away. */
static bool overwrite_in_place(const char *path, const json_t *summary) {
    int file = open(path, O_WRONLY | O_CLOEXEC);
    if (file < 0) return false;
    Buffer text = {0};
    json_add_to_buffer(&text, summary, true);
    for (off_t size = lseek(file, 0, SEEK_END); (off_t)text.size < size;) buffer_add_text(&text, " ");
    bool ok = pwrite(file, text.data, text.size, 0) == (ssize_t)text.size && fsync(file) == 0;
    buffer_free(&text);
    return close(file) == 0 && ok;
}

bool summary_write(const char *folder, json_t *summary, RunStatus status, Error *error) {
    Path path = path_join(folder, RESULT_SUMMARY);
    json_object_set_new(summary, "status", json_string(STATUS_NAMES[status]));
    if (json_write_file_durably(path.text, summary, error)) return true;
    if (status == RUN_RUNNING) return false;
    if (overwrite_in_place(path.text, summary)) return true;
    json_array_clear(json_object_get(summary, "warnings")); /* the log has them */
    return overwrite_in_place(path.text, summary);
}

RunStatus worker_read_summary(const char *folder, json_t **summary) {
    json_t *document = json_read_file(path_join(folder, RESULT_SUMMARY).text, NULL);
    RunStatus status = RUN_STOPPED;
    while (status != RUN_ABSENT && strcmp(STATUS_NAMES[status], json_string_at(document, "status", "")) != 0) status--;
    if (summary)
        *summary = document;
    else
        json_decref(document);
    return status;
}
