#include "tests/unit/api/jobs.h"

#include <stdlib.h>
#include <string.h>

const char WATER[] = "{'model': {'type': 'sgn'}, 'grid': {'x': {'min': 0, 'max': 100, 'cells': 100}},"
                     " 'initial': {'surface': 1}, 'time': {'end': 10}}";
const char BUBBLES[] = "{'model': {'type': 'ikw', 'bubble_radius': 0.001, 'void_fraction': 0.01},"
                       " 'grid': {'x': {'min': 0, 'max': 1, 'cells': 500}}, 'initial': {}, 'time': {'end': 0.01}}";

static void sample_slope(void *context, const double *x, double y, double z, size_t count, double *values) {
    (void)context, (void)y, (void)z;
    for (size_t i = 0; i < count; i++) values[i] = 2 + x[i] / 1000;
}

static double rising(void *context, double time) {
    (void)context;
    return 1 + time;
}

static bool open_series(void *context, json_t *source, const char *pointer, JobInput *input) {
    (void)context;
    if (strcmp(json_string_value(json_object_get(source, "file")), "absent") == 0) {
        snprintf(input->message, sizeof input->message, "There is no such file \xFF.");
        return false;
    }
    json_array_append_new(input->notes, json_sprintf("Opened for %s.", pointer));
    input->signal.at = rising;
    input->last_time = 100;
    input->handle = malloc(1); /* a sanitizer sees if it is not closed */
    input->close = free;
    return true;
}

static bool open_field(void *context, json_t *source, const char *pointer, const UndGrid *grid, JobInput *input) {
    cr_assert_gt(grid->axis[0].cells, 0);
    input->field.sample = sample_slope;
    return open_series(context, source, pointer, input);
}

const JobContext CONTEXT = {.files = {.open_field = open_field, .open_series = open_series}, .cores = 4};

json_t *quoted_json(const char *text) {
    char *copy = strdup(text);
    for (char *at = copy; (at = strchr(at, '\''));) *at = '"';
    json_error_t error;
    json_t *value = json_loads(copy, JSON_DECODE_ANY, &error);
    free(copy);
    cr_assert_not_null(value, "%s in %s", error.text, text);
    return value;
}

static void merge(json_t *target, json_t *patch) {
    const char *key;
    json_t *value;
    json_object_foreach(patch, key, value) {
        if (json_is_null(value))
            json_object_del(target, key);
        else if (json_is_object(value) && json_is_object(json_object_get(target, key)))
            merge(json_object_get(target, key), value);
        else
            json_object_set(target, key, value);
    }
}

json_t *patched(const char *base, const char *patch) {
    json_t *document = quoted_json(base), *changes = quoted_json(patch);
    merge(document, changes);
    json_decref(changes);
    return document;
}

static const char *shown(const json_t *value) {
    static char text[8192];
    size_t size = json_dumpb(value, text, sizeof text - 1, JSON_ENCODE_ANY);
    text[size < sizeof text ? size : 0] = '\0';
    return text;
}

Job *accepted(const char *base, const char *patch) {
    json_t *document = patched(base, patch), *errors = json_array();
    Job *job = job_decode(document, &CONTEXT, errors);
    cr_assert(job && json_array_size(errors) == 0, "%s gave %s", patch, shown(errors));
    json_decref(document);
    json_decref(errors);
    return job;
}

json_t *faults_of(const char *base, const char *patch) {
    json_t *document = patched(base, patch), *errors = json_array();
    cr_assert_null(job_decode(document, &CONTEXT, errors), "%s was accepted", patch);
    json_decref(document);
    return errors;
}

void expect_entry(const json_t *faults, const char *pointer, const char *words) {
    bool found = false;
    for (size_t i = 0; i < json_array_size(faults); i++) {
        const json_t *fault = json_array_get(faults, i);
        found |= strcmp(json_string_value(json_object_get(fault, "pointer")), pointer) == 0 &&
                 strstr(json_string_value(json_object_get(fault, "detail")), words);
    }
    cr_expect(found, "No \"%s\" at \"%s\" in %s", words, pointer, shown(faults));
}

void expect_json(const json_t *actual, const char *expected) {
    json_t *wanted = quoted_json(expected);
    cr_expect(json_equal(actual, wanted), "Expected %s, got %s", expected, shown(actual));
    json_decref(wanted);
}
