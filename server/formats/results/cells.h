/* Arithmetic on grids and boxes of cells. */
#ifndef SERVER_FORMATS_RESULTS_CELLS_H
#define SERVER_FORMATS_RESULTS_CELLS_H

#include "solver/undular.h"

#include <math.h>

static inline int64_t smaller(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t larger(int64_t a, int64_t b) { return a > b ? a : b; }
static inline int64_t divide_up(int64_t a, int64_t b) { return (a + b - 1) / b; }

static inline const char *axis_name(int axis) { return axis == 0 ? "x" : axis == 1 ? "y" : "z"; }
static inline double cell_width(const UndAxis *axis) { return (axis->max - axis->min) / (double)axis->cells; }
static inline double cell_centre(const UndAxis *axis, int64_t i) {
    return axis->min + ((double)i + 0.5) * cell_width(axis);
}

/* The cell that holds a position, or the nearest one. */
static inline int64_t cell_at(const UndAxis *axis, double position) {
    return (int64_t)fmin(fmax((position - axis->min) / cell_width(axis), 0), (double)(axis->cells - 1));
}

static inline UndBox whole_grid(const UndGrid *grid) {
    UndBox box = {.count = {1, 1, 1}};
    for (int axis = 0; axis < grid->dims; axis++) box.count[axis] = grid->axis[axis].cells;
    return box;
}

static inline int64_t box_cells(const UndBox *box) { return box->count[0] * box->count[1] * box->count[2]; }

/* Of cell (x, y, z) among the box's packed values. */
static inline int64_t box_offset(const UndBox *box, int64_t x, int64_t y, int64_t z) {
    return x - box->first[0] + box->count[0] * (y - box->first[1] + box->count[1] * (z - box->first[2]));
}

static inline UndBox box_overlap(const UndBox *a, const UndBox *b) {
    UndBox both;
    for (int axis = 0; axis < 3; axis++) {
        both.first[axis] = larger(a->first[axis], b->first[axis]);
        int64_t end = smaller(a->first[axis] + a->count[axis], b->first[axis] + b->count[axis]);
        both.count[axis] = larger(end - both.first[axis], 0);
    }
    return both;
}

/* Walks through `box` in the order of its packed values, in parts of at most `most` cells. Start
 * with a zeroed `part`. */
static inline bool next_part(const UndBox *box, int64_t most, UndBox *part) {
    int64_t done = 0;
    if (part->count[0]) done = box_offset(box, part->first[0], part->first[1], part->first[2]) + box_cells(part);
    if (done >= box_cells(box)) return false;
    for (int axis = 0; axis < 3; axis++) {
        int64_t index = done % box->count[axis];
        done /= box->count[axis];
        part->first[axis] = box->first[axis] + index;
        part->count[axis] = larger(smaller(most, box->count[axis] - index), 1);
        most /= box->count[axis];
    }
    return true;
}

/* Every stride-th cell from `box.first` on, `box.count` of them along each axis. */
typedef struct {
    UndBox box;
    int64_t stride[3];
} Lattice;

static inline Lattice lattice_of(UndBox box) { return (Lattice){box, {1, 1, 1}}; }

#endif
