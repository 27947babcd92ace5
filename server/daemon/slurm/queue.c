#include "server/daemon/slurm/queue.h"

#include "server/base/clock.h"
#include "server/base/files.h"
#include "server/base/memory.h"
#include "server/daemon/slurm/command.h"

#include <ctype.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The last answer of squeue for some clusters. */
typedef struct Listing {
    char clusters[SLURM_NAMES];
    double asked_at;
    bool answered;
    SlurmReply reply;
    struct Listing *next;
} Listing;

static Listing *listings;
static pthread_mutex_t listings_lock = PTHREAD_MUTEX_INITIALIZER;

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
    bool exceeds_partition;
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
        job.exceeds_partition = REASONS[i].exceeds_partition;
    }
    snprintf(job.state.detail, sizeof job.state.detail, show_reason ? "Slurm job %lld %s (%s)." : "Slurm job %lld %s.",
             id, words, reason);
    return job;
}

/* [[DAYS-]HOURS:]MINUTES:SECONDS, or NaN for a word such as "infinite". */
static double seconds_of(const char *duration) {
    if (!isdigit((unsigned char)*duration)) return NAN;
    double days = 0, seconds = 0;
    char *rest = (char *)duration;
    if (duration[strspn(duration, "0123456789")] == '-') days = (double)strtol(duration, &rest, 10), rest++;
    do seconds = 60 * seconds + (double)strtol(rest, &rest, 10);
    while (*rest++ == ':');
    return 86400 * days + seconds;
}

static const char *next_line(const char *line) {
    line = strchrnul(line, '\n');
    return line + (*line == '\n');
}

static void search(const char *lines, const char *name, long long id, SlurmJob *job) {
    for (const char *line = lines; *line; line = next_line(line)) {
        char state[40], listed_name[100], cluster[SLURM_NAMES], partitions[SLURM_NAMES], limit[40], reason[200] = "",
                                                                                                    *rest;
        long long listed_id = strtoll(line, &rest, 10);
        if (id && listed_id != id) continue;
        if (sscanf(rest, "|%39[^|\n]|%99[^|\n]|%199[^|\n]|%199[^|\n]|%39[^|\n]|%199[^\n]", state, listed_name, cluster,
                   partitions, limit, reason) < 5 ||
            strcmp(listed_name, name) != 0)
            continue;
        SlurmJob listed = interpret(listed_id, state, reason);
        snprintf(listed.cluster, sizeof listed.cluster, "%s", cluster);
        snprintf(listed.partitions, sizeof listed.partitions, "%s", partitions);
        listed.time_limit = seconds_of(limit);
        if (id || listed.state.phase == TASK_PENDING || listed.state.phase == TASK_RUNNING) *job = listed;
    }
}

static Listing *listing_of(const char *clusters) {
    Listing **link = &listings;
    while (*link && strcmp((*link)->clusters, clusters) != 0) link = &(*link)->next;
    if (!*link) {
        *link = allocate(1, sizeof **link);
        (*link)->asked_at = -1;
        snprintf((*link)->clusters, sizeof(*link)->clusters, "%s", clusters);
    }
    return *link;
}

bool slurm_find(const char *clusters, const char *name, long long id, double since, SlurmJob *job) {
    static const char *const SQUEUE[] = {
        "squeue",     "--me",
        "--all",      "--states=all",
        "--noheader", "--Format=JobID:|,State:|,Name:|,Cluster:|,Partition:|,TimeLimit:|,Reason:",
        NULL};
    *job = (SlurmJob){0};
    pthread_mutex_lock(&listings_lock);
    Listing *listing = listing_of(clusters);
    if (listing->asked_at < since) {
        buffer_free(&listing->reply.output);
        listing->asked_at = clock_steady();
        listing->answered = slurm_command_on(clusters, SQUEUE, &listing->reply);
    }
    bool answered = listing->answered;
    if (answered)
        search(listing->reply.output.data, name, id, job);
    else
        snprintf(job->state.detail, sizeof job->state.detail, "Slurm does not answer: %.350s",
                 listing->reply.error_text);
    pthread_mutex_unlock(&listings_lock);
    return answered;
}

/* Slurm gives the reason of whichever partition it tried last, so with several it proves nothing. A partition with
 * no nodes is one that is being serviced. */
bool slurm_never_fits(const char *clusters, const SlurmJob *job, int cores) {
    Path which = path_format("--partition=%s", job->partitions);
    SlurmReply reply;
    bool may_fit = !slurm_command_on(
        clusters, (const char *[]){"sinfo", "--noheader", "--format=%R|%l|%C", which.text, NULL}, &reply);
    for (const char *line = reply.output.data; *line; line = next_line(line)) {
        char limit[40], total[20];
        if (sscanf(line, "%*[^|\n]|%39[^|\n]|%*[^/\n]/%*[^/\n]/%*[^/\n]/%19[0-9]", limit, total) != 2) continue;
        long held = strtol(total, NULL, 10);
        may_fit |=
            held == 0 || (strchr(job->partitions, ',') && cores <= held && !(job->time_limit > seconds_of(limit)));
    }
    buffer_free(&reply.output);
    return !may_fit;
}
