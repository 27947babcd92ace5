/* Nothing is lost: kills, stops, power cuts and backups. */
#include "server/worker/lock.h"
#include "server/worker/worker.h"
#include "tests/api/lab.h"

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

LAB_TEST(recovery, a_worker_keeps_its_lock_through_checkpoints) {
    START_CHECKPOINTING();
    const char *id = submit(&ada, endless_job());
    WAIT_FOR(strstr(GET(ada, "/jobs/%s/log", id)->body.data, "Checkpoint at"));
    cr_expect(worker_of(id));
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

/* strace records every write, sync and rename, and sync_order.py works out what a power cut would have left. */
LAB_TEST(recovery, nothing_is_called_succeeded_before_it_is_on_the_disk) {
    const char *trace = text("%s/trace", lab.home.text);
    if (run_command(WORDS("strace", "-o", trace, "true"), NULL).status != 0) cr_skip_test("this needs ptrace");
    lab.wrapper = WORDS("env", "ASAN_OPTIONS=detect_leaks=0", "strace", "-D", "-f", "-y", "-qq", "-s", "600", "-o",
                        trace, "-e", "trace=%file,write,pwrite64,ftruncate,fsync,fdatasync,syncfs,sendto,sendmsg");
    START("--request-log", "off");
    const char *file = text_at(EXPECT(201, POST(ada, "x,bed\n0,-2\n20,-1\n", "/files")), "id");
    const char *id = run_to_success(
        &ada,
        json("{'model': {'type': 'sgn', 'bed': {'file': '%s'}}, 'grid': {'x': {'min': 0, 'max': 20, 'cells': 40}},"
             " 'initial': {'surface': '0.1 * exp(-x^2)'}, 'time': {'end': 1}, 'verify': true,"
             " 'output': {'frames': 2, 'gauges': [{'x': 1}]}}",
             file));
    EXPECT(200, POST(ada, json("{'end': 2}"), "/jobs/%s/continue", id));
    EXPECT_SAYING(200, json("'status':'succeeded'"), await_end(&ada, id));
    run_to_success(&ada, small_job(2, 0.5, 0.002, "")); /* so many files that the whole file system is synced */
    cr_assert_eq(daemon_stop(&lab, SIGTERM), 0);
    Outcome replay = run_command(WORDS("/usr/bin/python3", "tests/api/sync_order.py", trace, lab.data.text), NULL);
    cr_assert_eq(replay.status, 0, "%s", replay.errors);
    cr_expect_str_eq(replay.out, "3 checkpoints, 3 summaries, 3 replies\n");
    lab.wrapper = NULL;
}

LAB_TEST(recovery, a_chunk_that_a_power_cut_emptied_is_computed_again) {
    START();
    const char *id = run_to_success(&ada, flume_job(1, ""));
    cr_assert_eq(truncate(text("%s/fields.zarr/u/0.0", result_folder(id)), 0), 0);
    EXPECT(200, POST(ada, json("{'end': 2}"), "/jobs/%s/continue", id));
    EXPECT_SAYING(200, json("'status':'succeeded'"), await_end(&ada, id));
    expect_same_results(result_folder(id), run_undisturbed(flume_job(2, "")));
}

/* A worker that starts with SIGTERM pending leaves after one batch of steps, as under the shortest of time limits. */
LAB_TEST(recovery, a_verification_outlasts_any_number_of_evictions) {
    static const char EVICT[] = "kill -TERM $$ && exec \"$@\"";
    const char *job = small_job(2, 12, 12, ", 'verify': true"), *reference = run_undisturbed(job);
    const char *folder = text("%s/evicted", lab.home.text), *file = text("%s.json", reference);
    const char *plain = text("%s/plain.json", lab.home.text), *unverified = small_job(2, 12, 12, "");
    cr_assert(file_write(plain, unverified, strlen(unverified), NULL));
    cr_assert_eq(run_command(WORDS("undular", "run", plain, "--out", folder), NULL).status, 0);
    int starts = 0;
    Outcome run;
    do {
        run = run_command(WORDS("env", "--block-signal=TERM", "bash", "-c", EVICT, "evict", program_under_test(), "run",
                                file, "--out", folder, "--resume"),
                          NULL);
        cr_assert_lt(++starts, 100, "the estimate gets nowhere");
    } while (run.status == WORKER_STOPPED);
    cr_assert_eq(run.status, 0, "%s", run.errors);
    cr_expect_gt(starts, 2);
    json_t *ours = json_read_file(text("%s/summary.json", folder), NULL);
    json_t *theirs = json_read_file(text("%s/summary.json", reference), NULL);
    cr_expect(json_equal(json_object_get(ours, "error_estimate"), json_object_get(theirs, "error_estimate")));
    cr_expect_not(path_exists(text("%s/checkpoint/verify", folder)));
    json_decref(ours);
    json_decref(theirs);
}
