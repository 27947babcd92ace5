/* mpirun -n 2 halo imex|high-order|staggered COLUMNS ROWS
 *
 * Steps a periodic grid with ROWS on each rank, so that each has a neighbour on both sides, and prints
 * as JSON what one step takes and sends. */
#include "server/base/clock.h"
#include "server/worker/mpi/mpi_team.h"

#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double exchanges, reductions, bytes, halo_seconds;
} Traffic;

static UndRanks links;
static Traffic traffic;

static void begin_exchange(void *context, const int neighbour[2], double *const send[2], double *const receive[2],
                           size_t values) {
    traffic.exchanges++;
    traffic.bytes += 2.0 * (double)(values * sizeof(double));
    traffic.halo_seconds -= clock_steady();
    links.begin_exchange(context, neighbour, send, receive, values);
    traffic.halo_seconds += clock_steady();
}

static void finish_exchange(void *context) {
    traffic.halo_seconds -= clock_steady();
    links.finish_exchange(context);
    traffic.halo_seconds += clock_steady();
}

static void reduce(void *context, double *values, size_t count, UndReduction reduction) {
    traffic.reductions++;
    links.reduce(context, values, count, reduction);
}

/* Waves everywhere, so that no part is at rest. */
static void ripples(void *context, const double *x, double y, double z, size_t count, double *values) {
    (void)context, (void)y, (void)z;
    for (size_t i = 0; i < count; i++) values[i] = 1 + 0.05 * cos(2 * M_PI * x[i] / 10);
}

static bool measure(UndSolver *solver, int64_t steps, UndError *error) {
    if (!und_advance(solver, 1e9, 2, error)) return false;
    traffic = (Traffic){0};
    double began = clock_steady();
    if (!und_advance(solver, 1e9, steps, error)) return false;
    double count = (double)steps;
    if (links.rank == 0)
        printf("{\"step_seconds\": %g, \"halo_seconds\": %g, \"exchanges\": %g, \"reductions\": %g, \"bytes\": %g}\n",
               (clock_steady() - began) / count, traffic.halo_seconds / count, traffic.exchanges / count,
               traffic.reductions / count, traffic.bytes / count);
    return true;
}

static UndMethod method_named(const char *name) {
    return strcmp(name, "imex") == 0 ? UND_IMEX : strcmp(name, "staggered") == 0 ? UND_STAGGERED : UND_HIGH_ORDER;
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    links = mpi_team().ranks;
    int64_t columns = strtol(argv[2], NULL, 10), rows = strtol(argv[3], NULL, 10), all_rows = rows * links.count;
    UndSetup setup = {
        .model = UND_SGN,
        .lambda = 75,
        .water = {.gravity = 9.81},
        .grid = {.dims = 2, .axis = {{0, 0.1 * (double)columns, columns}, {0, 0.1 * (double)all_rows, all_rows}}},
        .boundary = {[1] = {{UND_PERIODIC}, {UND_PERIODIC}}},
        .initial = {.level = {.sample = ripples}},
        .scheme = {.method = method_named(argv[1])},
        .end_time = 1};
    UndRanks counted = {links.rank, links.count, links.context, begin_exchange, finish_exchange, reduce};
    UndOptions options = {.ranks = &counted};
    UndError error;
    UndSolver *solver = und_create(&setup, &options, &error);
    bool ok = solver && measure(solver, 3 + 20000000 / (columns * rows), &error);
    if (!ok) fprintf(stderr, "%s\n", error.message);
    if (solver) und_destroy(solver);
    MPI_Finalize();
    return !ok;
}
