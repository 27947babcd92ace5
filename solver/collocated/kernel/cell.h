/* A vector of cells, and what a medium says about them. The medium's header defines, before it
 * includes this one:
 *   CARRIED  how many of its properties move with the flow
 *   PROBES   how many quantities must stay positive
 *   WATER    1 if its density is a depth, and eta stands in for that
 *   SHORE    1 if it has a bed, which may be dry
 * docs/models.md lists the functions that it then defines. */
#ifndef SOLVER_COLLOCATED_KERNEL_CELL_H
#define SOLVER_COLLOCATED_KERNEL_CELL_H

#include "solver/collocated/kernel.h"
#include "solver/simd/vecmath.h"

/* Conserved variables: rho, rho u, rho eta, rho w, and rho times each carried property. A shore
 * keeps two more planes: 1 on a breaking front, and the depth at the start of the step. */
enum { RELAXED = MOMENTUM + DIMS, RELAXED_RATE, FIRST_CARRIED, VARIABLES = FIRST_CARRIED + CARRIED };
enum { BREAKING = VARIABLES, START_DEPTH };

typedef struct {
    Vec q[VARIABLES];
} Cell;

typedef struct {
    Vec pressure;
    Vec sound_squared;
    Vec force;          /* the source of rho w */
    Vec spring_squared; /* Omega^2 */
} Response;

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

/* 1/rho, and 0 in a dry cell. */
INLINE Vec specific_volume(const Physics *physics, const Cell *cell) {
    Vec density = cell->q[DENSITY];
    return SHORE ? choose(less(splat(physics->water.dry_depth), density), 1 / density, ZERO) : 1 / density;
}

INLINE Vec bed_at(const Domain *domain, const int64_t at[3], ptrdiff_t offset) {
    return SHORE ? load(row_at(&domain->bed, at) + offset) : splat(domain->physics.water.flat_bed);
}

#endif
