/* Ghosts that belong to other ranks. */
#include "solver/run/solver.h"

#include <stdlib.h>

/* GHOST layers at one end of the slab, with their own ghosts along x: its outermost cells, or those beyond. */
static UndBox layers_at(const UndSolver *solver, int side, bool beyond) {
    int last = solver->setup.grid.dims - 1;
    UndBox box = own_cells(solver);
    box.first[0] -= GHOST;
    box.count[0] += 2 * GHOST;
    box.first[last] = side ? solver->slab.count[last] - (beyond ? 0 : GHOST) : beyond ? -GHOST : 0;
    box.count[last] = GHOST;
    return box;
}

static size_t values_in(const UndBox *box, int planes) {
    return box->count[0] * box->count[1] * box->count[2] * planes;
}

bool und_prepare_halo(UndSolver *solver) {
    const UndRanks *ranks = solver->options.ranks;
    solver->neighbour[0] = solver->neighbour[1] = -1;
    if (!ranks) return true;
    bool periodic = solver->setup.boundary[solver->setup.grid.dims - 1][0].kind == UND_PERIODIC;
    UndBox box = layers_at(solver, 0, false);
    size_t values = values_in(&box, solver->kernel->planes);
    double *buffers = calloc(4 * values, sizeof *buffers);
    if (!buffers) return false;
    for (int side = 0; side < 2; side++) {
        int other = ranks->rank + (side ? 1 : -1);
        if (periodic || (other >= 0 && other < ranks->count))
            solver->neighbour[side] = (other + ranks->count) % ranks->count;
        solver->send[side] = buffers + side * values;
        solver->receive[side] = buffers + (2 + side) * values;
    }
    return true;
}

void und_begin_halo(UndSolver *solver, const Planes *planes) {
    const UndRanks *ranks = solver->options.ranks;
    if (!ranks) return;
    UndBox box;
    for (int side = 0; side < 2; side++) {
        box = layers_at(solver, side, false);
        double *values = solver->send[side];
        for (int n = 0; n < planes->count && solver->neighbour[side] >= 0; n++)
            values = und_planes_pack(planes, n, &box, values);
    }
    ranks->begin_exchange(ranks->context, solver->neighbour, solver->send, solver->receive,
                          values_in(&box, planes->count));
}

void und_finish_halo(UndSolver *solver, const Planes *planes) {
    const UndRanks *ranks = solver->options.ranks;
    if (!ranks) return;
    ranks->finish_exchange(ranks->context);
    for (int side = 0; side < 2; side++) {
        UndBox box = layers_at(solver, side, true);
        const double *values = solver->receive[side];
        for (int n = 0; n < planes->count && solver->neighbour[side] >= 0; n++)
            values = und_planes_unpack(planes, n, &box, values);
    }
}
