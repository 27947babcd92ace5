/* Data folders of other versions. */
#include "tests/api/lab.h"

#include <math.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>

static void run_sql(const char *sql) {
    sqlite3 *database;
    cr_assert(folder_create(lab.data.text, NULL));
    cr_assert_eq(sqlite3_open(text("%s/undular.db", lab.data.text), &database), SQLITE_OK);
    cr_assert_eq(sqlite3_exec(database, sql, NULL, NULL, NULL), SQLITE_OK, "%s", sqlite3_errmsg(database));
    sqlite3_close(database);
}

LAB_TEST(upgrades, a_newer_database_is_refused_untouched) {
    run_sql("PRAGMA journal_mode = WAL; CREATE TABLE novelties (x); PRAGMA user_version = 9999");
    const char *const *checksum = WORDS("sh", "-c", "cat \"$0\"/undular.db* | cksum", lab.data.text);
    Outcome before = run_command(checksum, NULL);
    Outcome outcomes[] = {COMMAND("serve", "--listen", "127.0.0.1:0"), COMMAND("user", "add", "cy"),
                          COMMAND("backup", text("%s/copy", lab.home.text))};
    for (int i = 0; i < 3; i++)
        cr_expect(outcomes[i].status == 1 && strstr(outcomes[i].errors, "version 9999"), "%s", outcomes[i].errors);
    Outcome after = run_command(checksum, NULL);
    cr_expect_str_eq(after.out, before.out);
}

/* The sample is never edited: it is what the first release left on users' disks. */
LAB_TEST(upgrades, a_database_of_version_1_still_serves) {
    Buffer dump = {0};
    cr_assert(file_read("tests/api/samples/database-1.sql", SIZE_MAX, &dump, NULL));
    run_sql(dump.data);
    Client owner = {.daemon = &lab};
    cr_assert_eq(sscanf(strstr(dump.data, "token und_"), "token %79s", owner.token), 1);
    buffer_free(&dump);
    daemon_start(&lab, WORDS("--cores", "1"));

    EXPECT_SAYING(200, json("'queued_jobs':50"),
                  SEND(nobody, .path = "/session", .body = json("{'name': 'sam', 'password': 'sample password'}"),
                       .headers = WORDS("X-Requested-With: test")));
    cr_expect_str_eq(text_at(GET(owner, "/files"), "files/0/name"), "bed.csv");
    cr_expect_eq(number_at(GET(owner, "/sweeps"), "sweeps/0/counts/succeeded"), 2);
    const Reply *jobs = GET(owner, "/jobs");
    cr_assert_eq(count_at(jobs, "jobs"), 4);
    cr_expect_str_eq(text_at(jobs, "jobs/1/status"), "cancelled");
    cr_expect_eq(number_at(jobs, "jobs/3/summary/lambda"), 75);
    cr_expect_str_eq(text_at(await_end(&owner, text_at(jobs, "jobs/0/id")), "status"), "succeeded"); /* it was queued */
}

/* Against what release 0.1.0 itself computed, to a fiftieth of the waves' amplitude of 1 cm. */
static void expect_gauge_of_release(const Client *owner, const char *id, const char *name) {
    Buffer expected = {0};
    cr_assert(file_read(text("%s/expected/%s.csv", lab.home.text, name), SIZE_MAX, &expected, NULL));
    char *ours = strchr(EXPECT(200, GET(*owner, "/jobs/%s/gauges.csv", id))->body.data, '\n');
    char *theirs = strchr(expected.data, '\n');
    for (; theirs[1]; ours = strchr(ours, '\n'), theirs = strchr(theirs, '\n')) {
        cr_assert(ours[1], "%s has too few rows", name);
        double lag = strtod(ours + 1, &ours) - strtod(theirs + 1, &theirs);
        double error = strtod(ours + 1, &ours) - strtod(theirs + 1, &theirs);
        cr_assert(fabs(lag) < 1e-9 && fabs(error) < 2e-4, "%s is off by %g s and %g m", name, lag, error);
    }
    buffer_free(&expected);
}

/* Release 0.1.0 wrote the sample, which is never edited. It has a finished job whose upload was deleted, one that the
 * daemon's stop interrupted, and one in the queue. */
LAB_TEST(upgrades, a_data_folder_of_the_first_release_opens_and_continues) {
    cr_assert_eq(
        run_command(WORDS("tar", "-xzof", "tests/api/samples/data-0.1.0.tar.gz", "-C", lab.home.text), NULL).status, 0);
    Client owner = {.daemon = &lab};
    cr_assert_eq(sscanf(run_command(WORDS("cat", text("%s/token", lab.home.text)), NULL).out, "%79s", owner.token), 1);
    daemon_start(&lab, WORDS("--cores", "1"));
    const Reply *jobs = EXPECT(200, GET(owner, "/jobs?sort=oldest"));
    cr_assert_eq(count_at(jobs, "jobs"), 3);
    const char *finished = text_at(jobs, "jobs/0/id");
    EXPECT(200, GET(owner, "/jobs/%s/export.nc", finished));
    run_to_success(&owner, GET(owner, "/jobs/%s/request.json", finished)->body.data);
    EXPECT(200, POST(owner, json("{'end': 20}"), "/jobs/%s/continue", finished));
    for (int i = 0; i < 3; i++) {
        const char *id = text_at(jobs, text("jobs/%d/id", i));
        const Reply *done = EXPECT_SAYING(200, json("'status':'succeeded'"), await_end(&owner, id));
        expect_gauge_of_release(&owner, id, text_at(done, "name"));
        if (i < 2) EXPECT_SAYING(200, "Resuming from", GET(owner, "/jobs/%s/log", id));
    }
}
