/* A run of the staggered scheme, as its files share it. Indices count from the first cell of this rank's mesh, which
 * is its slab and the margins beyond the grid's edges. */
#ifndef SOLVER_STAGGERED_STAGGERED_H
#define SOLVER_STAGGERED_STAGGERED_H

#include "solver/grid/halo.h"
#include "solver/plan/plan.h"
#include "solver/staggered/forcing.h"
#include "solver/staggered/kernel.h"

/* What the next step depends on, beside the planes. It is the same on every rank. */
typedef struct {
    double lead;        /* the time by which the velocities are ahead of the surface */
    double planned_end; /* of the step whose middle they have reached, if there is a lead */
    double allowed;     /* the longest step; it follows the stable one down at once, and up slowly */
    double deepest;     /* so far */
    double fastest;     /* of the last sweep, in cells a second */
} Pace;

typedef struct {
    Patch patch;
    UndBox active[2]; /* the cells that may have changed in the last sweep, and in the one before */
    Extremes extremes;
} Tile;

typedef struct {
    const Problem *problem;
    const StaggeredKernel *kernel;
    int64_t margins[3][2];
    UndBox mesh; /* in indices of the whole grid */
    Basin basin;
    Planes state, spare; /* the ghosts of `state` are always valid */
    Halo halo;

    Margin edges[4];
    Planes psi; /* of the margins that absorb, in 2-D */
    Walls walls;
    MovingBed bed;

    Tile *tiles;
    size_t tile_count;
    char *scratch; /* the kernel's, for each thread */

    Pace pace;
    double first_deepest, first_top_squared;
    double run_up; /* this rank's */
} Staggered;

static inline int dims_of(const Staggered *run) { return run->problem->setup.grid.dims; }
static inline UndBox mesh_cells(const Staggered *run) {
    return (UndBox){.count = {run->mesh.count[0], run->mesh.count[1], 1}};
}

static inline double value_in(const Planes *planes, int plane, int64_t i, int64_t j) {
    return get_value(planes, offset_of(planes, plane, i, j, 0));
}

static inline void set_value_in(const Planes *planes, int plane, int64_t i, int64_t j, double value) {
    set_value(planes, offset_of(planes, plane, i, j, 0), value);
}

static inline double depth_in(const Staggered *run, int64_t i, int64_t j) {
    return value_in(&run->state, SURFACE, i, j) - value_in(&run->basin.ground, FLOOR, i, j);
}

/* plan.c */
bool und_plan_staggered(const UndSetup *setup, const Survey *survey, UndPlan *plan, UndError *error);

/* stiffness.c */
double und_staggered_wave_number(const UndGrid *grid);
/* The square of the frequency at which the fastest mode swings, with a stiffness lambda in the deepest water. */
double und_top_frequency_squared(const UndSetup *setup, double depth, double lambda);
double und_stable_step(const UndSetup *setup, double cfl, double top_squared, double depth, double fastest);
WaterColumn und_column_of(const Staggered *run, double depth); /* on a flat bed, with the stiffness as planned */

/* arrays.c */
typedef struct {
    int state, ground, manning_map, calm, records, psi;
} PlaneCounts;

PlaneCounts und_count_planes(const UndSetup *setup);
bool und_create_arrays(Staggered *run);
void und_destroy_arrays(Staggered *run);

/* margins.c */
void und_size_margins(const UndSetup *setup, const Survey *survey, int64_t margins[3][2]);
void und_fill_sponges(Staggered *run);
bool und_create_margins(Staggered *run);
void und_destroy_margins(Staggered *run);
void und_note_margins(Staggered *run); /* once the calm state and its ghosts are filled in */

/* absorbing.c */
void und_start_waves(Staggered *run); /* adds those that are in the margins at time 0 to the state */
/* Collective. Before a sweep whose drift starts at `time`, and whose kick has its middle at `velocity_time`. */
void und_calm_margins(Staggered *run, double time, double drift, double velocity_time);

/* held_edges.c. For the next drift; it leaves the state's ghosts stale. */
void und_hold_edges(Staggered *run, double from, double to);

/* walls.c */
bool und_place_walls(Staggered *run);
void und_raise_walls(Staggered *run);
void und_limit_overflow(Staggered *run, const Planes *before, double drift); /* leaves the state's ghosts stale */

/* moving_bed.c. The last three are collective. */
bool und_create_moving_bed(Staggered *run);
void und_destroy_moving_bed(Staggered *run);
void und_note_bed(Staggered *run); /* once the floor and the calm state are filled in */
void und_move_bed(Staggered *run, double from, double to);
void und_finish_bed_work(Staggered *run); /* after the sweep */
void und_resume_bed(Staggered *run, double time);

/* ghosts.c. Each plane lies on the faces along an axis, or in the cells (-1), and is odd along an axis, or none (-1).
 */
typedef struct {
    int face_axis, odd_axis;
} Layout;

void und_fill_ghosts(Staggered *run, const Planes *planes, const Layout *layouts); /* collective */
void und_fill_calm_ghosts(Staggered *run);                                         /* collective */
void und_fill_state_ghosts(Staggered *run);                                        /* collective */

/* ground.c; collective. The sills and rims, from the floor and its ghosts; and the radii. */
void und_shape_ground(Staggered *run, const UndBox *changed);
void und_fill_metric(Staggered *run);

/* initial.c; collective */
bool und_start_staggered(Staggered *run, UndError *error);

/* tiles.c */
bool und_cut_patches(Staggered *run);
void und_note_patches(Staggered *run); /* once the sponges and the calm state are filled in */
void und_wake_tiles(Staggered *run);   /* after any change to the state from outside a sweep */
Extremes und_sweep_tiles(Staggered *run, const Step *step);

/* stepping.c */
Step und_step_of(const Staggered *run);
void und_begin_stepping(Staggered *run); /* collective */
double und_staggered_next_time(const void *state, double time, double until);
void und_staggered_step(void *state, double time, double end, double until); /* collective */

#endif
