/* A solver's life: its plan, its memory, and what it can say of itself. */
#include "solver/base/error.h"
#include "solver/observe/output.h"
#include "solver/plan/plan.h"
#include "solver/run/solver.h"
#include "solver/simd/isa.h"

#include <math.h>
#include <stdlib.h>

/* From the set-up and survey in flow->problem. */
static bool make_plan(Flow *flow, UndError *error) {
    Problem *problem = &flow->problem;
    problem->setup.scheme.method = und_pick_method(&problem->setup, &problem->survey);
    flow->scheme = problem->setup.scheme.method == UND_STAGGERED ? &und_staggered : &und_collocated;
    if (!und_plan_from(flow->scheme, &problem->setup, &problem->survey, &problem->plan, error)) return false;
    problem->plan.memory_bytes += total_cells(&problem->setup.grid) * und_mean_planes(&problem->setup) * sizeof(double);
    return true;
}

bool und_plan(const UndSetup *setup, UndPlan *plan, UndError *error) {
    Flow flow = {.problem.setup = *setup};
    bool planned =
        und_check_setup(setup, error) && und_survey(setup, &flow.problem.survey, error) && make_plan(&flow, error);
    *plan = flow.problem.plan;
    return planned;
}

void und_destroy(UndSolver *solver) {
    if (!solver) return;
    if (solver->flow.state) solver->flow.scheme->destroy(solver->flow.state);
    und_destroy_gauges(&solver->gauges);
    und_destroy_means(&solver->means);
    free(solver);
}

static bool share_out(Problem *problem, UndError *error) {
    const UndGrid *grid = &problem->setup.grid;
    UndOptions *options = &problem->options;
    if (options->ranks && options->ranks->count == 1) options->ranks = NULL;
    int ranks = options->ranks ? options->ranks->count : 1;
    if (grid->axis[grid->dims - 1].cells / ranks < UND_MIN_CELLS)
        return und_refuse(error, UND_ABOUT_RANKS, 0, "Each of the %d ranks needs %d cells along %c, which has %lld.",
                          ranks, UND_MIN_CELLS, 'x' + grid->dims - 1, (long long)grid->axis[grid->dims - 1].cells);
    options->threads = (int)fmax(fmin(options->threads, problem->plan.useful_threads), 1);
    problem->slab = und_slab(grid, options->ranks ? options->ranks->rank : 0, ranks);
    return und_pick_isa(&options->isa) >= 0 ||
           und_refuse(error, UND_ABOUT_NOTHING, 0,
                      "This processor has no instruction set \"%.20s\"; the choices are avx512, avx2 and generic.",
                      options->isa);
}

static bool build(UndSolver *solver, bool *found_dry, UndError *error) {
    Flow *flow = &solver->flow;
    if (!make_plan(flow, error) || !share_out(&flow->problem, error) ||
        !und_all_have_memory(
            &flow->problem,
            und_prepare_gauges(&solver->gauges, flow) && und_prepare_means(&solver->means, &flow->problem), error))
        return false;
    flow->state = flow->scheme->start(&flow->problem, found_dry, error);
    if (!flow->state) return false;
    flow->progress.run_up = NAN;
    und_open_account(&solver->account, flow);
    return true;
}

UndSolver *und_create(const UndSetup *setup, const UndOptions *options, UndError *error) {
    Survey survey;
    if (!und_check_setup(setup, error) || !und_survey(setup, &survey, error)) return NULL;
    for (;;) {
        UndSolver *solver = calloc(1, sizeof *solver);
        if (!solver) return und_fail(error, UND_OUT_OF_MEMORY, "Out of memory."), NULL;
        solver->flow.problem = (Problem){.setup = *setup, .survey = survey};
        if (options) solver->flow.problem.options = *options;
        bool found_dry = false;
        if (build(solver, &found_dry, error)) return solver;
        und_destroy(solver);
        if (!found_dry) return NULL;
        survey.has_dry = true;
    }
}

const UndPlan *und_plan_of(const UndSolver *solver) { return &solver->flow.problem.plan; }
const char *und_isa_of(const UndSolver *solver) { return solver->flow.problem.options.isa; }
int und_threads_of(const UndSolver *solver) { return solver->flow.problem.options.threads; }
UndProgress und_progress(const UndSolver *solver) { return solver->flow.progress; }
UndTotals und_totals(const UndSolver *solver) { return und_sum_totals(&solver->account, &solver->flow); }

void und_read(const UndSolver *solver, UndOutput output, const UndBox *box, double *values) {
    und_read_field(&solver->flow, &solver->means, output, box, values);
}

bool und_warning(const UndSolver *solver, int index, UndError *warning) {
    const Flow *flow = &solver->flow;
    if (und_warn_of_energy(flow, warning) && index-- == 0) return true;
    return flow->scheme->warning && flow->scheme->warning(flow->state, index, warning);
}
