/* The places where a medium may add to the schemes, and what happens there if it does not. A medium takes one over
 * by defining the function, and then `#define NAME NAME`. Hooks that need rows or faces go in a header of their own,
 * which the medium names in MEDIUM_HOOKS. */
#ifndef SOLVER_COLLOCATED_KERNEL_DEFAULT_HOOKS_H
#define SOLVER_COLLOCATED_KERNEL_DEFAULT_HOOKS_H

#define UNUSED __attribute__((unused))

/* ---- Faces ---- */

#ifndef derive_own
/* Stores the medium's OWN_DERIVED planes for the cells at `i`, and may change the pressure that faces will see. */
INLINE void derive_own(UNUSED const DerivedRow *row, UNUSED const Physics *physics, UNUSED int i,
                       UNUSED const Cell *cell, UNUSED Vec volume, UNUSED Response *response) {}
#endif

#ifndef add_pressure
INLINE void add_pressure(UNUSED const FaceRow *row, UNUSED const Physics *physics, UNUSED const Cell line[WIDE],
                         UNUSED int i, int axis, Vec pressure, Face *face) {
    face->flux.q[MOMENTUM + axis] += pressure;
}
#endif

#ifndef damped_density
/* What the damping of the mass smooths, at one place along a face's stencil. */
INLINE Vec damped_density(UNUSED const FaceRow *row, const Cell line[WIDE], UNUSED int i, UNUSED int axis, int place) {
    return line[place].q[DENSITY];
}
#endif

/* A medium that brings its own low_order_faces brings safe_face and judge_face too. */
#ifndef low_order_faces
#include "solver/collocated/kernel/upwind_faces.h"
#endif

#ifndef fetch_own
/* Starts loading what the row at `at` will need. */
INLINE void fetch_own(UNUSED const Stage *stage, UNUSED const int64_t at[3], UNUSED int count) {}
#endif

/* ---- Cells ---- */

#ifndef creep
/* Added to the source of rho eta: a dashpot in series with the spring. */
INLINE Vec creep(UNUSED const Physics *physics, UNUSED Vec force) { return -ZERO; }
#endif

#ifndef add_forces
/* Adds what is neither a flux nor the spring to the rate of change. Its result goes to end_stage. */
INLINE Mask add_forces(UNUSED const CellRow *row, UNUSED const Physics *physics, UNUSED int i, UNUSED const Cell *in,
                       UNUSED Cell *change) {
    return NO_LANES;
}
#endif

#ifndef end_stage
/* Comes between a stage's update and the safeguard. */
INLINE void end_stage(UNUSED const CellRow *row, UNUSED const Physics *physics, UNUSED int i, UNUSED const Cell *base,
                      UNUSED Cell *out, UNUSED Mask marked) {}
#endif

#ifndef repeat_safeguard
/* Does to the start of an imex step what a safeguard did to its first stage. */
INLINE void repeat_safeguard(UNUSED Cell *base, UNUSED const Cell *first_stage) {}
#endif

#ifndef is_filled
/* Whether a cell holds enough for a safeguard there to be counted. */
INLINE Mask is_filled(UNUSED const Physics *physics, UNUSED Vec density) { return ~NO_LANES; }
#endif

/* ---- Steps ---- */

#ifndef end_step
INLINE void end_step(UNUSED const Stage *stage, UNUSED const int64_t at[3], UNUSED int count) {}
#endif

#ifndef record_row
static void record_row(UNUSED const Domain *domain, UNUSED const Planes *state, UNUSED const int64_t at[3],
                       UNUSED int count, UNUSED double time, UNUSED Tally *tally) {}
#endif

#ifndef raise_rate
/* Shortens the step for a reason of the medium's own. */
INLINE Vec raise_rate(UNUSED const Domain *domain, UNUSED const Motion *motion, Vec rate) { return rate; }
#endif

#ifndef is_physical
INLINE Mask is_physical(const Physics *physics, const Cell *cell) {
    Mask physical = ~NO_LANES;
    EACH(n, PROBES) physical &= positive(probe(physics, cell, n));
    return physical;
}
#endif

/* ---- The start, open edges and energy ---- */

#ifndef adjust_start_rate
/* rho w at the start; `least` is the least density within the stencil. */
INLINE Vec adjust_start_rate(UNUSED const Domain *domain, UNUSED const int64_t at[3], UNUSED int i,
                             UNUSED const Cell *cell, UNUSED Vec least, Vec rate) {
    return rate;
}
#endif

#ifndef adjust_pressed
/* `pressed` is the cell brought to a pressure with its spring at work. */
INLINE Cell adjust_pressed(UNUSED const Physics *physics, UNUSED const Cell *cell, UNUSED Vec pressure, Cell pressed) {
    return pressed;
}
#endif

#ifndef with_incident
/* Adds the incoming waves to a cell at one of their places, or with a sign of -1 takes them away. */
INLINE Cell with_incident(UNUSED const OpenEdge *edge, UNUSED int place, UNUSED double sign, UNUSED Vec calm_depth,
                          Cell cell) {
    return cell;
}
#endif

#ifndef sound_speed
/* The speed at which news can travel from the cell. */
INLINE Vec sound_speed(const Physics *physics, const Cell *cell) {
    return root(respond(physics, cell, specific_volume(physics, cell)).sound_squared);
}
#endif

#ifndef is_land
/* Whether a cell by an open edge is empty, or would be when calm. */
INLINE Mask is_land(UNUSED const Physics *physics, UNUSED const Cell *cell, UNUSED Vec level, UNUSED Vec bed) {
    return NO_LANES;
}
#endif

#ifndef gradient_energy
/* The energy that depends on neighbouring cells, and its flux. */
INLINE Vec gradient_energy(UNUSED const Domain *domain, UNUSED const Planes *state, UNUSED const int64_t at[3],
                           UNUSED int i) {
    return ZERO;
}

INLINE Vec gradient_energy_flux(UNUSED const Domain *domain, UNUSED const Planes *state, UNUSED const int64_t at[3],
                                UNUSED int i, UNUSED int axis) {
    return ZERO;
}
#endif

#endif
