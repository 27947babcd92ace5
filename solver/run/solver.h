/* A run in progress, as the driver's files share it. Indices are local to this rank's slab. */
#ifndef SOLVER_RUN_SOLVER_H
#define SOLVER_RUN_SOLVER_H

#include "solver/forcing/waves.h"
#include "solver/grid/grid.h"
#include "solver/simd/isa.h"

typedef struct {
    bool is_open; /* and at this rank's edge */
    OpenEdge edge;
    WaveMaker maker;
} Outlet;

typedef struct {
    Taps taps[3];
    int64_t nearest[3];
} Gauge;

struct UndSolver {
    UndSetup setup;
    UndOptions options;
    Survey survey;
    UndPlan plan;
    const Kernel *kernel;
    UndBox slab;
    Domain domain;
    Planes state, stages[2]; /* the ghosts of `state` are valid between calls of the library */

    UndBox *tiles; /* those that need no cell of another rank come first */
    size_t tile_count, inner_tiles;
    double *scratch; /* the kernel's, for each thread */
    Tally *tallies;  /* for each tile */

    Outlet outlets[3][2];
    int neighbour[2]; /* ranks, or -1 */
    double *send[2], *receive[2];

    Gauge *gauges;
    double *gauge_cells, *gauge_values[3]; /* before a step, after it, and in between */

    UndProgress progress; /* fallback_cells and run_up are brought together when a call returns */
    Tally tally;          /* this rank's since then; its rate is the whole grid's */
    double start_mass, start_energy;
};

/* create.c */
void und_reduce(const UndSolver *solver, double *values, size_t count, UndReduction reduction);

/* Calls `visit` on each run of up to `most` cells along x in a box. */
typedef void RunVisitor(void *context, const int64_t at[3], int count);
void und_each_run(const UndBox *box, int most, RunVisitor *visit, void *context);

static inline UndBox own_cells(const UndSolver *solver) {
    return (UndBox){.count = {solver->slab.count[0], solver->slab.count[1], solver->slab.count[2]}};
}

static inline UndBox to_local(const UndSolver *solver, const UndBox *box) {
    UndBox local = *box;
    for (int axis = 0; axis < 3; axis++) local.first[axis] -= solver->slab.first[axis];
    return local;
}

static inline double number_of(const UndSolver *solver, const int64_t at[3], int offset) {
    const int64_t *first = solver->slab.first;
    return cell_number(&solver->setup.grid,
                       (int64_t[3]){first[0] + at[0] + offset, first[1] + at[1], first[2] + at[2]});
}

/* tiles.c */
bool und_cut_tiles(UndSolver *solver);
void und_run_stage(UndSolver *solver, const Stage *stage, double time); /* `time` is that of stage->in */

/* ghosts.c */
bool und_prepare_boundaries(UndSolver *solver);
void und_fill_boundaries(UndSolver *solver, const Planes *state, double time);
void und_refresh_ghosts(UndSolver *solver);                       /* collective, of the state */
void und_spread_ghosts(UndSolver *solver, const Planes *scalars); /* collective, mirrored evenly */

/* halo.c */
bool und_prepare_halo(UndSolver *solver);
void und_begin_halo(UndSolver *solver, const Planes *planes);
void und_finish_halo(UndSolver *solver, const Planes *planes);

/* radial.c */
bool und_build_metric(UndSolver *solver);
void und_destroy_metric(Metric *metric);

/* initial.c; collective. Sets *found_dry, instead of the error, if the plan has missed dry land. */
bool und_set_initial_state(UndSolver *solver, bool *found_dry, UndError *error);

/* advance.c; collective */
void und_measure_rate(UndSolver *solver);

/* gauges.c; all but the first are collective */
bool und_prepare_gauges(UndSolver *solver);
void und_gauges_before(UndSolver *solver, double end_of_step);
void und_gauges_after(UndSolver *solver, double start_of_step);

#endif
