#include "server/cli/commands.h"

#include "server/base/clock.h"
#include "server/base/json.h"
#include "server/base/size.h"
#include "server/cli/options.h"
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

int command_check(int argc, char **argv) {
    RunSettings settings = {0};
    bool as_json = false;
    const Option options[] = {{"json", NULL, "print the report as JSON, with the resolved job", .flag = &as_json}, {0}};
    const Syntax syntax = {"check JOB.json [--json]",
                           "Lists a job's errors and warnings, and estimates its time, memory and disk.", options, 1,
                           &settings.job_path};
    int status;
    if (!options_parse(&syntax, argc, argv, &status)) return status;

    json_t *errors = json_array(), *document = read_job_document(settings.job_path, errors);
    Job *job = document ? load_with_originals(document, &settings, omp_get_max_threads(), errors) : NULL;
    if (as_json) {
        json_t *report = job_report(job, errors);
        Buffer text = {0};
        json_add_to_buffer(&text, report, true);
        fputs(text.data, stdout);
        buffer_free(&text);
        json_decref(report);
    } else if (job) {
        log_faults(LOG_NEWS, "warning", job->warnings);
        print_estimate(settings.job_path, job);
    } else {
        log_faults(LOG_ERROR, settings.job_path, errors);
    }
    status = job ? EXIT_DONE : EXIT_BAD_INPUT;
    if (job) job_free(job);
    json_decref(document);
    json_decref(errors);
    return status;
}
