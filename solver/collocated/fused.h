/* A high-order step in one sweep of the grid: what fused.c, smooth/, deep_halo.c and the rest share. */
#ifndef SOLVER_COLLOCATED_FUSED_H
#define SOLVER_COLLOCATED_FUSED_H

#include "solver/collocated/kernel.h"

enum { STAGES = 4, REACH = STAGES * GHOST }; /* a step carries news this many cells */

enum { FUSED_LAYERS = 272 }; /* most rows of a tile: enough to make little of those that its neighbours compute too */

/* A stage of a method. Its arrays are numbered: 0 is the state, which is every stage's base, then two for stages. */
typedef struct {
    StageKind kind;
    int in, out;
    double weight, time;
} Recipe;

static const Recipe RUNGE_KUTTA[STAGES] = {
    {RK_MIDDLE, 0, 1, 0.5, 0}, {RK_MIDDLE, 1, 2, 0.5, 0.5}, {RK_THIRD, 2, 1, 1, 0.5}, {RK_LAST, 1, 0, 1.0 / 6, 1}};

typedef struct Workspace Workspace; /* a thread's copies of a tile */

/* The REACH layers beyond each end of a rank's slab, as they were received. */
typedef struct {
    const Problem *problem;
    int neighbour[2];
    int rounds; /* 2 if a rank has too few layers, and must pass on its other neighbour's */
    size_t layer_values;
    double *sent[2], *received[2];
} DeepHalo;

/* Cells along x, with their planes `pitch` apart. */
typedef struct {
    const double *values;
    ptrdiff_t pitch;
    int64_t count;
} CellRun;

/* A tile on its way through the kernel for smooth water. Rows are counted from its first. */
typedef struct Strip Strip;
struct Strip {
    const Domain *domain;
    const Planes *in, *out;
    UndBox cells;
    double step, rate; /* the rate is the inverse of the longest stable step */
    /* `count` cells from REACH before the tile's first: where they lie, or else put together in `spare`. */
    CellRun (*read)(const Strip *strip, int j, int count, double *spare, ptrdiff_t spare_pitch);
    void (*written)(const Strip *strip, int j, bool spoilt);
};

/* What smooth/kernel.c exports. */
typedef struct {
    int tile_width;
    size_t scratch; /* in doubles */
    void (*step)(const Strip *strip, void *scratch);
} SmoothKernel;

/* NULL if `kernel` is to take the whole step itself. */
const SmoothKernel *und_find_smooth_kernel(const Kernel *kernel, bool single, const char *isa);

bool und_deep_halo_create(DeepHalo *halo, const Problem *problem, const int neighbour[2], int planes);
void und_deep_halo_destroy(DeepHalo *halo);
void und_deep_halo_exchange(DeepHalo *halo, const Planes *state);
/* The cells from (i, j) that lie together in memory, in the slab, in the halo, or around a periodic axis. */
CellRun und_cells_from(const DeepHalo *halo, const Planes *state, int64_t i, int64_t j);

#endif
