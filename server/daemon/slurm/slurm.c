/* The Slurm back end. A task's Slurm job is named after its folder, and a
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

/* A job that stops fitting later than this has met a change for maintenance, and waits for its end. */
static const double FIT_KNOWN_SECONDS = 180;

typedef enum { KEEP_GOING, STOP_GENTLY, STOP_BY_FORCE } Stop;

typedef struct {
    const SlurmSettings *settings;
    const Launch *launch;
    char name[100];
    long long id;              /* 0 until Slurm has the job */
    char cluster[SLURM_NAMES]; /* that has it, or "" for the local one */
    double submitted_at;       /* 0 once it is known to fit, or if an earlier daemon submitted it */
    double looked_at;          /* no earlier listing has news of it */
    double next_look;
    Stop wanted, sent;
    TaskState state;
} Task;

static bool has_ended(const Task *task) { return task->state.phase >= TASK_ENDED; }

static void set_state(Task *task, TaskPhase phase, const char *lead, const char *cause) {
    task->state.phase = phase;
    snprintf(task->state.detail, sizeof task->state.detail, "%s%.340s", lead, cause);
}

/* A plain scancel drops a pending job, and sends a running one SIGTERM, then SIGKILL after KillWait. */
static bool cancel(const Task *task, bool force) {
    char number[24];
    snprintf(number, sizeof number, "%lld", task->id);
    SlurmReply reply;
    bool heard = slurm_command_on(
        task->cluster, (const char *[]){"scancel", force ? "--signal=KILL" : "--quiet", number, NULL}, &reply);
    buffer_free(&reply.output);
    return heard || !reply.transient;
}

/* Slurm accepts a job larger than its partition, and would keep it pending for ever. */
static void reject_if_too_large(Task *task, const SlurmJob *job) {
    const Launch *launch = task->launch;
    if (!job->exceeds_partition || task->submitted_at == 0 || clock_steady() > task->submitted_at + FIT_KNOWN_SECONDS)
        return;
    if (!slurm_never_fits(task->cluster, job, launch->ranks * launch->threads)) {
        task->submitted_at = 0;
    } else if (cancel(task, false)) {
        task->state.phase = TASK_REJECTED;
        snprintf(task->state.detail, sizeof task->state.detail,
                 "%.280s It asked for %d ranks of %d threads, and about %s.", job->state.detail, launch->ranks,
                 launch->threads, size_text(launch->memory_bytes).text);
    }
}

static void follow(Task *task) {
    SlurmJob job;
    if (task->wanted > task->sent && cancel(task, task->wanted == STOP_BY_FORCE)) task->sent = task->wanted;
    if (!slurm_find(task->cluster, task->name, task->id, task->looked_at, &job)) {
        memcpy(task->state.detail, job.state.detail, sizeof job.state.detail);
    } else if (job.id) {
        task->state = job.state;
        reject_if_too_large(task, &job);
    } else {
        set_state(task, TASK_ENDED, "Slurm no longer lists the job.", "");
    }
}

static Path cluster_note(const Task *task) { return path_join(task->launch->folder, "slurm.cluster"); }

/* The note is for a site whose sbatch picks the cluster by itself, and for settings that have changed since. */
static Path clusters_to_search(const Task *task) {
    Path clusters = slurm_clusters(task->settings);
    Buffer noted = {0};
    if (file_read(cluster_note(task).text, SLURM_NAMES, &noted, NULL) && noted.size &&
        strcmp(clusters.text, "all") != 0 &&
        !strstr(path_format(",%s,", clusters.text).text, path_format(",%s,", noted.data).text))
        clusters = path_format("%s%s%s", noted.data, *clusters.text ? "," : "", clusters.text);
    buffer_free(&noted);
    return clusters;
}

static void submit(Task *task, int lock) {
    SlurmReply reply;
    if (!(task->id = slurm_submit(task->settings, task->launch, task->name, lock, task->cluster, &reply))) {
        if (reply.transient)
            set_state(task, TASK_PENDING, "Slurm cannot take the job yet: ", reply.error_text);
        else
            set_state(task, TASK_REJECTED, "Slurm refused the job: ", reply.error_text);
        return;
    }
    if (*task->cluster) file_replace(cluster_note(task).text, task->cluster, strlen(task->cluster), NULL);
    task->submitted_at = task->looked_at = clock_steady();
    set_state(task, TASK_PENDING, "It is in Slurm's queue.", "");
    SlurmJob job;
    if (!slurm_find(task->cluster, task->name, task->id, task->looked_at, &job) || !job.id ||
        job.state.phase != TASK_PENDING)
        return;
    task->state = job.state;
    reject_if_too_large(task, &job);
}

static void find_or_submit(Task *task, int lock) {
    Path clusters = clusters_to_search(task);
    SlurmJob job;
    if (!slurm_find(clusters.text, task->name, 0, clock_steady(), &job)) {
        task->state = job.state;
    } else if (job.id) {
        task->id = job.id;
        task->state = job.state;
        if (*clusters.text) memcpy(task->cluster, job.cluster, sizeof task->cluster);
    } else if (task->wanted != KEEP_GOING) {
        set_state(task, TASK_EVICTED, "It was stopped before Slurm took it.", "");
    } else {
        submit(task, lock);
    }
}

/* sbatch inherits the lock. So if a daemon dies while submitting, the next one waits until that sbatch has
 * ended, and then sees its job. On a file system without locks, the worker's own check is all there is. */
static void enter_queue(Task *task) {
    int lock = open(path_join(task->launch->folder, "slurm.lock").text, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (lock < 0) {
        Error error;
        error_set_errno(&error, "Cannot write to the job's folder");
        set_state(task, TASK_REJECTED, "", error.message);
        return;
    }
    if (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        set_state(task, TASK_PENDING, "It is being submitted to Slurm.", "");
    else
        find_or_submit(task, lock);
    close(lock);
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
