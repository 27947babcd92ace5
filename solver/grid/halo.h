/* Ghosts that belong to other ranks. Slabs are cut along the last axis. */
#ifndef SOLVER_GRID_HALO_H
#define SOLVER_GRID_HALO_H

#include "solver/grid/planes.h"

typedef struct {
    const UndRanks *ranks; /* NULL for a single process, where every call does nothing */
    int neighbour[2];      /* ranks, or -1 */
    double *send[2], *receive[2];
} Halo;

/* `largest` has the most planes and ghosts that will be exchanged. */
bool und_halo_create(Halo *halo, const UndRanks *ranks, bool periodic, const Planes *largest);
void und_halo_destroy(Halo *halo);

/* The layers go with their own ghosts along x. A slab must be as thick as its ghosts. */
void und_halo_begin(Halo *halo, const Planes *planes);
void und_halo_finish(Halo *halo, const Planes *planes);

#endif
