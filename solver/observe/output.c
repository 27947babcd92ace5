/* Result fields, and the totals of mass and energy. */
#include "solver/plan/plan.h"
#include "solver/run/solver.h"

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
};

const UndOutputInfo *und_output_info(UndOutput output) {
    return (size_t)output < UND_OUTPUT_COUNT ? &OUTPUTS[output] : NULL;
}

typedef struct {
    const UndSolver *solver;
    UndOutput output;
    double *values;
} Reading;

static void read_run(void *context, const int64_t at[3], int count) {
    Reading *reading = context;
    const UndSolver *solver = reading->solver;
    double values[LONGEST_RUN];
    if (OUTPUTS[reading->output].needs_maxima)
        for (int i = 0; i < count; i++) values[i] = NAN;
    else
        solver->kernel->output(&solver->domain, &solver->state, reading->output, at, count, values);
    memcpy(reading->values, values, count * sizeof *values);
    reading->values += count;
}

void und_read(const UndSolver *solver, UndOutput output, const UndBox *box, double *values) {
    UndBox local = to_local(solver, box);
    if (OUTPUTS[output].needs_maxima && solver->domain.maxima.origin)
        und_planes_pack(&solver->domain.maxima, (int)output - UND_MAX_SURFACE, &local, values);
    else
        und_each_run(&local, LONGEST_RUN, read_run, &(Reading){solver, output, values});
}

enum { MASS, ENERGY, TOTALS };
enum { BANDS = 16 };

typedef struct {
    const UndSolver *solver;
    long double sum[TOTALS];
} Summing;

static void sum_run(void *context, const int64_t at[3], int count) {
    Summing *summing = context;
    const UndSolver *solver = summing->solver;
    const double *density = row_at(&solver->state, at), *inverse = solver->domain.metric.inverse_volume;
    double energy[LONGEST_RUN], mass_sum = 0, energy_sum = 0;
    solver->kernel->energy(&solver->domain, &solver->state, at, count, energy);
#pragma omp simd reduction(+ : mass_sum, energy_sum)
    for (int i = 0; i < count; i++) {
        double volume = inverse ? 1 / inverse[at[0] + i] : 1;
        mass_sum += volume * density[i];
        energy_sum += volume * energy[i];
    }
    summing->sum[MASS] += mass_sum;
    summing->sum[ENERGY] += energy_sum;
}

UndTotals und_totals(const UndSolver *solver) {
    const UndGrid *grid = &solver->setup.grid;
    Summing summing = {.solver = solver};
    /* Bands that do not depend on the threads, added in order, so that neither do the sums. */
#pragma omp parallel for ordered schedule(static, 1) num_threads(solver->options.threads)
    for (int band = 0; band < BANDS; band++) {
        Summing part = {.solver = solver};
        UndBox cells = own_cells(solver);
        int last = grid->dims - 1;
        cells.first[last] = cells.count[last] * band / BANDS;
        cells.count[last] = cells.count[last] * (band + 1) / BANDS - cells.first[last];
        und_each_run(&cells, 256, sum_run, &part);
#pragma omp ordered
        for (int n = 0; n < TOTALS; n++) summing.sum[n] += part.sum[n];
    }
    double unit = radial_power(grid) ? 2 * M_PI * radial_power(grid)
                                     : spacing_along(grid, 0) * spacing_along(grid, 1) * spacing_along(grid, 2);
    double sum[TOTALS] = {unit * (double)summing.sum[MASS], unit * (double)summing.sum[ENERGY]};
    und_reduce(solver, sum, TOTALS, UND_SUM);
    /* A run that starts calm has only rounding errors to compare with, and a driven one no drift to speak of. */
    bool driven = has_boundary(&solver->setup, UND_WAVES) || has_boundary(&solver->setup, UND_PRESSURE);
    double noise = 1e-18 * solver->start_mass * solver->survey.fastest * solver->survey.fastest;
    double gain = sum[ENERGY] - solver->start_energy;
    return (UndTotals){.mass = sum[MASS],
                       .energy = sum[ENERGY],
                       .wave_energy = solver->start_energy,
                       .mass_drift = (sum[MASS] - solver->start_mass) / solver->start_mass,
                       .energy_drift = driven                         ? NAN
                                       : solver->start_energy > noise ? gain / solver->start_energy
                                       : fabs(gain) > noise           ? NAN
                                                                      : 0};
}
