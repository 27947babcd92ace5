/* Random kills and full disks, round after round. Every job must end with the bits of an undisturbed run. */
#include "tests/api/lab.h"

#include <stdio.h>
#include <stdlib.h>

#define START_SOAK()                                                                                                   \
    START("--checkpoint-seconds", "0.01", "--max-crashes", "1000", "--max-evictions", "1000", "--min-free", margin)

enum { KINDS = 4, IN_FLIGHT = 3, DISK_BYTES = 40000000 };

typedef enum { KILL_WORKER, EVICT_WORKER, KILL_DAEMON, KILL_BOTH, FILL, FILL_AND_KILL, FAULTS } Fault;
static const char *const FAULT_NAMES[] = {"workers killed", "workers evicted", "daemons killed",
                                          "both killed",    "full disks",      "full disks with a restart"};

typedef struct {
    const char *id;
    int kind;
} Slot;

static Slot slots[IN_FLIGHT];
static const char *references[KINDS], *margin = "0";
static unsigned seed;
static int submitted, compared, starts;

static const char *job_of_kind(int kind) {
    if (kind == 0) return small_job(1, 200, 5, "");
    if (kind == 1) return small_job(2, 6.3, 0.5, ", 'verify': true");
    if (kind == 2)
        return json(
            "{'model': {'type': 'sgn', 'bed': 'x / 15 - 1 + 0.05 * sin(y)', 'manning': 0.02, 'breaking': true},"
            " 'grid': {'x': {'min': 0, 'max': 20, 'cells': 80}, 'y': {'min': 0, 'max': 10, 'cells': 40}},"
            " 'initial': {'surface': '0.2 * exp(-r^2 / 9)'}, 'time': {'end': 30}, 'resources': {'threads': 1},"
            " 'output': {'frames': 20, 'fields': ['surface', 'u', 'max_surface'], 'gauges': [{'x': 12, 'y': 5}]}}");
    return json(
        "{'model': {'type': 'ikw', 'bubble_radius': 0.001, 'void_fraction': 0.01, 'rest_pressure': 1e5},"
        " 'grid': {'x': {'min': 0, 'max': 1, 'cells': 400}}, 'time': {'end': 0.01}, 'resources': {'threads': 1},"
        " 'initial': {'pressure': '1e5 + 2e4 * exp(-x^2 / 0.01)'}, 'output': {'frames': 40, 'gauges': [{'x': 0.5}]}}");
}

static void expect_same_estimate(const Reply *job, const char *reference) {
    json_t *summary = json_read_file(text("%s/summary.json", reference), NULL);
    const json_t *estimate = json_object_get(summary, "error_estimate");
    cr_assert(!estimate || json_equal(estimate, at(job, "summary/error_estimate")), "%s", job->body.data);
    json_decref(summary);
}

static void compare_and_delete(Slot *slot, const Reply *job) {
    const char *reference = references[slot->kind], *folder = result_folder(slot->id);
    const char *log = GET(ada, "/jobs/%s/log", slot->id)->body.data;
    cr_assert_str_eq(text_at(job, "status"), "succeeded", "%s\n%s", text_at(job, "error"), log);
    Outcome same = run_command(WORDS("diff", "-rq", "-x", "summary.json", "-x", "progress.json", "-x", "log", "-x",
                                     "checkpoint", "-x", "job.json", "-x", "*.part", folder, reference),
                               NULL);
    cr_assert_eq(same.status, 0, "%s%s%s", same.out, same.errors, log);
    expect_same_estimate(job, reference);
    compared++;
    starts += (int)number_at(job, "starts");
    EXPECT(204, DELETE(ada, "/jobs/%s", slot->id));
    slot->id = NULL;
}

/* Replaces the jobs that have ended, and returns a running worker or 0. */
static pid_t tend_jobs(void) {
    pid_t worker = 0;
    for (Slot *slot = slots; slot < slots + IN_FLIGHT; slot++) {
        const Reply *job = slot->id ? EXPECT(200, GET(ada, "/jobs/%s", slot->id)) : NULL;
        if (job && *text_at(job, "finished_at")) compare_and_delete(slot, job);
        if (!slot->id) {
            slot->kind = submitted++ % KINDS;
            slot->id = text("%s", submit(&ada, job_of_kind(slot->kind)));
        }
        if (!worker) worker = worker_of(slot->id);
    }
    replies_free();
    return worker;
}

static void inflict(Fault fault, pid_t worker) {
    if (fault >= FILL) {
        fill_disk(rand_r(&seed) % 2 ? 0 : rand_r(&seed) % 300000);
        usleep(rand_r(&seed) % 150000);
    }
    if (fault == KILL_WORKER || fault == KILL_BOTH) kill(worker, SIGKILL);
    if (fault == EVICT_WORKER) kill(worker, SIGTERM);
    if (fault == KILL_DAEMON || fault == KILL_BOTH || fault == FILL_AND_KILL) {
        daemon_stop(&lab, SIGKILL);
        margin = rand_r(&seed) % 2 ? "0" : "2M";
        if (fault == FILL_AND_KILL) fill_disk(0);
        START_SOAK();
    }
    unfill_disk();
}

static int setting(const char *name, int fallback) {
    const char *value = getenv(name);
    return value ? (int)strtol(value, NULL, 10) : fallback;
}

Test(soak, every_result_is_an_undisturbed_runs, .fini = lab_remove) {
    int rounds = setting("ROUNDS", 1000), counts[FAULTS] = {0};
    seed = (unsigned)setting("SEED", 1);
    daemon_prepare(&lab);
    use_small_disk(DISK_BYTES);
    for (int kind = 0; kind < KINDS; kind++) references[kind] = run_undisturbed(job_of_kind(kind));
    START_SOAK();
    for (int round = 0; round < rounds; round++) {
        usleep(rand_r(&seed) % 40000);
        pid_t worker;
        WAIT_FOR((worker = tend_jobs()) || (usleep(15000), false));
        Fault fault = (Fault)(rand_r(&seed) % FAULTS);
        counts[fault]++;
        inflict(fault, worker);
    }
    for (Slot *slot = slots; slot < slots + IN_FLIGHT; slot++) compare_and_delete(slot, await_end(&ada, slot->id));
    cr_assert_eq(compared, submitted);
    cr_assert_eq(count_at(GET(ada, "/jobs"), "jobs"), 0);
    cr_assert_eq(daemon_stop(&lab, SIGTERM), 0);
    for (Fault fault = 0; fault < FAULTS; fault++) printf("%6d %s\n", counts[fault], FAULT_NAMES[fault]);
    printf("%6d jobs in %d starts, all identical to an undisturbed run\n", compared, starts);
}
