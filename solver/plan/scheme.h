/* A numerical scheme, as the rest of the solver sees it. `state` is the scheme's own. Cells are given by their
 * indices in this rank's slab; a row is up to LONGEST_RUN cells from `at` along x, and whoever fills one may
 * write up to ROW_SLACK values more. */
#ifndef SOLVER_PLAN_SCHEME_H
#define SOLVER_PLAN_SCHEME_H

#include "solver/grid/grid.h"
#include "solver/plan/medium.h"

enum { LONGEST_RUN = 1024, ROW_SLACK = 16 };

#define COLLAPSE 1000 /* a step this many times shorter than planned would never finish */

/* All that is settled before the first step. */
typedef struct {
    UndSetup setup; /* its method is never automatic */
    UndOptions options;
    Survey survey;
    UndPlan plan;
    UndBox slab;
} Problem;

/* Who keeps what in UndProgress.carried. Saved checkpoints rely on these places, and 0 stands for a fresh start. */
enum { CARRIED_ENERGY = 0, CARRIED_SCHEME = 8, CARRIED_OBSERVERS = 16 };

/* Per unit of area or volume. The energy is that above the state of rest, and the fluxes are its own. */
typedef enum { MASS, ENERGY, ENERGY_FLUX_X, ENERGY_FLUX_Y, ENERGY_FLUX_Z } Density;

typedef struct {
    /* Picks lambda, the CFL number, precision and compensation, and estimates the step, time and memory. */
    bool (*plan)(const UndSetup *setup, const Survey *survey, UndPlan *plan, UndError *error);

    /* Collective. Sets *found_dry, instead of the error, if the plan has missed dry land that it must know of. */
    void *(*start)(const Problem *problem, bool *found_dry, UndError *error);
    void (*destroy)(void *state);

    /* When the next step on the way to `until` ends, or NaN if the run has broken down. */
    double (*next_time)(const void *state, double time, double until);
    void (*step)(void *state, double time, double end, double until); /* collective */
    /* Collective. Readies the state for every kind of reading, and adds to `progress` what the steps have found.
     * It changes no later step. Between steps, only fields of single cells can be read without it. */
    void (*settle)(void *state, UndProgress *progress);
    /* Collective. The number of a cell where the run broke down, and whether its values are impossible. */
    double (*worst_cell)(const void *state, bool *unphysical);

    void (*read)(const void *state, UndOutput output, const int64_t at[3], int count, double *values);
    void (*measure)(const void *state, Density density, const int64_t at[3], int count, double *values);
    double (*volume)(const void *state, int64_t i); /* of the cells at one index along x */
    /* NULL, or the time by which the velocities are ahead of the rest. That is 0 at every `until`. */
    double (*velocity_lead)(const void *state);
    /* NULL, or the work that a moving bed has done on all the water in the last step. */
    double (*bed_work)(const void *state);
    /* NULL, or fills in warning number `index` about the run so far, if there are that many. */
    bool (*warning)(const void *state, int index, UndError *warning);

    /* Checkpoints. These boxes are in indices of the whole grid, and reach into its margins. */
    void (*margins)(const void *state, int64_t cells[3][2]); /* NULL if no cells are kept beyond the grid */
    int (*planes)(const void *state);
    void (*save)(const void *state, int plane, const UndBox *box, double *values);
    void (*restore)(void *state, int plane, const UndBox *box, const double *values);
    void (*resume)(void *state, const UndProgress *progress); /* collective */
} Scheme;

/* A scheme at work on a problem. */
typedef struct {
    Problem problem;
    const Scheme *scheme;
    void *state;
    UndProgress progress;
} Flow;

extern const Scheme und_collocated, und_staggered;

static inline void reduce_over_ranks(const Problem *problem, double *values, size_t count, UndReduction reduction) {
    const UndRanks *ranks = problem->options.ranks;
    if (ranks) ranks->reduce(ranks->context, values, count, reduction);
}

static inline double velocity_lead_of(const Flow *flow) {
    return flow->scheme->velocity_lead ? flow->scheme->velocity_lead(flow->state) : 0;
}

static inline UndBox own_cells(const Problem *problem) {
    return (UndBox){.count = {problem->slab.count[0], problem->slab.count[1], problem->slab.count[2]}};
}

static inline UndBox to_local(const Problem *problem, const UndBox *box) {
    UndBox local = *box;
    for (int axis = 0; axis < 3; axis++) local.first[axis] -= problem->slab.first[axis];
    return local;
}

static inline double number_of(const Problem *problem, const int64_t at[3], int offset) {
    const int64_t *first = problem->slab.first;
    return cell_number(&problem->setup.grid,
                       (int64_t[3]){first[0] + at[0] + offset, first[1] + at[1], first[2] + at[2]});
}

#endif
