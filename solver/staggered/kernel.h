/* What the staggered scheme's driver and its vector kernels share. kernel/kernel.c is compiled for one and two
 * dimensions, each precision and each instruction set. docs/staggered.md has the equations.
 *
 * Levels are measured from the rest level. A face has the index of the cell above it. */
#ifndef SOLVER_STAGGERED_KERNEL_H
#define SOLVER_STAGGERED_KERNEL_H

#include "solver/grid/planes.h"
#include "solver/plan/scheme.h"

enum {
    REACH = 8,      /* a step reads this many cells to each side */
    TILE_UNIT = 16, /* values in the widest vector: tiles are cut at its multiples along x */
    TILE_WIDTH = 256
};

#define COMPENSATION 1.5      /* alpha grows by this times g h/lambda, */
#define MOST_COMPENSATION 0.5 /* up to this share of itself */

/* Planes of the state. Saved checkpoints rely on this order. The last, if waves may break, follows the velocities. */
enum { SURFACE, SPRING, VERTICAL, VELOCITY };
static inline int breaking_plane(int dims) { return VELOCITY + dims; }

/* Planes of the ground. A cell's rim is the highest of its sills, and of its own and its neighbours' beds. */
enum { FLOOR, RIM, SILL };
enum { CALM_SURFACE, CALM_VELOCITY };
enum { TOP_SURFACE, TOP_SPEED, FIRST_ARRIVAL, TOP_DEPTH, RECORDS };
/* Rates of a sponge along an axis: for the surface, the velocity along that axis, and the other velocity. */
enum { CELL_RATE, FACE_RATE, ALONG_RATE, SPONGE_PLANES };

/* In 1-D, ratios of radii, which are 1 on a straight line: a cell's low and high faces over its centre, and the
 * faces before and after a face over that face. */
enum { LOW_SHARE, HIGH_SHARE, BEFORE_SHARE, AFTER_SHARE, METRIC_PLANES };

/* What stays the same from step to step. */
typedef struct {
    double gravity, alpha, dry_depth, arrival_threshold, rest_level;
    double manning; /* unless there is a map */
    double inverse_spacing[2];
    double wave_number_squared; /* the highest that the stencils give */
    bool dispersive, compensated, breaking, has_friction;
    UndBox grid_cells; /* those that are not in a margin */
    Planes ground, manning_map, metric;
    Planes calm;      /* what sponges pull towards; a flow that starts at rest has no planes for its velocity */
    Planes sponge[2]; /* their rates, along each axis */
    Planes records;
} Basin;

/* One sweep moves the surface and the spring on by `drift`, and then the velocities by `kick`. */
typedef struct {
    const Basin *basin;
    const Planes *in, *out;
    double drift, kick;
    double time;        /* of the new surface */
    double top_squared; /* the highest frequency that the step can carry */
} Step;

typedef struct {
    UndBox cells;
    bool has_sponge, has_land; /* the land is that which began dry */
    int64_t sponge_columns[2]; /* its sponges lie from the first up to the second, both multiples of TILE_UNIT */
} Patch;

typedef struct {
    double deepest;
    double fastest; /* in cells a second; infinite if anything is not a number */
    double run_up;
} Extremes;

typedef struct {
    size_t scratch_bytes;
    void (*sweep)(const Step *step, const Patch *patch, void *scratch, Extremes *extremes);
    /* Both read step->in, and need its ghosts. */
    void (*read)(const Step *step, UndOutput output, const int64_t at[3], int count, double *values);
    void (*measure)(const Step *step, Density density, const int64_t at[3], int count, double *values);
} StaggeredKernel;

#endif
