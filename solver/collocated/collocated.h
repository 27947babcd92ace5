/* A run of a collocated method, as the scheme's files share it. Indices are local to this rank's slab. */
#ifndef SOLVER_COLLOCATED_COLLOCATED_H
#define SOLVER_COLLOCATED_COLLOCATED_H

#include "solver/collocated/fused.h"
#include "solver/collocated/media/constants.h"
#include "solver/collocated/media/ikw_spring.h"
#include "solver/forcing/wave_maker.h"
#include "solver/grid/halo.h"
#include "solver/plan/plan.h"
#include "solver/simd/isa.h"

#define STEEPEST_BED 1.0 /* the dispersive terms assume a mild slope, and grow stiff beyond this one */

typedef struct {
    bool is_open;
    double *calm; /* the memory of the edge's lines */
    OpenEdge edge;
    WaveMaker *maker; /* or NULL */
} Outlet;

typedef struct {
    const Problem *problem;
    const Kernel *kernel;
    const SmoothKernel *smooth; /* or NULL */
    bool fused;
    Domain domain;
    Planes state, stages[2]; /* the ghosts of `state` are valid once it is settled */

    UndBox *tiles; /* those that need no cell of another rank come first */
    size_t tile_count, inner_tiles;
    double *scratch; /* the kernel's, for each thread */
    size_t scratch_size;
    Workspace *workspaces;
    Tally *tallies; /* for each tile */

    Outlet outlets[3][2];
    Halo halo;
    DeepHalo deep_halo;
    NoiseRecord noise;
    Tally tally; /* this rank's, since it was last settled; its rate is the whole grid's */
} Collocated;

/* In 3-D the cells that a tile would compute again cost more than fusing saves. */
static inline bool is_fused(const Kernel *kernel, const Domain *domain) {
    return kernel->fuses && domain->method == UND_HIGH_ORDER && !domain->radial;
}

static inline Stage stage_of(const Collocated *run, const Recipe *recipes, int index, int count,
                             const Planes *const arrays[3], double time, double step) {
    const Recipe *recipe = &recipes[index];
    return (Stage){.domain = &run->domain,
                   .kind = recipe->kind,
                   .first = index == 0,
                   .last = index == count - 1,
                   .finishes = index == count - 1,
                   .in = arrays[recipe->in],
                   .base = arrays[0],
                   .out = arrays[recipe->out],
                   .time = time,
                   .step = step,
                   .weight = recipe->weight,
                   .rate = run->tally.rate};
}

/* Gives a tile's part of the slab's row `row`, in stages[0], its sponges, records and rate. */
static inline void finish_fused_row(const Collocated *run, const UndBox *tile, int64_t row, double time, double step,
                                    Tally *tally) {
    const Stage stage = {.domain = &run->domain, .out = &run->stages[0], .time = time, .step = step};
    run->kernel->finish(&stage, (int64_t[3]){tile->first[0], row}, (int)tile->count[0], tally);
}

/* plan.c */
bool und_plan_collocated(const UndSetup *setup, const Survey *survey, UndPlan *plan, UndError *error);
/* Fills in all but its arrays, and returns the kernel for it. */
const Kernel *und_describe_domain(const UndSetup *setup, const Survey *survey, const UndPlan *plan, const char *isa,
                                  Domain *domain);

/* shore/steep_bed.c */
void und_find_steep_bed(const UndSetup *setup, UndPlan *plan);

/* tiles.c */
bool und_cut_tiles(Collocated *run);
void und_run_stage(Collocated *run, const Stage *stage, double time); /* `time` is that of stage->in */

/* fused.c */
double und_fused_bytes(const Kernel *kernel, const Shape *grid); /* of one thread's copies */
bool und_prepare_fused(Collocated *run);
void und_destroy_fused(Collocated *run);
void und_take_fused_step(Collocated *run, double time, double step); /* collective, from state to stages[0] */

/* smooth/rows.c. From state to stages[0]; notes for each row whether it has a cell that the kernel gave up. With a
 * tally, it finishes the other rows. */
void und_step_smoothly(const Collocated *run, const UndBox *cells, double time, double step, double *scratch,
                       Tally *tally, bool *spoilt);

/* ghosts.c */
OpenEdge und_edge_at(Collocated *run, int axis, int side, double time);
/* Mirrors or wraps `count` lines from the cell `at` on the edge. A wall turns a state's momentum round. */
void und_copy_ghosts(const Collocated *run, const Planes *planes, bool is_state, int axis, int side,
                     const int64_t at[3], int64_t count);
bool und_prepare_boundaries(Collocated *run);
void und_fill_boundaries(Collocated *run, const Planes *state, double time);
void und_refresh_ghosts(Collocated *run, double time);          /* collective, of the state */
void und_spread_ghosts(Collocated *run, const Planes *scalars); /* collective, mirrored evenly */

/* incident.c */
bool und_prepare_incident(const Collocated *run, Outlet *outlet);
void und_find_incident(const Collocated *run, WaveMaker *maker, double time, Incident *incident);

/* radial.c */
bool und_build_metric(Collocated *run);
void und_destroy_metric(Metric *metric);

/* initial.c; collective. Sets *found_dry, instead of the error, if the plan has missed dry land. */
bool und_set_initial_state(Collocated *run, bool *found_dry, UndError *error);

/* stages.c; all collective */
void und_take_stages(Collocated *run, double time, double step);
void und_measure_rate(Collocated *run);
double und_worst_cell(const Collocated *run);

#endif
