/* One thread's limits on this processor, in doubles a second: fused multiply-adds, additions,
 * divisions, square roots, and streaming from memory. Built with -march=native. */
#include "solver/simd/vec.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { CHAINS = 12, ROUNDS = 200000, TRIES = 15, STREAM = 1 << 25 };
typedef enum { MULTIPLY_ADD, MIXED, DIVIDE, ROOT } Operation;

static volatile double seed = 1.0000001, sink;

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

INLINE Vec apply(Operation operation, int chain, Vec value, Vec other) {
    if (operation == DIVIDE) return other / value;
    if (operation == ROOT) return root(value + other);
    return operation == MIXED && chain % 3 == 0 ? value + other + other : value * other + other;
}

INLINE void time_operation(const char *name, Operation operation, double per_round) {
    double best = INFINITY;
    for (int attempt = 0; attempt < TRIES; attempt++) {
        Vec value[CHAINS], other = splat(seed);
        EACH(chain, CHAINS) value[chain] = splat(seed + chain);
        double start = cpu_seconds();
        for (int round = 0; round < ROUNDS; round++)
            EACH(chain, CHAINS) value[chain] = apply(operation, chain, value[chain], other);
        EACH(chain, CHAINS) sink = largest_lane(value[chain]);
        best = fmin(best, cpu_seconds() - start);
    }
    const int lanes = LANES;
    printf("%s %.4g\n", name, per_round * ROUNDS * lanes / best);
}

/* Reads one array and updates another, as a stage does: three doubles move for each. */
static void time_memory(void) {
    double *a = calloc(2 * (size_t)STREAM, sizeof *a), best = INFINITY;
    if (!a) abort();
    double *b = a + STREAM;
    for (int i = 0; i < 2 * STREAM; i++) a[i] = seed;
    for (int attempt = 0; attempt < 5; attempt++) {
        double start = cpu_seconds();
        for (int i = 0; i < STREAM; i += LANES) store(a + i, load(a + i) + load(b + i));
        best = fmin(best, cpu_seconds() - start);
        sink = a[attempt];
    }
    printf("memory %.4g\n", 3.0 * STREAM / best);
    free(a);
}

int main(void) {
    time_operation("multiply_add", MULTIPLY_ADD, CHAINS);
    time_operation("mixed", MIXED, CHAINS * 4.0 / 3);
    time_operation("divide", DIVIDE, CHAINS);
    time_operation("root", ROOT, CHAINS);
    time_memory();
    return 0;
}
