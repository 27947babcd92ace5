/* What a run must save. */
#include "solver/run/solver.h"

/* The scheme's planes come first, and then those of the means. */
static int scheme_planes(const UndSolver *solver) { return solver->flow.scheme->planes(solver->flow.state); }

int und_state_planes(const UndSolver *solver) { return scheme_planes(solver) + solver->means.planes; }

UndBox und_state_box(const UndSolver *solver, int rank, int ranks) {
    const Flow *flow = &solver->flow;
    int64_t margins[3][2] = {{0}};
    if (flow->scheme->margins) flow->scheme->margins(flow->state, margins);
    return und_slab_with_margins(&flow->problem.setup.grid, rank, ranks, margins);
}

void und_read_state(const UndSolver *solver, int plane, const UndBox *box, double *values) {
    if (plane < scheme_planes(solver))
        solver->flow.scheme->save(solver->flow.state, plane, box, values);
    else
        und_save_means(&solver->means, &solver->flow.problem, plane - scheme_planes(solver), box, values);
}

void und_write_state(UndSolver *solver, int plane, const UndBox *box, const double *values) {
    if (plane < scheme_planes(solver))
        solver->flow.scheme->restore(solver->flow.state, plane, box, values);
    else
        und_restore_means(&solver->means, &solver->flow.problem, plane - scheme_planes(solver), box, values);
}

void und_resume(UndSolver *solver, const UndProgress *progress) {
    Flow *flow = &solver->flow;
    flow->progress = *progress;
    flow->scheme->resume(flow->state, progress);
    und_resume_account(&solver->account, flow);
}
