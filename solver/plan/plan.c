/* Picks the automatic parameters that every scheme shares. */
#include "solver/plan/plan.h"

#include "solver/base/error.h"
#include "solver/grid/grid.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

double und_rounded(double value) {
    char text[32];
    snprintf(text, sizeof text, "%.3g", value);
    return strtod(text, NULL);
}

/* Four samples while a wave crosses a cell, or a quarter of the dispersion length if that is longer. */
static double automatic_gauge_interval(const UndSetup *setup, const Survey *survey, const UndPlan *plan) {
    double length = fmax(finest_spacing(&setup->grid), 0.25 * (plan->has_shore ? survey->longest : survey->shortest));
    return und_rounded(0.25 * length / (survey->fastest + survey->top_velocity));
}

UndMethod und_pick_method(const UndSetup *setup, const Survey *survey) {
    const UndWater *water = &setup->water;
    if (setup->scheme.method != UND_AUTO_METHOD) return setup->scheme.method;
    bool coastal =
        water->bed.sample || survey->has_dry || has_friction(setup) || water->breaking || und_needs_staggered(setup);
    return setup->model == UND_SGN && coastal ? UND_STAGGERED : UND_HIGH_ORDER;
}

bool und_plan_from(const Scheme *scheme, const UndSetup *setup, const Survey *survey, UndPlan *plan, UndError *error) {
    bool water = setup->model == UND_SGN;
    if (!und_check_forcing(setup, error)) return false;
    *plan = (UndPlan){.method = setup->scheme.method,
                      .has_shore = medium_of(setup)->has_shore(setup, survey),
                      .wave_speed = survey->fastest,
                      .largest_void_fraction = water ? 0 : survey->highest[VOID_FRACTION],
                      .dry_depth = water ? fmin(2e-4 * sqrt(3) * survey->longest, 0.01) : 0};
    double length = plan->has_shore ? survey->longest : survey->shortest,
           relief = survey->highest_level - survey->lowest_level;
    plan->dispersion_length = water ? sqrt(3) * length : length;
    plan->gauge_interval =
        setup->gauge_interval ? setup->gauge_interval : automatic_gauge_interval(setup, survey, plan);
    plan->arrival_threshold = setup->arrival_threshold;
    if (!plan->arrival_threshold)
        plan->arrival_threshold =
            und_rounded(relief > 1e-9 * length ? 0.01 * relief : fmin(1e-3 * plan->dispersion_length, 0.01));
    if (!scheme->plan(setup, survey, plan, error)) return false;
    if (!(plan->time_step > 0 && isfinite(plan->lambda + plan->time_step) && plan->lambda > 0))
        return und_refuse(error, UND_ABOUT_MODEL, 0,
                          "The sizes in this job are too extreme for double precision; check their units.");
    return true;
}

bool und_all_have_memory(const Problem *problem, bool has_memory, UndError *error) {
    double short_of_memory = !has_memory;
    reduce_over_ranks(problem, &short_of_memory, 1, UND_MAX);
    return !short_of_memory ||
           und_fail(error, UND_OUT_OF_MEMORY, "The run needs %.3g GB of memory and could not get it; use fewer cells.",
                    problem->plan.memory_bytes / 1e9);
}

double und_cell_of_largest(const Problem *problem, double value, double cell) {
    double most = value;
    reduce_over_ranks(problem, &most, 1, UND_MAX);
    double first = value == most ? -cell : -INFINITY;
    reduce_over_ranks(problem, &first, 1, UND_MAX);
    return -first;
}
