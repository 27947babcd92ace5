#include "api/examples.h"
#include "api/embedded.h"
#include "tests/unit/api/jobs.h"

#include <string.h>

Test(examples, are_all_in_the_gallery_and_pass_without_a_warning) {
    json_t *examples = examples_list(), *example;
    size_t index, files = 0;
    for (const EmbeddedFile *file = API_FILES; file->name; file++) files += strncmp(file->name, "examples/", 9) == 0;
    cr_expect_eq(json_array_size(examples), files);
    json_array_foreach(examples, index, example) {
        const char *id = json_string_value(json_object_get(example, "id"));
        const char *const labels[] = {"title", "description", "group"};
        for (size_t i = 0; i < COUNT(labels); i++)
            cr_expect_gt(json_string_length(json_object_get(example, labels[i])), 0, "%s has no %s", id, labels[i]);
        json_t *others = json_object_get(example, "compare_with"), *errors = json_array();
        for (size_t i = 0; i < json_array_size(others); i++)
            cr_expect_not_null(example_text(json_string_value(json_array_get(others, i))), "%s", id);
        Job *job = job_decode(json_object_get(example, "job"), &(JobContext){0}, errors);
        cr_assert_not_null(job, "%s is refused", id);
        cr_expect_eq(json_array_size(job->warnings), 0, "%s has warnings", id);
        job_free(job);
        json_decref(errors);
    }
    cr_expect_null(example_text("../gallery"));
    json_decref(examples);
}
