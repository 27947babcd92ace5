/* Input files. */
#include "tests/api/lab.h"

#include <stdlib.h>

static const char PROFILE[] = "x,bed\r\n0,-2\r\n20,-1\r\n";

static const char *job_on(const char *file) {
    return json("{'model': {'type': 'sgn', 'bed': {'file': '%s'}}, 'grid': {'x': {'min': 0, 'max': 20, 'cells': 40}},"
                " 'initial': {'surface': 0}, 'time': {'end': 1}, 'output': {'frames': 2}}",
                file);
}

LAB_TEST(files, a_job_keeps_its_file_after_the_upload_is_deleted) {
    START("--cores", "1");
    const Reply *made = EXPECT(201, POST(ada, PROFILE, "/files?name=my%%20beach.csv"));
    const char *file = text_at(made, "id"), *stored = text("%s/files/%s", lab.data.text, file);
    cr_expect_str_eq(text_at(made, "name"), "my beach.csv");
    cr_expect(number_at(made, "bytes") == strlen(PROFILE) && number_at(made, "description/rows") == 2);
    cr_expect_str_eq(GET(ada, "/files/%s/content", file)->body.data, PROFILE);
    cr_expect_eq(number_at(GET(ada, "/files/%s/table", file), "columns/1/values/1"), -1);

    const char *blocker = submit(&ada, endless_job()), *id = submit(&ada, job_on(file));
    EXPECT(204, DELETE(ada, "/files/%s", file));
    EXPECT(404, GET(ada, "/files/%s", file));
    EXPECT(204, DELETE(ada, "/jobs/%s", blocker));
    cr_assert_str_eq(text_at(await_end(&ada, id), "status"), "succeeded");
    const Reply *section = EXPECT(200, GET(ada, "/jobs/%s/section.csv?field=h&from=1&to=10&points=2", id));
    cr_expect_float_eq(strtod(strrchr(section->body.data, ',') + 1, NULL), 1.5, 1e-6);

    daemon_stop(&lab, SIGTERM);
    START();
    cr_expect(!path_exists(stored));
    EXPECT(200, POST(ada, json("{'end': 2}"), "/jobs/%s/continue", id));
    cr_expect_eq(number_at(await_end(&ada, id), "summary/time"), 2);
    cr_expect_str_eq(GET(ada, "/jobs/%s/inputs/%s", id, file)->body.data, PROFILE);
}

LAB_TEST(files, a_job_can_name_only_uploads_that_its_user_may_read) {
    START();
    const char *file = text_at(EXPECT(201, POST(ada, PROFILE, "/files")), "id"),
               *on_disk = text("%s/bed.csv", lab.home.text);
    cr_assert(file_write(on_disk, PROFILE, strlen(PROFILE), NULL));
    const char *own_url = text("%s/api/v1/health", lab.url);
    for (const char *const *name = WORDS(file, on_disk, "../../bed.csv", text("../files/%s", file), own_url); *name;
         name++)
        for (const char *const *path = WORDS("/jobs", "/jobs/check", "/jobs/preview"); *path; path++)
            EXPECT_SAYING(422, "no uploaded file", POST(bob, job_on(*name), "%s", *path));
    EXPECT_SAYING(422, "no uploaded file",
                  POST(bob,
                       json("{'job': %s, 'parameters': {'/model/bed/file': ['%s', '%s']}}", job_on("x"), file, on_disk),
                       "/sweeps"));
    cr_expect_null(strstr(GET(ada, "/metrics")->body.data, "/health"));

    EXPECT(200, PATCH(ada, json("{'shared': true}"), "/files/%s", file));
    run_to_success(&bob, job_on(file));
}

LAB_TEST(files, unreadable_and_oversized_uploads) {
    START("--max-upload", "1k");
    const Reply *junk = EXPECT(201, POST(ada, "\x89HDF\r\n\x1a\n and then nothing of the kind", "/files"));
    cr_expect(*text_at(junk, "description/error") && !strstr(junk->body.data, lab.data.text));
    cr_expect_null(strstr(EXPECT_SAYING(422, "/model/bed", POST(ada, job_on(text_at(junk, "id")), "/jobs"))->body.data,
                          lab.data.text));
    EXPECT(422, GET(ada, "/files/%s/table", text_at(junk, "id")));
    EXPECT_SAYING(400, "empty", POST(ada, "", "/files"));
    EXPECT_SAYING(413, "1000 bytes", POST(ada, text("%1001d", 1), "/files"));
    EXPECT(413, SEND(ada, .path = "/files", .body = text("%5000d", 1), .headers = WORDS("Transfer-Encoding: chunked")));
    cr_expect_eq(count_at(GET(ada, "/files"), "files"), 1);
    WAIT_FOR(tree_bytes(text("%s/cache", lab.data.text)) == 0);
}

LAB_TEST(files, a_clone_uses_the_jobs_own_copy) {
    START("--cores", "1");
    const char *file = text_at(EXPECT(201, POST(ada, PROFILE, "/files")), "id"),
               *id = run_to_success(&ada, job_on(file));
    EXPECT(422, POST(bob, job_on(file), "/jobs"));
    EXPECT(200, PATCH(ada, json("{'shared': true}"), "/jobs/%s", id));
    EXPECT(200, POST(bob, job_on(file), "/jobs/check"));
    EXPECT(404, GET(bob, "/files/%s", file));

    EXPECT(204, DELETE(ada, "/files/%s", file));
    cr_assert_not(path_exists(text("%s/files/%s", lab.data.text, file)));
    EXPECT(200, POST(bob, job_on(file), "/jobs/preview"));
    const char *own = run_to_success(&ada, GET(ada, "/jobs/%s/job.json", id)->body.data);
    expect_same_results(result_folder(own), result_folder(id));
    EXPECT(204, DELETE(ada, "/jobs/%s", own));

    /* The clone is still waiting when the last copy goes. */
    const char *blocker = submit(&bob, endless_job()), *clone = submit(&bob, job_on(file));
    EXPECT(204, DELETE(ada, "/jobs/%s", id));
    EXPECT(422, POST(ada, job_on(file), "/jobs"));
    EXPECT(204, DELETE(bob, "/jobs/%s", blocker));
    EXPECT_SAYING(200, json("'status':'succeeded'"), await_end(&bob, clone));
    cr_expect_str_eq(GET(bob, "/jobs/%s/inputs/%s", clone, file)->body.data, PROFILE);
    EXPECT(204, DELETE(bob, "/jobs/%s", clone));
    cr_expect_not(path_exists(text("%s/files/%s", lab.data.text, file)));
}
