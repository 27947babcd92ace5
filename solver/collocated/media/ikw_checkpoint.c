/* Version 0.1 saved the spring of a bubbly liquid as rho Q and its rate, with Q = (2/5) R^(5/2). It is saved as
 * minus rho g and the rate of g (see ikw.h), so the sign tells the two apart. */
#include "solver/collocated/media/ikw_checkpoint.h"

#include <math.h>

static int relaxed_plane(const Problem *problem) { return MOMENTUM + problem->setup.grid.dims; }

void und_mark_saved_spring(const Problem *problem, int plane, const UndBox *box, double *values) {
    if (problem->setup.model != UND_IKW || plane != relaxed_plane(problem)) return;
    for (int64_t i = 0; i < box->count[0] * box->count[1] * box->count[2]; i++) values[i] = -values[i];
}

typedef struct {
    const BubbleConstants *constants;
    const Planes *state;
    int relaxed;
} Restoring;

static void restore_run(void *context, const int64_t at[3], int count) {
    enum { RATE = 1, GAS_VOLUME = 3, RELAXED_AT_REFERENCE }; /* planes after the relaxed one */
    const Restoring *restoring = context;
    const ptrdiff_t pitch = restoring->state->pitch;
    const bool carried = restoring->state->count > restoring->relaxed + RELAXED_AT_REFERENCE;
    const double *density = row_at(restoring->state, at);
    double *relaxed = row_at(restoring->state, at) + restoring->relaxed * pitch;
    for (int i = 0; i < count; i++) {
        double saved = relaxed[i];
        relaxed[i] = -saved;
        if (!(saved > 0)) continue;
        double gas = carried ? relaxed[GAS_VOLUME * pitch + i] : density[i] * restoring->constants->gas_volume;
        double reference =
            carried ? relaxed[RELAXED_AT_REFERENCE * pitch + i] : density[i] * restoring->constants->relaxed;
        relaxed[i] = gas * pow(saved / reference, 1.2);
        relaxed[RATE * pitch + i] *= 1.2 * relaxed[i] / saved;
    }
}

void und_restore_spring(const Problem *problem, const Physics *physics, const Planes *state) {
    if (problem->setup.model != UND_IKW) return;
    UndBox cells = own_cells(problem);
    und_each_run(&cells, LONGEST_RUN, restore_run, &(Restoring){&physics->bubbles, state, relaxed_plane(problem)});
}
