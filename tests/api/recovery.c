/* Nothing is lost: kills, stops, a full disk, backups and versions. */
#include "server/worker/lock.h"
#include "tests/api/lab.h"

#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>

#define START_CHECKPOINTING() START("--checkpoint-seconds", "0.01", "--max-crashes", "100")

enum { KILLS = 30, KINDS = 3, MOST_JOBS = 1000 };

typedef struct {
    const char *ids[MOST_JOBS];
    int count;
} Batch;

static const char *job_of_kind(int kind) {
    return kind == 0 ? small_job(1, 1500, 5, "") : small_job(2, kind == 1 ? 80 : 121, 4, "");
}

static void add_job(Batch *batch) {
    cr_assert_lt(batch->count, MOST_JOBS);
    batch->ids[batch->count] = submit(&ada, job_of_kind(batch->count % KINDS));
    batch->count++;
}

/* Keeps the queue fed, so that every kill finds work however fast the machine is. */
static pid_t find_worker(Batch *batch, bool checkpointed, unsigned *seed) {
    if (number_at(GET(ada, "/session"), "user/usage/queued_jobs") < 3) add_job(batch);
    for (int i = 0, first = rand_r(seed) % batch->count; i < batch->count; i++) {
        const char *id = batch->ids[(first + i) % batch->count];
        pid_t worker = worker_of(id);
        if (worker && (!checkpointed || path_exists(text("%s/checkpoint/latest.json", result_folder(id)))))
            return worker;
    }
    return 0;
}

LAB_TEST(recovery, thirty_random_kills_lose_double_and_change_nothing) {
    const char *chosen = getenv("SEED");
    unsigned seed = chosen ? (unsigned)strtoul(chosen, NULL, 10) : 1;
    static Batch batch;
    START_CHECKPOINTING();
    for (int kills = 0; kills < KILLS; kills++) {
        int victim = rand_r(&seed) % 4;
        usleep(rand_r(&seed) % 200000);
        unsigned choice = rand_r(&seed); /* apart, so that the time spent waiting does not shift the sequence */
        pid_t worker;
        WAIT_FOR((worker = find_worker(&batch, kills % 2, &choice)));
        if (victim != 0) kill(worker, SIGKILL);
        if (victim > 1) continue;
        if (rand_r(&seed) % 3 == 0) add_job(&batch); /* acknowledged just before the kill */
        daemon_stop(&lab, SIGKILL);
        START_CHECKPOINTING();
    }

    const char *references[KINDS];
    for (int kind = 0; kind < KINDS; kind++) references[kind] = run_undisturbed(job_of_kind(kind));
    int restarts = 0, resumed = 0;
    for (int i = 0; i < batch.count; i++) {
        restarts +=
            (int)number_at(EXPECT_SAYING(200, json("'status':'succeeded'"), await_end(&ada, batch.ids[i])), "starts") -
            1;
        resumed += strstr(GET(ada, "/jobs/%s/log", batch.ids[i])->body.data, "Resuming from") != NULL;
        expect_same_results(result_folder(batch.ids[i]), references[i % KINDS]);
    }
    cr_expect_eq(count_at(GET(ada, "/jobs?limit=1000"), "jobs"), (size_t)batch.count);
    cr_expect(restarts >= KILLS / 2 && resumed > 0, "the kills missed: %d restarts, %d jobs resumed", restarts,
              resumed);
    cr_log_info("%d jobs, %d restarts, %d jobs resumed from a checkpoint", batch.count, restarts, resumed);
}

LAB_TEST(recovery, a_worker_checkpoints_when_the_daemon_stops_or_dies) {
    START("--checkpoint-seconds", "1e5");
    const char *id = submit(&ada, endless_job());
    for (int round = 1; round <= 2; round++) {
        await_frames(&ada, id, (int)number_at(GET(ada, "/jobs/%s", id), "frames") + 2);
        cr_assert_eq(daemon_stop(&lab, round == 1 ? SIGTERM : SIGKILL), round == 1 ? 0 : -1);
        if (round == 1) cr_expect_eq(worker_of(id), 0);
        WAIT_FOR(!worker_of(id));
        json_t *summary = json_read_file(text("%s/summary.json", result_folder(id)), NULL);
        cr_assert_str_eq(json_string_at(summary, "status", ""), "stopped");
        const char *line = text("Resuming from t = %g s", json_number_at(summary, "time", 0));
        json_decref(summary);
        START("--checkpoint-seconds", "1e5");
        WAIT_FOR(strstr(GET(ada, "/jobs/%s/log", id)->body.data, line));
    }
}

LAB_TEST(recovery, no_second_worker_starts_while_the_first_lives) {
    START();
    const char *id = submit(&ada, endless_job());
    await_frames(&ada, id, 1);
    daemon_stop(&lab, SIGTERM);
    /* As a worker would that outlived its daemon. */
    Error error;
    cr_assert(lock_folder(result_folder(id), &error), "%s", error.message);
    START();
    WAIT_FOR(number_at(GET(ada, "/jobs/%s", id), "starts") == 2);
    cr_expect_eq(number_at(GET(ada, "/jobs/%s?wait=1", id), "starts"), 2);
    cr_expect_null(strstr(GET(ada, "/jobs/%s/log", id)->body.data, "Resuming"));
    worker_of(id); /* closing any descriptor of the file drops this process's lock */
    WAIT_FOR(strstr(GET(ada, "/jobs/%s/log", id)->body.data, "Resuming"));
}

LAB_TEST(recovery, a_job_that_keeps_crashing_fails_with_the_reason) {
    START("--max-crashes", "3");
    const char *id = submit(&ada, endless_job());
    for (pid_t killed = 0, worker, kills = 0; kills < 3; kills++) {
        WAIT_FOR((worker = worker_of(id)) && worker != killed);
        kill(killed = worker, SIGKILL);
    }
    const Reply *done = EXPECT_SAYING(200, "crashed 3 times", await_end(&ada, id));
    cr_expect(strcmp(text_at(done, "status"), "failed") == 0 && strstr(text_at(done, "error"), "signal 9"));
    EXPECT_SAYING(200, "\nundular_worker_crashes_total 3\n", GET(ada, "/metrics"));
    run_to_success(&ada, flume_job(1, ""));
}

LAB_TEST(recovery, jobs_outlast_a_moment_without_the_program) {
    const char *program = text("%s/undular", lab.home.text), *aside = text("%s.old", program);
    cr_assert_eq(run_command(WORDS("cp", program_under_test(), program), NULL).status, 0);
    setenv("UNDULAR", program, true);
    START();
    cr_assert_eq(rename(program, aside), 0);
    const char *id = submit(&ada, flume_job(1, ""));
    WAIT_FOR(*GET(ada, "/jobs/%s/log", id)->body.data);
    cr_expect_str_eq(text_at(GET(ada, "/jobs/%s?wait=0.3", id), "status"), "running");
    cr_assert_eq(rename(aside, program), 0);
    cr_expect_str_eq(text_at(await_end(&ada, id), "status"), "succeeded");
}

LAB_TEST(recovery, a_second_daemon_is_refused) {
    START();
    Outcome second = COMMAND("serve", "--listen", "127.0.0.1:0");
    cr_expect(second.status == 1 && strstr(second.errors, "another daemon"), "%s", second.errors);
    run_to_success(&ada, flume_job(1, ""));
}

LAB_TEST(recovery, a_full_disk_fails_the_job_and_the_daemon_carries_on) {
    enum { FILLER_BYTES = 9 << 20 };
    cr_assert(folder_create(lab.data.text, NULL));
    const char *small_disk = "mount -t tmpfs -o size=16m small \"$0\" && exec \"$@\"";
    if (run_command(WORDS("unshare", "-Urm", "sh", "-c", small_disk, lab.data.text, "true"), NULL).status != 0)
        cr_skip_test("this needs user namespaces, to mount a small disk");
    lab.wrapper = WORDS("unshare", "-Urm", "sh", "-c", small_disk, lab.data.text);
    daemon_start(&lab, WORDS("--welcome"));
    Client user = {.daemon = &lab};
    cr_assert_eq(sscanf(strstr(lab.greeting, "Bearer"), "Bearer %79[^\"]", user.token), 1);

    Buffer filler = {0};
    memset(buffer_extend(&filler, FILLER_BYTES), 0, FILLER_BYTES);
    const char *file =
        text_at(EXPECT(201, SEND(user, .path = "/files", .body = filler.data, .body_size = FILLER_BYTES)), "id");
    EXPECT(507, SEND(user, .path = "/files", .body = filler.data, .body_size = FILLER_BYTES));
    EXPECT(413, SEND(user, .path = "/files", .body = filler.data, .body_size = FILLER_BYTES,
                     .headers = WORDS("Transfer-Encoding: chunked")));
    const char *id = submit(&user, basin_job(45, "")); /* 9 MB of frames */
    const Reply *done = EXPECT_SAYING(200, "the disk is full", await_end(&user, id));
    cr_expect(strcmp(text_at(done, "status"), "failed") == 0 && !strstr(text_at(done, "error"), lab.data.text));

    /* Something else takes the last byte. */
    cr_assert_not(
        file_write(text("/proc/%d/root%s/filler", lab.process, lab.data.text), filler.data, FILLER_BYTES, NULL));
    buffer_free(&filler);
    EXPECT(200, GET(nobody, "/health"));
    EXPECT_SAYING(507, "the disk is full", POST(user, flume_job(1, ""), "/jobs"));
    EXPECT(200, PATCH(user, json("{'name': 'still works'}"), "/jobs/%s", id));

    EXPECT(204, DELETE(user, "/files/%s", file));
    EXPECT(200, POST(user, "", "/jobs/%s/continue", id));
    EXPECT_SAYING(200, json("'status':'succeeded'"), await_end(&user, id));
    lab.wrapper = NULL;
}

LAB_TEST(recovery, a_backup_taken_while_jobs_run_can_be_served) {
    START_CHECKPOINTING();
    const char *file = text_at(EXPECT(201, POST(ada, "1 2\n3 4\n", "/files")), "id"), *job = small_job(2, 150, 2, "");
    const char *finished = run_to_success(&ada, flume_job(1, "")), *ids[4];
    const Reply *gauges = EXPECT(200, GET(ada, "/jobs/%s/gauges.csv", finished));
    for (int i = 0; i < 4; i++) ids[i] = submit(&ada, job);
    await_frames(&ada, ids[0], 1);
    const char *copy = text("%s/copies/monday", lab.home.text);
    Outcome backup = COMMAND("backup", copy);
    cr_assert_eq(backup.status, 0, "%s", backup.errors);
    cr_expect_eq(COMMAND("backup", copy).status, 2);

    daemon_stop(&lab, SIGTERM);
    cr_assert(tree_remove(lab.data.text, NULL));
    lab.data = path_format("%s", copy);
    START();
    cr_expect_str_eq(GET(ada, "/files/%s/content", file)->body.data, "1 2\n3 4\n");
    cr_expect_str_eq(GET(ada, "/jobs/%s/gauges.csv", finished)->body.data, gauges->body.data);
    const char *reference = run_undisturbed(job);
    for (int i = 0; i < 4; i++) {
        EXPECT_SAYING(200, json("'status':'succeeded'"), await_end(&ada, ids[i]));
        expect_same_results(result_folder(ids[i]), reference);
    }
}

static void run_sql(const char *sql) {
    sqlite3 *database;
    cr_assert(folder_create(lab.data.text, NULL));
    cr_assert_eq(sqlite3_open(text("%s/undular.db", lab.data.text), &database), SQLITE_OK);
    cr_assert_eq(sqlite3_exec(database, sql, NULL, NULL, NULL), SQLITE_OK, "%s", sqlite3_errmsg(database));
    sqlite3_close(database);
}

LAB_TEST(recovery, a_newer_database_is_refused_untouched) {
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
LAB_TEST(recovery, a_database_of_version_1_still_serves) {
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
