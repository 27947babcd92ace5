/* Time stepping: the stages of each method, and what to say when a run breaks down. */
#include "solver/base/error.h"
#include "solver/run/solver.h"

#include <math.h>

#define COLLAPSE 1000 /* a step this many times shorter than planned would never finish */

/* Arrays: 0 is the state, then the two for stages. Every stage's base is the state. */
typedef struct {
    StageKind kind;
    int in, out;
    double weight, time;
} Recipe;

static const struct {
    int count;
    Recipe stages[4];
} METHODS[] = {
    [UND_HIGH_ORDER] = {4,
                        {{RK_MIDDLE, 0, 1, 0.5, 0},
                         {RK_MIDDLE, 1, 2, 0.5, 0.5},
                         {RK_THIRD, 2, 1, 1, 0.5},
                         {RK_LAST, 1, 0, 1.0 / 6, 1}}},
    [UND_IMEX] = {2, {{IMEX_FIRST, 0, 1, IMEX_SIGMA, 0}, {IMEX_SECOND, 1, 0, 1, IMEX_SIGMA}}},
    [UND_SPLITTING] = {1, {{SPLIT, 0, 1, 1, 0}}},
};

static void take_step(UndSolver *solver, double step) {
    Planes *arrays[] = {&solver->state, &solver->stages[0], &solver->stages[1]};
    int count = METHODS[solver->domain.method].count;
    for (int n = 0; n < count; n++) {
        const Recipe *recipe = &METHODS[solver->domain.method].stages[n];
        Stage stage = {.domain = &solver->domain,
                       .kind = recipe->kind,
                       .first = n == 0,
                       .last = n == count - 1,
                       .in = arrays[recipe->in],
                       .base = &solver->state,
                       .out = arrays[recipe->out],
                       .time = solver->progress.time,
                       .step = step,
                       .weight = recipe->weight,
                       .rate = solver->tally.rate};
        und_run_stage(solver, &stage, stage.time + recipe->time * step);
        if (stage.last && recipe->out) {
            Planes old = solver->state;
            solver->state = *arrays[recipe->out];
            *arrays[recipe->out] = old;
        }
    }
    solver->tally.rate = 0;
    for (const Tally *tile = solver->tallies; tile < solver->tallies + solver->tile_count; tile++) {
        if (tile->rate > solver->tally.rate) solver->tally.rate = tile->rate;
        if (tile->run_up > solver->tally.run_up) solver->tally.run_up = tile->run_up;
        solver->tally.fallback_cells += tile->fallback_cells;
    }
    und_reduce(solver, &solver->tally.rate, 1, UND_MAX);
}

static void rate_run(void *context, const int64_t at[3], int count) {
    UndSolver *solver = context;
    solver->tally.rate = fmax(solver->tally.rate, solver->kernel->rate(&solver->domain, &solver->state, at, count));
}

void und_measure_rate(UndSolver *solver) {
    UndBox cells = own_cells(solver);
    unsigned mode = und_flush_denormals();
    solver->tally.rate = 0;
    und_each_run(&cells, LONGEST_RUN, rate_run, solver);
    und_restore_denormals(mode);
    und_reduce(solver, &solver->tally.rate, 1, UND_MAX);
}

typedef struct {
    const UndSolver *solver;
    double first; /* minus the number of the first cell with the worst rate */
} Search;

static void search_run(void *context, const int64_t at[3], int count) {
    Search *search = context;
    const UndSolver *solver = search->solver;
    for (int i = 0; i < count; i++)
        if (solver->kernel->rate(&solver->domain, &solver->state, (int64_t[3]){at[0] + i, at[1], at[2]}, 1) >=
            solver->tally.rate)
            search->first = fmax(search->first, -number_of(solver, at, i));
}

static bool explain_breakdown(const UndSolver *solver, UndError *error) {
    Search search = {solver, -INFINITY};
    UndBox cells = own_cells(solver);
    und_each_run(&cells, LONGEST_RUN, search_run, &search);
    und_reduce(solver, &search.first, 1, UND_MAX);
    double point[3];
    centre_of_number(&solver->setup.grid, isfinite(search.first) ? -search.first : 0, point);
    const char *cause = "the time step collapsed";
    const char *advice =
        solver->setup.model == UND_IKW
            ? "Try more cells, the high-order method, a larger model.lambda, or a gentler change of pressure."
        : solver->plan.has_shore
            ? "Try a smaller scheme.cfl, model.breaking, more cells, or a smoother start."
            : "Try a smaller scheme.cfl or model.lambda, or a smoother start; if the water may run dry, turn on "
              "model.breaking, which allows that.";
    if (isinf(solver->tally.rate))
        cause = solver->setup.model == UND_IKW ? "the bubbles' volume became negative or not a number"
                                               : "the depth became negative or not a number";
    return und_fail(error, UND_UNSTABLE, "The run broke down at t = %.6g s (step %lld) near %s: %s. %s",
                    solver->progress.time, (long long)solver->progress.steps,
                    und_place(&solver->setup.grid, point).text, cause, advice);
}

static bool is_sound(const UndSolver *solver) {
    return solver->tally.rate * solver->plan.time_step < COLLAPSE * solver->plan.cfl;
}

static void gather_progress(UndSolver *solver) {
    double fallbacks = (double)solver->tally.fallback_cells;
    und_reduce(solver, &fallbacks, 1, UND_SUM);
    und_reduce(solver, &solver->tally.run_up, 1, UND_MAX);
    solver->progress.fallback_cells += (int64_t)fallbacks;
    solver->tally.fallback_cells = 0;
    if (isfinite(solver->tally.run_up)) solver->progress.run_up = fmax(solver->progress.run_up, solver->tally.run_up);
}

bool und_advance(UndSolver *solver, double until, int64_t most_steps, UndError *error) {
    UndProgress *progress = &solver->progress;
    unsigned mode = und_flush_denormals();
    und_gauges_after(solver, progress->time);
    for (int64_t taken = 0; is_sound(solver) && progress->time < until && taken < most_steps; taken++) {
        /* Once all the water has left, nothing else bounds the step. */
        double start = progress->time,
               step = fmin(solver->plan.cfl / solver->tally.rate, COLLAPSE * solver->plan.time_step);
        double end = start + step < until ? start + step : until;
        und_gauges_before(solver, end);
        take_step(solver, end == until ? until - start : step);
        progress->time = end;
        progress->steps++;
        if (is_sound(solver)) und_gauges_after(solver, start);
    }
    gather_progress(solver);
    und_refresh_ghosts(solver);
    bool sound = is_sound(solver) || explain_breakdown(solver, error);
    und_restore_denormals(mode);
    return sound;
}
