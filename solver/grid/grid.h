/* Where cells are. */
#ifndef SOLVER_GRID_GRID_H
#define SOLVER_GRID_GRID_H

#include "solver/undular.h"

#include <math.h>

static inline int64_t cells_along(const UndGrid *grid, int axis) {
    return axis < grid->dims ? grid->axis[axis].cells : 1;
}

static inline double length_along(const UndGrid *grid, int axis) {
    return axis < grid->dims ? grid->axis[axis].max - grid->axis[axis].min : 1;
}

static inline double spacing_along(const UndGrid *grid, int axis) {
    return length_along(grid, axis) / (double)cells_along(grid, axis);
}

static inline double finest_spacing(const UndGrid *grid) {
    double finest = spacing_along(grid, 0);
    for (int axis = 1; axis < grid->dims; axis++)
        if (spacing_along(grid, axis) < finest) finest = spacing_along(grid, axis);
    return finest;
}

static inline double centre_of(const UndGrid *grid, int axis, int64_t cell) {
    return axis < grid->dims ? grid->axis[axis].min + ((double)cell + 0.5) * spacing_along(grid, axis) : 0;
}

static inline int64_t nearest_in_grid(const UndGrid *grid, int axis, int64_t cell) {
    return cell < 0 ? 0 : cell < cells_along(grid, axis) ? cell : cells_along(grid, axis) - 1;
}

/* The power of r in areas and volumes. */
static inline int radial_power(const UndGrid *grid) {
    return grid->geometry == UND_RADIAL_3D ? 2 : grid->geometry == UND_RADIAL_2D;
}

/* Of the cells at one index along x: a length in 1-D and an area in 2-D, or that of a whole ring or shell. */
static inline double cell_volume(const UndGrid *grid, int64_t i) {
    int power = radial_power(grid);
    double box = spacing_along(grid, 0) * spacing_along(grid, 1) * spacing_along(grid, 2);
    return power ? 2 * M_PI * power * pow(centre_of(grid, 0, i), power) * box : box;
}

static inline double total_cells(const UndGrid *grid) {
    return (double)cells_along(grid, 0) * (double)cells_along(grid, 1) * (double)cells_along(grid, 2);
}

/* Up to `most` cells spread evenly along an axis, from its first to its last. */
static inline int64_t lattice_size(const UndGrid *grid, int axis, int64_t most) {
    return cells_along(grid, axis) < most ? cells_along(grid, axis) : most;
}

static inline int64_t lattice_cell(const UndGrid *grid, int axis, int64_t size, int64_t point) {
    return size == 1 ? 0 : point * (cells_along(grid, axis) - 1) / (size - 1);
}

/* A cell's number in the whole grid fits a double, so ranks can agree on one by a reduction. */
static inline double cell_number(const UndGrid *grid, const int64_t cell[3]) {
    return (double)((cell[2] * cells_along(grid, 1) + cell[1]) * cells_along(grid, 0) + cell[0]);
}

static inline void centre_of_number(const UndGrid *grid, double number, double point[3]) {
    int64_t rest = (int64_t)number;
    for (int axis = 0; axis < 3; rest /= cells_along(grid, axis++))
        point[axis] = centre_of(grid, axis, rest % cells_along(grid, axis));
}

/* Calls `visit` on each run of up to `most` cells along x in a box. */
typedef void RunVisitor(void *context, const int64_t at[3], int count);
void und_each_run(const UndBox *box, int most, RunVisitor *visit, void *context);

UndBox und_overlap(const UndBox *a, const UndBox *b); /* its counts may be 0 */
static inline bool is_empty(const UndBox *box) { return box->count[0] <= 0 || box->count[1] <= 0; }
UndBox und_hull(UndBox a, UndBox b); /* the least box that holds both, in 1-D or 2-D; either may be empty */
/* A rank's slab, and the cells beyond the grid's edges that go with it. */
UndBox und_slab_with_margins(const UndGrid *grid, int rank, int ranks, int64_t margins[3][2]);

enum { MOST_TAPS = 8 };

/* Lagrange interpolation along one axis, from the `count` cells nearest to a coordinate. */
typedef struct {
    int64_t first;
    int count;
    double weight[MOST_TAPS];
} Taps;

Taps und_taps(const UndGrid *grid, int axis, double coordinate, int count);

#endif
