#include "api/sweep.h"

#include "api/decoder.h"
#include "api/text.h"

#include <stdlib.h>

enum { LONGEST_NAME = 200 };
/* Bounds the memory that the copies of one large job can take. */
static const double MOST_EXPANDED_BYTES = 64e6;

/* Takes the next step of a JSON pointer (RFC 6901), which `*rest` starts with a slash. */
static Phrase next_step(const char **rest) {
    Phrase step = {""};
    const char *at = *rest + 1;
    for (size_t length = 0; *at && *at != '/'; at++) {
        char character = *at;
        if (*at == '~' && (at[1] == '0' || at[1] == '1')) character = *++at == '0' ? '~' : '/';
        if (length + 1 < sizeof step.text) step.text[length++] = character;
    }
    *rest = at;
    return step;
}

static bool is_index(const char *step, const json_t *array, size_t *index) {
    *index = strtoul(step, NULL, 10);
    return *step && step[strspn(step, "0123456789")] == '\0' && *index < json_array_size(array);
}

/* Creates missing objects on the way, so that a key left at its default can be swept. */
static bool set_at(json_t *parent, const char *pointer, const json_t *value) {
    for (int depth = 0; *pointer == '/' && depth < JOB_MAX_NESTING; depth++) {
        Phrase step = next_step(&pointer);
        size_t index;
        if (json_is_array(parent)) {
            if (!is_index(step.text, parent, &index)) return false;
            if (!*pointer) return json_array_set_new(parent, index, json_deep_copy(value)) == 0;
            parent = json_array_get(parent, index);
        } else {
            if (!*pointer) return json_object_set_new(parent, step.text, json_deep_copy(value)) == 0;
            if (!json_object_get(parent, step.text)) json_object_set_new(parent, step.text, json_object());
            parent = json_object_get(parent, step.text);
        }
    }
    return false;
}

static bool lies_within(const char *pointer, const char *outer) {
    size_t length = strlen(outer);
    return strncmp(pointer, outer, length) == 0 && (pointer[length] == '\0' || pointer[length] == '/');
}

static void check_keys(const json_t *request, json_t *errors) {
    static const char *const KEYS[] = {"name", "job", "parameters", "combine"};
    const char *key;
    json_t *value;
    json_object_foreach((json_t *)request, key, value) {
        Nearest nearest = {.typed = key};
        for (size_t i = 0; i < sizeof KEYS / sizeof *KEYS; i++) nearest_offer(&nearest, KEYS[i]);
        if (strcmp(nearest.word, key) != 0)
            fault_add(errors, pointer_to_key("", key).text, "Unknown key. Did you mean \"%s\"?", nearest.word);
    }
    const json_t *name = json_object_get(request, "name"), *combine = json_object_get(request, "combine");
    if (name && (!json_is_string(name) || json_string_length(name) > LONGEST_NAME))
        fault_add(errors, "/name", "Must be text of at most %d bytes.", LONGEST_NAME);
    if (combine && !is_word(combine, "product") && !is_word(combine, "zip"))
        fault_add(errors, "/combine", "Must be \"product\" or \"zip\", not %s.", phrase_of_value(combine).text);
    if (!json_is_object(json_object_get(request, "job"))) fault_add(errors, "/job", "Must be a job: a JSON object.");
}

static void check_parameter(const json_t *request, const char *pointer, const json_t *values, json_t *errors) {
    Phrase place = pointer_to_key("/parameters", pointer);
    json_t *trial = json_deep_copy(json_object_get(request, "job")), *other_values;
    if (*pointer != '/')
        fault_add(errors, place.text, "The key must be a JSON pointer into the job, such as \"/model/lambda\".");
    else if (json_is_object(trial) && !set_at(trial, pointer, json_null()))
        fault_add(errors, place.text,
                  "The job has no such place: the pointer passes a plain value or the end of a list.");
    json_decref(trial);
    if (json_array_size(values) == 0) fault_add(errors, place.text, "Must be a list of at least one value.");
    const char *other;
    json_object_foreach(json_object_get(request, "parameters"), other, other_values) {
        if (*other && strcmp(other, pointer) != 0 && lies_within(pointer, other))
            fault_add(errors, place.text, "This lies within the parameter %s.", other);
    }
}

/* Returns how many jobs there will be. */
static double check_parameters(const json_t *request, json_t *errors) {
    json_t *parameters = json_object_get(request, "parameters"), *values;
    if (json_object_size(parameters) == 0 || json_object_size(parameters) > SWEEP_MAX_PARAMETERS) {
        fault_add(errors, "/parameters",
                  "Must be an object of 1 to %d lists of values by JSON pointer, such as "
                  "{\"/model/lambda\": [300, 1200]}.",
                  SWEEP_MAX_PARAMETERS);
        return 0;
    }
    bool zip = word_at(request, "combine", "zip");
    double count = 0;
    const char *pointer;
    json_object_foreach(parameters, pointer, values) {
        check_parameter(request, pointer, values, errors);
        double size = (double)json_array_size(values);
        if (zip && count > 0 && size > 0 && size != count)
            fault_add(errors, pointer_to_key("/parameters", pointer).text,
                      "Has %g values, but \"zip\" needs as many as the first list, %g.", size, count);
        if (size > 0) count = count == 0 ? size : zip ? count : count * size;
    }
    double bytes = count * (double)json_dumpb(request, NULL, 0, JSON_COMPACT);
    if (count > SWEEP_MAX_JOBS)
        fault_add(errors, "/parameters", "This gives %.6g jobs, and the limit is %d.", count, SWEEP_MAX_JOBS);
    else if (bytes > MOST_EXPANDED_BYTES)
        fault_add(errors, "/job", "%g jobs of this size pass the limit of %g MB.", count, MOST_EXPANDED_BYTES / 1e6);
    return count;
}

/* "Dam break (lambda = 300, x/cells = 800)". The section is left out of each pointer. */
static void name_after_values(json_t *job, const json_t *request, json_t *values) {
    Phrase list = {""};
    const char *pointer, *base = json_string_value(json_object_get(request, "name"));
    json_t *value;
    json_object_foreach(values, pointer, value) {
        const char *inner = strchr(pointer + 1, '/');
        char *compact =
            json_is_string(value) ? NULL : json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT | JSON_REAL_PRECISION(12));
        list = phrase("%s%s%s = %s", list.text, *list.text ? ", " : "", (inner ? inner : pointer) + 1,
                      compact ? compact : json_string_value(value));
        free(compact);
    }
    if (!base || !*base) base = json_string_value(json_object_get(job, "name"));
    Phrase name = base && *base ? phrase("%.*s (%s)", (int)text_prefix(base, LONGEST_NAME / 2), base, list.text) : list;
    json_object_set_new(job, "name", json_stringn(name.text, text_prefix(name.text, LONGEST_NAME)));
}

static json_t *member_at(const json_t *request, size_t index, size_t count) {
    json_t *job = json_deep_copy(json_object_get(request, "job")), *values = json_object(), *list;
    const char *pointer;
    size_t stride = count;
    json_object_foreach(json_object_get(request, "parameters"), pointer, list) {
        size_t size = json_array_size(list);
        stride = word_at(request, "combine", "zip") ? 1 : stride / size;
        json_t *value = json_array_get(list, index / stride % size);
        json_object_set_new(values, pointer, json_deep_copy(value));
        set_at(job, pointer, value);
    }
    if (!json_object_get(values, "/name")) name_after_values(job, request, values);
    return json_pack("{s:o, s:o}", "values", values, "job", job);
}

json_t *sweep_expand(const json_t *request, json_t *errors) {
    size_t earlier_errors = json_array_size(errors);
    if (!json_is_object(request)) {
        fault_add(errors, "", "Must be an object with \"job\" and \"parameters\".");
        return NULL;
    }
    check_keys(request, errors);
    double count = check_parameters(request, errors);
    if (json_array_size(errors) > earlier_errors || earlier_errors >= MOST_FAULTS) return NULL;
    json_t *members = json_array();
    for (size_t i = 0; i < (size_t)count; i++) json_array_append_new(members, member_at(request, i, (size_t)count));
    return members;
}

/* The swept value that a fault at `pointer` in the member's job is about, or else that place in the job. */
static Phrase place_in_request(const json_t *request, const json_t *member, const char *pointer) {
    const char *parameter;
    json_t *list;
    json_object_foreach(json_object_get(request, "parameters"), parameter, list) {
        Phrase place = pointer_to_key("/parameters", parameter);
        json_t *value = json_object_get(json_object_get(member, "values"), parameter);
        for (size_t i = 0; lies_within(pointer, parameter) && i < json_array_size(list); i++)
            if (json_equal(json_array_get(list, i), value))
                return phrase("%s/%zu%s", place.text, i, pointer + strlen(parameter));
    }
    return phrase("/job%s", pointer);
}

void sweep_add_errors(const json_t *request, const json_t *member, const json_t *member_errors, json_t *errors) {
    for (size_t i = 0; i < json_array_size(member_errors) && json_array_size(errors) < MOST_FAULTS; i++) {
        const json_t *fault = json_array_get(member_errors, i);
        const char *detail = json_string_value(json_object_get(fault, "detail"));
        Phrase place = place_in_request(request, member, json_string_value(json_object_get(fault, "pointer")));
        bool known = false;
        for (size_t j = 0; j < json_array_size(errors) && !known; j++)
            known = word_at(json_array_get(errors, j), "pointer", place.text) &&
                    word_at(json_array_get(errors, j), "detail", detail);
        if (!known) fault_add(errors, place.text, "%s", detail);
    }
}
