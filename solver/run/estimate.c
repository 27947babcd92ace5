/* The error estimate. Companions repeat the run: two on coarser grids, which give the rate at which the grid's error
 * falls and then its size (Richardson), and, if there is dispersion, one with a smaller lambda, whose error goes as
 * 1/lambda. */
#include "solver/base/error.h"
#include "solver/observe/probes.h"
#include "solver/run/solver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define COARSENING 1.5
#define SOFTENING 3.0
/* What one coarsening does to the error of run-up, bores and breakers: an order of 1.4, as measured against grids
 * eight and more times finer. */
#define SHORE_GROWTH 1.75

enum { COARSE, COARSEST, SOFT, COMPANIONS };

typedef struct {
    Probes probes;
    double *change[COMPANIONS]; /* each companion's level less the run's, or NaN where the probe does not count */
} Comparison;

static int companions_of(const UndSolver *solver) {
    const UndSetup *setup = &solver->flow.problem.setup;
    return setup->model == UND_SGN && setup->water.hydrostatic ? SOFT : COMPANIONS;
}

/* An axis that cannot spare the cells keeps its least number. */
static UndSetup companion_of(const UndSolver *solver, int run) {
    UndSetup setup = solver->flow.problem.setup;
    setup.lambda = solver->flow.problem.plan.lambda / (run == SOFT ? SOFTENING : 1);
    setup.compensation = solver->flow.problem.plan.compensation;
    setup.gauge_count = setup.channel_count = 0;
    setup.track_maxima = setup.track_means = false;
    for (int axis = 0; axis < setup.grid.dims; axis++) {
        bool is_split = axis == setup.grid.dims - 1 && solver->flow.problem.options.ranks;
        double cells = (double)setup.grid.axis[axis].cells / (run == COARSEST ? COARSENING * COARSENING : COARSENING);
        setup.grid.axis[axis].cells =
            llround(fmax(cells, UND_MIN_CELLS * (is_split ? solver->flow.problem.options.ranks->count : 1)));
    }
    return setup;
}

static bool interrupt(UndError *error) { return und_fail(error, UND_INTERRUPTED, "The error estimate was stopped."); }

static bool out_of_memory(UndError *error) { return und_fail(error, UND_OUT_OF_MEMORY, "Out of memory."); }

static bool run_companion(const UndSolver *solver, int run, Comparison *comparison, const UndEstimateHooks *hooks,
                          UndError *error) {
    static const double WORK_BEFORE[COMPANIONS + 1] = {[COARSE] = 0, [COARSEST] = 5, [SOFT] = 7, [COMPANIONS] = 10};
    UndSetup setup = companion_of(solver, run);
    UndSolver *companion = und_create(&setup, &solver->flow.problem.options, error);
    if (!companion) return false;
    double end = solver->flow.progress.time;
    int64_t steps_at_once = (int64_t)(1 + 5e6 / total_cells(&setup.grid));
    UndCompanion shown = {.index = run, .setup = &setup, .solver = companion};
    bool going = !hooks->before_steps || hooks->before_steps(hooks->context, &shown) || interrupt(error);
    while (going && companion->flow.progress.time < end) {
        going = und_advance(companion, end, steps_at_once, error);
        double work =
            WORK_BEFORE[run] + (WORK_BEFORE[run + 1] - WORK_BEFORE[run]) * companion->flow.progress.time / end;
        shown.finished = companion->flow.progress.time >= end;
        if (going && hooks->after_steps)
            going = hooks->after_steps(hooks->context, &shown, work / WORK_BEFORE[companions_of(solver)]) ||
                    interrupt(error);
    }
    going =
        going && (und_probe(&comparison->probes, &companion->flow, comparison->change[run]) || out_of_memory(error));
    und_destroy(companion);
    return going;
}

/* A probe counts if any of the runs wets it. */
static void subtract_run(Comparison *comparison) {
    const Probes *probes = &comparison->probes;
    for (size_t n = 0; n < probes->points; n++) {
        bool wet = probes->level[n] > probes->bed[n];
        for (int run = 0; run < COMPANIONS; run++) wet |= comparison->change[run][n] > probes->bed[n];
        for (int run = 0; run < COMPANIONS; run++) comparison->change[run][n] -= wet ? probes->level[n] : NAN;
    }
}

/* The RMS of a weighted sum of the changes. */
static double norm_of(const Comparison *comparison, const double weight[COMPANIONS]) {
    double sum = 0, count = 0;
    for (size_t n = 0; n < comparison->probes.points; n++) {
        double value = 0;
        for (int run = 0; run < COMPANIONS; run++) value += weight[run] * comparison->change[run][n];
        if (isnan(value)) continue;
        sum += value * value;
        count++;
    }
    return sqrt(sum / fmax(count, 1));
}

/* The grid's error, over the change that the first coarsening makes. */
static double grid_share(const UndPlan *plan, const Comparison *comparison, double near) {
    static const double FORMAL_ORDER[] = {
        [UND_HIGH_ORDER] = 8, [UND_IMEX] = 2, [UND_SPLITTING] = 1, [UND_STAGGERED] = 4};
    double order = FORMAL_ORDER[plan->method], most_growth = pow(COARSENING, order);
    double far = norm_of(comparison, (double[COMPANIONS]){[COARSEST] = 1, [COARSE] = -1});
    /* Once the coarsest run has lost the waves, its error no longer grows as the order says. A compensated run has
     * cells that resolve the depth, and so no shocks to lower the order further. */
    double least_order = plan->compensation == UND_ON ? 3 : fmin(order, 2);
    if (!plan->has_shore) return 1 / (fmin(fmax(far / near, pow(COARSENING, least_order)), most_growth) - 1);
    /* A shoreline or a step falls differently among each grid's cells, which makes changes large but unalike. So only
     * the part of the second change that repeats the first is taken for growth, and both grids give the size. */
    double both = norm_of(comparison, (double[COMPANIONS]){[COARSEST] = 1});
    double repeated = (both * both - near * near - far * far) / (2 * near * near);
    double growth = fmin(fmax(repeated, SHORE_GROWTH), most_growth);
    return sqrt(both / near / (growth + 1)) / (growth - 1);
}

static UndEstimate extrapolate(const UndPlan *plan, const Comparison *comparison) {
    double near = norm_of(comparison, (double[COMPANIONS]){[COARSE] = 1});
    double grid = near > 0 ? grid_share(plan, comparison, near) : 0, relaxation = 1 / (SOFTENING - 1);
    UndEstimate estimate = {
        .grid = grid * near,
        .relaxation = norm_of(comparison, (double[COMPANIONS]){[SOFT] = relaxation, [COARSE] = -relaxation}),
        .total = norm_of(comparison, (double[COMPANIONS]){[SOFT] = relaxation, [COARSE] = grid - relaxation})};
    /* What the compensation leaves changes its shape with lambda, so its cancelling the grid's error is not trusted. */
    if (plan->compensation == UND_ON && !plan->has_shore)
        estimate.total = fmax(estimate.total, hypot(estimate.grid, estimate.relaxation));
    return estimate;
}

bool und_estimate_error_with(const UndSolver *solver, const UndEstimateHooks *hooks, UndEstimate *estimate,
                             UndError *error) {
    const UndGrid coarse = companion_of(solver, COARSE).grid, coarsest = companion_of(solver, COARSEST).grid;
    if (coarsest.axis[0].cells == coarse.axis[0].cells &&
        coarsest.axis[coarse.dims - 1].cells == coarse.axis[coarse.dims - 1].cells)
        return und_refuse(error, UND_ABOUT_GRID, 0,
                          "The grid has too few cells to be coarsened for an error estimate.");
    Comparison comparison = {0};
    bool done = und_place_probes(&comparison.probes, &solver->flow);
    size_t points = comparison.probes.points;
    double *changes = done ? calloc(COMPANIONS * points, sizeof *changes) : NULL;
    done = changes || out_of_memory(error);
    for (int run = 0; changes && run < COMPANIONS; run++) comparison.change[run] = changes + run * points;
    for (int run = 0; changes && done && run < COMPANIONS; run++)
        if (run < companions_of(solver))
            done = run_companion(solver, run, &comparison, hooks, error);
        else
            memcpy(comparison.change[run], comparison.change[COARSE], points * sizeof *changes);
    if (changes && done) {
        subtract_run(&comparison);
        *estimate = extrapolate(&solver->flow.problem.plan, &comparison);
    }
    free(changes);
    und_destroy_probes(&comparison.probes);
    return done;
}

typedef struct {
    bool (*keep_going)(void *context, double fraction);
    void *context;
} Listener;

static bool tell_fraction(void *context, const UndCompanion *companion, double fraction) {
    (void)companion;
    const Listener *listener = context;
    return !listener->keep_going || listener->keep_going(listener->context, fraction);
}

bool und_estimate_error(const UndSolver *solver, bool (*keep_going)(void *context, double fraction), void *context,
                        UndEstimate *estimate, UndError *error) {
    UndEstimateHooks hooks = {.after_steps = tell_fraction, .context = &(Listener){keep_going, context}};
    return und_estimate_error_with(solver, &hooks, estimate, error);
}
