/* A disk that is small, fills up, or is full already. Each test mounts one of its own. */
#include "tests/api/lab.h"

#include <stdlib.h>

enum { MEGABYTE = 1000000 };

/* About 2 MB of frames that do not compress, in a few steps. */
static const char *bulky_job(void) {
    return json("{'model': {'type': 'sgn', 'lambda': 200}, 'scheme': {'method': 'imex'}, 'time': {'end': 0.05},"
                " 'grid': {'x': {'min': 0, 'max': 20, 'cells': 80}, 'y': {'min': 0, 'max': 20, 'cells': 80}},"
                " 'initial': {'surface': '1 + 0.1 * sin(x * y)'}, 'resources': {'threads': 1},"
                " 'output': {'frames': 10, 'fields': ['h', 'u', 'v'], 'precision': 'double'}}");
}

static const char *submit_sweep(const char *job, int count) {
    const char *values = "9";
    for (int i = 1; i < count; i++) values = text("%s, %g", values, 9 + i * 1e-3);
    return text_at(
        EXPECT(201, POST(ada, json("{'job': %s, 'parameters': {'/model/gravity': [%s]}}", job, values), "/sweeps")),
        "id");
}

static bool queue_holds(void) {
    usleep(10000);
    const Reply *server = GET(ada, "/server");
    return *text_at(server, "queue_held") && number_at(server, "running") == 0;
}

LAB_TEST(disk, a_sweep_larger_than_the_disk_waits_for_room_and_fails_nothing) {
    enum { JOBS = 25 };
    use_small_disk(30 * (int64_t)MEGABYTE);
    START();
    const char *sweep = submit_sweep(bulky_job(), JOBS);
    WAIT_FOR(queue_holds());
    const Reply *held = GET(ada, "/sweeps/%s", sweep);
    int done = (int)number_at(held, "counts/succeeded");
    cr_assert(done >= 8 && number_at(held, "counts/queued") == JOBS - done, "%s", held->body.data);
    EXPECT_SAYING(200, "free space on the server's disk", GET(ada, "/jobs/%s", text_at(held, text("jobs/%d", done))));
    cr_expect_str_eq(text_at(EXPECT(200, GET(nobody, "/health")), "status"), "degraded");
    EXPECT_SAYING(200, "\nundular_queue_held 1\n", GET(ada, "/metrics"));
    cr_expect_gt(number_at(GET(ada, "/server"), "disk_free_bytes"), MEGABYTE);

    for (int i = 0; i < JOBS; i++) {
        const char *id = text_at(held, text("jobs/%d", i));
        cr_assert_eq(number_at(EXPECT_SAYING(200, json("'status':'succeeded'"), await_end(&ada, id)), "starts"), 1);
        EXPECT(204, DELETE(ada, "/jobs/%s", id));
    }
    cr_expect_str_eq(text_at(GET(nobody, "/health"), "status"), "ok");
}

/* The other program takes every byte that comes free, the reserve's too. */
LAB_TEST(disk, cancel_delete_and_restart_work_with_no_byte_free) {
    use_small_disk(30 * (int64_t)MEGABYTE);
    START("--cores", "1");
    const char *file = text_at(EXPECT(201, POST(ada, "1 2\n3 4\n", "/files")), "id");
    const char *finished = run_to_success(&ada, bulky_job());
    fill_disk(2 * (int64_t)MEGABYTE);
    const char *waiting = submit_sweep(bulky_job(), 60);
    unlink(daemon_path(&lab, "reserve").text);
    for (int round = 0; round < 4; round++) {
        fill_disk(0);
        cr_assert_eq(daemon_stop(&lab, round % 2 ? SIGKILL : SIGTERM), round % 2 ? -1 : 0);
        fill_disk(0);
        START("--cores", "1");
    }
    cr_expect_str_eq(text_at(GET(nobody, "/health"), "status"), "degraded");
    EXPECT_SAYING(507, "the disk is full", POST(ada, flume_job(1, ""), "/jobs"));
    EXPECT(507, POST(ada, "1 2\n3 4\n", "/files"));
    for (const char *const *type = WORDS("csv", "nc", "vti", "png"); *type; type++)
        EXPECT_SAYING(507, "the disk is full", GET(ada, "/jobs/%s/export.%s", finished, *type));
    EXPECT(200, GET(ada, "/jobs/%s/archive.zip", finished));

    const Reply *sweep = GET(ada, "/sweeps/%s", waiting);
    for (int i = 0; i < 50; i++) {
        const char *id = text_at(sweep, text("jobs/%d", i));
        fill_disk(0);
        EXPECT_SAYING(200, json("'status':'cancelled'"), POST(ada, "", "/jobs/%s/cancel", id));
        fill_disk(0);
        if (i % 2) EXPECT(204, DELETE(ada, "/jobs/%s", id));
    }
    EXPECT(204, DELETE(ada, "/sweeps/%s", waiting));
    fill_disk(0);
    EXPECT(204, DELETE(ada, "/files/%s", file));
    fill_disk(0);
    EXPECT(204, DELETE(ada, "/jobs/%s", finished));
    unfill_disk();
    run_to_success(&ada, bulky_job());
}

LAB_TEST(disk, an_export_that_does_not_fit_is_a_507) {
    use_small_disk(16 * (int64_t)MEGABYTE);
    START();
    const char *id = run_to_success(&ada, bulky_job());
    fill_disk(100000);
    for (const char *const *type = WORDS("csv", "nc", "vti"); *type; type++)
        EXPECT_SAYING(507, "the disk is full", GET(ada, "/jobs/%s/export.%s", id, *type));
    unfill_disk();
    EXPECT(200, GET(ada, "/jobs/%s/export.nc", id));
}

LAB_TEST(disk, an_upload_cannot_fill_the_disk) {
    enum { BYTES = 8 * MEGABYTE };
    use_small_disk(12 * (int64_t)MEGABYTE);
    START();
    Buffer zeros = {0};
    memset(buffer_extend(&zeros, BYTES), 0, BYTES);
    EXPECT(507, SEND(ada, .path = "/files", .body = zeros.data, .body_size = BYTES));
    EXPECT(413, SEND(ada, .path = "/files", .body = zeros.data, .body_size = BYTES,
                     .headers = WORDS("Transfer-Encoding: chunked")));
    buffer_free(&zeros);
    run_to_success(&ada, flume_job(1, ""));
}

/* With no margin the worker meets the full disk itself, and with one the daemon pauses it. */
LAB_TEST(disk, a_running_job_waits_out_a_full_disk_and_ends_with_the_same_bits) {
    use_small_disk(30 * (int64_t)MEGABYTE);
    const char *job = basin_job(40, ""), *reference = run_undisturbed(job);
    for (const char *const *margin = WORDS("0", "4M"); *margin; margin++) {
        START("--min-free", *margin);
        const char *id = submit(&ada, job);
        pid_t worker;
        WAIT_FOR((worker = worker_of(id)));
        kill(worker, SIGSTOP);
        fill_disk(**margin == '0' ? 0 : MEGABYTE);
        kill(worker, SIGCONT);
        WAIT_FOR(queue_holds());
        cr_expect_str_eq(status_of(&ada, id), "queued");
        unfill_disk();
        EXPECT_SAYING(200, json("'status':'succeeded'"), await_end(&ada, id));
        expect_same_results(result_folder(id), reference);
        EXPECT_SAYING(200, "\nundular_worker_crashes_total 0\n", GET(ada, "/metrics"));
        EXPECT(204, DELETE(ada, "/jobs/%s", id));
        cr_assert_eq(daemon_stop(&lab, SIGTERM), 0);
    }
}
