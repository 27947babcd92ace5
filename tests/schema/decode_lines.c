/* Reads a job from each line of stdin, and prints its check report on a line. Every file opens, as 0.01. */
#include "api/job.h"

#include <stdlib.h>

static bool open_series(void *context, json_t *source, const char *pointer, JobInput *input) {
    (void)context, (void)source, (void)pointer;
    input->field.constant = input->signal.constant = 0.01;
    input->last_time = 1;
    return true;
}

static bool open_field(void *context, json_t *source, const char *pointer, const UndGrid *grid, JobInput *input) {
    (void)grid;
    return open_series(context, source, pointer, input);
}

int main(void) {
    char *line = NULL;
    size_t room = 0;
    for (ssize_t length; (length = getline(&line, &room, stdin)) > 0;) {
        json_t *errors = json_array(), *document = job_parse(line, length, errors);
        Job *job = document ? job_decode(document,
                                         &(JobContext){.files = {.open_field = open_field, .open_series = open_series}},
                                         errors)
                            : NULL;
        json_t *report = job_report(job, errors);
        json_dumpf(report, stdout, JSON_COMPACT);
        putchar('\n');
        job_free(job);
        json_decref(report);
        json_decref(document);
        json_decref(errors);
    }
    free(line);
    return 0;
}
