/* A vector of cells, and what a medium says about them. The medium's header defines, before it includes this one:
 *   CARRIED           how many of its properties move with the flow
 *   PROBES            how many quantities must stay positive
 * and, where the defaults below do not suit it:
 *   OFFSET_FORM       1 if eta stands in for the density itself (see faces.h)
 *   OWN_PLANES        planes of the state beyond the variables, of which checkpoints keep OWN_SAVED_PLANES
 *   OWN_DERIVED       values that its hooks derive from each cell
 *   OWN_FACE_VALUES   values that they add to each face's flux, and OWN_FACE_MARKS that are never blended
 *   ROW_CELLS         most cells in a row of a 2-D tile
 * docs/models.md lists the functions that it then defines. */
#ifndef SOLVER_COLLOCATED_KERNEL_CELL_H
#define SOLVER_COLLOCATED_KERNEL_CELL_H

#include "solver/collocated/kernel.h"
#include "solver/simd/vecmath.h"

#ifndef OFFSET_FORM
#define OFFSET_FORM 0
#endif
#ifndef OWN_PLANES
#define OWN_PLANES 0
#endif
#ifndef OWN_SAVED_PLANES
#define OWN_SAVED_PLANES 0
#endif
#ifndef OWN_DERIVED
#define OWN_DERIVED 0
#endif
#ifndef OWN_FACE_VALUES
#define OWN_FACE_VALUES 0
#endif
#ifndef OWN_FACE_MARKS
#define OWN_FACE_MARKS 0
#endif
#ifndef ROW_CELLS
#define ROW_CELLS 192
#endif

/* Conserved variables: rho, rho u, rho eta, rho w, and rho times each carried property. */
enum { RELAXED = MOMENTUM + DIMS, RELAXED_RATE, FIRST_CARRIED, VARIABLES = FIRST_CARRIED + CARRIED };

typedef struct {
    Vec q[VARIABLES];
} Cell;

typedef struct {
    Vec pressure;
    Vec sound_squared;
    Vec force;          /* the source of rho w */
    Vec spring_squared; /* Omega^2 */
} Response;

/* What bounds the step. */
typedef struct {
    Vec density, speed[DIMS];
    Vec sound_squared, spring_squared;
} Motion;

INLINE Cell load_cell(const double *from, ptrdiff_t pitch) {
    Cell cell;
    EACH(n, VARIABLES) cell.q[n] = load(from + n * pitch);
    return cell;
}

INLINE void store_cell(double *to, ptrdiff_t pitch, const Cell *cell) {
    EACH(n, VARIABLES) store(to + n * pitch, cell->q[n]);
}

INLINE Cell scaled(const Cell *cell, Vec factor) {
    Cell result;
    EACH(n, VARIABLES) result.q[n] = cell->q[n] * factor;
    return result;
}

INLINE Vec momentum_squared(const Cell *cell) {
    Vec sum = cell->q[MOMENTUM] * cell->q[MOMENTUM];
    EACH(axis, DIMS - 1) sum += cell->q[MOMENTUM + 1 + axis] * cell->q[MOMENTUM + 1 + axis];
    return sum;
}

#ifndef inverse_density
INLINE Vec inverse_density(const Physics *physics, Vec density) { return (void)physics, 1 / density; }
#endif

INLINE Vec specific_volume(const Physics *physics, const Cell *cell) {
    return inverse_density(physics, cell->q[DENSITY]);
}

#ifndef bed_at
INLINE Vec bed_at(const Domain *domain, const int64_t at[3], ptrdiff_t offset) {
    return (void)at, (void)offset, splat(domain->physics.flat_bed);
}
#endif

#endif
