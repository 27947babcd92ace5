#include "api/examples.h"

#include "api/embedded.h"
#include "api/faults.h"

const char *example_text(const char *id) {
    const EmbeddedFile *file = embedded_find(API_FILES, phrase("examples/%s.json", id).text);
    return file ? file->data : NULL;
}

json_t *examples_list(void) {
    json_t *examples = json_loads(embedded_find(API_FILES, "gallery.json")->data, 0, NULL), *example;
    size_t index;
    json_array_foreach(examples, index, example) {
        json_t *job = json_loads(example_text(json_string_value(json_object_get(example, "id"))), 0, NULL);
        json_object_set(example, "title", json_object_get(job, "name"));
        json_object_set(example, "description", json_object_get(job, "description"));
        if (!json_object_get(example, "compare_with")) json_object_set_new(example, "compare_with", json_array());
        json_object_set_new(example, "job", job);
    }
    return examples;
}
