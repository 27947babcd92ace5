#include "server/worker/changes.h"

#include "server/base/files.h"
#include "server/base/json.h"

#include <math.h>
#include <string.h>

double end_time_of(const json_t *document) { return json_number_at(json_object_get(document, "time"), "end", 0); }

static bool is_among(const char *pointer, const char *const *pointers) {
    for (; *pointers; pointers++)
        if (strcmp(pointer, *pointers) == 0) return true;
    return false;
}

static bool is_automatic(const json_t *written) {
    return !written || (json_is_string(written) && strcmp(json_string_value(written), "auto") == 0);
}

static bool may_differ(const char *pointer, const json_t *written) {
    static const char *const FREE[] = {"/$schema",  "/name",          "/description",     "/resources", "/verify",
                                       "/time/end", "/output/frames", "/output/interval", NULL};
    static const char *const PICKED[] = {"/model/lambda",
                                         "/model/compensation",
                                         "/scheme/method",
                                         "/scheme/precision",
                                         "/scheme/cfl",
                                         "/output/gauge_interval",
                                         "/output/average_from",
                                         "/output/arrival_threshold",
                                         NULL};
    return is_among(pointer, FREE) || (is_among(pointer, PICKED) && is_automatic(written));
}

static bool refuse(const char *pointer, const json_t *now, const json_t *before, Error *error) {
    Buffer texts[2] = {0};
    const json_t *values[2] = {now, before};
    for (int i = 0; i < 2; i++)
        if (values[i])
            json_add_to_buffer(&texts[i], values[i], false);
        else
            buffer_add_text(&texts[i], "absent");
    error_set(error, ERROR_BAD_INPUT,
              "cannot resume with changed settings: %s is now %.200s, but the run began with %.200s", pointer,
              texts[0].data, texts[1].data);
    buffer_free(&texts[0]);
    buffer_free(&texts[1]);
    return false;
}

static bool compare(const char *pointer, const json_t *written, const json_t *now, const json_t *before, Error *error) {
    if (may_differ(pointer, written)) return true;
    if (json_is_number(now) && json_is_number(before) && json_number_value(now) == json_number_value(before))
        return true;
    if (json_is_array(now) && json_is_array(before) && json_array_size(now) == json_array_size(before)) {
        for (size_t i = 0; i < json_array_size(now); i++)
            if (!compare(path_format("%s/%zu", pointer, i).text, NULL, json_array_get(now, i),
                         json_array_get(before, i), error))
                return false;
        return true;
    }
    if (!json_is_object(now) || !json_is_object(before))
        return json_equal(now, before) || refuse(pointer, now, before, error);
    for (int side = 0; side < 2; side++) {
        const char *key;
        json_t *value;
        json_object_foreach((json_t *)(side ? before : now), key, value) {
            if (!compare(path_join(pointer, key).text, json_object_get(written, key), json_object_get(now, key),
                         json_object_get(before, key), error))
                return false;
        }
    }
    return true;
}

static double interval_of(const json_t *resolved, double end_time) {
    const json_t *output = json_object_get(resolved, "output");
    return json_number_at(output, "interval", end_time / json_number_at(output, "frames", 1));
}

bool check_unchanged(const GivenJob *given, const json_t *stored, double first_end, Error *error) {
    if (!compare("", given->document, given->resolved, stored, error)) return false;
    /* A number of frames may be meant for the new end time, or be left over from the first. */
    double kept = interval_of(stored, end_time_of(stored)),
           asked = interval_of(given->resolved, given->job->setup.end_time);
    return fabs(asked - kept) <= 1e-12 * kept || fabs(interval_of(given->resolved, first_end) - kept) <= 1e-12 * kept ||
           FAIL(error, ERROR_BAD_INPUT,
                "cannot resume with changed settings: /output now puts frames %g s apart, but the run began with %g s",
                asked, kept);
}
