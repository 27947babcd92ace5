/* What becomes of results: archives, keeping, expiry, lists for tidying up, and departed users. */
#include "tests/api/lab.h"

static const char *unpack_archive(const char *id) {
    const Reply *reply = EXPECT(200, GET(ada, "/jobs/%s/archive.zip", id));
    const char *folder = text("%s/unpacked-%s", lab.home.text, id), *zip = text("%s.zip", folder);
    cr_assert(file_write(zip, reply->body.data, reply->body.size, NULL));
    Outcome unzip = run_command(WORDS("unzip", "-q", zip, "-d", folder), NULL);
    cr_assert_eq(unzip.status, 0, "%s%s", unzip.out, unzip.errors);
    return folder;
}

LAB_TEST(life_cycle, an_archive_is_the_whole_folder_and_resumes_elsewhere) {
    START();
    const char *file = text_at(EXPECT(201, POST(ada, "x,level\n0,1\n20,1.1\n", "/files")), "id");
    const char *id = run_to_success(
        &ada, json("{'name': 'A/b', 'model': {'type': 'sgn'}, 'grid': {'x': {'min': 0, 'max': 20, 'cells': 40}},"
                   " 'initial': {'surface': {'file': '%s'}}, 'time': {'end': 1}, 'output': {'gauges': [{'x': 1}]}}",
                   file));
    const char *folder = unpack_archive(id);
    Outcome compared = run_command(WORDS("diff", "-r", "-x", ".lock", folder, result_folder(id)), NULL);
    cr_expect_eq(compared.status, 0, "%s", compared.out);
    cr_expect_not_null(
        strstr(reply_header(GET(ada, "/jobs/%s/archive.zip", id), "Content-Disposition"), "\"A-b.zip\""));

    Outcome run = run_command(
        WORDS("undular", "run", text("%s/job.json", folder), "--out", folder, "--resume", "--end", "2"), NULL);
    cr_assert(run.status == 0 && strstr(run.errors, "Resuming from t = 1 s"), "%s", run.errors);
    EXPECT(200, POST(ada, json("{'end': 2}"), "/jobs/%s/continue", id));
    await_end(&ada, id);
    expect_same_results(folder, result_folder(id));
}

LAB_TEST(life_cycle, the_archive_of_a_running_job_resumes_too) {
    START("--cores", "1", "--checkpoint-seconds", "0.01");
    const char *job = basin_job(60, ""), *id = submit(&ada, job);
    WAIT_FOR(path_exists(text("%s/checkpoint/latest.json", result_folder(id))));
    const char *folder = unpack_archive(id);
    Outcome run = run_command(WORDS("undular", "run", text("%s/job.json", folder), "--out", folder, "--resume"), NULL);
    cr_assert_eq(run.status, 0, "%s", run.errors);
    EXPECT_SAYING(200, json("'status':'succeeded'"), await_end(&ada, id));
    expect_same_results(folder, result_folder(id));
}

LAB_TEST(life_cycle, only_ended_jobs_that_are_not_kept_expire) {
    START("--cores", "1");
    const char *kept = run_to_success(&ada, flume_job(1, "")), *old = run_to_success(&ada, flume_job(1, ""));
    const char *request = json("{'job': %s, 'parameters': {'/time/end': [0.5, 1]}}", flume_job(1, ""));
    const char *sweep = text_at(EXPECT(201, POST(ada, request, "/sweeps")), "id");
    EXPECT(200, GET(ada, "/sweeps/%s?wait=200", sweep));
    EXPECT_SAYING(200, json("'keep':true"), PATCH(ada, json("{'keep': true}"), "/jobs/%s", kept));
    EXPECT_SAYING(200, json("'keep':true"), PATCH(ada, json("{'keep': true}"), "/sweeps/%s", sweep));
    cr_expect(json_is_null(at(GET(ada, "/jobs/%s", old), "expires_at")));
    const char *running = submit(&ada, endless_job());
    EXPECT_SAYING(404, "no results yet", GET(ada, "/jobs/%s/archive.zip", submit(&ada, flume_job(1, ""))));

    daemon_stop(&lab, SIGTERM);
    START("--cores", "1", "--expire-days", "30");
    const Reply *job = EXPECT(200, GET(ada, "/jobs/%s", old));
    cr_expect_str_gt(text_at(job, "expires_at"), clock_timestamp(clock_unix() + 29 * 86400).text);
    cr_expect(json_is_null(at(GET(ada, "/jobs/%s", kept), "expires_at")));

    daemon_stop(&lab, SIGTERM);
    START("--cores", "1", "--expire-days", "1e-9");
    WAIT_FOR(!path_exists(result_folder(old)));
    EXPECT(404, GET(ada, "/jobs/%s", old));
    cr_expect_eq(count_at(GET(ada, "/jobs?keep=true"), "jobs"), 3);
    cr_expect_eq(count_at(GET(ada, "/jobs?keep=false"), "jobs"), 2);
    EXPECT(200, GET(ada, "/jobs/%s", running));
}

LAB_TEST(life_cycle, jobs_are_listed_by_size_and_age_page_by_page) {
    START();
    const char *medium = run_to_success(&ada, basin_job(1, "")), *small = run_to_success(&ada, flume_job(1, ""));
    const char *large = run_to_success(&ada, basin_job(3, ""));
    run_to_success(&bob, basin_job(4, ""));
    const char *const orders[][4] = {
        {"largest", large, medium, small}, {"oldest", medium, small, large}, {"newest", large, small, medium}};
    for (int order = 0; order < 3; order++) {
        const char *cursor = "";
        for (int i = 1; i <= 3; i++) {
            const Reply *page = EXPECT(200, GET(ada, "/jobs?sort=%s&limit=1&cursor=%s", orders[order][0], cursor));
            cr_expect_str_eq(text_at(page, "jobs/0/id"), orders[order][i], "%s, %d", orders[order][0], i);
            cursor = text_at(page, "next");
        }
        cr_expect_str_empty(cursor);
    }
    cr_expect_eq(count_at(GET(ada, "/jobs?older_than=0&sort=largest&status=succeeded"), "jobs"), 3);
    cr_expect_eq(count_at(GET(ada, "/jobs?sort=largest&status=failed"), "jobs"), 0);
    cr_expect_eq(count_at(EXPECT(200, GET(ada, "/jobs?older_than=1")), "jobs"), 0);
    EXPECT_SAYING(400, "newest, oldest or largest", GET(ada, "/jobs?sort=size"));
    EXPECT(400, GET(ada, "/jobs?cursor=x"));
}

LAB_TEST(life_cycle, an_admin_frees_a_departed_users_space_and_sees_none_of_it) {
    START();
    const char *file = text_at(EXPECT(201, POST(ada, "1 2\n3 4\n", "/files")), "id");
    const char *shared = run_to_success(&ada, flume_job(1, "")), *others = run_to_success(&bob, flume_job(1, ""));
    const char *secret = run_to_success(&ada, flume_job(1, ", 'name': 'secret'")),
               *running = submit(&ada, endless_job());
    EXPECT(200, PATCH(ada, json("{'shared': true}"), "/jobs/%s", shared));
    await_frames(&ada, running, 1);
    EXPECT_SAYING(409, "Disable ada first", DELETE(admin, "/users/ada/data"));
    cr_expect_eq(COMMAND("user", "purge", "ada").status, 2);
    EXPECT(200, PATCH(admin, json("{'disabled': true}"), "/users/ada"));
    EXPECT(400, DELETE(admin, "/users/ada/data?spare_shared=yes"));

    const Reply *freed = EXPECT(200, DELETE(admin, "/users/ada/data?spare_shared=true"));
    cr_expect(number_at(freed, "jobs") == 2 && number_at(freed, "files") == 1 && number_at(freed, "disk_bytes") > 0);
    cr_expect(!path_exists(result_folder(secret)) && !path_exists(result_folder(running)));
    cr_expect_not(path_exists(text("%s/files/%s", lab.data.text, file)));
    EXPECT(200, GET(bob, "/jobs/%s/gauges.csv", shared));

    Outcome purged = COMMAND("user", "purge", "ada");
    cr_expect_str_eq(purged.out, "Deleted 1 jobs and 0 files.\n");
    cr_expect_not(path_exists(result_folder(shared)));
    cr_expect_eq(number_at(GET(admin, "/users/ada"), "usage/disk_bytes"), 0);
    EXPECT(200, GET(bob, "/jobs/%s/gauges.csv", others));
}
