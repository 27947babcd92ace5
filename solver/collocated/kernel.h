/* What the driver and the vector kernels share. kernel/kernel.c is compiled once for each row of
 * kernel/table.h and each instruction set, and each copy exports one Kernel. */
#ifndef SOLVER_COLLOCATED_KERNEL_H
#define SOLVER_COLLOCATED_KERNEL_H

#include "solver/grid/planes.h"
#include "solver/plan/scheme.h"

enum {
    GHOST = 4,       /* cells beyond each edge: half the widest stencil */
    MOST_LANES = 8,  /* doubles in the widest vector */
    TILE_DEPTH = 32, /* most cells of a tile along y, in 3-D */
    AXIS_CELLS = 4,  /* cells by a cylinder's axis whose weight is corrected (see radial.c) */
};

/* State planes are the density, then the momenta, then the rest. */
enum { DENSITY, MOMENTUM };
enum { HIGHEST_SURFACE, HIGHEST_SPEED, ARRIVAL_TIME, MAXIMA };

typedef struct {
    double gravity, alpha;
    double soft_depth;   /* below it lambda falls as h^2, which bounds the spring's frequency */
    double dry_depth;    /* below it water does not move */
    double wet_depth;    /* below it a cell is reported as dry */
    double most_stretch; /* of |eta/h - 1|/h, which is the surface's acceleration over lambda */
    double top_speed;    /* no physical flow of this run is faster */
    double inverse_alpha;
    double lift_weight[2], push_weight[2]; /* of the compensation on a flat bed, by axis */
    bool breaking;
} WaterConstants;

typedef struct {
    double liquid_density, gamma;
    double reference_pressure;
    double liquid_volume, gas_volume, relaxed, root_radius; /* of a uniform mixture: see media/ikw.h */
    double length_squared;                                  /* of the shortest dispersion length */
    double surface_tension;
    double least_viscosity, viscosity_slope, least_root_radius; /* it rises with sqrt(R*) */
    double creep_time; /* of the dashpot that damps the spring; it changes from step to step */
} BubbleConstants;

/* An output for the solver's own use: the pressure at which the bubbles' walls would not accelerate. */
#define COASTING_PRESSURE UND_OUTPUT_COUNT

typedef struct {
    double lambda;
    double rest_level; /* the surface or pressure above which energy is counted */
    double flat_bed;   /* from which a level is counted, unless the bed varies */
    WaterConstants water;
    BubbleConstants bubbles;
} Physics;

/* Radial geometry, by local cell; a face has the index of the cell above it. */
typedef struct {
    double *cell_area, *face_area;
    double *inverse_volume;
    double *curvature;              /* d/r */
    double axis_weight[AXIS_CELLS]; /* zeros, unless this rank closes a cylinder's axis to high order */
} Metric;

/* What stays the same from step to step. */
typedef struct {
    Physics physics;
    UndMethod method;
    UndFlux flux;
    double inverse_spacing[3]; /* 0 along absent axes */
    double wave_number;        /* the highest that the central stencil gives, over all axes */
    bool radial;
    Metric metric;
    Planes bed, bed_slope, manning;
    Planes start_level, maxima;
    double arrival_threshold;
    Planes calm;       /* the state that sponges pull towards */
    double *sponge[3]; /* their rates, by local index along each axis */
} Domain;

/* With R = L + S, the rate of change by transport and source:
 *   SPLIT        out = spring(in + dt L(in))
 *   IMEX_FIRST   the first stage of ARS(2,2,2)
 *   IMEX_SECOND  the second; it recovers L(base) from in - base
 *   RK_MIDDLE    out = base + weight dt R(in)
 *   RK_THIRD     the same, and base takes up what it needs of the three stages so far
 *   RK_LAST      out = base + dt R(in)/6, with the damping of the whole step */
typedef enum { SPLIT, IMEX_FIRST, IMEX_SECOND, RK_MIDDLE, RK_THIRD, RK_LAST } StageKind;

#define TOP_WAVE_NUMBER 1.731          /* the most that the eighth-order derivative gives for k dx */
#define IMEX_SIGMA 0.29289321881345248 /* 1 - 1/sqrt(2) */

typedef struct {
    const Domain *domain;
    StageKind kind;
    bool first, last;
    bool finishes;                 /* the rows of `out` get their sponges, records and rates */
    const Planes *in, *base, *out; /* only `in` is read beyond the cell; out may be base */
    double time, step;             /* of the whole step */
    double weight;
    double rate; /* the inverse of the longest stable step */
} Stage;

typedef struct {
    double rate; /* of the new state; infinite if a cell is unphysical */
    double run_up;
    int64_t fallback_cells;
} Tally;

/* The waves that come in, from the outermost ghost to the innermost cell that the edge reads. */
typedef struct {
    double depth;                                   /* for which they hold; 0 if there are none */
    double surface[2 * GHOST], velocity[2 * GHOST]; /* the velocity is inward */
    double stretch[2 * GHOST], rate[2 * GHOST];     /* eta/h - 1, and w */
} Incident;

/* A boundary that lets waves out, and may send some in. */
typedef struct {
    int axis, side;
    double *level, *velocity; /* of the calm state, for each line of cells that ends here */
    bool driven;              /* by the pressure `signal` */
    double signal;
    double slowness; /* phase speed of the waves expected, over that of long waves */
    Incident incident;
} OpenEdge;

/* A row of initial data, padded by MOST_LANES. */
typedef struct {
    double *level, *velocity[3], *property[PROPERTIES];
    double *inertia; /* by which the pressure exceeds that of equilibrium */
} StartRow;

/* What the plan expects of the cells that will bound the step. */
typedef struct {
    double density, speed, sound_squared, spring_squared;
} Expected;

/* Cells are given by local indices. A row function takes the cells from `at` along x, and may write
 * up to MOST_LANES values more than `count`. */
typedef struct {
    int planes, lasting_planes; /* the rest mean nothing between steps */
    int tile_width;             /* most cells of a tile along x */
    bool fuses;                 /* whether high-order stages can run on a copy of a tile */
    size_t scratch;             /* doubles that a sweep needs */
    void (*sweep)(const Stage *stage, const UndBox *tile, double *scratch, Tally *tally);
    void (*finish)(const Stage *stage, const int64_t at[3], int count, Tally *tally);
    /* Turns mirrored ghosts into open ones, for `count` lines from `at`, which lie along `across`. */
    void (*open_ghosts)(const Domain *domain, const Planes *state, const OpenEdge *edge, const int64_t at[3],
                        int across, int64_t line, int64_t count);
    void (*start)(const Domain *domain, const StartRow *row, const Planes *state, const int64_t at[3], int count);
    void (*start_rate)(const Domain *domain, const Planes *state, const int64_t at[3], int count); /* needs ghosts */
    double (*rate)(const Domain *domain, const Planes *state, const int64_t at[3], int count);
    double (*planned_rate)(const Domain *domain, const Expected *expected);
    void (*record)(const Domain *domain, const Planes *state, const int64_t at[3], int count, double time,
                   Tally *tally);
    void (*output)(const Domain *domain, const Planes *state, UndOutput output, const int64_t at[3], int count,
                   double *values);
    void (*energy)(const Domain *domain, const Planes *state, const int64_t at[3], int count, double *values);
    void (*energy_flux)(const Domain *domain, const Planes *state, int axis, const int64_t at[3], int count,
                        double *values);
} Kernel;

/* NULL if the table has no such row, or this processor lacks the instruction set. A NULL *isa is
 * replaced by the best one. */
const Kernel *und_find_kernel(const char *medium, int dims, const char **isa);

#endif
