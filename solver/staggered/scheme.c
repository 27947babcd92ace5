/* The staggered method as a Scheme. */
#include "solver/simd/isa.h"
#include "solver/staggered/staggered.h"

#include <stdlib.h>
#include <string.h>

DECLARE_FOR_EACH_ISA(StaggeredKernel, und_staggered_single_1);
DECLARE_FOR_EACH_ISA(StaggeredKernel, und_staggered_single_2);
DECLARE_FOR_EACH_ISA(StaggeredKernel, und_staggered_double_1);
DECLARE_FOR_EACH_ISA(StaggeredKernel, und_staggered_double_2);

static const StaggeredKernel *kernel_for(const Problem *problem) {
    static const StaggeredKernel *const KERNELS[2][2][ISAS] = {
        {FOR_EACH_ISA(und_staggered_single_1), FOR_EACH_ISA(und_staggered_single_2)},
        {FOR_EACH_ISA(und_staggered_double_1), FOR_EACH_ISA(und_staggered_double_2)}};
    const char *isa = problem->options.isa;
    return KERNELS[problem->plan.precision == UND_DOUBLE][problem->setup.grid.dims - 1][und_pick_isa(&isa)];
}

static UndBox in_mesh(const Staggered *run, UndBox box) {
    for (int axis = 0; axis < 3; axis++) box.first[axis] -= run->mesh.first[axis];
    return box;
}

static void describe(Staggered *run, const Problem *problem) {
    const UndSetup *setup = &problem->setup;
    const UndRanks *ranks = problem->options.ranks;
    run->problem = problem;
    run->kernel = kernel_for(problem);
    und_size_margins(setup, &problem->survey, run->margins);
    run->mesh = und_slab_with_margins(&setup->grid, ranks ? ranks->rank : 0, ranks ? ranks->count : 1, run->margins);
    run->basin = (Basin){.gravity = setup->water.gravity,
                         .alpha = alpha_of(setup),
                         .dry_depth = problem->plan.dry_depth,
                         .arrival_threshold = problem->plan.arrival_threshold,
                         .rest_level = problem->survey.rest_level,
                         .manning = setup->water.manning.constant,
                         .inverse_spacing = {1 / spacing_along(&setup->grid, 0), 1 / spacing_along(&setup->grid, 1)},
                         .wave_number_squared = pow(und_staggered_wave_number(&setup->grid), 2),
                         .dispersive = !setup->water.hydrostatic,
                         .compensated = problem->plan.compensation == UND_ON,
                         .breaking = setup->water.breaking && !setup->water.hydrostatic,
                         .has_friction = has_friction(setup),
                         .grid_cells = in_mesh(run, problem->slab)};
}

static bool allocate(Staggered *run) {
    bool periodic = run->problem->setup.boundary[dims_of(run) - 1][0].kind == UND_PERIODIC;
    return und_create_arrays(run) && und_cut_patches(run) && und_create_margins(run) && und_place_walls(run) &&
           und_create_moving_bed(run) &&
           und_halo_create(&run->halo, run->problem->options.ranks, periodic, &run->state);
}

static void destroy(void *state) {
    Staggered *run = state;
    und_destroy_arrays(run);
    und_destroy_margins(run);
    und_destroy_moving_bed(run);
    free(run->walls.faces);
    und_halo_destroy(&run->halo);
    free(run->tiles);
    free(run->scratch);
    free(run);
}

static void *start(const Problem *problem, bool *found_dry, UndError *error) {
    (void)found_dry; /* this scheme is ready for land anywhere */
    Staggered *run = calloc(1, sizeof *run);
    if (run) describe(run, problem);
    if (!und_all_have_memory(problem, run && allocate(run), error) || !run || !und_start_staggered(run, error)) {
        if (run) destroy(run);
        return NULL;
    }
    und_note_patches(run);
    und_begin_stepping(run);
    return run;
}

_Static_assert(sizeof(Pace) <= (CARRIED_OBSERVERS - CARRIED_SCHEME) * sizeof(double), "the pace must fit");

static void settle(void *state, UndProgress *progress) {
    Staggered *run = state;
    reduce_over_ranks(run->problem, &run->run_up, 1, UND_MAX);
    if (isfinite(run->run_up)) progress->run_up = fmax(progress->run_up, run->run_up + run->basin.rest_level);
    if (isfinite(run->pace.fastest)) memcpy(progress->carried + CARRIED_SCHEME, &run->pace, sizeof run->pace);
}

/* The first cell that is not a number, or else that with the fastest face. */
static double worst_cell(const void *state, bool *unphysical) {
    const Staggered *run = state;
    const UndBox *cells = &run->basin.grid_cells;
    double worst = -1, number = 0;
    for (int64_t j = 0; j < cells->count[1]; j++)
        for (int64_t i = 0; i < cells->count[0]; i++) {
            double speed = 0 * depth_in(run, cells->first[0] + i, cells->first[1] + j);
            for (int axis = 0; axis < dims_of(run); axis++)
                speed += fabs(value_in(&run->state, VELOCITY + axis, cells->first[0] + i, cells->first[1] + j));
            if (isnan(speed)) speed = INFINITY;
            if (speed > worst) worst = speed, number = number_of(run->problem, (int64_t[3]){i, j}, 0);
        }
    *unphysical = isinf(run->pace.fastest);
    return und_cell_of_largest(run->problem, worst, number);
}

static void read_row(const void *state, UndOutput output, const int64_t at[3], int count, double *values) {
    const Staggered *run = state;
    const int64_t *first = run->basin.grid_cells.first;
    Step step = und_step_of(run);
    run->kernel->read(&step, output, (int64_t[3]){first[0] + at[0], first[1] + at[1]}, count, values);
}

static void measure(const void *state, Density density, const int64_t at[3], int count, double *values) {
    const Staggered *run = state;
    const int64_t *first = run->basin.grid_cells.first;
    Step step = und_step_of(run);
    run->kernel->measure(&step, density, (int64_t[3]){first[0] + at[0], first[1] + at[1]}, count, values);
}

static double volume(const void *state, int64_t i) {
    const Problem *problem = ((const Staggered *)state)->problem;
    return cell_volume(&problem->setup.grid, problem->slab.first[0] + i);
}

static double velocity_lead(const void *state) { return ((const Staggered *)state)->pace.lead; }

static double bed_work(const void *state) { return ((const Staggered *)state)->bed.work; }

static void margins(const void *state, int64_t cells[3][2]) {
    const Staggered *run = state;
    memcpy(cells, run->margins, sizeof run->margins);
}

/* The state, then psi and the records if the run has them. */
static const Planes *find_plane(const Staggered *run, int *plane) {
    if (*plane < run->state.count) return &run->state;
    *plane -= run->state.count;
    if (*plane < run->psi.count) return &run->psi;
    *plane -= run->psi.count;
    return &run->basin.records;
}

static int planes(const void *state) {
    const Staggered *run = state;
    return run->state.count + run->psi.count + run->basin.records.count;
}

static void save(const void *state, int plane, const UndBox *box, double *values) {
    const Planes *array = find_plane(state, &plane);
    UndBox local = in_mesh(state, *box);
    und_planes_pack(array, plane, &local, values);
}

static void restore(void *state, int plane, const UndBox *box, const double *values) {
    const Planes *array = find_plane(state, &plane);
    UndBox local = in_mesh(state, *box);
    und_planes_unpack(array, plane, &local, values);
}

static void resume(void *state, const UndProgress *progress) {
    Staggered *run = state;
    if (progress->steps) memcpy(&run->pace, progress->carried + CARRIED_SCHEME, sizeof run->pace);
    und_resume_bed(run, progress->time);
    und_fill_state_ghosts(run);
    und_wake_tiles(run);
}

const Scheme und_staggered = {.plan = und_plan_staggered,
                              .start = start,
                              .destroy = destroy,
                              .next_time = und_staggered_next_time,
                              .step = und_staggered_step,
                              .settle = settle,
                              .worst_cell = worst_cell,
                              .read = read_row,
                              .measure = measure,
                              .volume = volume,
                              .velocity_lead = velocity_lead,
                              .bed_work = bed_work,
                              .margins = margins,
                              .planes = planes,
                              .save = save,
                              .restore = restore,
                              .resume = resume};
