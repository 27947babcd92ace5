/* Edits of job documents. */
#include "api/decoder.h"

json_t *job_continued(const json_t *resolved, double end_time) {
    json_t *copy = json_deep_copy(resolved);
    json_t *time = json_object_get(copy, "time"), *output = json_object_get(copy, "output");
    if (json_object_get(output, "frames")) {
        json_object_set_new(output, "interval", json_real(number_at(time, "end") / number_at(output, "frames")));
        json_object_del(output, "frames");
    }
    json_object_set_new(time, "end", json_real(end_time));
    return copy;
}

void job_rename_file(json_t *document, const char *from, const char *to) {
    const char *key;
    json_t *member;
    json_object_foreach(document, key, member) { job_rename_file(member, from, to); }
    for (size_t i = 0; i < json_array_size(document); i++) job_rename_file(json_array_get(document, i), from, to);
    if (word_at(document, "file", from)) json_object_set_new(document, "file", json_string(to));
}
