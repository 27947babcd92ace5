/* How far the bed has moved since the start, in a box of cells. Cells beyond the grid move with the nearest in it. */
#ifndef SOLVER_FORCING_BED_MOTION_H
#define SOLVER_FORCING_BED_MOTION_H

#include "solver/plan/scheme.h"

/* A fault begins to slip, or ends. */
typedef struct {
    double time;
    size_t fault;
    bool ends;
} SlipEvent;

typedef struct {
    const UndSetup *setup;
    UndBox cells;
    int threads;
    double *x;             /* of each column */
    double *offset, *rate; /* the displacement is offset + rate t + the set-up's rise; only faults have a rate */
    /* The rise is sampled everywhere only at instants, and between two of them only where they differ. */
    double interval, least_change;
    double instant; /* the number of the earlier one, or NaN */
    double *earlier, *later;
    SlipEvent *events; /* in the order of time */
    size_t event_count, passed, slipping;
} BedMotion;

bool und_open_bed_motion(BedMotion *motion, const Problem *problem, const UndBox *cells);
void und_close_bed_motion(BedMotion *motion);

bool und_bed_moves(const BedMotion *state, double from, double to);

/* Times must not fall from call to call. The values do not depend on which earlier times were asked for. */
void und_find_displacement(BedMotion *motion, double time, double *values);

#endif
