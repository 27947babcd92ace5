/* Who runs next. Each user has a queue of their own, in order of submission. The turn goes to the user with the fewest
 * cores in use, and among equals to the one who has waited longest. Not thread-safe. */
#ifndef SERVER_DAEMON_SCHEDULER_QUEUE_H
#define SERVER_DAEMON_SCHEDULER_QUEUE_H

#include "server/daemon/store/jobs.h"

typedef struct {
    int64_t number;
    Id id;
    Demand demand;
    double written_bytes; /* by its earlier starts */
    /* After the disk filled under it: how often that happened, what was free afterwards, and when to try again even
     * if no more has come free. */
    int full_disks;
    double free_bytes_then, retry_at;
} QueuedJob;

typedef struct UserQueue {
    int64_t owner;
    double most_cores; /* the user's quota; for the owner of the queue to keep fresh, as are the next two */
    const char *held;  /* why none of this user's jobs may start, or NULL */
    bool lacks_disk;   /* the same, for want of room for the first */
    QueuedJob *jobs;
    size_t count, capacity;
    int cores_used;
    uint64_t last_turn;
    struct UserQueue *next;
} UserQueue;

/* Set the two budgets and zero the rest. A remote job counts as one core and no memory. */
typedef struct {
    int cores;
    double memory_bytes;
    int cores_used;
    double memory_used;
    uint64_t turns;
    UserQueue *users;
} Queue;

typedef struct {
    int64_t owner;
    QueuedJob job;
    int threads, cores;
    double memory_bytes;
} Allocation;

void queue_add(Queue *queue, int64_t owner, const QueuedJob *job);
void queue_remove(Queue *queue, int64_t owner, int64_t number);
void queue_free(Queue *queue);

/* Takes the next job that may start now. If the turn is a job's that does not fit yet, cores are kept for
 * it, except from a job that should end within `idle_seconds`, before any running job does. */
bool queue_take(Queue *queue, double idle_seconds, Allocation *allocation);
Allocation queue_admit(Queue *queue, int64_t owner, const QueuedJob *job); /* out of turn, whatever the budget */
void queue_give_back(Queue *queue, const Allocation *allocation);

/* From 1, supposing that users take turns; 0 if the job is not waiting. `reason` gets why it waits. */
int64_t queue_position(const Queue *queue, int64_t owner, int64_t number, const char **reason);
int64_t queue_length(const Queue *queue);
int queue_cores_of(const Queue *queue, int64_t owner);

#endif
