#include "server/worker/input_copies.h"

#include "server/formats/inputs/inputs.h"
#include "server/formats/results/folder.h"
#include "server/worker/signals.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool find_original(void *context, const char *name, Path *path, Error *error) {
    const RunSettings *settings = context;
    bool allowed = !settings->inputs || !strchr(name, '/');
    *path = settings->inputs ? path_join(settings->inputs, name) : input_path_beside(settings->job_path, name);
    if (allowed && path_exists(path->text)) return true;
    Path copy = path_format("%s/" RESULT_INPUTS "/%s", settings->folder, path_name(name));
    if (settings->resume && path_exists(copy.text)) {
        *path = copy;
        return true;
    }
    return allowed || FAIL(error, ERROR_BAD_INPUT, "must be the name of a file in the inputs folder, not a path");
}

static bool find_copy(void *folder, const char *name, Path *path, Error *error) {
    (void)error;
    *path = path_format("%s/" RESULT_INPUTS "/%s", (const char *)folder, path_name(name));
    return true;
}

/* Reading a large file takes a while, and leaves nothing to save. */
static bool find_to_read(void *context, const char *name, Path *path, Error *error) {
    const InputFinder *finder = context;
    stop_at_once(true);
    return finder->find(finder->context, name, path, error);
}

static Job *load_until_stopped(const json_t *document, InputFinder finder, int cores, json_t *errors) {
    Job *job = load_job(document, &(InputFinder){find_to_read, &finder}, cores, errors);
    stop_at_once(false);
    return job;
}

Job *load_with_originals(const json_t *document, const RunSettings *settings, int cores, json_t *errors) {
    return load_until_stopped(document, (InputFinder){find_original, (void *)settings}, cores, errors);
}

Job *load_with_copies(const json_t *document, const char *folder, int cores, json_t *errors) {
    return load_until_stopped(document, (InputFinder){find_copy, (void *)folder}, cores, errors);
}

static const char *name_at(const Job *job, size_t index) {
    return json_string_value(json_array_get(job->files, index));
}

/* From the result folder. Files of one name from different folders are told apart by a number. */
static Path copy_name(const Job *job, size_t index) {
    Path name = path_format(RESULT_INPUTS "/%s", path_name(name_at(job, index)));
    for (size_t i = 0; i < index; i++)
        if (strcmp(copy_name(job, i).text, name.text) == 0)
            name = path_format(RESULT_INPUTS "/%zu-%s", index + 1, path_name(name.text));
    return name;
}

json_t *resolved_with_copies(const Job *job) {
    json_t *resolved = json_deep_copy(job->resolved);
    /* By way of names that no file has, since one file's new name may be another's old one. */
    for (size_t i = 0; i < json_array_size(job->files); i++)
        job_rename_file(resolved, name_at(job, i), path_format("%zu/", i).text);
    for (size_t i = 0; i < json_array_size(job->files); i++)
        job_rename_file(resolved, path_format("%zu/", i).text, copy_name(job, i).text);
    return resolved;
}

static bool for_each_copy(const Job *job, const RunSettings *settings,
                          bool (*act)(const char *original, const char *copy, Error *error), Error *error) {
    for (size_t i = 0; i < json_array_size(job->files); i++) {
        Path original;
        if (!find_original((void *)settings, name_at(job, i), &original, error) ||
            !act(original.text, path_join(settings->folder, copy_name(job, i).text).text, error))
            return false;
    }
    return true;
}

/* A file that nobody may write stays as it is, so a hard link to it is as good as a copy. */
static bool link_or_copy(const char *original, const char *copy, Error *error) {
    struct stat facts;
    Path part = path_format("%s.part", copy);
    unlink(part.text);
    bool linked = lstat(original, &facts) == 0 && S_ISREG(facts.st_mode) && !(facts.st_mode & 0222) &&
                  link(original, part.text) == 0 && rename(part.text, copy) == 0;
    unlink(part.text); /* which a rename leaves if the copy was this file already */
    return linked || file_copy(original, copy, error);
}

bool make_copies(const Job *job, const RunSettings *settings, Error *error) {
    return folder_create(path_join(settings->folder, RESULT_INPUTS).text, error) &&
           for_each_copy(job, settings, settings->inputs ? link_or_copy : file_copy, error);
}

static bool check_same(const char *original, const char *copy, Error *error) {
    struct stat one, other;
    if (stat(original, &one) == 0 && stat(copy, &other) == 0 && one.st_dev == other.st_dev &&
        one.st_ino == other.st_ino)
        return true;
    FILE *files[2] = {fopen(original, "rbe"), fopen(copy, "rbe")};
    bool same = files[0] && files[1];
    char pieces[2][1 << 14];
    for (size_t count = 1; same && count > 0;) {
        count = fread(pieces[0], 1, sizeof pieces[0], files[0]);
        same = fread(pieces[1], 1, sizeof pieces[1], files[1]) == count && memcmp(pieces[0], pieces[1], count) == 0;
    }
    for (int i = 0; i < 2; i++)
        if (files[i]) fclose(files[i]);
    return same || FAIL(error, ERROR_BAD_INPUT,
                        "cannot resume with changed settings: %s differs from the run's own copy, %s", original, copy);
}

bool check_copies_match(const Job *job, const RunSettings *settings, Error *error) {
    return for_each_copy(job, settings, check_same, error);
}
