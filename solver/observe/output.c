#include "solver/observe/output.h"

#include "solver/observe/vorticity.h"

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
    const Means *means;
    UndOutput output;
    double *values;
} Reading;

/* The one rule for every method: a cell that holds no more than UndPlan.dry_depth is shown with no water at all. */
static void remove_films(const Flow *flow, UndOutput output, const int64_t at[3], int count, double *values) {
    const double dry = flow->problem.plan.dry_depth;
    double depth[LONGEST_RUN + ROW_SLACK], bed[LONGEST_RUN + ROW_SLACK];
    flow->scheme->read(flow->state, UND_DEPTH, at, count, depth);
    int first = 0;
    while (first < count && !(depth[first] <= dry)) first++;
    if (first < count && output == UND_SURFACE) flow->scheme->read(flow->state, UND_BED, at, count, bed);
    for (int i = first; i < count; i++)
        if (depth[i] <= dry) values[i] = output == UND_SURFACE ? bed[i] : 0;
}

static void read_run(void *context, const int64_t at[3], int count) {
    Reading *reading = context;
    const Flow *flow = reading->flow;
    UndOutput output = reading->output;
    double values[LONGEST_RUN + ROW_SLACK];
    if (OUTPUTS[output].needs_means)
        und_read_mean(reading->means, flow, output, at, count, values);
    else if (output == UND_VORTICITY)
        und_read_vorticity(flow, at, count, values);
    else
        flow->scheme->read(flow->state, output, at, count, values);
    if (flow->problem.plan.has_shore && output <= UND_RELAXED_RATE) remove_films(flow, output, at, count, values);
    memcpy(reading->values, values, count * sizeof *values);
    reading->values += count;
}

void und_read_field(const Flow *flow, const Means *means, UndOutput output, const UndBox *box, double *values) {
    UndBox local = to_local(&flow->problem, box);
    und_each_run(&local, output == UND_VORTICITY ? LONGEST_VORTICITY_RUN : LONGEST_RUN, read_run,
                 &(Reading){flow, means, output, values});
}
