/* The Undular solver: dispersive waves on water and in bubbly liquids, as one hyperbolic system.
 *
 * Fill in an UndSetup with designated initialisers (zero is a sound default wherever a comment
 * names one), then und_create, und_advance, und_read, und_destroy. SI units throughout.
 *
 * A call that can fail returns false or NULL and fills in its UndError. A call marked "collective"
 * must be made by every rank, and gives every rank the same answer. */
#ifndef UNDULAR_H
#define UNDULAR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UND_VERSION_MAJOR 0
#define UND_VERSION_MINOR 2
#define UND_VERSION_PATCH 0
#define UND_VERSION "0.2.0"

/* ---- The problem ---- */

enum { UND_MIN_CELLS = 8 }; /* along each axis, and per rank along the last one */

typedef enum { UND_CARTESIAN, UND_RADIAL_2D, UND_RADIAL_3D } UndGeometry;

typedef struct {
    double min, max;
    int64_t cells;
} UndAxis;

typedef struct {
    int dims; /* axes from dims on are ignored; a radial grid has one, with min >= 0 */
    UndGeometry geometry;
    UndAxis axis[3];
} UndGrid;

/* A quantity in space: `constant`, unless `sample` is set. It is sampled from one thread at a time,
 * only within the domain, at points (x[i], y, z). Absent axes read 0. */
typedef struct {
    double constant;
    void (*sample)(void *context, const double *x, double y, double z, size_t count, double *values);
    void *context;
} UndField;

/* A quantity in time: `constant`, unless `at` is set. It is called from one thread at a time. */
typedef struct {
    double constant;
    double (*at)(void *context, double time);
    void *context;
} UndSignal;

typedef struct {
    double x, y, z;
} UndPoint;

typedef enum { UND_SGN, UND_IKW } UndModel;

/* A rectangle that slips in an elastic half-space. */
typedef struct {
    double x, y, depth; /* of the middle of its top edge; the depth is below the bed */
    double length, width;
    double strike, dip, rake; /* degrees; the strike is clockwise from +y */
    double slip;
    double start, rise_time; /* it slips at a steady rate, or at once if rise_time is 0 */
} UndFault;

/* What is added to the bed: `rise` and the faults' displacements. */
typedef struct {
    UndField rise; /* sampled with the time in place of z; its constant is not used */
    /* None, or rising times between which `rise` is linear. It is then 0 before the first, and held after the last. */
    const double *times;
    size_t time_count;
    const UndFault *faults;
    size_t fault_count;
} UndBedMotion;

/* It stands on the cell faces nearest to the line through its points. */
typedef struct {
    const UndPoint *points;
    size_t point_count;
    double crest; /* INFINITY if it is never overtopped */
} UndThinWall;

typedef struct {
    double gravity;
    UndField bed;            /* elevation, positive up */
    UndField manning;        /* s/m^(1/3) */
    bool hydrostatic;        /* no dispersion: the shallow-water equations */
    double dispersion_alpha; /* at least 1; 0 means 1 */
    bool breaking;
} UndWater;

typedef struct {
    double liquid_density, gas_density, gamma;
    UndField bubble_radius, void_fraction, rest_pressure; /* the mixture at rest */
    double viscosity, surface_tension;                    /* of the liquid */
    bool thermal_damping;    /* heat conduction in the gas; gamma is then its ratio of specific heats */
    double gas_conductivity; /* W/(m K); 0 means air's */
    bool spring_damping;     /* damps the fast waves that the relaxation adds */
} UndBubbles;

typedef struct {
    double x, y;
    double amplitude; /* m of surface, or Pa of mixture pressure */
    double direction; /* degrees from +x */
} UndSoliton;

typedef struct {
    UndField level; /* surface (water) or pressure (bubbles) */
    UndField velocity[3];
    const UndSoliton *solitons;
    size_t soliton_count;
} UndInitial;

typedef enum { UND_WAVES_REGULAR, UND_WAVES_JONSWAP, UND_WAVES_SERIES, UND_WAVES_TMA, UND_WAVES_SPECTRUM } UndWavesKind;

/* The surface on the boundary is amplitude cos(2 pi frequency t - phase). */
typedef struct {
    double frequency, amplitude;
    double phase;     /* radians; NaN for a random one */
    double direction; /* of travel, in degrees from +x; NaN if it has none of its own */
} UndWaveComponent;

/* A sea, as a list of components or else as a table of densities. */
typedef struct {
    const UndWaveComponent *components;
    size_t component_count;
    const double *frequencies; /* Hz, rising */
    size_t frequency_count;
    const double *directions; /* none, or the middles of equal sectors: of travel, in degrees from +x */
    size_t direction_count;
    double sector;         /* the width of each, in degrees */
    const double *density; /* m^2/Hz in each sector, with directions running fastest */
} UndSpectrum;

/* Waves sent in through a boundary, above the initial surface there. */
typedef struct {
    UndWavesKind kind;
    double height;       /* regular: trough to crest; a sea: Hm0, which a spectrum may leave 0 */
    double period;       /* regular: period; JONSWAP, TMA: peak period; series: typical period, or 0 for long waves */
    double peakedness;   /* JONSWAP, TMA: gamma */
    uint64_t seed;       /* a sea */
    double ramp;         /* all but a series: seconds taken to reach full height */
    UndSignal elevation; /* series */
    bool has_direction;  /* otherwise they go straight in, or as the spectrum says */
    double direction;    /* of travel, in degrees from +x */
    double spread;       /* a sea: the standard deviation of direction, in degrees */
    bool sinusoidal;     /* regular: without bound harmonics */
    UndSpectrum spectrum;
} UndWaves;

typedef enum {
    UND_WALL,
    UND_PERIODIC,
    UND_OPEN,
    UND_SPONGE,   /* damps waves within `width` of the boundary */
    UND_WAVES,    /* water only */
    UND_PRESSURE, /* bubbles only: the mixture pressure on the boundary follows `pressure` */
    UND_LEVEL,    /* water only: the surface on the boundary follows `elevation` */
    UND_INFLOW    /* water only: `discharge` comes in, in m^2/s for each metre of edge that is wet at the start */
} UndBoundaryKind;

typedef struct {
    UndBoundaryKind kind;
    double width;
    UndWaves waves;
    UndSignal pressure;
    UndSignal elevation, discharge;
} UndBoundary;

typedef enum {
    UND_HIGH_ORDER,
    UND_IMEX,
    UND_SPLITTING,
    UND_STAGGERED,  /* water only */
    UND_AUTO_METHOD /* staggered for water with a varying bed, dry land, friction or breaking; else high-order */
} UndMethod;

typedef enum { UND_AUTO_PRECISION, UND_SINGLE, UND_DOUBLE } UndPrecision;
typedef enum { UND_AUTO, UND_ON, UND_OFF } UndSwitch;
typedef enum { UND_HLLC, UND_RUSANOV } UndFlux;

typedef struct {
    UndMethod method;
    UndFlux flux;
    double cfl;             /* below 1; 0 picks a safe value */
    UndPrecision precision; /* what the solver computes in */
} UndScheme;

typedef enum { UND_GAUGE_DEPTH, UND_GAUGE_U, UND_GAUGE_V } UndGaugeQuantity;

/* What a gauge in water reads beside the surface. Each is 0 on dry land. */
typedef struct {
    size_t gauge;
    UndGaugeQuantity quantity;
} UndGaugeChannel;

typedef struct {
    UndModel model;
    double lambda; /* m^2/s^2; 0 picks it from the medium and the grid */
    UndWater water;
    UndBubbles bubbles;
    UndGrid grid;
    UndBoundary boundary[3][2]; /* [axis][low, high] */
    UndInitial initial;
    UndScheme scheme;
    double end_time; /* for plans and the automatic lambda; und_advance may go past it */
    const UndPoint *gauges;
    size_t gauge_count;
    double gauge_interval;    /* 0 picks one fine enough to catch crests */
    bool track_maxima;        /* water: needed by the three maxima and UND_ARRIVAL_TIME */
    double arrival_threshold; /* change of surface that counts as arrival; 0 picks one */
    UndSwitch compensation;   /* whether alpha offsets the relaxation error */
    UndBedMotion bed_motion;
    const UndThinWall *walls;
    size_t wall_count;
    bool track_means;    /* water: needed by UND_WAVE_HEIGHT and the three means */
    double average_from; /* the time from which they are taken */
    const UndGaugeChannel *channels;
    size_t channel_count;
} UndSetup;

/* ---- Errors ---- */

typedef enum { UND_OK, UND_BAD_SETUP, UND_OUT_OF_MEMORY, UND_UNSTABLE, UND_INTERRUPTED } UndStatus;

/* The part of a set-up that an UND_BAD_SETUP is about. */
typedef enum {
    UND_ABOUT_NOTHING,
    UND_ABOUT_MODEL,
    UND_ABOUT_GRID,
    UND_ABOUT_SCHEME,
    UND_ABOUT_BOUNDARY, /* index: 2 * axis + side */
    UND_ABOUT_BED,
    UND_ABOUT_MANNING,
    UND_ABOUT_BUBBLE_RADIUS,
    UND_ABOUT_VOID_FRACTION,
    UND_ABOUT_REST_PRESSURE,
    UND_ABOUT_LEVEL,
    UND_ABOUT_VELOCITY, /* index: axis */
    UND_ABOUT_SOLITON,  /* index: which */
    UND_ABOUT_GAUGE,    /* index: which */
    UND_ABOUT_RANKS,
    UND_ABOUT_BED_MOTION,
    UND_ABOUT_FAULT, /* index: which */
    UND_ABOUT_WALL   /* index: which */
} UndSubject;

typedef struct {
    UndStatus status;
    UndSubject subject;
    int index;
    char message[400]; /* a sentence for users: the cause, when and where, and what to change */
} UndError;

/* ---- Planning ---- */

typedef struct {
    double lambda, cfl, gauge_interval, arrival_threshold; /* as given, or as picked */
    double time_step, steps;                               /* estimates */
    double cpu_seconds;                                    /* rough, on one core of a recent server */
    double memory_bytes;                                   /* over all ranks */
    int useful_threads;                                    /* more would not help on this grid */
    double wave_speed;                                     /* of the fastest long wave at rest */
    double dispersion_length;                              /* typical depth, or c0/omega_b */
    double largest_void_fraction;                          /* bubbles only */
    bool has_shore;   /* water with a bed, dry land, friction, breaking or altered dispersion */
    UndMethod method; /* these three are never automatic */
    UndPrecision precision;
    UndSwitch compensation;
    double dry_depth; /* water: a cell that holds no more is dry */
    /* The steepest slope of the bed under water, and where it is, if that is too steep for the method; else 0. */
    double unfit_slope;
    UndPoint unfit_place;
} UndPlan;

/* Checks a set-up and estimates its cost, in milliseconds: fields of large grids are sampled on a
 * thinned lattice, so und_create can still find a bad value in between. */
bool und_plan(const UndSetup *setup, UndPlan *plan, UndError *error);

/* Whether the set-up has forcing that only the staggered method has. */
bool und_needs_staggered(const UndSetup *setup);

enum { UND_SPECTRUM_BANDS = 64 };

/* What a wave maker will send. */
typedef struct {
    double depth;     /* the mean, along the wet part of the edge */
    double direction; /* the mean, in degrees from +x; periodic sides can turn it */
    double hm0, peak_period;
    double uncarried;       /* the share of the energy asked for that is in waves too short for the model or the grid */
    double outward;         /* the share of a spectrum that travels out through the edge, and is not sent */
    double shortest_period; /* that is carried */
    double band_start, band_width;      /* Hz */
    double density[UND_SPECTRUM_BANDS]; /* m^2/Hz */
} UndIncoming;

/* For the UND_WAVES boundary at edge 2 * axis + side of a set-up that und_plan accepts. */
bool und_incoming_waves(const UndSetup *setup, int edge, UndIncoming *incoming, UndError *error);

/* Where the density is greatest, or NaN if the spectrum has no energy. */
double und_peak_period(const UndSpectrum *spectrum);

/* The speed of initial.solitons[index] in the unrelaxed model, or NaN if there is no such wave. */
double und_soliton_speed(const UndSetup *setup, size_t index);

/* ---- Running ---- */

typedef enum { UND_SUM, UND_MAX } UndReduction;

/* Links between the ranks of a run. The grid is cut into slabs along its last axis. Every call
 * comes from the thread that called the solver. */
typedef struct {
    int rank, count;
    void *context;
    /* Starts sending send[side] to neighbour[side] and receiving its counterpart into receive[side],
     * `values` doubles each. Side 0 is the low one; a neighbour of -1 is absent. Both neighbours
     * can be the same rank: what it sends to its low side arrives on our high side. */
    void (*begin_exchange)(void *context, const int neighbour[2], double *const send[2], double *const receive[2],
                           size_t values);
    void (*finish_exchange)(void *context);
    void (*reduce)(void *context, double *values, size_t count, UndReduction reduction); /* in place, to all */
} UndRanks;

typedef struct {
    int threads;           /* 0 means 1 */
    const char *isa;       /* "avx512", "avx2" or "generic"; NULL takes the best this processor has */
    const UndRanks *ranks; /* NULL for a single process */
    /* Gets the gauges' values (surface or pressure; NaN on dry land), and then the channels', at time 0 and every
     * gauge_interval after it, from within und_advance, on every rank. */
    void (*on_gauges)(void *context, double time, const double *values);
    void *context;
} UndOptions;

typedef struct UndSolver UndSolver;

/* Collective. What `setup` and `options` point to must outlive the solver. */
UndSolver *und_create(const UndSetup *setup, const UndOptions *options, UndError *error);
void und_destroy(UndSolver *solver);

/* Collective. Steps until the time equals `until` exactly or `most_steps` are taken. The result
 * depends on the values of `until` passed, and not on `most_steps`. */
bool und_advance(UndSolver *solver, double until, int64_t most_steps, UndError *error);

const UndPlan *und_plan_of(const UndSolver *solver);
const char *und_isa_of(const UndSolver *solver);
int und_threads_of(const UndSolver *solver);
bool und_isa_available(const char *isa);

enum { UND_CARRIED = 24 };

/* All that a run remembers beside its state planes. */
typedef struct {
    double time;
    int64_t steps;
    int64_t gauge_samples;       /* calls of on_gauges so far */
    int64_t fallback_cells;      /* cell-steps in which a safeguard replaced the scheme, over all ranks */
    double run_up;               /* highest surface so far on land that began dry; NaN if none got wet */
    double carried[UND_CARRIED]; /* finite numbers of the solver's own, to be saved exactly */
} UndProgress;

UndProgress und_progress(const UndSolver *solver);

typedef struct {
    double mass, energy; /* the energy is that above the state of rest */
    double wave_energy;  /* the energy at the start */
    double mass_drift;   /* change since the start, over the total mass */
    double energy_drift; /* change since the start, over wave_energy; NaN if a boundary drives the run */
    /* The energy account, of the cells between the outermost ones and the sponges: */
    double energy_given;    /* what boundaries and a moving bed have let in, less what open ones have let out */
    double energy_absorbed; /* what has gone into sponges */
    double energy_gain;     /* what the run has made (or lost, if negative), over all that it was given */
} UndTotals;

UndTotals und_totals(const UndSolver *solver); /* collective */

/* Collective. Fills in the message of warning number `index` about the run so far, if there are that many. */
bool und_warning(const UndSolver *solver, int index, UndError *warning);

/* ---- Results ---- */

typedef enum {
    UND_DEPTH,
    UND_SURFACE, /* equals the bed on dry land, where the depth is 0 */
    UND_U,
    UND_V,
    UND_W,
    UND_RELAXED_DEPTH,
    UND_RELAXED_RATE,
    UND_SCHLIEREN,
    UND_BED,
    UND_MAX_SURFACE, /* the maxima and the arrival time hold NaN where nothing has happened yet */
    UND_MAX_SPEED,
    UND_ARRIVAL_TIME,
    UND_MIXTURE_PRESSURE,
    UND_RADIUS,
    UND_VOID_FRACTION,
    UND_DENSITY,
    UND_WAVE_HEIGHT, /* Hm0. It and the means hold NaN where there has been no water since average_from */
    UND_MEAN_SURFACE,
    UND_MEAN_U,
    UND_MEAN_V,
    UND_MAX_DEPTH,
    UND_VORTICITY,
    UND_OUTPUT_COUNT
} UndOutput;

typedef struct {
    const char *name, *units, *long_name;
    const char *standard_name; /* in the CF conventions, or NULL */
    int min_dims;
    bool water, bubbles; /* the models that have it */
    bool steady;         /* the same in every frame */
    bool needs_maxima, needs_means;
} UndOutputInfo;

const UndOutputInfo *und_output_info(UndOutput output);

/* A block of cells in indices of the whole grid. Absent axes have first 0 and count 1. Its values
 * are packed with x running fastest. */
typedef struct {
    int64_t first[3], count[3];
} UndBox;

UndBox und_slab(const UndGrid *grid, int rank, int ranks);

/* `box` must lie in this rank's slab. Several threads may read at once. */
void und_read(const UndSolver *solver, UndOutput output, const UndBox *box, double *values);

/* ---- Checkpoints ----
 * Save und_progress and every state plane. To resume, on any number of threads and ranks, create a
 * solver from the same set-up, write every plane back and call und_resume. */

int und_state_planes(const UndSolver *solver);
/* The cells whose state a rank holds. With the staggered method they reach beyond the grid; otherwise they are
 * und_slab. */
UndBox und_state_box(const UndSolver *solver, int rank, int ranks);
void und_read_state(const UndSolver *solver, int plane, const UndBox *box, double *values);
void und_write_state(UndSolver *solver, int plane, const UndBox *box, const double *values);
void und_resume(UndSolver *solver, const UndProgress *progress); /* collective */

/* ---- Error estimate ---- */

/* RMS errors of the present surface or pressure, in its units. */
typedef struct {
    double grid, relaxation, total;
} UndEstimate;

/* Collective. Repeats the run so far on a coarser grid and with a smaller lambda, which together
 * cost less than the run did. `keep_going` (or NULL) hears the fraction done; its false ends the
 * work with UND_INTERRUPTED, and must come on all ranks at once. */
bool und_estimate_error(const UndSolver *solver, bool (*keep_going)(void *context, double fraction), void *context,
                        UndEstimate *estimate, UndError *error);

/* One of the runs that an error estimate makes. */
typedef struct {
    int index; /* from 0, in the order of running */
    const UndSetup *setup;
    UndSolver *solver;
    bool finished;
} UndCompanion;

/* For a caller that checkpoints an estimate. Either hook may be NULL, and its false ends the work as above. */
typedef struct {
    bool (*before_steps)(void *context, const UndCompanion *companion); /* may resume it from a checkpoint */
    bool (*after_steps)(void *context, const UndCompanion *companion, double fraction);
    void *context;
} UndEstimateHooks;

bool und_estimate_error_with(const UndSolver *solver, const UndEstimateHooks *hooks, UndEstimate *estimate,
                             UndError *error); /* collective */

#endif
