#include "tests/api/lab.h"

LAB_TEST(sweeps, every_combination_runs_and_fills_one_table) {
    START();
    const char *request = json("{'name': '=Scan, first', 'job': %s, 'parameters': {'/model/lambda': [75, 300], "
                               "'/scheme/flux': ['hllc', 'rusanov']}}",
                               flume_job(1, ""));
    const Reply *made =
        EXPECT(201, SEND(ada, .path = "/sweeps", .body = request, .headers = WORDS("Idempotency-Key: k")));
    const char *id = text_at(made, "id");
    cr_expect_str_eq(
        text_at(EXPECT(201, SEND(ada, .path = "/sweeps", .body = request, .headers = WORDS("Idempotency-Key: k"))),
                "id"),
        id);
    cr_assert_eq(number_at(GET(ada, "/sweeps/%s?wait=200", id), "counts/succeeded"), 4);
    cr_expect_eq(count_at(GET(ada, "/jobs?group=%s", id), "jobs"), 4);

    const char *table =
        EXPECT_SAYING(200, "id,name,/model/lambda,/scheme/flux,status,", GET(ada, "/sweeps/%s/summary.csv", id))
            ->body.data;
    cr_expect(strstr(table, ",mass_drift,") && strstr(table, ",error\n"));
    for (int i = 0; i < 4; i++) {
        const char *job = text_at(made, text("jobs/%d", i));
        int lambda = i < 2 ? 75 : 300;
        cr_expect_eq(number_at(GET(ada, "/jobs/%s", job), "summary/lambda"), lambda);
        cr_assert_not_null(table = strstr(table, text("\n%s,\"'=Scan, first", job)));
        cr_assert_not_null(table = strstr(table, text("\",%d,%s,succeeded,", lambda, i % 2 ? "rusanov" : "hllc")));
    }
    EXPECT(204, DELETE(ada, "/sweeps/%s", id));
    cr_expect_eq(count_at(GET(ada, "/jobs"), "jobs") + count_at(GET(ada, "/sweeps"), "sweeps"), 0);
}

LAB_TEST(sweeps, the_table_has_the_gauges_statistics) {
    START();
    const char *request = json("{'job': {'model': {'type': 'sgn'}, 'grid': {'x': {'min': 0, 'max': 9, 'cells': 16}}, "
                               "'initial': {'surface': 1}, 'time': {'end': 1}, 'output': {'gauges': [{'name': 'pier', "
                               "'x': 4}]}}, 'parameters': {'/initial/surface': [1.25, 2.75]}}");
    const Reply *made = EXPECT(201, POST(ada, request, "/sweeps"));
    const char *id = text_at(made, "id");
    cr_assert_eq(number_at(GET(ada, "/sweeps/%s?wait=200", id), "counts/succeeded"), 2);
    const char *table = EXPECT_SAYING(200, ",statistics.pier.mean,statistics.pier.highest,statistics.pier.lowest,",
                                      GET(ada, "/sweeps/%s/summary.csv", id))
                            ->body.data;
    cr_expect(strstr(table, ",1.25,1.25,1.25,") && strstr(table, ",2.75,2.75,2.75,"), "%s", table);
    EXPECT_SAYING(200, "\npier,2.75,", GET(ada, "/jobs/%s/statistics.csv", text_at(made, "jobs/1")));
}

LAB_TEST(sweeps, all_jobs_are_queued_or_none) {
    START("--quota-jobs", "3");
    const char *start = json("{'job': %s, 'parameters': {'/model/gravity':", endless_job());
    EXPECT_SAYING(422, "/parameters/~1model~1gravity/1", POST(ada, text("%s [9, -1]}}", start), "/sweeps"));
    EXPECT_SAYING(403, "quota of 3", POST(ada, text("%s [7, 8, 9, 10]}}", start), "/sweeps"));
    cr_expect_eq(count_at(GET(ada, "/jobs"), "jobs") + count_at(GET(ada, "/sweeps"), "sweeps"), 0);

    const char *id = text_at(EXPECT(201, POST(ada, text("%s [7, 8, 9]}}", start), "/sweeps")), "id");
    EXPECT(200, POST(ada, "", "/sweeps/%s/cancel", id));
    cr_expect_eq(number_at(GET(ada, "/sweeps/%s?wait=200", id), "counts/cancelled"), 3);
}

LAB_TEST(sweeps, one_call_continues_the_failed_jobs) {
    START("--cores", "1", "--max-crashes", "1");
    const Reply *made = EXPECT(
        201, POST(ada, json("{'job': %s, 'parameters': {'/time/end': [1, 2e5, 3e5, 2]}}", endless_job()), "/sweeps"));
    const char *id = text_at(made, "id");
    EXPECT(200, POST(ada, "", "/jobs/%s/cancel", text_at(made, "jobs/3")));
    for (int i = 1; i <= 2; i++) {
        pid_t worker;
        WAIT_FOR((worker = worker_of(text_at(made, text("jobs/%d", i)))));
        kill(worker, SIGKILL);
    }
    cr_assert_eq(number_at(GET(ada, "/sweeps/%s?wait=200", id), "counts/failed"), 2);
    const Reply *again = EXPECT(200, POST(ada, "", "/sweeps/%s/continue", id));
    cr_expect(number_at(again, "counts/queued") + number_at(again, "counts/running") == 2 &&
              number_at(again, "counts/succeeded") == 1 && number_at(again, "counts/cancelled") == 1);
    WAIT_FOR(worker_of(text_at(made, "jobs/1")));
    cr_expect_eq(number_at(POST(ada, json("{'cancelled': true}"), "/sweeps/%s/continue", id), "counts/cancelled"), 0);
    cr_expect_eq(count_at(EXPECT(200, GET(ada, "/jobs?group=none")), "jobs"), 0);
    submit(&ada, flume_job(1, ""));
    cr_expect_eq(count_at(GET(ada, "/jobs?group=none"), "jobs"), 1);
}

LAB_TEST(sweeps, a_check_totals_the_jobs) {
    START();
    const char *start = json("{'job': %s, 'parameters': {'/time/end':", basin_job(1, ""));
    const Reply *total = EXPECT(200, POST(ada, text("%s [100, 300]}}", start), "/sweeps/check"));
    const Reply *first = POST(ada, basin_job(100, ""), "/jobs/check"),
                *second = POST(ada, basin_job(300, ""), "/jobs/check");
    cr_expect_eq(number_at(total, "estimate/jobs"), 2);
    for (const char *const *key = WORDS("estimate/cpu_seconds", "estimate/disk_bytes"); *key; key++)
        cr_expect_float_eq(number_at(total, *key), number_at(first, *key) + number_at(second, *key), 1e-9);
    cr_expect_float_eq(number_at(total, "estimate/wall_seconds"), number_at(second, "estimate/wall_seconds"), 1e-9);
    EXPECT_SAYING(422, "/parameters/~1time~1end/1", POST(ada, text("%s [1, -1]}}", start), "/sweeps/check"));
    EXPECT_SAYING(200, json("'valid':false"), POST(ada, text("%s [1, -1]}}", start), "/sweeps/check?lenient=1"));
    cr_expect_eq(count_at(GET(ada, "/jobs"), "jobs"), 0);
}
