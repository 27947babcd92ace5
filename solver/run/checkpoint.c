/* The planes that a run must save: its state, then the maxima if it has them. Saved checkpoints rely
 * on this order, and on what each plane means. */
#include "solver/run/solver.h"

static const Planes *find_plane(const UndSolver *solver, int *plane) {
    if (*plane < solver->kernel->lasting_planes) return &solver->state;
    *plane -= solver->kernel->lasting_planes;
    return &solver->domain.maxima;
}

int und_state_planes(const UndSolver *solver) { return solver->kernel->lasting_planes + solver->domain.maxima.count; }

void und_read_state(const UndSolver *solver, int plane, const UndBox *box, double *values) {
    const Planes *planes = find_plane(solver, &plane);
    UndBox local = to_local(solver, box);
    und_planes_pack(planes, plane, &local, values);
}

void und_write_state(UndSolver *solver, int plane, const UndBox *box, const double *values) {
    const Planes *planes = find_plane(solver, &plane);
    UndBox local = to_local(solver, box);
    und_planes_unpack(planes, plane, &local, values);
}

void und_resume(UndSolver *solver, const UndProgress *progress) {
    solver->progress = *progress;
    und_refresh_ghosts(solver);
    und_measure_rate(solver);
}
