#include "solver/observe/output.h"

#include <math.h>
#include <string.h>

static const UndOutputInfo OUTPUTS[UND_OUTPUT_COUNT] = {
    [UND_DEPTH] = {"h", "m", "water depth", "sea_floor_depth_below_sea_surface", .water = true, .min_dims = 1},
    [UND_SURFACE] = {"surface", "m", "surface elevation", "water_surface_height_above_reference_datum", .water = true,
                     .min_dims = 1},
    [UND_U] = {"u", "m s-1", "velocity along x", NULL, .water = true, .bubbles = true, .min_dims = 1},
    [UND_V] = {"v", "m s-1", "velocity along y", NULL, .water = true, .bubbles = true, .min_dims = 2},
    [UND_W] = {"w", "m s-1", "velocity along z", NULL, .bubbles = true, .min_dims = 3},
    [UND_RELAXED_DEPTH] = {"relaxed_depth", "m", "relaxed depth", NULL, .water = true, .min_dims = 1},
    [UND_RELAXED_RATE] = {"relaxed_rate", "m s-1", "rate of change of the relaxed depth", NULL, .water = true,
                          .min_dims = 1},
    [UND_SCHLIEREN] = {"schlieren", "1", "numerical Schlieren", NULL, .water = true, .min_dims = 1},
    [UND_BED] = {"bed", "m", "bed elevation", NULL, .water = true, .min_dims = 1, .steady = true},
    [UND_MAX_SURFACE] = {"max_surface", "m", "highest surface so far", NULL, .water = true, .min_dims = 1,
                         .needs_maxima = true},
    [UND_MAX_SPEED] = {"max_speed", "m s-1", "highest speed so far", NULL, .water = true, .min_dims = 1,
                       .needs_maxima = true},
    [UND_ARRIVAL_TIME] = {"arrival_time", "s", "time of the first wave's arrival", NULL, .water = true, .min_dims = 1,
                          .needs_maxima = true},
    [UND_MIXTURE_PRESSURE] = {"pressure", "Pa", "mixture pressure", NULL, .bubbles = true, .min_dims = 1},
    [UND_RADIUS] = {"radius", "m", "bubble radius", NULL, .bubbles = true, .min_dims = 1},
    [UND_VOID_FRACTION] = {"void_fraction", "1", "void fraction", NULL, .bubbles = true, .min_dims = 1},
    [UND_DENSITY] = {"density", "kg m-3", "mixture density", NULL, .bubbles = true, .min_dims = 1},
    [UND_WAVE_HEIGHT] = {"wave_height", "m", "significant wave height Hm0", "sea_surface_wave_significant_height",
                         .water = true, .min_dims = 1, .needs_means = true},
    [UND_MEAN_SURFACE] = {"mean_surface", "m", "mean surface elevation", NULL, .water = true, .min_dims = 1,
                          .needs_means = true},
    [UND_MEAN_U] = {"mean_u", "m s-1", "mean velocity along x", NULL, .water = true, .min_dims = 1,
                    .needs_means = true},
    [UND_MEAN_V] = {"mean_v", "m s-1", "mean velocity along y", NULL, .water = true, .min_dims = 2,
                    .needs_means = true},
    [UND_MAX_DEPTH] = {"max_depth", "m", "greatest depth so far", NULL, .water = true, .min_dims = 1,
                       .needs_maxima = true},
    [UND_VORTICITY] = {"vorticity", "s-1", "vertical vorticity", NULL, .water = true, .min_dims = 2},
};

const UndOutputInfo *und_output_info(UndOutput output) {
    return (size_t)output < UND_OUTPUT_COUNT ? &OUTPUTS[output] : NULL;
}

typedef struct {
    const Flow *flow;
    UndOutput output;
    double *values;
} Reading;

static void read_run(void *context, const int64_t at[3], int count) {
    Reading *reading = context;
    double values[LONGEST_RUN + ROW_SLACK];
    reading->flow->scheme->read(reading->flow->state, reading->output, at, count, values);
    memcpy(reading->values, values, count * sizeof *values);
    reading->values += count;
}

void und_read_field(const Flow *flow, UndOutput output, const UndBox *box, double *values) {
    UndBox local = to_local(&flow->problem, box);
    und_each_run(&local, LONGEST_RUN, read_run, &(Reading){flow, output, values});
}
