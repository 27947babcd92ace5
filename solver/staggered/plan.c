/* The stiffness, the step and the cost of the staggered scheme.
 *
 * A step carries frequencies up to some omega, and every cell gets the stiffest spring that stays below it. So one
 * number sets both lambda and the cost, and the plan picks the least that the waves of this run need. */
#include "solver/base/error.h"
#include "solver/staggered/staggered.h"

#define SPRING_MARGIN 18.0 /* the square of the spring's frequency over that of the waves */
#define CELLS_PER_WAVE 8.0 /* of the shortest wave that the grid carries well */
#define SHORTEST_WAVES 3.5 /* omega^2 h/g, beyond which the model itself fails */
#define LEE_MARGIN 1.33    /* more for free harmonics, whose phases shape the waves; fitted to Luth's bar */
#define HOLE_STIFFNESS 0.2 /* what the spring adds to the long waves' omega^2 in the deepest water, at the least */
#define HOLE_DEPTH 3.0     /* a hole is this many times deeper than most of the water */

/* For waves with omega^2 h/g = shortness, or the shortest that the grid carries. */
static double top_needed(const UndSetup *setup, double depth, double shortness) {
    if (!(depth > 0)) return 0;
    double kh = 2 * M_PI * depth / (CELLS_PER_WAVE * finest_spacing(&setup->grid));
    return und_top_frequency_squared(setup, depth,
                                     SPRING_MARGIN * setup->water.gravity * depth * fmin(shortness, kh * tanh(kh)));
}

static double top_for_period(const UndSetup *setup, double depth, double period, double margin) {
    double shortness = period > 0 ? pow(2 * M_PI / period, 2) * depth / setup->water.gravity : 0;
    return top_needed(setup, depth, margin * fmin(shortness, SHORTEST_WAVES));
}

/* Any run may hold waves with kh near 1, and a finer grid asks for less relaxation error. A sea has energy at one and a
 * half times its peak frequency, and a shoal sets its third harmonic free in the deeper water behind. */
static double automatic_lambda(const UndSetup *setup, const Survey *survey) {
    double deepest = sqrt(3) * survey->longest, long_waves = und_top_frequency_squared(setup, deepest, 0);
    double depth = fmin(deepest, fmax(HOLE_DEPTH * survey->usual_depth, survey->disturbed_depth));
    double least = has_bed_motion(setup) ? SHORTEST_WAVES : 1; /* a bed that starts suddenly makes the spring ring */
    double fineness = fmin(fmax(depth / (16 * finest_spacing(&setup->grid)), least), 6);
    double top = fmax(top_needed(setup, depth, fineness), (1 + HOLE_STIFFNESS) * long_waves);
    for (int axis = 0; axis < setup->grid.dims; axis++)
        for (int side = 0; side < 2; side++) {
            const UndBoundary *boundary = &setup->boundary[axis][side];
            if (boundary->kind != UND_WAVES) continue;
            double period = und_typical_period(&boundary->waves), lee = fmin(survey->lee_depth[axis][side], depth);
            top = fmax(top, top_needed(setup, survey->edge_depth[axis][side], 1));
            top = fmax(top, top_for_period(setup, survey->edge_depth[axis][side], period / 1.5, 1));
            top = fmax(top, top_for_period(setup, lee, period / 3, LEE_MARGIN));
        }
    return und_rounded((top - long_waves) / (und_top_frequency_squared(setup, deepest, 1) - long_waves));
}

static void estimate_cost(const UndSetup *setup, const Survey *survey, UndPlan *plan) {
    const UndGrid *grid = &setup->grid;
    const double deepest = sqrt(3) * survey->longest;
    double top = und_top_frequency_squared(setup, deepest, setup->water.hydrostatic ? 0 : plan->lambda);
    double fall = fmin(survey->highest_level - survey->lowest_level, deepest);
    double speed = fmax(survey->top_velocity, fall * setup->water.gravity / survey->fastest);
    plan->time_step = und_stable_step(setup, plan->cfl, top, deepest, speed / finest_spacing(grid));
    plan->steps = ceil(setup->end_time / plan->time_step);

    int64_t margins[3][2];
    und_size_margins(setup, survey, margins);
    UndBox mesh = und_slab_with_margins(grid, 0, 1, margins);
    Shape shape = {grid->dims, {mesh.count[0], mesh.count[1], 1}, REACH, plan->precision == UND_SINGLE};
    PlaneCounts counts = und_count_planes(setup);
    plan->memory_bytes =
        und_planes_bytes(&shape, 2 * counts.state + counts.ground + counts.manning_map + counts.calm + counts.records +
                                     counts.psi + (grid->dims == 1 ? METRIC_PLANES + SPONGE_PLANES : 0));
    double cells = (double)mesh.count[0] * (double)mesh.count[1];
    if (has_bed_motion(setup)) plan->memory_bytes += cells * 5.2 * sizeof(double); /* MovingBed's arrays */
    plan->cpu_seconds = plan->steps * (cells * grid->dims * (shape.single ? 6 : 12) + 1000) * 1e-9;
    plan->useful_threads = (int)fmin(fmax(total_cells(grid) / 6000, 1), 4096);
}

bool und_plan_staggered(const UndSetup *setup, const Survey *survey, UndPlan *plan, UndError *error) {
    if (setup->model != UND_SGN)
        return und_refuse(error, UND_ABOUT_SCHEME, 0, "The staggered method is for water; use high-order for bubbles.");
    if (!und_check_waves(setup, survey, error) || !und_check_walls(setup, error)) return false;
    plan->precision = setup->scheme.precision == UND_DOUBLE ? UND_DOUBLE : UND_SINGLE;
    plan->compensation = setup->compensation == UND_OFF ? UND_OFF : UND_ON;
    plan->lambda = setup->lambda ? setup->lambda : automatic_lambda(setup, survey);
    plan->cfl = setup->scheme.cfl ? setup->scheme.cfl : setup->water.hydrostatic ? 0.85 : 0.92;
    estimate_cost(setup, survey, plan);
    return true;
}
