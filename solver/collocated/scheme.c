/* The collocated methods as a Scheme: their memory, and each operation. */
#include "solver/base/error.h"
#include "solver/collocated/collocated.h"
#include "solver/collocated/media/ikw_checkpoint.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Planes *planes;
    int count; /* 0 if this run has no use for it */
} Array;

enum { ARRAYS = 9 };

static void list_arrays(Collocated *run, Array arrays[ARRAYS]) {
    const UndSetup *setup = &run->problem->setup;
    Domain *domain = &run->domain;
    int planes = run->kernel ? run->kernel->planes : 0;
    bool shore = run->problem->plan.has_shore, maxima = setup->track_maxima && constants_of(setup)->has_bed;
    const Array list[ARRAYS] = {{&run->state, planes},
                                {&run->stages[0], planes},
                                {&run->stages[1], setup->scheme.method == UND_HIGH_ORDER && !run->fused ? planes : 0},
                                {&domain->calm, has_boundary(setup, UND_SPONGE) ? planes : 0},
                                {&domain->bed, shore},
                                {&domain->bed_slope, shore * setup->grid.dims},
                                {&domain->manning, shore && has_friction(setup)},
                                {&domain->start_level, shore || maxima},
                                {&domain->maxima, maxima * MAXIMA}};
    for (int n = 0; n < ARRAYS; n++) arrays[n] = list[n];
}

static bool allocate(Collocated *run) {
    Array arrays[ARRAYS];
    list_arrays(run, arrays);
    const int64_t *cells = run->problem->slab.count;
    const Shape shape = {run->problem->setup.grid.dims, {cells[0], cells[1], cells[2]}, GHOST, false};
    bool periodic = run->problem->setup.boundary[shape.dims - 1][0].kind == UND_PERIODIC;
    for (int n = 0; n < ARRAYS; n++)
        if (arrays[n].count && !und_planes_create(arrays[n].planes, &shape, arrays[n].count)) return false;
    return und_halo_create(&run->halo, run->problem->options.ranks, periodic, &run->state) && und_cut_tiles(run) &&
           und_prepare_boundaries(run) && und_build_metric(run) && (!run->fused || und_prepare_fused(run));
}

static void destroy(void *state) {
    Collocated *run = state;
    Array arrays[ARRAYS];
    list_arrays(run, arrays);
    for (int n = 0; n < ARRAYS; n++) und_planes_destroy(arrays[n].planes);
    und_destroy_metric(&run->domain.metric);
    for (int axis = 0; axis < 3; axis++) {
        free(run->domain.sponge[axis]);
        for (int side = 0; side < 2; side++) {
            free(run->outlets[axis][side].calm);
            und_destroy_wave_maker(run->outlets[axis][side].maker);
        }
    }
    und_halo_destroy(&run->halo);
    und_destroy_fused(run);
    free(run->tiles);
    free(run->tallies);
    free(run->scratch);
    free(run);
}

static void *start(const Problem *problem, bool *found_dry, UndError *error) {
    Collocated *run = calloc(1, sizeof *run);
    if (run) {
        run->problem = problem;
        run->kernel =
            und_describe_domain(&problem->setup, &problem->survey, &problem->plan, problem->options.isa, &run->domain);
        run->fused = is_fused(run->kernel, &run->domain);
        if (run->fused)
            run->smooth =
                und_find_smooth_kernel(run->kernel, problem->plan.precision == UND_SINGLE, problem->options.isa);
        run->tally.run_up = -INFINITY;
    }
    bool ready =
        und_all_have_memory(problem, run && allocate(run), error) && und_set_initial_state(run, found_dry, error);
    if (ready) und_measure_rate(run);
    if (!ready && run) destroy(run);
    return ready ? run : NULL;
}

static double next_time(const void *state, double time, double until) {
    const Collocated *run = state;
    const UndPlan *plan = &run->problem->plan;
    if (!(run->tally.rate * plan->time_step < COLLAPSE * plan->cfl)) return NAN;
    /* Once all the water has left, nothing else bounds the step. */
    return fmin(time + fmin(plan->cfl / run->tally.rate, COLLAPSE * plan->time_step), until);
}

static void settle(void *state, UndProgress *progress) {
    Collocated *run = state;
    double fallbacks = (double)run->tally.fallback_cells;
    reduce_over_ranks(run->problem, &fallbacks, 1, UND_SUM);
    reduce_over_ranks(run->problem, &run->tally.run_up, 1, UND_MAX);
    progress->fallback_cells += (int64_t)fallbacks;
    run->tally.fallback_cells = 0;
    if (isfinite(run->tally.run_up)) progress->run_up = fmax(progress->run_up, run->tally.run_up);
    memcpy(progress->carried + CARRIED_NOISE, &run->noise, sizeof run->noise);
    und_refresh_ghosts(run, progress->time);
}

static double worst_cell(const void *state, bool *unphysical) {
    const Collocated *run = state;
    *unphysical = isinf(run->tally.rate);
    return und_worst_cell(run);
}

static void read_row(const void *state, UndOutput output, const int64_t at[3], int count, double *values) {
    const Collocated *run = state;
    const Planes *maxima = &run->domain.maxima;
    if (output == UND_MAX_DEPTH) {
        double bed[LONGEST_RUN + ROW_SLACK];
        read_row(state, UND_BED, at, count, bed);
        read_row(state, UND_MAX_SURFACE, at, count, values);
        for (int i = 0; i < count; i++) values[i] -= bed[i];
    } else if (output < UND_MAX_SURFACE || output > UND_ARRIVAL_TIME)
        run->kernel->output(&run->domain, &run->state, output, at, count, values);
    else
        for (int i = 0; i < count; i++)
            values[i] = maxima->origin ? row_at(maxima, at)[(output - UND_MAX_SURFACE) * maxima->pitch + i] : NAN;
}

static void step(void *state, double time, double end, double until) {
    Collocated *run = state;
    const Readings readings = {run->problem, read_row, run};
    if (time == 0 && und_tighten_spring(&readings, &run->state)) und_refresh_ghosts(run, 0);
    run->domain.physics.bubbles.creep_time = und_creep_time(run->problem, time);
    und_take_stages(run, time, end - time);
    und_watch_noise(&readings, time, end, until, &run->noise);
}

static bool warning(const void *state, int index, UndError *message) {
    const Collocated *run = state;
    return und_warn_of_noise(run->problem, &run->noise, index, message);
}

static void measure(const void *state, Density density, const int64_t at[3], int count, double *values) {
    const Collocated *run = state;
    if (density == MASS)
        memcpy(values, row_at(&run->state, at), count * sizeof *values);
    else if (density == ENERGY)
        run->kernel->energy(&run->domain, &run->state, at, count, values);
    else
        run->kernel->energy_flux(&run->domain, &run->state, (int)density - ENERGY_FLUX_X, at, count, values);
}

static double volume(const void *state, int64_t i) {
    const Collocated *run = state;
    const UndGrid *grid = &run->problem->setup.grid;
    if (run->domain.radial) return 2 * M_PI * radial_power(grid) / run->domain.metric.inverse_volume[i];
    return cell_volume(grid, 0);
}

/* The state, then the maxima if the run has them. Saved checkpoints rely on this order, and on what each plane means.
 */
static const Planes *find_plane(const Collocated *run, int *plane) {
    if (*plane < run->kernel->lasting_planes) return &run->state;
    *plane -= run->kernel->lasting_planes;
    return &run->domain.maxima;
}

static int planes(const void *state) {
    const Collocated *run = state;
    return run->kernel->lasting_planes + run->domain.maxima.count;
}

static void save(const void *state, int plane, const UndBox *box, double *values) {
    const Collocated *run = state;
    const Planes *array = find_plane(run, &plane);
    UndBox local = to_local(run->problem, box);
    und_planes_pack(array, plane, &local, values);
    und_mark_saved_spring(run->problem, plane, box, values);
}

static void restore(void *state, int plane, const UndBox *box, const double *values) {
    const Collocated *run = state;
    const Planes *array = find_plane(run, &plane);
    UndBox local = to_local(run->problem, box);
    und_planes_unpack(array, plane, &local, values);
}

static void resume(void *state, const UndProgress *progress) {
    Collocated *run = state;
    und_restore_spring(run->problem, &run->domain.physics, &run->state);
    memcpy(&run->noise, progress->carried + CARRIED_NOISE, sizeof run->noise);
    und_refresh_ghosts(state, progress->time);
    und_measure_rate(state);
}

const Scheme und_collocated = {.plan = und_plan_collocated,
                               .start = start,
                               .destroy = destroy,
                               .next_time = next_time,
                               .step = step,
                               .settle = settle,
                               .worst_cell = worst_cell,
                               .read = read_row,
                               .measure = measure,
                               .volume = volume,
                               .warning = warning,
                               .planes = planes,
                               .save = save,
                               .restore = restore,
                               .resume = resume};
