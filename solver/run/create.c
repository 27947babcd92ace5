/* A solver's life: its memory, and what it can say of itself. */
#include "solver/base/error.h"
#include "solver/plan/plan.h"
#include "solver/run/solver.h"

#include <math.h>
#include <stdlib.h>

void und_reduce(const UndSolver *solver, double *values, size_t count, UndReduction reduction) {
    const UndRanks *ranks = solver->options.ranks;
    if (ranks) ranks->reduce(ranks->context, values, count, reduction);
}

void und_each_run(const UndBox *box, int most, RunVisitor *visit, void *context) {
    for (int64_t k = 0; k < box->count[2]; k++)
        for (int64_t j = 0; j < box->count[1]; j++)
            for (int64_t i = 0; i < box->count[0]; i += most)
                visit(context, (int64_t[3]){box->first[0] + i, box->first[1] + j, box->first[2] + k},
                      box->count[0] - i < most ? (int)(box->count[0] - i) : most);
}

typedef struct {
    Planes *planes;
    int count; /* 0 if this run has no use for it */
} Array;

enum { ARRAYS = 9 };

static void list_arrays(UndSolver *solver, Array arrays[ARRAYS]) {
    const UndSetup *setup = &solver->setup;
    const UndField *manning = &setup->water.manning;
    Domain *domain = &solver->domain;
    int planes = solver->kernel ? solver->kernel->planes : 0;
    bool shore = solver->plan.has_shore, maxima = setup->track_maxima && setup->model == UND_SGN;
    const Array list[ARRAYS] = {{&solver->state, planes},
                                {&solver->stages[0], planes},
                                {&solver->stages[1], setup->scheme.method == UND_HIGH_ORDER ? planes : 0},
                                {&domain->calm, has_boundary(setup, UND_SPONGE) ? planes : 0},
                                {&domain->bed, shore},
                                {&domain->bed_slope, shore * setup->grid.dims},
                                {&domain->manning, shore && (manning->sample || manning->constant > 0)},
                                {&domain->start_level, shore || maxima},
                                {&domain->maxima, maxima * MAXIMA}};
    for (int n = 0; n < ARRAYS; n++) arrays[n] = list[n];
}

static bool allocate(UndSolver *solver) {
    Array arrays[ARRAYS];
    list_arrays(solver, arrays);
    for (int n = 0; n < ARRAYS; n++)
        if (arrays[n].count &&
            !und_planes_create(arrays[n].planes, solver->setup.grid.dims, solver->slab.count, arrays[n].count))
            return false;
    return und_prepare_halo(solver) && und_cut_tiles(solver) && und_prepare_boundaries(solver) &&
           und_build_metric(solver) && und_prepare_gauges(solver);
}

void und_destroy(UndSolver *solver) {
    if (!solver) return;
    Array arrays[ARRAYS];
    list_arrays(solver, arrays);
    for (int n = 0; n < ARRAYS; n++) und_planes_destroy(arrays[n].planes);
    und_destroy_metric(&solver->domain.metric);
    for (int axis = 0; axis < 3; axis++) {
        free(solver->domain.sponge[axis]);
        free(solver->outlets[axis][0].edge.level);
        free(solver->outlets[axis][1].edge.level);
    }
    free(solver->send[0]);
    free(solver->tiles);
    free(solver->tallies);
    free(solver->scratch);
    free(solver->gauges);
    free(solver->gauge_cells);
    free(solver);
}

static bool describe(UndSolver *solver, UndError *error) {
    const UndSetup *setup = &solver->setup;
    const UndGrid *grid = &setup->grid;
    UndOptions *options = &solver->options;
    if (options->ranks && options->ranks->count == 1) options->ranks = NULL;
    int ranks = options->ranks ? options->ranks->count : 1;
    if (grid->axis[grid->dims - 1].cells / ranks < UND_MIN_CELLS)
        return und_refuse(error, UND_ABOUT_RANKS, 0, "Each of the %d ranks needs %d cells along %c, which has %lld.",
                          ranks, UND_MIN_CELLS, 'x' + grid->dims - 1, (long long)grid->axis[grid->dims - 1].cells);
    if (!und_plan_from(setup, &solver->survey, &solver->plan, error)) return false;
    options->threads = (int)fmax(fmin(options->threads, solver->plan.useful_threads), 1);
    solver->slab = und_slab(grid, options->ranks ? options->ranks->rank : 0, ranks);
    solver->progress.run_up = NAN;
    solver->tally.run_up = -INFINITY;

    Domain *domain = &solver->domain;
    *domain = (Domain){.physics.rest_level = solver->survey.rest_level,
                       .method = setup->scheme.method,
                       .flux = setup->scheme.flux,
                       .wave_number = und_top_wave_number(grid),
                       .radial = grid->geometry != UND_CARTESIAN,
                       .arrival_threshold = solver->plan.arrival_threshold};
    for (int axis = 0; axis < grid->dims; axis++) domain->inverse_spacing[axis] = 1 / spacing_along(grid, axis);
    const char *name = medium_of(setup)->prepare(setup, &solver->survey, &solver->plan, &domain->physics);
    solver->kernel = und_find_kernel(name, grid->dims, &options->isa);
    return solver->kernel ||
           und_refuse(error, UND_ABOUT_NOTHING, 0,
                      "This processor has no instruction set \"%.20s\"; the choices are avx512, avx2 and generic.",
                      options->isa);
}

static bool build(UndSolver *solver, bool *found_dry, UndError *error) {
    if (!describe(solver, error)) return false;
    double short_of_memory = !allocate(solver);
    und_reduce(solver, &short_of_memory, 1, UND_MAX);
    if (short_of_memory)
        return und_fail(error, UND_OUT_OF_MEMORY,
                        "The run needs %.3g GB of memory and could not get it; use fewer cells.",
                        solver->plan.memory_bytes / 1e9);
    if (!und_set_initial_state(solver, found_dry, error)) return false;
    und_measure_rate(solver);
    UndTotals totals = und_totals(solver);
    solver->start_mass = totals.mass;
    solver->start_energy = totals.energy;
    return true;
}

UndSolver *und_create(const UndSetup *setup, const UndOptions *options, UndError *error) {
    Survey survey;
    if (!und_check_setup(setup, error) || !und_survey(setup, &survey, error)) return NULL;
    for (;;) {
        UndSolver *solver = calloc(1, sizeof *solver);
        if (!solver) return und_fail(error, UND_OUT_OF_MEMORY, "Out of memory."), NULL;
        solver->setup = *setup;
        solver->survey = survey;
        if (options) solver->options = *options;
        bool found_dry = false;
        if (build(solver, &found_dry, error)) return solver;
        und_destroy(solver);
        if (!found_dry) return NULL;
        survey.has_dry = true;
    }
}

const UndPlan *und_plan_of(const UndSolver *solver) { return &solver->plan; }
const char *und_isa_of(const UndSolver *solver) { return solver->options.isa; }
int und_threads_of(const UndSolver *solver) { return solver->options.threads; }
UndProgress und_progress(const UndSolver *solver) { return solver->progress; }
