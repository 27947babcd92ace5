/* Budgets, fair shares and quotas. */
#include "tests/api/lab.h"

static const char *job_of_size(int cells, const char *more) {
    return json("{'model': {'type': 'sgn'}, 'grid': {'x': {'min': 0, 'max': 1e4, 'cells': %d}, 'y': {'min': 0, 'max': "
                "1e4, 'cells': %d}},"
                " 'initial': {'surface': 1}, 'time': {'end': 1}%s}",
                cells, cells, more);
}

LAB_TEST(scheduling, a_thousand_jobs_delay_another_user_by_one) {
    START("--cores", "1");
    const char *values = "9";
    for (int i = 1; i < 1000; i++) values = text("%s, %g", values, 9 + i * 1e-3);
    const Reply *sweep = EXPECT(
        201, POST(ada, json("{'job': %s, 'parameters': {'/model/gravity': [%s]}}", endless_job(), values), "/sweeps"));
    WAIT_FOR(worker_of(text_at(sweep, "jobs/0")));
    const char *id = submit(&bob, flume_job(1, "")), *second = text_at(sweep, "jobs/1");
    cr_expect_eq(number_at(GET(bob, "/jobs/%s", id), "queue_position"), 1);
    cr_expect_eq(number_at(GET(ada, "/jobs/%s", second), "queue_position"), 2);
    cr_expect_eq(number_at(GET(ada, "/jobs/%s", text_at(sweep, "jobs/999")), "queue_position"), 1000);

    /* Ada's next job would never end, so Bob's succeeds only by going first. */
    EXPECT(200, POST(ada, "", "/jobs/%s/cancel", text_at(sweep, "jobs/0")));
    cr_expect_str_eq(text_at(await_end(&bob, id), "status"), "succeeded");
    WAIT_FOR(worker_of(second));
    EXPECT(204, DELETE(ada, "/sweeps/%s", text_at(sweep, "id")));
    cr_expect_eq(number_at(GET(ada, "/server"), "queued"), 0);
}

LAB_TEST(scheduling, a_job_that_can_never_fit_is_refused_with_the_numbers) {
    START("--memory", "100M", "--quota-disk", "1G", "--quota-seconds", "1");
    for (const char *const *path = WORDS("/jobs", "/jobs/check"); *path; path++) {
        EXPECT_SAYING(422, "3 cores, and this server has 2",
                      POST(ada, job_of_size(100, ", 'resources': {'threads': 3}"), "%s", *path));
        EXPECT_SAYING(422, "this server has 100 MB",
                      POST(ada, job_of_size(4000, ", 'output': {'frames': 1}"), "%s", *path));
        EXPECT_SAYING(422, "disk quota is 1 GB",
                      POST(ada, job_of_size(200, ", 'output': {'frames': 5000}"), "%s", *path));
        EXPECT_SAYING(422, "your limit for one job", POST(ada, endless_job(), "%s", *path));
    }
}

LAB_TEST(scheduling, jobs_wait_for_memory_and_for_their_owners_cores) {
    START("--cores", "3", "--memory", "40M"); /* two small workers */
    cr_assert_eq(COMMAND("user", "quota", "ada", "--cores", "1").status, 0);
    const char *first = submit(&ada, endless_job()), *held = submit(&ada, endless_job()),
               *other = submit(&bob, endless_job());
    WAIT_FOR(worker_of(first) && worker_of(other));
    const char *third = submit(&admin, endless_job());
    cr_expect_str_eq(text_at(GET(admin, "/jobs/%s?wait=0.2", third), "waiting_for"), "memory");
    cr_expect_str_eq(text_at(GET(ada, "/jobs/%s", held), "waiting_for"), "its owner's quota of cores");
    cr_expect_eq(number_at(GET(ada, "/server"), "cores_used"), 2);

    EXPECT(204, DELETE(bob, "/jobs/%s", other));
    WAIT_FOR(worker_of(third));
    EXPECT(204, DELETE(admin, "/jobs/%s", third));
    cr_expect_str_eq(status_of(&ada, held), "queued");
    EXPECT(200, PATCH(admin, json("{'quotas': {'cores': null}}"), "/users/ada"));
    WAIT_FOR(worker_of(held));
}

LAB_TEST(scheduling, running_jobs_stop_at_the_quotas_of_time_and_disk) {
    START();
    const char *slow = submit(&ada, endless_job()), *large = submit(&bob, endless_job());
    await_frames(&ada, slow, 2);
    await_frames(&bob, large, 2);
    EXPECT(200, PATCH(admin, json("{'quotas': {'run_seconds': 1}}"), "/users/ada"));
    EXPECT(200, PATCH(admin, json("{'quotas': {'disk_bytes': 1000}}"), "/users/bob"));
    EXPECT_SAYING(200, "run time for one job", await_end(&ada, slow));
    EXPECT_SAYING(200, "over the disk quota of 1 kB", await_end(&bob, large));
    cr_expect_str_eq(status_of(&bob, large), "failed");
    EXPECT(200, GET(ada, "/jobs/%s/frames/1/h", slow));

    EXPECT(200, PATCH(admin, json("{'quotas': {'disk_bytes': 50000}}"), "/users/bob"));
    EXPECT_SAYING(403, "disk quota is 50 kB", POST(bob, flume_job(0.5, ""), "/jobs"));
    EXPECT_SAYING(403, "disk quota", POST(bob, "1 2\n3 4\n", "/files"));
    EXPECT(204, DELETE(bob, "/jobs/%s", large));
    EXPECT(201, POST(bob, "1 2\n3 4\n", "/files"));

    EXPECT(200, PATCH(admin, json("{'quotas': {'run_seconds': 0}}"), "/users/ada"));
    double frames = number_at(EXPECT(200, POST(ada, "", "/jobs/%s/continue", slow)), "frames");
    await_frames(&ada, slow, (int)frames + 1);
}
