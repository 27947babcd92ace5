/* Arrays over one rank's cells. Each row holds its planes one after another, so that a stencil
 * touches few pages; rows are padded so that whole vectors can run past either end. */
#ifndef SOLVER_GRID_PLANES_H
#define SOLVER_GRID_PLANES_H

#include "solver/undular.h"

enum {
    GHOST = 4,     /* cells beyond each edge: half the widest stencil */
    MOST_LANES = 8 /* doubles in the widest vector, and in a cache line */
};

typedef struct {
    double *origin; /* plane 0 of cell (0, 0, 0); NULL if the array is not in use */
    ptrdiff_t stride[3], pitch;
    int count;
    void *memory;
    size_t bytes;
} Planes;

static inline double *cell_at(const Planes *planes, int64_t i, int64_t j, int64_t k) {
    return planes->origin + i + j * planes->stride[1] + k * planes->stride[2];
}

static inline double *row_at(const Planes *planes, const int64_t at[3]) { return cell_at(planes, at[0], at[1], at[2]); }

double und_planes_bytes(int dims, const int64_t cells[3], int count);
bool und_planes_create(Planes *planes, int dims, const int64_t cells[3], int count); /* zeroed */
void und_planes_destroy(Planes *planes);

/* Copy one plane over a box of local indices to or from packed values, and return their end. */
double *und_planes_pack(const Planes *planes, int plane, const UndBox *box, double *values);
const double *und_planes_unpack(const Planes *planes, int plane, const UndBox *box, const double *values);

#endif
