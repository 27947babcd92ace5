/* A job file together with the files beside it. */
#include "tests/unit/inputs/fixture.h"

#include "server/base/json.h"
#include "server/base/memory.h"

#include <stdlib.h>
#include <unistd.h>

static Job *load_with_bed(const char *name, json_t *errors) {
    Path path = path_format("%s.json", scratch_path());
    char *text = format_text("{\"model\": {\"type\": \"sgn\", \"bed\": {\"file\": \"%s\"}}, \"time\": {\"end\": 1},"
                             "\"grid\": {\"x\": {\"min\": -900, \"max\": 900, \"cells\": 30},"
                             "\"y\": {\"min\": -900, \"max\": 900, \"cells\": 30}}, \"initial\": {\"surface\": 0}}",
                             name);
    cr_assert(file_write(path.text, text, strlen(text), NULL));
    Job *job = load_job_file(path.text, 1, errors);
    unlink(path.text);
    free(text);
    return job;
}

static bool find_any(void *context, const char *name, Path *path, Error *error) {
    (void)context, (void)name, (void)error;
    *path = path_format("%s", scratch_path());
    return true;
}

static double bed_at(const Job *job, double x, double y) {
    const UndField *bed = &job->setup.water.bed;
    double value;
    bed->sample(bed->context, &x, y, 0, 1, &value);
    return value;
}

Test(jobs, the_resolved_job_repeats_the_projection) {
    write_text("lon,lat,z\n3.0,50.0,-10\n3.1,50.0,-20\n3.0,50.1,-40\n3.1,50.1,-90\n");
    json_t *errors = json_array();
    Job *job = load_with_bed(path_name(scratch_path()), errors);
    cr_assert(job, "%s", json_string_at(json_array_get(errors, 0), "detail", ""));
    expect_near(bed_at(job, 0, 0), -40, 1e-9);
    const json_t *warning = json_array_get(job->warnings, 0);
    cr_expect_str_eq(json_string_at(warning, "pointer", ""), "/model/bed");
    expect_words(json_string_at(warning, "detail", ""), "longitude 3.05, latitude 50.05");

    Job *again = load_job(job->resolved, &(InputFinder){find_any, NULL}, 1, errors);
    cr_assert(again);
    expect_near(bed_at(again, 510, -330), bed_at(job, 510, -330), 0);
    job_free(again);
    job_free(job);
    json_decref(errors);
}

Test(jobs, a_missing_file_is_a_fault_at_its_pointer) {
    json_t *errors = json_array();
    cr_expect_null(load_with_bed("no such bed", errors));
    expect_words(json_string_at(json_array_get(errors, 0), "pointer", ""), "/model/bed");
    expect_words(json_string_at(json_array_get(errors, 0), "detail", ""), "there is no file at");
    json_decref(errors);
}
