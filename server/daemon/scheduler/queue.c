#include "server/daemon/scheduler/queue.h"

#include "server/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double ESTIMATE_MARGIN = 4; /* by which a job may outlast its estimate */

static Lane *find_lane(const Queue *queue, int64_t user) {
    Lane *lane = queue->lanes;
    while (lane && lane->user != user) lane = lane->next;
    return lane;
}

static Lane *open_lane(Queue *queue, int64_t user) {
    Lane **link = &queue->lanes;
    while (*link && (*link)->user != user) link = &(*link)->next;
    if (!*link) {
        *link = allocate(1, sizeof **link);
        **link = (Lane){.user = user, .most_cores = INFINITY};
    }
    return *link;
}

/* How many of the lane's jobs are older. */
static size_t place_in(const Lane *lane, int64_t number) {
    size_t low = 0, high = lane->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (lane->jobs[middle].number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool holds(const Lane *lane, size_t place, int64_t number) {
    return place < lane->count && lane->jobs[place].number == number;
}

void queue_add(Queue *queue, int64_t user, const Waiting *job) {
    Lane *lane = open_lane(queue, user);
    if (lane->count == lane->capacity) {
        lane->capacity = 2 * lane->capacity + 8;
        lane->jobs = reallocate(lane->jobs, lane->capacity, sizeof *job);
    }
    size_t place = place_in(lane, job->number);
    memmove(lane->jobs + place + 1, lane->jobs + place, (lane->count++ - place) * sizeof *job);
    lane->jobs[place] = *job;
}

void queue_remove(Queue *queue, int64_t user, int64_t number) {
    Lane *lane = open_lane(queue, user);
    size_t place = place_in(lane, number);
    if (holds(lane, place, number))
        memmove(lane->jobs + place, lane->jobs + place + 1, (--lane->count - place) * sizeof *lane->jobs);
}

void queue_free(Queue *queue) {
    for (Lane *lane; (lane = queue->lanes); free(lane)) {
        queue->lanes = lane->next;
        free(lane->jobs);
    }
}

static bool goes_before(const Lane *a, const Lane *b) {
    if (a->cores_used != b->cores_used) return a->cores_used < b->cores_used;
    if (a->last_turn != b->last_turn) return a->last_turn < b->last_turn;
    return a->jobs[0].number < b->jobs[0].number;
}

static bool is_waiting(const Lane *lane) { return lane->count && !lane->held; }

/* A job that left its threads open splits its user's share of the machine with the jobs behind it, since
 * separate jobs use cores better than threads do. It settles for half of that rather than wait. */
static int flexible_threads(const Queue *queue, const Lane *lane, int ranks) {
    int users = 0;
    for (const Lane *other = queue->lanes; other; other = other->next) users += is_waiting(other) || other->cores_used;
    double share = fmin(ceil((double)queue->cores / fmax(users, 1)), lane->most_cores) - lane->cores_used;
    int wanted = (int)fmin(lane->jobs[0].demand.threads, fmax(1, floor(share / (double)lane->count / ranks)));
    int spare = (queue->cores - queue->cores_used) / ranks;
    return spare < wanted && 2 * spare >= wanted ? spare : wanted;
}

static Grant grant_for(const Queue *queue, const Lane *lane) {
    const Demand *demand = &lane->jobs[0].demand;
    Grant grant = {.user = lane->user, .job = lane->jobs[0], .threads = demand->threads, .cores = 1};
    if (demand->remote) return grant;
    if (demand->flexible) grant.threads = flexible_threads(queue, lane, demand->ranks);
    /* The budget or the quota may have shrunk since the job was accepted. */
    grant.threads = (int)fmax(1, fmin(grant.threads, floor(fmin(queue->cores, lane->most_cores) / demand->ranks)));
    grant.cores = grant.threads * demand->ranks;
    grant.memory_bytes = demand->memory_bytes;
    return grant;
}

static bool is_within_quota(const Queue *queue, const Lane *lane) {
    return !lane->cores_used || lane->cores_used + grant_for(queue, lane).cores <= lane->most_cores;
}

static bool fits(const Queue *queue, const Grant *grant) {
    return !queue->cores_used || (queue->cores_used + grant->cores <= queue->cores &&
                                  queue->memory_used + grant->memory_bytes <= queue->memory_bytes);
}

static void charge(Queue *queue, const Grant *grant, int sign) {
    open_lane(queue, grant->user)->cores_used += sign * grant->cores;
    queue->cores_used += sign * grant->cores;
    queue->memory_used += sign * grant->memory_bytes;
}

/* Only for users with nothing running, so that a long queue gains nothing by it. */
static bool can_slip_in(const Queue *queue, const Lane *lane, double idle_seconds) {
    Grant grant = grant_for(queue, lane);
    return !lane->cores_used && fits(queue, &grant) &&
           ESTIMATE_MARGIN * grant.job.demand.cpu_seconds / grant.cores + 1 < idle_seconds;
}

bool queue_take(Queue *queue, double idle_seconds, Grant *grant) {
    Lane *turn = NULL, *quick = NULL;
    for (Lane *lane = queue->lanes; lane; lane = lane->next) {
        if (!is_waiting(lane) || !is_within_quota(queue, lane)) continue;
        if (!turn || goes_before(lane, turn)) turn = lane;
        if (can_slip_in(queue, lane, idle_seconds) && (!quick || goes_before(lane, quick))) quick = lane;
    }
    if (!turn) return false;
    *grant = grant_for(queue, turn);
    if (!fits(queue, grant)) {
        if (!(turn = quick)) return false;
        *grant = grant_for(queue, turn);
    }
    turn->last_turn = ++queue->turns;
    queue_remove(queue, grant->user, grant->job.number);
    charge(queue, grant, 1);
    return true;
}

Grant queue_admit(Queue *queue, int64_t user, const Waiting *job) {
    Grant grant = {.user = user, .job = *job, .threads = job->demand.threads, .cores = 1};
    charge(queue, &grant, 1);
    return grant;
}

void queue_give_back(Queue *queue, const Grant *grant) { charge(queue, grant, -1); }

static const char *reason_to_wait(const Queue *queue, const Lane *lane, int64_t position) {
    if (lane->held) return lane->held;
    if (!is_within_quota(queue, lane)) return "its owner's quota of cores";
    if (position > 1) return "its turn";
    return queue->memory_used + grant_for(queue, lane).memory_bytes > queue->memory_bytes ? "memory" : "free cores";
}

int64_t queue_position(const Queue *queue, int64_t user, int64_t number, const char **reason) {
    const Lane *own = find_lane(queue, user);
    size_t place = own ? place_in(own, number) : 0, ahead = place;
    if (!own || !holds(own, place, number)) return 0;
    for (const Lane *lane = queue->lanes; lane; lane = lane->next) {
        if (lane == own || !is_waiting(lane)) continue;
        size_t turns = place + goes_before(lane, own);
        ahead += turns < lane->count ? turns : lane->count;
    }
    *reason = reason_to_wait(queue, own, (int64_t)ahead + 1);
    return (int64_t)ahead + 1;
}

int64_t queue_length(const Queue *queue) {
    size_t length = 0;
    for (const Lane *lane = queue->lanes; lane; lane = lane->next) length += lane->count;
    return (int64_t)length;
}

int queue_cores_of(const Queue *queue, int64_t user) {
    const Lane *lane = find_lane(queue, user);
    return lane ? lane->cores_used : 0;
}
