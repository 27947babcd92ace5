/* The life of a job. */
#include "tests/api/lab.h"

LAB_TEST(jobs, a_job_gives_what_the_command_line_gives) {
    START();
    const char *job = basin_job(1, ", 'name': '<b>Bäsin</b>'");
    const Reply *made = EXPECT(201, POST(ada, job, "/jobs"));
    const char *id = text_at(made, "id");
    cr_expect_str_eq(reply_header(made, "Location"), text("/api/v1/jobs/%s", id));

    const Reply *done = await_end(&ada, id);
    cr_assert_str_eq(text_at(done, "status"), "succeeded");
    cr_expect_str_eq(text_at(done, "name"), "<b>Bäsin</b>");
    cr_expect_str_eq(text_at(done, "owner"), "ada");
    cr_expect(number_at(done, "progress") == 1 && number_at(done, "frames") == 3 && number_at(done, "starts") == 1);
    cr_expect(strcmp(text_at(done, "created_at"), text_at(done, "started_at")) <= 0);
    cr_expect(strcmp(text_at(done, "started_at"), text_at(done, "finished_at")) <= 0);
    cr_expect(json_equal(at(done, "summary"), GET(ada, "/jobs/%s/summary.json", id)->json));
    cr_expect_null(at(GET(ada, "/jobs/%s/request.json", id), "model/gravity"));
    cr_expect_eq(number_at(GET(ada, "/jobs/%s/job.json", id), "model/gravity"), 9.81);
    expect_same_results(result_folder(id), run_undisturbed(job));
}

LAB_TEST(jobs, a_bad_job_gets_every_fault_and_queues_nothing) {
    START();
    const char *bad = json("{'model': {'type': 'sgn', 'gravty': 9}, 'grid': {'x': {'min': 0, 'max': 1, 'cells': -4}},"
                           " 'initial': {'surface': '1 +'}, 'time': {'end': 1}}");
    for (const char *const *path = WORDS("/jobs", "/jobs/check", "/jobs/preview"); *path; path++) {
        const Reply *refusal = EXPECT(422, POST(ada, bad, "%s", *path));
        for (const char *const *pointer = WORDS("/model/gravty", "/grid/x/cells", "/initial/surface"); *pointer;
             pointer++)
            EXPECT_SAYING(422, json("'pointer':'%s'", *pointer), refusal);
        EXPECT(422, POST(ada, "", "%s", *path));
        EXPECT(422, POST(ada, "[]", "%s", *path));
    }
    cr_expect(json_is_false(at(EXPECT(200, POST(ada, bad, "/jobs/check?lenient=1")), "valid")));
    const Reply *comma = EXPECT(422, POST(ada, "{\n  \"time\": {\"end\": 1,}\n}", "/jobs"));
    cr_expect(number_at(comma, "errors/0/line") == 2 && number_at(comma, "errors/0/column") >= 20);
    cr_expect_eq(count_at(GET(ada, "/jobs"), "jobs"), 0);
}

LAB_TEST(jobs, a_job_from_a_windows_editor_reads_the_same) {
    START();
    const char *job = text("\r\n%s\r\n", flume_job(1, ""));
    const Reply *plain = EXPECT(200, POST(ada, job, "/jobs/check"));
    cr_expect(json_equal(POST(ada, text("\xEF\xBB\xBF%s", job), "/jobs/check")->json, plain->json));
    char wide[2048] = "\xFF\xFE";
    for (size_t i = 0; job[i]; i++) wide[2 + 2 * i] = job[i];
    cr_expect(json_equal(SEND(ada, .path = "/jobs/check", .body = wide, .body_size = 2 + 2 * strlen(job))->json,
                         plain->json));
}

LAB_TEST(jobs, every_example_passes_the_check) {
    START();
    const Reply *list = EXPECT(200, GET(nobody, "/examples"));
    cr_assert_gt(count_at(list, "examples"), 0);
    for (size_t i = 0; i < count_at(list, "examples"); i++)
        EXPECT(200,
               POST(ada, EXPECT(200, GET(nobody, "/examples/%s", text_at(list, text("examples/%zu/id", i))))->body.data,
                    "/jobs/check"));
}

LAB_TEST(jobs, an_idempotency_key_makes_one_job) {
    START();
    Request request = {.path = "/jobs", .body = flume_job(1, ""), .headers = WORDS("Idempotency-Key: run 7")};
    const char *id = text_at(EXPECT(201, client_send(&ada, &request)), "id");
    daemon_stop(&lab, SIGKILL);
    START();
    cr_expect_str_eq(text_at(EXPECT(201, client_send(&ada, &request)), "id"), id);
    cr_expect_str_neq(text_at(EXPECT(201, client_send(&bob, &request)), "id"), id);
    request.body = flume_job(2, "");
    EXPECT_SAYING(409, "different request", client_send(&ada, &request));
    cr_expect_eq(count_at(GET(ada, "/jobs"), "jobs"), 1);
}

static const char *names_in(const Reply *page) {
    const char *names = "";
    for (size_t i = 0; i < count_at(EXPECT(200, page), "jobs"); i++)
        names = text("%s%s", names, text_at(page, text("jobs/%zu/name", i)));
    return names;
}

LAB_TEST(jobs, lists_are_newest_first_with_pages_and_filters) {
    START();
    run_to_success(&ada, flume_job(1, ", 'name': 'a'"));
    EXPECT(200, PATCH(bob, json("{'shared': true}"), "/jobs/%s", run_to_success(&bob, flume_job(1, ", 'name': 'b'"))));
    run_to_success(&bob, flume_job(1, ", 'name': 'private'"));
    const char *endless = submit(&ada, endless_job());
    EXPECT(200, PATCH(ada, json("{'name': 'C%%'}"), "/jobs/%s", endless));
    EXPECT(200, POST(ada, "", "/jobs/%s/cancel", endless));
    run_to_success(&ada, flume_job(1, ", 'name': 'd'"));

    const Reply *first = GET(ada, "/jobs?limit=2"),
                *second = GET(ada, "/jobs?limit=2&cursor=%s", text_at(first, "next"));
    cr_expect_str_eq(names_in(first), "dC%");
    cr_expect_str_eq(names_in(second), "ba");
    cr_expect(json_is_null(at(second, "next")));
    const char *const filters[][2] = {{"status=succeeded", "dba"},
                                      {"status=failed,cancelled", "C%"},
                                      {"owner=bob", "b"},
                                      {"model=ikw", ""},
                                      {"q=c%25", "C%"},
                                      {"q=%25", "C%"},
                                      {"q='%20OR%201--", ""},
                                      {"q=&status=", "dC%ba"}};
    for (size_t i = 0; i < sizeof filters / sizeof *filters; i++)
        cr_expect_str_eq(names_in(GET(ada, "/jobs?%s", filters[i][0])), filters[i][1]);
    for (const char *const *query = WORDS("status=done", "limit=0", "limit=x", "cursor=1.5", "stat=failed"); *query;
         query++)
        EXPECT(400, GET(ada, "/jobs?%s", *query));
}

LAB_TEST(jobs, cancel_keeps_results_and_delete_removes_them) {
    START("--cores", "1");
    const char *running = submit(&ada, endless_job()), *waiting = submit(&ada, flume_job(1, ""));
    await_frames(&ada, running, 2);
    const Reply *seen = GET(ada, "/jobs/%s?wait=0.05", running);
    cr_expect(strcmp(text_at(seen, "status"), "running") == 0 && number_at(seen, "progress") > 0 &&
              number_at(seen, "time_left") > 0);
    cr_expect_eq(number_at(GET(ada, "/jobs/%s", waiting), "queue_position"), 1);
    EXPECT_SAYING(404, "no frames yet", GET(ada, "/jobs/%s/frames/0/h", waiting));
    EXPECT(200, GET(ada, "/jobs/%s/job.json", waiting));
    EXPECT(409, POST(ada, "", "/jobs/%s/continue", running));

    cr_expect_str_eq(text_at(EXPECT(200, POST(ada, "", "/jobs/%s/cancel", waiting)), "status"), "cancelled");
    EXPECT(200, POST(ada, "", "/jobs/%s/cancel", running));
    cr_expect_str_eq(text_at(await_end(&ada, running), "status"), "cancelled");
    cr_expect_eq(worker_of(running), 0);
    EXPECT(200, GET(ada, "/jobs/%s/export.csv?frame=1", running));
    cr_expect_eq(number_at(GET(ada, "/jobs/%s", waiting), "starts"), 0);

    EXPECT(200, POST(ada, "", "/jobs/%s/continue", running));
    EXPECT(200, POST(ada, "", "/jobs/%s/continue", waiting));
    WAIT_FOR(worker_of(running));
    EXPECT(204, DELETE(ada, "/jobs/%s", running));
    EXPECT(404, GET(ada, "/jobs/%s", running));
    cr_expect(!path_exists(result_folder(running)));
    cr_expect_null(strstr(run_command(WORDS("ls", daemon_path(&lab, "cache").text), NULL).out, running));
    cr_expect_str_eq(text_at(await_end(&ada, waiting), "status"), "succeeded");
    EXPECT(409, POST(ada, "", "/jobs/%s/cancel", waiting));
    EXPECT(204, DELETE(ada, "/jobs/%s", waiting));
    const Reply *me = GET(ada, "/session");
    cr_expect(number_at(me, "user/usage/disk_bytes") == 0 && number_at(me, "user/usage/queued_jobs") == 0);
}

LAB_TEST(jobs, a_continued_job_equals_one_that_ran_through) {
    START();
    const char *id = run_to_success(&ada, basin_job(1.2, ""));
    EXPECT_SAYING(422, "/end", POST(ada, "", "/jobs/%s/continue", id));
    EXPECT_SAYING(422, "1.2 s", POST(ada, json("{'end': 1}"), "/jobs/%s/continue", id));
    EXPECT(200, POST(ada, json("{'end': 3}"), "/jobs/%s/continue", id));
    const Reply *done = await_end(&ada, id);
    cr_expect(number_at(done, "end_time") == 3 && number_at(done, "frames") == 7 &&
              number_at(done, "summary/time") == 3);
    expect_same_results(result_folder(id), run_undisturbed(basin_job(3, "")));
}

LAB_TEST(jobs, a_run_that_goes_wrong_fails_with_its_cause) {
    START();
    const char *id = submit(
        &ada, json("{'model': {'type': 'ikw', 'lambda': 1e6, 'bubble_radius': 0.001, 'void_fraction': 0.01},"
                   " 'grid': {'x': {'min': 0, 'max': 0.1, 'cells': 50}}, 'initial': {'pressure': "
                   "101325}, 'time': {'end': 1e-3},"
                   " 'boundaries': {'x': [{'type': 'pressure', 'pressure': 't < 2.5e-4 ? 101325 : 1e14'}, 'wall']}}"));
    const Reply *done = await_end(&ada, id);
    cr_assert_str_eq(text_at(done, "status"), "failed", "%s", done->body.data);
    cr_expect(*text_at(done, "error") && number_at(done, "starts") == 1);
    cr_expect_str_eq(text_at(done, "error"), text_at(done, "summary/error"));
    EXPECT(200, GET(ada, "/jobs/%s/frames/1/pressure", id));
}

LAB_TEST(jobs, ranks_run_through_mpirun_with_the_same_result) {
    START();
    const char *job = text("%s", basin_job(1, "")), *threads = strstr(job, "\"threads\"");
    const char *on_two = text("%.*s\"ranks\": 2, %s", (int)(threads - job), job, threads);
    if (!json_is_true(at(GET(ada, "/server"), "mpi"))) {
        EXPECT_SAYING(422, "undular-mpi is not installed", POST(ada, on_two, "/jobs"));
        return;
    }
    const char *id = run_to_success(&ada, on_two);
    cr_expect_eq(number_at(GET(ada, "/jobs/%s", id), "summary/ranks"), 2);
    expect_same_results(result_folder(id), run_undisturbed(job));

    EXPECT(200, POST(ada, json("{'end': 1e4}"), "/jobs/%s/continue", id));
    await_frames(&ada, id, 5);
    EXPECT(200, POST(ada, "", "/jobs/%s/cancel", id));
    cr_expect_str_eq(text_at(await_end(&ada, id), "summary/status"), "stopped");
    cr_expect_eq(worker_of(id), 0);
}

/* In processor time, which other work on the machine hardly changes. Each value takes far longer than a cell's step. */
LAB_TEST(jobs, the_estimate_counts_gauges_and_is_remembered) {
    START();
    const char *gauges = "{'x': 1}";
    for (int i = 1; i < 1000; i++) gauges = text("%s, {'x': %g}", gauges, 1 + i * 0.01);
    const char *start = "{'model': {'type': 'sgn', 'lambda': 200}, 'grid': {'x': {'min': 0, 'max': 20, 'cells': 80}},"
                        " 'initial': {'surface': 1}, 'time': {'end': 1000}, 'output': {'gauge_interval': 0.01";
    const char *plain = json("%s}}", start), *gauged = json("%s, 'gauges': [%s]}}", start, gauges);
    double seconds = number_at(EXPECT(200, POST(ada, gauged, "/jobs/check")), "estimate/cpu_seconds");
    cr_expect_gt(seconds, 3 * number_at(EXPECT(200, POST(ada, plain, "/jobs/check")), "estimate/cpu_seconds"));
    daemon_stop(&lab, SIGTERM);
    START();
    cr_expect_eq(number_at(POST(ada, gauged, "/jobs/check"), "estimate/cpu_seconds"), seconds);

    const char *file = text("%s/sweep.json", lab.home.text);
    const char *sweep = json("{'job': %s, 'parameters': {'/model/gravity': [9, 10, 11]}}", plain);
    cr_assert(file_write(file, sweep, strlen(sweep), NULL));
    Outcome checked =
        run_command(WORDS("env", text("UNDULAR_CACHE=%s", lab.home.text), program_under_test(), "check", file), NULL);
    cr_expect(checked.status == 0 && strstr(checked.out, "jobs     3\n"), "%s%s", checked.out, checked.errors);
}
