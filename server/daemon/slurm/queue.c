#include "server/daemon/slurm/queue.h"

#include "server/base/clock.h"
#include "server/daemon/slurm/command.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static struct {
    pthread_mutex_t lock;
    double asked_at;
    bool answered;
    SlurmReply reply;
} listing = {.lock = PTHREAD_MUTEX_INITIALIZER, .asked_at = -1};

/* A state that is not listed here, such as COMPLETING, may still have processes, and counts as running. */
static const struct {
    const char *name;
    TaskPhase phase;
    const char *words;
} STATES[] = {
    {"PENDING", TASK_PENDING, NULL},
    {"CONFIGURING", TASK_PENDING, "is waiting for its nodes to start"},
    {"SUSPENDED", TASK_PENDING, "is suspended for another job"},
    {"STOPPED", TASK_PENDING, "was stopped by a signal"},
    {"REQUEUED", TASK_PENDING, "is going back into the queue"},
    {"REQUEUE_HOLD", TASK_PENDING, "is held"},
    {"RESV_DEL_HOLD", TASK_PENDING, "is held, as its reservation is gone"},
    {"CANCELLED", TASK_EVICTED, "was cancelled"},
    {"TIMEOUT", TASK_EVICTED, "reached its time limit"},
    {"PREEMPTED", TASK_EVICTED, "was preempted"},
    {"NODE_FAIL", TASK_EVICTED, "lost a node"},
    {"BOOT_FAIL", TASK_EVICTED, "had a node that did not start"},
    {"COMPLETED", TASK_ENDED, "ended"},
    {"FAILED", TASK_ENDED, "failed"},
    {"OUT_OF_MEMORY", TASK_ENDED, "ran out of memory"},
    {"DEADLINE", TASK_ENDED, "missed its deadline"},
};

/* Matched by their start, in this order. */
static const struct {
    const char *start, *words;
    bool never_fits;
} REASONS[] = {
    {"Resources", "is waiting for free cores or memory", false},
    {"Priority", "is waiting behind jobs of higher priority", false},
    {"ReqNodeNotAvail", "is waiting for nodes that are down or reserved", false},
    {"Nodes required", "is waiting for nodes that are down or reserved", false},
    {"NodeDown", "is waiting for nodes that are down or reserved", false},
    {"JobHeld", "is held", false},
    {"PartitionDown", "is waiting for its partition to open", false},
    {"PartitionInactive", "is waiting for its partition to open", false},
    {"PartitionConfig", "needs more than its partition has", true},
    {"PartitionTimeLimit", "needs more time than its partition allows", true},
    {"BadConstraints", "needs nodes that its partition lacks", true},
    {"QOS", "is held back by a limit of its quality of service", false},
    {"Assoc", "is held back by a limit of its account", false},
    {"", "is waiting to start", false},
};

static SlurmJob interpret(long long id, const char *state, const char *reason) {
    SlurmJob job = {.id = id, .state.phase = TASK_RUNNING};
    const char *words = "is running";
    for (size_t i = 0; i < COUNT(STATES); i++) {
        if (strcmp(state, STATES[i].name) != 0) continue;
        job.state.phase = STATES[i].phase;
        words = STATES[i].words;
    }
    bool show_reason = !words && strcmp(reason, "None") != 0;
    for (size_t i = 0; !words; i++) {
        if (strncmp(reason, REASONS[i].start, strlen(REASONS[i].start)) != 0) continue;
        words = REASONS[i].words;
        job.never_fits = REASONS[i].never_fits;
    }
    snprintf(job.state.detail, sizeof job.state.detail, show_reason ? "Slurm job %lld %s (%s)." : "Slurm job %lld %s.",
             id, words, reason);
    return job;
}

static void search(const char *lines, const char *name, long long id, SlurmJob *job) {
    for (const char *line = lines; *line; line = strchrnul(line, '\n'), line += *line == '\n') {
        char state[40], listed_name[100], reason[200] = "", *rest;
        long long listed_id = strtoll(line, &rest, 10);
        if (id && listed_id != id) continue;
        if (sscanf(rest, "|%39[^|\n]|%99[^|\n]|%199[^\n]", state, listed_name, reason) < 2) continue;
        if (strcmp(listed_name, name) != 0) continue;
        SlurmJob listed = interpret(listed_id, state, reason);
        if (id || listed.state.phase == TASK_PENDING || listed.state.phase == TASK_RUNNING) *job = listed;
    }
}

bool slurm_find(const char *name, long long id, double since, SlurmJob *job) {
    static const char *const SQUEUE[] = {
        "squeue", "--me", "--all", "--states=all", "--noheader", "--format=%i|%T|%j|%r", NULL};
    *job = (SlurmJob){0};
    pthread_mutex_lock(&listing.lock);
    if (listing.asked_at < since) {
        buffer_free(&listing.reply.output);
        listing.asked_at = clock_steady();
        listing.answered = slurm_command(SQUEUE, -1, &listing.reply);
    }
    bool answered = listing.answered;
    if (answered)
        search(listing.reply.output.data, name, id, job);
    else
        snprintf(job->state.detail, sizeof job->state.detail, "Slurm does not answer: %.350s",
                 listing.reply.error_text);
    pthread_mutex_unlock(&listing.lock);
    return answered;
}
