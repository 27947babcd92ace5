/* Picks lambda and the other automatic parameters, and estimates a run's cost. */
#include "solver/plan/plan.h"

#include "solver/base/error.h"
#include "solver/forcing/waves.h"
#include "solver/grid/grid.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* To three digits, so that a value reads well and survives being written down. */
static double rounded(double value) {
    char text[32];
    snprintf(text, sizeof text, "%.3g", value);
    return strtod(text, NULL);
}

static double finest_spacing(const UndGrid *grid) {
    double finest = INFINITY;
    for (int axis = 0; axis < grid->dims; axis++) finest = fmin(finest, spacing_along(grid, axis));
    return finest;
}

/* The spring's share of c^2, over c0^2, as a function of the dispersion length in cells. The
 * relaxation error is its inverse, so it follows each scheme's own error. docs/accuracy.md has the evidence. */
static double stiffness_ratio(UndMethod method, bool has_shore, double cells) {
    if (has_shore) return fmin(2 + 3 * cells, 60);
    if (method == UND_SPLITTING) return fmin(2 + 0.05 * cells, 100);
    if (method == UND_IMEX) return fmin(2 + 0.3 * cells * cells, 1000);
    return fmin(cells * cells * (4 + 60 * cells * cells), 2000);
}

static double automatic_lambda(const UndSetup *setup, const Survey *survey, bool has_shore) {
    double length = has_shore ? survey->longest : survey->shortest;
    double speed_squared = survey->fastest * (has_shore ? survey->fastest : survey->slowest);
    double ratio = stiffness_ratio(setup->scheme.method, has_shore, length / finest_spacing(&setup->grid));
    double driven = fmin(10 * survey->fastest_driven * survey->fastest_driven, 2000 * speed_squared);
    return rounded(fmax(ratio * speed_squared, driven) / medium_of(setup)->stiffness_share);
}

double und_top_wave_number(const UndGrid *grid) {
    double sum = 0;
    for (int axis = 0; axis < grid->dims; axis++) sum += pow(spacing_along(grid, axis), -2);
    return (grid->geometry == UND_RADIAL_3D ? 2.34 : 1.731) * sqrt(sum); /* a sphere's centre has a faster mode */
}

static double estimated_step(const UndSetup *setup, const Survey *survey, const UndPlan *plan) {
    double inverse = 0, finest = finest_spacing(&setup->grid);
    for (int axis = 0; axis < setup->grid.dims; axis++) inverse += 1 / spacing_along(&setup->grid, axis);
    double stiff = plan->lambda * medium_of(setup)->stiffness_share, length = survey->shortest;
    if (plan->has_shore) {
        length = 2 * finest / sqrt(3);
        stiff *= setup->water.hydrostatic ? 0 : fmin(1, pow(survey->longest / length, 2));
        length = fmin(length, survey->longest) / sqrt(1.75);
    }
    double sound = sqrt(survey->fastest * survey->fastest + stiff), rate = (survey->top_velocity + sound) * inverse;
    if (setup->scheme.method == UND_HIGH_ORDER)
        rate = (1.731 * survey->top_velocity / finest +
                hypot(sound * und_top_wave_number(&setup->grid), sqrt(stiff) / length)) /
               sqrt(8);
    if (plan->has_shore)
        rate = fmax(rate, (2 * survey->top_velocity + survey->fastest) * inverse *
                              (setup->scheme.method == UND_IMEX ? 2.4 : 1));
    return plan->cfl / rate;
}

static void estimate_cost(const UndSetup *setup, const Survey *survey, UndPlan *plan) {
    static const double NANOSECONDS[] = {
        [UND_HIGH_ORDER] = 25, [UND_IMEX] = 8, [UND_SPLITTING] = 4}; /* a cell, step and axis */
    const UndGrid *grid = &setup->grid;
    const int64_t cells[3] = {cells_along(grid, 0), cells_along(grid, 1), cells_along(grid, 2)};
    Physics physics;
    const char *isa = NULL;
    const Kernel *kernel = und_find_kernel(medium_of(setup)->prepare(setup, survey, plan, &physics), grid->dims, &isa);
    int planes = kernel->planes * ((setup->scheme.method == UND_HIGH_ORDER ? 3 : 2) + has_boundary(setup, UND_SPONGE)) +
                 (plan->has_shore ? 4 + grid->dims : 0) + (setup->track_maxima ? MAXIMA + 1 : 0) +
                 (grid->geometry != UND_CARTESIAN ? 5 : 0);
    plan->memory_bytes = und_planes_bytes(grid->dims, cells, planes) + (double)kernel->scratch * sizeof(double);
    plan->time_step = estimated_step(setup, survey, plan);
    plan->steps = ceil(setup->end_time / plan->time_step);
    double weight = (plan->has_shore ? 2 : 1) * (setup->model == UND_IKW ? 2.5 : 1);
    plan->cpu_seconds =
        plan->steps * (total_cells(grid) * grid->dims * NANOSECONDS[setup->scheme.method] * weight + 500) * 1e-9;
    plan->useful_threads = (int)fmin(fmax(total_cells(grid) / 3000, 1), 4096);
}

/* Four samples while a wave crosses a cell, or a quarter of the dispersion length if that is longer. */
static double automatic_gauge_interval(const UndSetup *setup, const Survey *survey, const UndPlan *plan) {
    double length = fmax(finest_spacing(&setup->grid), 0.25 * (plan->has_shore ? survey->longest : survey->shortest));
    return rounded(0.25 * length / (survey->fastest + survey->top_velocity));
}

bool und_plan_from(const UndSetup *setup, const Survey *survey, UndPlan *plan, UndError *error) {
    bool water = setup->model == UND_SGN;
    *plan = (UndPlan){.has_shore = medium_of(setup)->has_shore(setup, survey),
                      .wave_speed = survey->fastest,
                      .largest_void_fraction = water ? 0 : survey->highest[VOID_FRACTION]};
    if (plan->has_shore && setup->scheme.method == UND_SPLITTING)
        return und_refuse(error, UND_ABOUT_SCHEME, 0,
                          "The splitting method has no bed, dry land, friction, breaking or altered dispersion; use "
                          "high-order or imex.");
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++)
        if (setup->boundary[edge / 2][edge % 2].kind == UND_WAVES && !und_check_waves(setup, survey, edge, error))
            return false;
    double length = plan->has_shore ? survey->longest : survey->shortest,
           relief = survey->highest_level - survey->lowest_level;
    plan->dispersion_length = water ? sqrt(3) * length : length;
    plan->lambda = setup->lambda ? setup->lambda : automatic_lambda(setup, survey, plan->has_shore);
    plan->cfl = setup->scheme.cfl ? setup->scheme.cfl : setup->scheme.method == UND_HIGH_ORDER ? 0.85 : 0.8;
    plan->gauge_interval =
        setup->gauge_interval ? setup->gauge_interval : automatic_gauge_interval(setup, survey, plan);
    plan->arrival_threshold = setup->arrival_threshold;
    if (!plan->arrival_threshold)
        plan->arrival_threshold =
            rounded(relief > 1e-9 * length ? 0.01 * relief : fmin(1e-3 * plan->dispersion_length, 0.01));
    estimate_cost(setup, survey, plan);
    if (!(plan->time_step > 0 && isfinite(plan->lambda + plan->time_step) && plan->lambda > 0))
        return und_refuse(error, UND_ABOUT_MODEL, 0,
                          "The sizes in this job are too extreme for double precision; check their units.");
    return true;
}

bool und_plan(const UndSetup *setup, UndPlan *plan, UndError *error) {
    Survey survey;
    return und_check_setup(setup, error) && und_survey(setup, &survey, error) &&
           und_plan_from(setup, &survey, plan, error);
}
