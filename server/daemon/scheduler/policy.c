#include "server/daemon/scheduler/policy.h"

#include "api/faults.h"
#include "server/base/clock.h"
#include "server/base/json.h"
#include "server/base/size.h"

#include <math.h>

static const double PROCESS_BYTES = 16e6; /* what a worker takes beside its grid */

int policy_cores_for(const Policy *policy, const User *user) {
    return (int)fmin(policy->cores, user_quota(user, QUOTA_CORES, policy->quotas));
}

static void check_machine(const Policy *policy, const User *user, const Demand *demand, json_t *errors) {
    int cores = demand->threads * demand->ranks, allowed = policy_cores_for(policy, user);
    if (cores > allowed)
        fault_add(errors, demand->ranks > allowed ? "/resources/ranks" : "/resources/threads",
                  "The job asks for %d cores, and %s %d.", cores,
                  allowed < policy->cores ? "your quota is" : "this server has", allowed);
    if (demand->memory_bytes > policy->memory_bytes)
        fault_add(errors, "/grid",
                  "The job needs about %s of memory, and this server has %s for jobs. Use fewer cells.",
                  size_text(demand->memory_bytes).text, size_text(policy->memory_bytes).text);
}

void policy_warn_of_disk(const Policy *policy, const Store *store, const User *user, double bytes, json_t *warnings) {
    double room = fmin(user_quota(user, QUOTA_DISK, policy->quotas) - (double)user->disk_bytes,
                       (double)store_free_bytes(store) - policy->least_free_bytes);
    if (bytes > room)
        fault_add(warnings, "/output", "The results come to %s before compression, and there is room for %s.",
                  size_text(bytes).text, size_text(fmax(room, 0)).text);
}

static void check_disk(const Policy *policy, const Store *store, const User *user, double bytes, json_t *warnings,
                       json_t *errors) {
    double quota = user_quota(user, QUOTA_DISK, policy->quotas), capacity = (double)store_capacity_bytes(store);
    if (bytes > fmin(quota, capacity))
        fault_add(errors, "/output",
                  "The results come to %s before compression, and %s %s. Keep fewer frames or fields.",
                  size_text(bytes).text, quota < capacity ? "your disk quota is" : "this server's disk holds",
                  size_text(fmin(quota, capacity)).text);
    else
        policy_warn_of_disk(policy, store, user, bytes, warnings);
}

/* Time is estimated only roughly, so a job is refused only if it is far beyond the limit. */
static void check_time(double seconds, double quota, json_t *warnings, json_t *errors) {
    if (seconds > quota)
        fault_add(seconds > 10 * quota ? errors : warnings, "/time/end",
                  "The job should take about %s, and your limit for one job is %s.", clock_duration(seconds).text,
                  clock_duration(quota).text);
}

bool policy_admit(const Policy *policy, const Store *store, const User *user, json_t *report, bool flexible,
                  Demand *demand, json_t *errors) {
    json_t *estimate = json_object_get(report, "estimate"), *warnings = json_object_get(report, "warnings");
    json_t *too_large = json_array();
    size_t earlier = json_array_size(errors);
    *demand = (Demand){.flexible = flexible,
                       .threads = (int)json_number_at(estimate, "threads", 1),
                       .ranks = (int)json_number_at(estimate, "ranks", 1),
                       .cpu_seconds = json_number_at(estimate, "cpu_seconds", 0),
                       .disk_bytes = json_number_at(estimate, "disk_bytes", 0)};
    demand->memory_bytes = json_number_at(estimate, "memory_bytes", 0) + demand->ranks * PROCESS_BYTES;

    check_machine(policy, user, demand, too_large);
    demand->remote = policy->cluster && (json_array_size(too_large) ||
                                         json_number_at(estimate, "cells", 0) >= (double)policy->cluster_min_cells);
    if (!demand->remote) json_array_extend(errors, too_large);
    json_decref(too_large);
    double seconds = json_number_at(estimate, "wall_seconds", 0);
    if (demand->remote && flexible && policy->cluster_threads) {
        demand->threads = policy->cluster_threads;
        seconds = demand->cpu_seconds / demand->threads / demand->ranks;
    }

    if (demand->ranks > 1 && !path_exists(policy->mpi_program.text))
        fault_add(errors, "/resources/ranks", "Must be 1, because undular-mpi is not installed on this server.");
    check_disk(policy, store, user, demand->disk_bytes, warnings, errors);
    check_time(seconds, user_quota(user, QUOTA_SECONDS, policy->quotas), warnings, errors);
    return json_array_size(errors) == earlier;
}
