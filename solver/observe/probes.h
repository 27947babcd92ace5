/* The surface or pressure of runs on different grids, at a lattice of the cells of one of them. */
#ifndef SOLVER_OBSERVE_PROBES_H
#define SOLVER_OBSERVE_PROBES_H

#include "solver/plan/scheme.h"

typedef struct {
    const UndGrid *grid;
    int64_t size[3];
    size_t points;
    double *level, *bed; /* of the run on that grid. Without a shore the bed is minus infinity */
} Probes;

/* Both are collective, and false when memory is short. */
bool und_place_probes(Probes *probes, const Flow *flow);
/* Another run's level at each probe: the probe's bed if that run leaves it dry, or NaN if it cannot say. */
bool und_probe(const Probes *probes, const Flow *other, double *level);

void und_destroy_probes(Probes *probes);

#endif
