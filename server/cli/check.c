#include "server/cli/commands.h"

#include "api/sweep.h"
#include "api/sweep_report.h"
#include "server/base/clock.h"
#include "server/base/json.h"
#include "server/base/size.h"
#include "server/cli/options.h"
#include "server/worker/calibration.h"
#include "server/worker/input_copies.h"
#include "server/worker/log.h"
#include "server/worker/start.h"

#include <inttypes.h>
#include <omp.h>
#include <stdio.h>

static void print_bytes(const char *label, double bytes, const char *remark) {
    printf("  %-8s %s%s\n", label, size_text(bytes).text, remark);
}

static void print_estimate(const char *path, const Job *job) {
    const JobCost *cost = &job->cost;
    int cores = job->threads * job->ranks;
    printf("%s is valid. Estimates:\n", path);
    printf("  cells    %.0f\n", cost->cells);
    printf("  lambda   %g m2/s2\n", job->plan.lambda);
    printf("  steps    %.0f, of about %.2g s\n", cost->steps, job->plan.time_step);
    printf("  time     %s on %d core%s\n", clock_duration(cost->wall_seconds).text, cores, cores == 1 ? "" : "s");
    print_bytes("memory", cost->memory_bytes, "");
    print_bytes("disk", cost->disk_bytes,
                path_format(" at most, for %" PRId64 " frames and checkpoints", job->output.frames + 1).text);
}

static void print_sweep_estimate(const char *path, const json_t *estimate, int cores) {
    printf("%s is a valid sweep. Estimates for all of its jobs:\n", path);
    printf("  jobs     %.0f\n", json_number_at(estimate, "jobs", 0));
    printf("  time     %s on %d core%s\n", clock_duration(json_number_at(estimate, "wall_seconds", 0)).text, cores,
           cores == 1 ? "" : "s");
    print_bytes("memory", json_number_at(estimate, "memory_bytes", 0), " for the largest job");
    print_bytes("disk", json_number_at(estimate, "disk_bytes", 0), " at most");
}

typedef struct {
    RunSettings settings;
    bool as_json;
    json_t *trials; /* for calibrate_cost */
} Checker;

static Job *load(Checker *checker, const json_t *document, json_t *errors) {
    Job *job = load_with_originals(document, &checker->settings, checker->settings.cores, errors);
    if (job) calibrate_cost(job, checker->trials, true);
    return job;
}

static json_t *check_job(Checker *checker, const json_t *document, json_t *errors) {
    Job *job = document ? load(checker, document, errors) : NULL;
    json_t *report = job_report(job, errors);
    if (job && !checker->as_json) {
        log_faults(LOG_NEWS, "warning", job->warnings);
        print_estimate(checker->settings.job_path, job);
    }
    job_free(job);
    return report;
}

static json_t *check_sweep(Checker *checker, const json_t *request, json_t *errors) {
    json_t *members = sweep_expand(request, errors), *reports = json_array(), *member;
    size_t index;
    json_array_foreach(members, index, member) {
        json_t *faults = json_array();
        Job *job = load(checker, json_object_get(member, "job"), faults);
        json_array_append_new(reports, job_report(job, faults));
        sweep_add_errors(request, member, faults, errors);
        job_free(job);
        json_decref(faults);
    }
    bool valid = json_array_size(errors) == 0;
    json_t *report =
        valid ? sweep_report(request, members, reports, checker->settings.cores) : job_report(NULL, errors);
    if (valid && !checker->as_json) {
        log_faults(LOG_NEWS, "warning", json_object_get(report, "warnings"));
        print_sweep_estimate(checker->settings.job_path, json_object_get(report, "estimate"), checker->settings.cores);
    }
    json_decref(members);
    json_decref(reports);
    return report;
}

int command_check(int argc, char **argv) {
    Checker checker = {.settings.cores = omp_get_max_threads()};
    const Option options[] = {
        {"json", NULL, "print the report as JSON, with the resolved job", .flag = &checker.as_json}, {0}};
    const Syntax syntax = {
        "check JOB.json [--json]",
        "Lists the errors and warnings of a job or a sweep, and estimates its time, memory and disk.", options, 1,
        &checker.settings.job_path};
    int status;
    if (!options_parse(&syntax, argc, argv, &status)) return status;

    checker.trials = json_object();
    json_t *errors = json_array(), *document = read_job_document(checker.settings.job_path, errors);
    json_t *report = (json_object_get(document, "job") ? check_sweep : check_job)(&checker, document, errors);
    if (checker.as_json) {
        Buffer text = {0};
        json_add_to_buffer(&text, report, true);
        fputs(text.data, stdout);
        buffer_free(&text);
    } else {
        log_faults(LOG_ERROR, checker.settings.job_path, errors);
    }
    status = json_array_size(errors) ? EXIT_BAD_INPUT : EXIT_DONE;
    json_decref(report);
    json_decref(document);
    json_decref(errors);
    json_decref(checker.trials);
    return status;
}
