/* The error estimate. Three companions repeat the run: two on coarser grids, which give the order at
 * which the grid's error falls and then its size (Richardson), and one with a smaller lambda, whose
 * error goes as 1/lambda. All are compared on a lattice of the run's own cells. */
#include "solver/base/error.h"
#include "solver/run/solver.h"

#include <math.h>
#include <stdlib.h>

#define COARSENING 1.5
#define SOFTENING 3.0

enum { FINE, COARSE, COARSEST, SOFT, RUNS };
static const int64_t LATTICE[] = {0, 16384, 256, 40};

typedef struct {
    const UndGrid *grid; /* of the run under test */
    int64_t size[3];
    size_t points;
    double *level[RUNS]; /* NaN by dry land */
    Taps *taps[3];
} Probes;

static bool covers(const Taps *taps, int64_t cell) { return cell >= taps->first && cell < taps->first + taps->count; }

/* Adds one row's share of every probe's interpolation, so that no rank needs another's cells. */
static void add_row(const UndSolver *solver, const Probes *probes, const UndBox *row, double *buffer, double *level) {
    double *depth = buffer + row->count[0];
    bool is_read = false;
    for (int64_t line = 0; line < probes->size[1] * probes->size[2]; line++) {
        const Taps *y = &probes->taps[1][line % probes->size[1]], *z = &probes->taps[2][line / probes->size[1]];
        if (!covers(y, row->first[1]) || !covers(z, row->first[2])) continue;
        if (!is_read) und_read(solver, medium_of(&solver->flow.problem.setup)->level_output, row, buffer);
        if (!is_read && solver->flow.problem.plan.has_shore) {
            und_read(solver, UND_DEPTH, row, depth);
            for (int64_t i = 0; i < row->count[0]; i++)
                if (depth[i] <= solver->flow.problem.plan.dry_depth) buffer[i] = NAN;
        }
        is_read = true;
        double weight = y->weight[row->first[1] - y->first] * z->weight[row->first[2] - z->first];
        for (int64_t point = 0; point < probes->size[0]; point++) {
            const Taps *x = &probes->taps[0][point];
            for (int64_t n = 0, i = x->first - row->first[0]; n < x->count; n++, i++)
                if (i >= 0 && i < row->count[0])
                    level[line * probes->size[0] + point] += weight * x->weight[n] * buffer[i];
        }
    }
}

static double probe_coordinate(const Probes *probes, int axis, int64_t point) {
    return centre_of(probes->grid, axis, lattice_cell(probes->grid, axis, probes->size[axis], point));
}

static bool probe_run(const UndSolver *solver, Probes *probes, int run, UndError *error) {
    double *buffer = malloc(2 * solver->flow.problem.slab.count[0] * sizeof *buffer);
    if (!buffer) return und_fail(error, UND_OUT_OF_MEMORY, "Out of memory.");
    int taps = run == FINE ? 1 : solver->flow.problem.plan.has_shore ? 4 : MOST_TAPS;
    for (int axis = 0; axis < 3; axis++)
        for (int64_t point = 0; point < probes->size[axis]; point++)
            probes->taps[axis][point] =
                und_taps(&solver->flow.problem.setup.grid, axis, probe_coordinate(probes, axis, point), taps);
    const UndBox *slab = &solver->flow.problem.slab;
    for (int64_t n = 0; n < slab->count[1] * slab->count[2]; n++) {
        UndBox row = {{slab->first[0], slab->first[1] + n % slab->count[1], slab->first[2] + n / slab->count[1]},
                      {slab->count[0], 1, 1}};
        add_row(solver, probes, &row, buffer, probes->level[run]);
    }
    free(buffer);
    reduce_over_ranks(&solver->flow.problem, probes->level[run], probes->points, UND_SUM);
    return true;
}

/* An axis that cannot spare the cells keeps its least number. */
static UndSetup companion_of(const UndSolver *solver, int run) {
    UndSetup setup = solver->flow.problem.setup;
    setup.lambda = solver->flow.problem.plan.lambda / (run == SOFT ? SOFTENING : 1);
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

static bool run_companion(const UndSolver *solver, int run, Probes *probes, const UndEstimateHooks *hooks,
                          UndError *error) {
    static const double DONE_BEFORE[RUNS + 1] = {[COARSE] = 0, [COARSEST] = 0.5, [SOFT] = 0.7, [RUNS] = 1};
    UndSetup setup = companion_of(solver, run);
    UndSolver *companion = und_create(&setup, &solver->flow.problem.options, error);
    if (!companion) return false;
    double end = solver->flow.progress.time;
    int64_t steps_at_once = (int64_t)(1 + 5e6 / total_cells(&setup.grid));
    UndCompanion shown = {.index = run - COARSE, .setup = &setup, .solver = companion};
    bool going = !hooks->before_steps || hooks->before_steps(hooks->context, &shown) || interrupt(error);
    while (going && companion->flow.progress.time < end) {
        going = und_advance(companion, end, steps_at_once, error);
        double fraction =
            DONE_BEFORE[run] + (DONE_BEFORE[run + 1] - DONE_BEFORE[run]) * companion->flow.progress.time / end;
        shown.finished = companion->flow.progress.time >= end;
        if (going && hooks->after_steps)
            going = hooks->after_steps(hooks->context, &shown, fraction) || interrupt(error);
    }
    going = going && probe_run(companion, probes, run, error);
    und_destroy(companion);
    return going;
}

/* The RMS of a weighted sum of the runs, over the probes that are wet in all. */
static double norm_of(const Probes *probes, const double weight[RUNS]) {
    double sum = 0, count = 0;
    for (size_t point = 0; point < probes->points; point++) {
        double value = 0;
        for (int run = 0; run < RUNS; run++)
            value += weight[run] * (probes->level[run][point] - probes->level[FINE][point]);
        if (isnan(value)) continue;
        sum += value * value;
        count++;
    }
    return sqrt(sum / fmax(count, 1));
}

static UndEstimate extrapolate(const UndSolver *solver, const Probes *probes) {
    static const double FORMAL_ORDER[] = {
        [UND_HIGH_ORDER] = 8, [UND_IMEX] = 2, [UND_SPLITTING] = 1, [UND_STAGGERED] = 4};
    double near = norm_of(probes, (double[RUNS]){[COARSE] = 1});
    double far = norm_of(probes, (double[RUNS]){[COARSEST] = 1, [COARSE] = -1});
    /* Once the coarsest run has lost the waves, its error no longer grows as the order says. */
    double order = FORMAL_ORDER[solver->flow.problem.setup.scheme.method];
    double growth = fmin(fmax(far / near, pow(COARSENING, fmin(order, 2))), pow(COARSENING, order));
    double grid = 1 / (growth - 1), relaxation = 1 / (SOFTENING - 1);
    return (UndEstimate){.grid = grid * near,
                         .relaxation = norm_of(probes, (double[RUNS]){[SOFT] = relaxation, [COARSE] = -relaxation}),
                         .total = norm_of(probes, (double[RUNS]){[SOFT] = relaxation, [COARSE] = grid - relaxation})};
}

bool und_estimate_error_with(const UndSolver *solver, const UndEstimateHooks *hooks, UndEstimate *estimate,
                             UndError *error) {
    const UndGrid *grid = &solver->flow.problem.setup.grid;
    if (companion_of(solver, COARSEST).grid.axis[0].cells == companion_of(solver, COARSE).grid.axis[0].cells &&
        companion_of(solver, COARSEST).grid.axis[grid->dims - 1].cells ==
            companion_of(solver, COARSE).grid.axis[grid->dims - 1].cells)
        return und_refuse(error, UND_ABOUT_GRID, 0,
                          "The grid has too few cells to be coarsened for an error estimate.");
    Probes probes = {.grid = grid, .points = 1};
    for (int axis = 0; axis < 3; axis++)
        probes.points *= probes.size[axis] = lattice_size(grid, axis, LATTICE[grid->dims]);
    double *levels = calloc(RUNS * probes.points, sizeof *levels);
    Taps *taps = calloc(probes.size[0] + probes.size[1] + probes.size[2], sizeof *taps);
    bool done = levels && taps;
    if (done) {
        for (int run = 0; run < RUNS; run++) probes.level[run] = levels + run * probes.points;
        for (int axis = 0; axis < 3; axis++)
            probes.taps[axis] = axis ? probes.taps[axis - 1] + probes.size[axis - 1] : taps;
        done = probe_run(solver, &probes, FINE, error);
    } else
        und_fail(error, UND_OUT_OF_MEMORY, "Out of memory.");
    for (int run = COARSE; done && run < RUNS; run++) done = run_companion(solver, run, &probes, hooks, error);
    if (done) *estimate = extrapolate(solver, &probes);
    free(levels);
    free(taps);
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
