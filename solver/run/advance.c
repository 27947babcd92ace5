/* The time loop, and what to say when a run breaks down. */
#include "solver/base/error.h"
#include "solver/run/solver.h"
#include "solver/simd/isa.h"

#include <math.h>

static const char *advice_for(const Problem *problem) {
    if (problem->setup.model == UND_IKW)
        return "Try more cells, the high-order method, a larger model.lambda, or a gentler change of pressure.";
    if (problem->plan.method == UND_STAGGERED) return "Try a smaller scheme.cfl, more cells, or a smoother start.";
    if (problem->plan.has_shore)
        return "Try the staggered method, or a smaller scheme.cfl, model.breaking, more cells or a smoother start.";
    return "Try a smaller scheme.cfl or model.lambda, or a smoother start; if the water may run dry, use the "
           "staggered method.";
}

static bool explain_breakdown(const Flow *flow, double cell, const char *cause, UndError *error) {
    const UndGrid *grid = &flow->problem.setup.grid;
    double point[3];
    centre_of_number(grid, cell, point);
    return und_fail(error, UND_UNSTABLE, "The run broke down at t = %.6g s (step %lld) near %s: %s. %s",
                    flow->progress.time, (long long)flow->progress.steps, und_place(grid, point).text, cause,
                    advice_for(&flow->problem));
}

static bool explain_collapse(const Flow *flow, UndError *error) {
    bool unphysical = false;
    double cell = flow->scheme->worst_cell(flow->state, &unphysical);
    return explain_breakdown(flow, cell,
                             !unphysical ? "the time step collapsed"
                             : flow->problem.setup.model == UND_IKW
                                 ? "the bubbles' volume became negative or not a number"
                                 : "the depth became negative or not a number",
                             error);
}

bool und_advance(UndSolver *solver, double until, int64_t most_steps, UndError *error) {
    Flow *flow = &solver->flow;
    const Scheme *scheme = flow->scheme;
    UndProgress *progress = &flow->progress;
    unsigned mode = und_flush_denormals();
    und_gauges_after(&solver->gauges, flow, progress->time);
    double end = scheme->next_time(flow->state, progress->time, until);
    bool ran_away = false;
    for (int64_t taken = 0; !isnan(end) && !ran_away && progress->time < until && taken < most_steps; taken++) {
        double start = progress->time;
        und_gauges_before(&solver->gauges, flow, end);
        scheme->step(flow->state, start, end, until);
        progress->time = end;
        progress->steps++;
        end = scheme->next_time(flow->state, progress->time, until);
        if (isnan(end)) break;
        und_gauges_after(&solver->gauges, flow, start);
        und_sample_means(&solver->means, flow);
        ran_away = !und_keep_account(&solver->account, flow, progress->time == until);
    }
    scheme->settle(flow->state, progress);
    if (isnan(end)) explain_collapse(flow, error);
    if (ran_away)
        explain_breakdown(flow, und_densest_cell(&solver->account, flow),
                          "its energy grew to many times what it was given", error);
    und_restore_denormals(mode);
    return !isnan(end) && !ran_away;
}
