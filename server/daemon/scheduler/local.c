/* Workers on this machine. One whose daemon dies is told by the kernel to checkpoint and leave, so a new
 * daemon has nothing to adopt: it only waits for the result folder's lock. */
#include "server/base/clock.h"
#include "server/base/memory.h"
#include "server/base/process.h"
#include "server/daemon/scheduler/backend.h"
#include "server/worker/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MOST_ARGUMENTS = 40,
    /* A rebuild or an upgrade takes the program away for a moment, which must not fail the whole queue. */
    SPAWN_SECONDS = 30
};

typedef struct {
    const Launch *launch;
    Process process;
    double spawn_until; /* 0 once there is no more to try */
} LocalTask;

static int stop_signal(const Launch *launch) { return launch->ranks > 1 ? SIGUSR1 : SIGTERM; }

static bool spawn(LocalTask *task, Error *error) {
    const Launch *launch = task->launch;
    const char *arguments[MOST_ARGUMENTS] = {0};
    char ranks[16];
    int count = 0;
    if (launch->ranks > 1) {
        snprintf(ranks, sizeof ranks, "%d", launch->ranks);
        /* Binding would leave each rank one core, and the budget of cores is the scheduler's business. */
        const char *mpirun[] = {"mpirun", "-n", ranks, "--bind-to", "none", "--oversubscribe"};
        for (size_t i = 0; i < sizeof mpirun / sizeof *mpirun; i++) arguments[count++] = mpirun[i];
        if (geteuid() == 0) arguments[count++] = "--allow-run-as-root";
    }
    arguments[count++] = launch->program;
    for (const char *const *next = launch->arguments; *next && count < MOST_ARGUMENTS - 1; next++)
        arguments[count++] = *next;

    int log = open(launch->log, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (log < 0) return FAIL_ERRNO(error, "cannot write the job's log");
    ProcessPlan plan = {
        .arguments = arguments, .input = -1, .output = log, .errors = log, .orphan_signal = stop_signal(launch)};
    bool started = process_start(&plan, &task->process, error);
    close(log);
    return started;
}

static void *start(Backend *backend, const Launch *launch, char message[BACKEND_TEXT]) {
    (void)backend, (void)message;
    LocalTask *task = allocate(1, sizeof *task);
    task->launch = launch;
    if (!worker_is_running(launch->result, NULL)) task->spawn_until = clock_steady() + SPAWN_SECONDS;
    return task;
}

/* Returns whether the worker runs. */
static bool try_spawn(LocalTask *task, double seconds, TaskState *state) {
    Error error;
    if (spawn(task, &error)) {
        task->spawn_until = 0;
        return true;
    }
    if (!error_is_full_disk(&error) && clock_steady() < task->spawn_until) {
        usleep((useconds_t)(seconds * 1e6));
    } else {
        *state = (TaskState){.phase = TASK_ENDED, .refused = true};
        snprintf(state->detail, sizeof state->detail, "never ran: %.300s", error.message);
    }
    return false;
}

static void watch(void *handle, double seconds, TaskState *state) {
    LocalTask *task = handle;
    Process *process = &task->process;
    *state = (TaskState){.phase = TASK_RUNNING};
    if (task->spawn_until > 0 && !try_spawn(task, seconds, state)) return;
    if (process->id && !process_wait(process, seconds)) return;
    /* An earlier daemon's worker, or the ranks of an mpirun that was killed. */
    if (worker_is_running(task->launch->result, NULL)) {
        usleep(10000);
        return;
    }
    int status = !process->id ? WORKER_BUSY : WIFEXITED(process->status) ? WEXITSTATUS(process->status) : -1;
    state->phase = status == WORKER_STOPPED || status == WORKER_BUSY ? TASK_EVICTED : TASK_ENDED;
    state->refused = status == WORKER_BAD_INPUT;
    if (state->phase == TASK_ENDED) process_describe_end(process, state->detail, sizeof state->detail);
}

static void stop(void *handle, bool force) {
    LocalTask *task = handle;
    task->spawn_until = 0;
    /* On SIGTERM mpirun kills its ranks, which on SIGKILL it could not. */
    int hard_signal = task->launch->ranks > 1 ? SIGTERM : SIGKILL;
    process_signal(&task->process, force ? hard_signal : stop_signal(task->launch));
}

Backend *local_backend(void) {
    static Backend backend = {.name = "local", .start = start, .watch = watch, .stop = stop, .release = free};
    return &backend;
}
