#include "server/formats/inputs/loader.h"

#include "server/base/json.h"

Job *load_job(const json_t *document, const InputFinder *finder, int cores, json_t *errors) {
    InputLoader loader = {.finder = *finder, .end_time = json_number_at(json_object_get(document, "time"), "end", 0)};
    return job_decode(document, &(JobContext){input_files(&loader), cores}, errors);
}

Path input_path_beside(const char *job_path, const char *name) {
    return *name == '/' ? path_format("%s", name) : path_join(path_parent(job_path).text, name);
}

static bool find_beside(void *job_path, const char *name, Path *path, Error *error) {
    *path = input_path_beside(job_path, name);
    return path_exists(path->text) || FAIL(error, ERROR_NOT_FOUND, "there is no file at %.300s", path->text);
}

Job *load_job_file(const char *path, int cores, json_t *errors) {
    Buffer bytes = {0};
    Error error;
    json_t *document = NULL;
    if (file_read(path, JOB_MAX_BYTES, &bytes, &error))
        document = job_parse(bytes.size ? bytes.data : "", bytes.size, errors);
    else
        json_array_append_new(errors, json_pack("{ssso}", "pointer", "", "detail", json_text(error.message)));
    buffer_free(&bytes);
    Job *job = document ? load_job(document, &(InputFinder){find_beside, (void *)path}, cores, errors) : NULL;
    json_decref(document);
    return job;
}
