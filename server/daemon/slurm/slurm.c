/* The Slurm back end. Nothing about a task is stored: its Slurm job is named after its folder, and a
 * restarted daemon finds it by that name. While Slurm does not answer, a task stays as it was last seen. */
#include "server/base/clock.h"
#include "server/base/files.h"
#include "server/base/memory.h"
#include "server/base/size.h"
#include "server/daemon/scheduler/backend.h"
#include "server/daemon/slurm/queue.h"
#include "server/daemon/slurm/submit.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>
#include <zlib.h>

typedef struct {
    Backend backend; /* first, so that its address is this struct's */
    const SlurmSettings *settings;
} SlurmBackend;

typedef enum { KEEP_GOING, STOP_GENTLY, STOP_BY_FORCE } Stop;

typedef struct {
    const SlurmSettings *settings;
    const Launch *launch;
    char name[100];
    long long id;     /* 0 until Slurm has the job */
    double looked_at; /* no earlier listing has news of it */
    double next_look;
    Stop wanted, sent;
    TaskState state;
} Task;

static bool has_ended(const Task *task) { return task->state.phase == TASK_ENDED || task->state.phase == TASK_EVICTED; }

static void set_state(Task *task, TaskPhase phase, const char *lead, const char *cause) {
    task->state.phase = phase;
    snprintf(task->state.detail, sizeof task->state.detail, "%s%.340s", lead, cause);
}

/* A plain scancel drops a pending job, and sends a running one SIGTERM, then SIGKILL after KillWait. */
static bool cancel(long long id, bool force) {
    char number[24];
    snprintf(number, sizeof number, "%lld", id);
    SlurmReply reply;
    bool heard =
        slurm_command((const char *[]){"scancel", force ? "--signal=KILL" : "--quiet", number, NULL}, -1, &reply);
    buffer_free(&reply.output);
    return heard || !reply.transient;
}

/* Slurm accepts a job larger than its partition, and would keep it pending for ever. */
static void refuse_if_too_large(Task *task) {
    SlurmJob job;
    if (!slurm_find(task->name, task->id, clock_steady(), &job) || !job.id) return;
    if (job.state.phase == TASK_PENDING) task->state = job.state;
    if (!job.never_fits || !cancel(task->id, false)) return;
    const Launch *launch = task->launch;
    task->state.phase = TASK_ENDED;
    snprintf(task->state.detail, sizeof task->state.detail, "%.280s It asked for %d ranks of %d threads, and about %s.",
             job.state.detail, launch->ranks, launch->threads, size_text(launch->memory_bytes).text);
}

static void find_or_submit(Task *task, int lock) {
    SlurmJob job;
    SlurmReply reply;
    if (!slurm_find(task->name, 0, clock_steady(), &job)) {
        task->state = job.state;
    } else if (job.id) {
        task->id = job.id;
        task->state = job.state;
    } else if (task->wanted != KEEP_GOING) {
        set_state(task, TASK_EVICTED, "It was stopped before Slurm took it.", "");
    } else if ((task->id = slurm_submit(task->settings, task->launch, task->name, lock, &reply))) {
        set_state(task, TASK_PENDING, "It is in Slurm's queue.", "");
        refuse_if_too_large(task);
    } else if (reply.transient) {
        set_state(task, TASK_PENDING, "Slurm cannot take the job yet: ", reply.error_text);
    } else {
        set_state(task, TASK_ENDED, "Slurm refused the job: ", reply.error_text);
    }
}

/* sbatch inherits the lock. So if a daemon dies while submitting, the next one waits until that sbatch has
 * ended, and then sees its job. On a file system without locks, the worker's own check is all there is. */
static void enter_queue(Task *task) {
    int lock = open(path_join(task->launch->folder, "slurm.lock").text, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (lock < 0) {
        set_state(task, TASK_ENDED, "Cannot write to the job's folder: ", strerror(errno));
        return;
    }
    if (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        set_state(task, TASK_PENDING, "It is being submitted to Slurm.", "");
    else
        find_or_submit(task, lock);
    close(lock);
}

static void follow(Task *task) {
    SlurmJob job;
    if (task->wanted > task->sent && cancel(task->id, task->wanted == STOP_BY_FORCE)) task->sent = task->wanted;
    if (!slurm_find(task->name, task->id, task->looked_at, &job))
        memcpy(task->state.detail, job.state.detail, sizeof job.state.detail);
    else if (job.id)
        task->state = job.state;
    else
        set_state(task, TASK_ENDED, "Slurm no longer lists the job.", "");
}

/* Someone is waiting for a task that is being stopped, so it is looked at more often. */
static void look(Task *task) {
    if (task->id)
        follow(task);
    else
        enter_queue(task);
    double interval = task->settings->poll_seconds;
    task->looked_at = clock_steady();
    task->next_look = task->looked_at + (task->wanted == KEEP_GOING ? interval : fmin(interval, 0.5));
}

static void *start(Backend *backend, const Launch *launch, char error[BACKEND_TEXT]) {
    Task *task = allocate(1, sizeof *task);
    *task = (Task){.settings = ((SlurmBackend *)backend)->settings, .launch = launch};
    /* The checksum tells this job from its twin in a copy of the data folder. */
    snprintf(task->name, sizeof task->name, "undular-%.64s-%08lx", launch->id,
             crc32(0, (const Bytef *)launch->folder, strlen(launch->folder)));
    look(task);
    if (!has_ended(task)) return task;
    memcpy(error, task->state.detail, BACKEND_TEXT);
    free(task);
    return NULL;
}

static void watch(void *handle, double seconds, TaskState *state) {
    Task *task = handle;
    if (!has_ended(task)) {
        double wait = fmin(seconds, task->next_look - clock_steady());
        if (wait > 0) usleep((useconds_t)ceil(1e6 * wait));
        if (clock_steady() >= task->next_look) look(task);
    }
    *state = task->state;
}

static void stop(void *handle, bool force) {
    Task *task = handle;
    Stop wanted = force ? STOP_BY_FORCE : STOP_GENTLY;
    if (wanted <= task->wanted || has_ended(task)) return;
    task->wanted = wanted;
    look(task);
}

Backend *slurm_backend(const SlurmSettings *settings, char error[BACKEND_TEXT]) {
    static SlurmBackend slurm = {
        .backend = {.name = "slurm", .remote = true, .start = start, .watch = watch, .stop = stop, .release = free}};
    SlurmReply reply;
    bool installed = slurm_command((const char *[]){"sbatch", "--version", NULL}, -1, &reply);
    buffer_free(&reply.output);
    if (!installed) {
        snprintf(error, BACKEND_TEXT, "Slurm's commands must work on this machine, but: %.340s", reply.error_text);
        return NULL;
    }
    slurm.settings = settings;
    return &slurm.backend;
}
