#include "server/daemon/scheduler/queue.h"

#include "server/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double ESTIMATE_MARGIN = 4; /* by which a job may outlast its estimate */

static UserQueue *find_user(const Queue *queue, int64_t owner) {
    UserQueue *user = queue->users;
    while (user && user->owner != owner) user = user->next;
    return user;
}

static UserQueue *open_user(Queue *queue, int64_t owner) {
    UserQueue **link = &queue->users;
    while (*link && (*link)->owner != owner) link = &(*link)->next;
    if (!*link) {
        *link = allocate(1, sizeof **link);
        **link = (UserQueue){.owner = owner, .most_cores = INFINITY};
    }
    return *link;
}

/* How many of the user's jobs are older. */
static size_t place_in(const UserQueue *user, int64_t number) {
    size_t low = 0, high = user->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (user->jobs[middle].number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool holds(const UserQueue *user, size_t place, int64_t number) {
    return place < user->count && user->jobs[place].number == number;
}

void queue_add(Queue *queue, int64_t owner, const QueuedJob *job) {
    UserQueue *user = open_user(queue, owner);
    if (user->count == user->capacity) {
        user->capacity = 2 * user->capacity + 8;
        user->jobs = reallocate(user->jobs, user->capacity, sizeof *job);
    }
    size_t place = place_in(user, job->number);
    memmove(user->jobs + place + 1, user->jobs + place, (user->count++ - place) * sizeof *job);
    user->jobs[place] = *job;
}

void queue_remove(Queue *queue, int64_t owner, int64_t number) {
    UserQueue *user = open_user(queue, owner);
    size_t place = place_in(user, number);
    if (holds(user, place, number))
        memmove(user->jobs + place, user->jobs + place + 1, (--user->count - place) * sizeof *user->jobs);
}

void queue_free(Queue *queue) {
    for (UserQueue *user; (user = queue->users); free(user)) {
        queue->users = user->next;
        free(user->jobs);
    }
}

static bool goes_before(const UserQueue *a, const UserQueue *b) {
    if (a->cores_used != b->cores_used) return a->cores_used < b->cores_used;
    if (a->last_turn != b->last_turn) return a->last_turn < b->last_turn;
    return a->jobs[0].number < b->jobs[0].number;
}

static bool is_waiting(const UserQueue *user) { return user->count && !user->held && !user->lacks_disk; }

/* A job that left its threads open splits its user's share of the machine with the jobs behind it, since
 * separate jobs use cores better than threads do. It settles for half of that rather than wait. */
static int flexible_threads(const Queue *queue, const UserQueue *user, int ranks) {
    int active = 0;
    for (const UserQueue *other = queue->users; other; other = other->next)
        active += is_waiting(other) || other->cores_used;
    double share = fmin(ceil((double)queue->cores / fmax(active, 1)), user->most_cores) - user->cores_used;
    int wanted = (int)fmin(user->jobs[0].demand.threads, fmax(1, floor(share / (double)user->count / ranks)));
    int spare = (queue->cores - queue->cores_used) / ranks;
    return spare < wanted && 2 * spare >= wanted ? spare : wanted;
}

static Allocation allocation_for(const Queue *queue, const UserQueue *user) {
    const Demand *demand = &user->jobs[0].demand;
    Allocation allocation = {.owner = user->owner, .job = user->jobs[0], .threads = demand->threads, .cores = 1};
    if (demand->remote) return allocation;
    if (demand->flexible) allocation.threads = flexible_threads(queue, user, demand->ranks);
    /* The budget or the quota may have shrunk since the job was accepted. */
    allocation.threads =
        (int)fmax(1, fmin(allocation.threads, floor(fmin(queue->cores, user->most_cores) / demand->ranks)));
    allocation.cores = allocation.threads * demand->ranks;
    allocation.memory_bytes = demand->memory_bytes;
    return allocation;
}

static bool is_within_quota(const Queue *queue, const UserQueue *user) {
    return !user->cores_used || user->cores_used + allocation_for(queue, user).cores <= user->most_cores;
}

static bool fits(const Queue *queue, const Allocation *allocation) {
    return !queue->cores_used || (queue->cores_used + allocation->cores <= queue->cores &&
                                  queue->memory_used + allocation->memory_bytes <= queue->memory_bytes);
}

static void charge(Queue *queue, const Allocation *allocation, int sign) {
    open_user(queue, allocation->owner)->cores_used += sign * allocation->cores;
    queue->cores_used += sign * allocation->cores;
    queue->memory_used += sign * allocation->memory_bytes;
}

/* Only for users with nothing running, so that a long queue gains nothing by it. */
static bool can_backfill(const Queue *queue, const UserQueue *user, double idle_seconds) {
    Allocation allocation = allocation_for(queue, user);
    return !user->cores_used && fits(queue, &allocation) &&
           ESTIMATE_MARGIN * allocation.job.demand.cpu_seconds / allocation.cores + 1 < idle_seconds;
}

bool queue_take(Queue *queue, double idle_seconds, Allocation *allocation) {
    UserQueue *turn = NULL, *quick = NULL;
    for (UserQueue *user = queue->users; user; user = user->next) {
        if (!is_waiting(user) || !is_within_quota(queue, user)) continue;
        if (!turn || goes_before(user, turn)) turn = user;
        if (can_backfill(queue, user, idle_seconds) && (!quick || goes_before(user, quick))) quick = user;
    }
    if (!turn) return false;
    *allocation = allocation_for(queue, turn);
    if (!fits(queue, allocation)) {
        if (!(turn = quick)) return false;
        *allocation = allocation_for(queue, turn);
    }
    turn->last_turn = ++queue->turns;
    queue_remove(queue, allocation->owner, allocation->job.number);
    charge(queue, allocation, 1);
    return true;
}

Allocation queue_admit(Queue *queue, int64_t owner, const QueuedJob *job) {
    Allocation allocation = {.owner = owner, .job = *job, .threads = job->demand.threads, .cores = 1};
    charge(queue, &allocation, 1);
    return allocation;
}

void queue_give_back(Queue *queue, const Allocation *allocation) { charge(queue, allocation, -1); }

static const char *reason_to_wait(const Queue *queue, const UserQueue *user, int64_t position) {
    if (user->held) return user->held;
    if (user->lacks_disk) return "free space on the server's disk";
    if (!is_within_quota(queue, user)) return "its owner's quota of cores";
    if (position > 1) return "its turn";
    return queue->memory_used + allocation_for(queue, user).memory_bytes > queue->memory_bytes ? "memory"
                                                                                               : "free cores";
}

int64_t queue_position(const Queue *queue, int64_t owner, int64_t number, const char **reason) {
    const UserQueue *own = find_user(queue, owner);
    size_t place = own ? place_in(own, number) : 0, ahead = place;
    if (!own || !holds(own, place, number)) return 0;
    for (const UserQueue *user = queue->users; user; user = user->next) {
        if (user == own || !is_waiting(user)) continue;
        size_t turns = place + goes_before(user, own);
        ahead += turns < user->count ? turns : user->count;
    }
    *reason = reason_to_wait(queue, own, (int64_t)ahead + 1);
    return (int64_t)ahead + 1;
}

int64_t queue_length(const Queue *queue) {
    size_t length = 0;
    for (const UserQueue *user = queue->users; user; user = user->next) length += user->count;
    return (int64_t)length;
}

int queue_cores_of(const Queue *queue, int64_t owner) {
    const UserQueue *user = find_user(queue, owner);
    return user ? user->cores_used : 0;
}
