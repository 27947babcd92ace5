/* libFuzzer's target for the job decoder and for sweeps. Beyond memory safety, it checks that a refusal
 * always has a cause, and that a resolved job resolves to itself. */
#include "api/job.h"
#include "api/sweep.h"

#include <stdint.h>
#include <stdlib.h>

static void require(bool condition, const char *rule) {
    if (condition) return;
    fprintf(stderr, "Broken: %s\n", rule);
    abort();
}

static bool open_series(void *context, json_t *source, const char *pointer, JobInput *input) {
    (void)context, (void)pointer;
    const char *name = json_string_value(json_object_get(source, "file"));
    snprintf(input->message, sizeof input->message, "Cannot open %s.", name);
    input->field.constant = input->signal.constant = 0.01;
    input->last_time = 1;
    return name[0] != 'x';
}

static bool open_field(void *context, json_t *source, const char *pointer, const UndGrid *grid, JobInput *input) {
    require(grid->axis[0].max > grid->axis[0].min, "readers get a sound grid");
    return open_series(context, source, pointer, input);
}

static const JobContext CONTEXT = {.files = {.open_field = open_field, .open_series = open_series}, .cores = 8};

static void check_accepted(const Job *job) {
    json_t *errors = json_array(), *report = job_report(job, errors);
    require(json_object_get(report, "estimate"), "the estimate is finite");
    double first_frame = job_next_frame_time(job, 0);
    require(first_frame >= 0 && first_frame <= job->setup.end_time * (1 + 1e-14), "frames lie within the run");
    Job *again = job_decode(job->resolved, &CONTEXT, errors);
    require(again && json_equal(again->resolved, job->resolved), "a resolved job resolves to itself");
    job_free(again);
    json_decref(report);
    json_decref(errors);
}

static void decode(const json_t *document, json_t *errors) {
    Job *job = job_decode(document, &CONTEXT, errors);
    require(!job == (json_array_size(errors) > 0), "a job is either accepted or has faults");
    if (job) check_accepted(job);
    job_free(job);
}

static void expand(const json_t *request, json_t *errors) {
    json_t *members = sweep_expand(request, errors), *faults = json_array();
    require(!members == (json_array_size(errors) > 0), "a sweep is either expanded or has faults");
    if (members) {
        const json_t *last = json_array_get(members, json_array_size(members) - 1);
        decode(json_object_get(last, "job"), faults);
        sweep_add_errors(request, last, faults, errors);
    }
    json_decref(faults);
    json_decref(members);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    json_t *errors = json_array(), *document = job_parse((const char *)bytes, size, errors);
    require(!document == (json_array_size(errors) > 0), "a document either parses or has faults");
    if (json_object_get(document, "parameters"))
        expand(document, errors);
    else if (document)
        decode(document, errors);
    json_decref(document);
    json_decref(errors);
    return 0;
}
