#include "server/daemon/scheduler/queue.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static int64_t submitted;

static int64_t add(Queue *queue, int64_t user, Demand demand) {
    demand.ranks = 1;
    queue_add(queue, user, &(QueuedJob){.number = ++submitted, .demand = demand});
    return submitted;
}

static Allocation take(Queue *queue, double idle_seconds) {
    Allocation allocation;
    return queue_take(queue, idle_seconds, &allocation) ? allocation : (Allocation){0};
}

Test(queue, users_take_turns_in_the_order_that_positions_foretell) {
    Queue queue = {.cores = 1, .memory_bytes = 1};
    const int64_t users[] = {1, 1, 1, 1, 2, 2, 3}, order[] = {1, 5, 7, 2, 6, 3, 4};
    for (int i = 0; i < 7; i++) add(&queue, users[i], (Demand){.threads = 1});
    const char *reason;
    for (int i = 0; i < 7; i++) cr_expect_eq(queue_position(&queue, users[order[i] - 1], order[i], &reason), i + 1);
    for (int i = 0; i < 7; i++) {
        Allocation allocation = take(&queue, 0);
        cr_expect_eq(allocation.job.number, order[i]);
        cr_expect_eq(take(&queue, 0).owner, 0);
        queue_give_back(&queue, &allocation);
    }
    queue_free(&queue);
}

Test(queue, cores_are_kept_for_a_wide_job_except_from_one_that_ends_in_time) {
    Queue queue = {.cores = 4, .memory_bytes = 1};
    for (int i = 0; i < 9; i++) add(&queue, 1, (Demand){.threads = 1});
    Allocation first = take(&queue, 0);
    int64_t wide = add(&queue, 2, (Demand){.threads = 4});
    add(&queue, 3, (Demand){.threads = 1, .cpu_seconds = 100});
    cr_expect_eq(take(&queue, 100).owner, 0);
    Allocation quick = take(&queue, 1000);
    cr_expect_eq(quick.owner, 3);
    cr_expect_eq(take(&queue, 1000).owner, 0);
    queue_give_back(&queue, &first);
    queue_give_back(&queue, &quick);
    cr_expect_eq(take(&queue, 0).job.number, wide);
    queue_free(&queue);
}

Test(queue, open_threads_fill_an_idle_machine_and_split_a_busy_one) {
    Queue queue = {.cores = 8, .memory_bytes = 1};
    Demand open = {.threads = 8, .flexible = true};
    add(&queue, 1, open);
    Allocation alone = take(&queue, 0);
    cr_expect_eq(alone.threads, 8);
    for (int i = 0; i < 100; i++) add(&queue, 1, open);
    add(&queue, 2, open);
    queue_give_back(&queue, &alone);
    cr_expect_eq(take(&queue, 0).threads, 4);
    for (int i = 0; i < 4; i++) cr_expect_eq(take(&queue, 0).threads, 1);
    cr_expect(queue_cores_of(&queue, 1) == 4 && queue_cores_of(&queue, 2) == 4);
    queue_free(&queue);
}

Test(queue, random_traffic_keeps_the_budgets_and_runs_every_job_once) {
    enum { JOBS = 2000, CORES = 6, MEMORY = 10 };
    static bool ran[JOBS + 1];
    Queue queue = {.cores = CORES, .memory_bytes = MEMORY};
    Allocation running[CORES + 1];
    unsigned seed = 7;
    for (int count = 0, started = 0, steps = 0; started < JOBS; steps++) {
        cr_assert_lt(steps, 100 * JOBS, "the queue is stuck");
        if (submitted < JOBS && rand_r(&seed) % 2) {
            Demand demand = {.threads = 1 + rand_r(&seed) % CORES};
            demand.flexible = rand_r(&seed) % 2;
            demand.memory_bytes = rand_r(&seed) % (MEMORY + 1);
            add(&queue, 1 + rand_r(&seed) % 4, demand);
        } else if (count) {
            int ending = rand_r(&seed) % count;
            queue_give_back(&queue, &running[ending]);
            running[ending] = running[--count];
        }
        for (; (running[count] = take(&queue, rand_r(&seed) % 3)).owner; started++) {
            cr_assert_not(ran[running[count].job.number]);
            ran[running[count++].job.number] = true;
            double cores = 0, memory = 0;
            for (int i = 0; i < count; i++) cores += running[i].threads, memory += running[i].job.demand.memory_bytes;
            cr_assert(cores <= CORES && memory <= MEMORY);
        }
    }
    queue_free(&queue);
}
