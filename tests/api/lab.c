#include "tests/api/lab.h"

#include "server/worker/worker.h"

#include <fcntl.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/statvfs.h>

Daemon lab;
Client nobody, admin, ada, bob;

static Buffer texts; /* of pointers */
static bool every_operation;

static char *keep(const char *format, va_list arguments) {
    char *kept;
    if (vasprintf(&kept, format, arguments) < 0) give_up("out of memory");
    buffer_add(&texts, &kept, sizeof kept);
    return kept;
}

const char *text(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *kept = keep(format, arguments);
    va_end(arguments);
    return kept;
}

const char *json(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *kept = keep(format, arguments);
    va_end(arguments);
    for (char *quote = kept; (quote = strchr(quote, '\''));) *quote = '"';
    return kept;
}

void lab_prepare(void) {
    daemon_prepare(&lab);
    nobody = (Client){.daemon = &lab};
    client_keep_transcript(path_join(lab.home.text, "transcript").text);
}

void lab_start(const char *const *options) {
    daemon_start(&lab, options);
    if (admin.daemon) return;
    admin = client_add_user(&lab, "root", true);
    ada = client_add_user(&lab, "ada", false);
    bob = client_add_user(&lab, "bob", false);
}

void use_small_disk(int64_t bytes) {
    if (!daemon_mount_disk(&lab, bytes)) cr_skip_test("this needs user namespaces, to mount a small disk");
}

void fill_disk(int64_t bytes_left) {
    static const char ZEROS[1 << 16];
    int file = open(daemon_path(&lab, "filler").text, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    cr_assert_geq(file, 0);
    struct statvfs disk;
    while (fstatvfs(file, &disk) == 0 && (int64_t)(disk.f_bavail * disk.f_frsize) > bytes_left &&
           write(file, ZEROS, sizeof ZEROS) > 0)
        continue;
    close(file);
}

void unfill_disk(void) { unlink(daemon_path(&lab, "filler").text); }

void lab_expect_every_operation(void) { every_operation = true; }

void lab_finish(void) {
    cr_assert_eq(daemon_stop(&lab, SIGTERM), 0, "the daemon did not stop cleanly");
    Path transcript = path_join(lab.home.text, "transcript");
    if (!path_exists(transcript.text)) return;
    Outcome held = run_command(
        WORDS("/usr/bin/python3", "tests/api/conform.py", transcript.text, every_operation ? "--complete" : NULL),
        NULL);
    cr_assert_eq(held.status, 0, "%s", held.errors);
}

void lab_remove(void) {
    daemon_remove(&lab);
    replies_free();
    for (size_t i = 0; i < texts.size / sizeof(char *); i++) free(((char **)texts.data)[i]);
    buffer_free(&texts);
}

const Reply *expect_reply(const Reply *reply, long status, const char *words, const char *file, int line) {
    cr_assert(reply->status == status && strstr(reply->body.data, words),
              "%s:%d: expected %ld \"%s\", and got %ld %.3000s", file, line, status, words, reply->status,
              reply->body.data);
    return reply;
}

json_t *at(const Reply *reply, const char *path) {
    json_t *value = reply->json;
    for (size_t length; *path; path += length + (path[length] == '/')) {
        length = strcspn(path, "/");
        value = json_is_array(value) ? json_array_get(value, strtoul(path, NULL, 10))
                                     : json_object_getn(value, path, length);
    }
    return value;
}

const char *text_at(const Reply *reply, const char *path) {
    return json_is_string(at(reply, path)) ? json_string_value(at(reply, path)) : "";
}
double number_at(const Reply *reply, const char *path) {
    return json_is_number(at(reply, path)) ? json_number_value(at(reply, path)) : NAN;
}
size_t count_at(const Reply *reply, const char *path) { return json_array_size(at(reply, path)); }

const char *small_job(int dims, double end, double interval, const char *more) {
    const char *y_axis = dims == 2 ? ", 'y': {'min': 0, 'max': 10, 'cells': 40}" : "";
    return json(
        "{'model': {'type': 'sgn', 'lambda': 200}, 'grid': {'x': {'min': 0, 'max': 20, 'cells': 80}%s},"
        " 'initial': {'surface': '1 + 0.1 * exp(-r^2 / 4)'}, 'scheme': {'method': 'imex'}, 'time': {'end': %.17g},"
        " 'output': {'interval': %g, 'precision': 'double', 'gauge_interval': %g, 'gauges': [{'name': 'pier', 'x': "
        "3%s}]},"
        " 'resources': {'threads': 1}%s}",
        y_axis, end, interval, interval / 5, *y_axis ? ", 'y': 1" : "", more);
}

const char *flume_job(double end, const char *more) { return small_job(1, end, 0.5, more); }
const char *basin_job(double end, const char *more) { return small_job(2, end, 0.5, more); }
const char *endless_job(void) { return small_job(2, 2e5, 20, ""); }

const char *submit(const Client *who, const char *job) { return text_at(EXPECT(201, POST(*who, job, "/jobs")), "id"); }

const Reply *await_end(const Client *who, const char *id) {
    return EXPECT(200, GET(*who, "/jobs/%s?wait=%d", id, PATIENCE_SECONDS - 5));
}

const char *run_to_success(const Client *who, const char *job) {
    const char *id = submit(who, job);
    EXPECT_SAYING(200, json("'status':'succeeded'"), await_end(who, id));
    return id;
}

void await_frames(const Client *who, const char *id, int frames) {
    WAIT_FOR((usleep(20000), number_at(GET(*who, "/jobs/%s", id), "frames") >= frames));
}

const char *status_of(const Client *who, const char *id) {
    return text_at(EXPECT(200, GET(*who, "/jobs/%s", id)), "status");
}

const char *result_folder(const char *id) { return text("%s/%s/result", daemon_path(&lab, "jobs").text, id); }

pid_t worker_of(const char *id) {
    pid_t process;
    return worker_is_running(result_folder(id), &process) && process > 0 ? process : 0;
}

const char *run_undisturbed(const char *job) {
    static int count;
    const char *folder = text("%s/undisturbed-%d", lab.home.text, ++count), *file = text("%s.json", folder);
    cr_assert(file_write(file, job, strlen(job), NULL));
    Outcome run = run_command(WORDS("undular", "run", file, "--out", folder, "--quiet"), NULL);
    cr_assert_eq(run.status, 0, "%s", run.errors);
    return folder;
}

/* Every chunk of every array, and the gauges. Attributes hold the job's name and so are left out. */
void expect_same_results(const char *folder, const char *reference) {
    for (const char *const *name = WORDS("fields.zarr", "gauges.csv"); *name; name++) {
        Outcome compared = run_command(WORDS("diff", "-rq", "-x", ".zattrs", "-x", ".zmetadata",
                                             text("%s/%s", folder, *name), text("%s/%s", reference, *name)),
                                       NULL);
        cr_assert_eq(compared.status, 0, "%s%s", compared.out, compared.errors);
    }
}
