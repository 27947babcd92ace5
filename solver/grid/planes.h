/* Arrays over one rank's cells. Each row holds its planes one after another, so that a stencil
 * touches few pages; rows are padded so that whole vectors can run past either end. */
#ifndef SOLVER_GRID_PLANES_H
#define SOLVER_GRID_PLANES_H

#include "solver/undular.h"

enum { CACHE_LINE = 64 }; /* bytes, and the widest vector */

typedef struct {
    int dims;
    int64_t cells[3];
    int ghost;   /* cells beyond each edge */
    bool single; /* floats, not doubles */
} Shape;

typedef struct {
    void *origin;               /* plane 0 of cell (0, 0, 0); NULL if the array is not in use */
    ptrdiff_t stride[3], pitch; /* in values: between cells, and between planes */
    int count;
    Shape shape;
    void *memory;
} Planes;

static inline size_t value_size(const Shape *shape) { return shape->single ? sizeof(float) : sizeof(double); }

/* In values from the origin. */
static inline ptrdiff_t offset_of(const Planes *planes, int plane, int64_t i, int64_t j, int64_t k) {
    return plane * planes->pitch + i + j * planes->stride[1] + k * planes->stride[2];
}

static inline double get_value(const Planes *planes, ptrdiff_t offset) {
    return planes->shape.single ? ((const float *)planes->origin)[offset] : ((const double *)planes->origin)[offset];
}

static inline void set_value(const Planes *planes, ptrdiff_t offset, double value) {
    if (planes->shape.single)
        ((float *)planes->origin)[offset] = (float)value;
    else
        ((double *)planes->origin)[offset] = value;
}

/* Plane 0 of an array of doubles. */
static inline double *row_at(const Planes *planes, const int64_t at[3]) {
    return (double *)planes->origin + offset_of(planes, 0, at[0], at[1], at[2]);
}

double und_planes_bytes(const Shape *shape, int count);
bool und_planes_create(Planes *planes, const Shape *shape, int count); /* zeroed */
void und_planes_destroy(Planes *planes);

/* Copy one plane over a box of local indices to or from packed values, and return their end. */
double *und_planes_pack(const Planes *planes, int plane, const UndBox *box, double *values);
const double *und_planes_unpack(const Planes *planes, int plane, const UndBox *box, const double *values);

#endif
