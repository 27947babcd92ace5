/* Lambda, the step and the cost of the collocated methods. */
#include "solver/base/error.h"
#include "solver/collocated/collocated.h"

#include <math.h>

/* Lambda over g h. */
#define SOFTEST_COMPENSATED 10 /* a softer spring goes with cells too wide for dispersion to matter */
#define STIFFEST_IN_SINGLE 1e4

/* The spring's share of c^2, over c0^2, as a function of the dispersion length in cells. The
 * relaxation error is its inverse, so it follows each scheme's own error. docs/accuracy.md has the evidence. */
static double stiffness_ratio(const UndSetup *setup, bool has_shore, double cells) {
    const UndMethod method = setup->scheme.method;
    if (has_shore) return fmin(2 + 3 * cells, 60);
    if (method == UND_SPLITTING) return fmin(2 + 0.05 * cells, 100);
    if (method == UND_IMEX) return fmin(2 + 0.3 * cells * cells, 1000);
    const double on_bores = cells * cells * (4 + 60 * cells * cells);
    /* Solitary waves on still water are smoother than any bore, so the grid's error falls faster. */
    const bool solitary = constants_of(setup)->has_bed && setup->initial.soliton_count && !setup->initial.level.sample;
    return solitary ? fmin(on_bores * fmax(2 * cells, 1), 3300) : fmin(on_bores, 2000);
}

static double automatic_lambda(const UndSetup *setup, const Survey *survey, bool has_shore) {
    double length = has_shore ? survey->longest : survey->shortest;
    double speed_squared = survey->fastest * (has_shore ? survey->fastest : survey->slowest);
    double ratio = stiffness_ratio(setup, has_shore, length / finest_spacing(&setup->grid));
    double least = constants_of(setup)->least_lambda ? constants_of(setup)->least_lambda(setup, survey) : 0;
    return und_rounded(fmax(ratio * speed_squared, least) / medium_of(setup)->stiffness_share);
}

/* Left to itself, only high-order on a flat bed is compensated: by a shore the model's own error is far larger, and
 * imex and splitting are the published schemes. */
static bool pick_spring(const UndSetup *setup, const Survey *survey, UndPlan *plan, UndError *error) {
    const bool can = constants_of(setup)->compensates, high_order = setup->scheme.method == UND_HIGH_ORDER;
    bool compensated = setup->compensation == UND_ON;
    if (compensated && (!can || setup->scheme.method == UND_SPLITTING))
        return und_refuse(error, UND_ABOUT_MODEL, 0, "Compensation is for water, with any method but splitting.");
    plan->has_shore |= compensated && !high_order; /* which has the terms in alpha */
    plan->lambda = setup->lambda ? setup->lambda : automatic_lambda(setup, survey, plan->has_shore);
    if (setup->compensation == UND_AUTO && !setup->lambda && can && high_order && !plan->has_shore)
        compensated = plan->lambda >= SOFTEST_COMPENSATED * survey->fastest * survey->slowest;
    plan->compensation = compensated ? UND_ON : UND_OFF;
    return true;
}

const Kernel *und_describe_domain(const UndSetup *setup, const Survey *survey, const UndPlan *plan, const char *isa,
                                  Domain *domain) {
    const UndGrid *grid = &setup->grid;
    *domain = (Domain){.physics.rest_level = survey->rest_level,
                       .method = setup->scheme.method,
                       .flux = setup->scheme.flux,
                       .radial = grid->geometry != UND_CARTESIAN,
                       .arrival_threshold = plan->arrival_threshold};
    double *inverse = domain->inverse_spacing;
    for (int axis = 0; axis < grid->dims; axis++) inverse[axis] = 1 / spacing_along(grid, axis);
    /* A sphere's centre has a faster mode. */
    domain->wave_number = (grid->geometry == UND_RADIAL_3D ? 2.34 : TOP_WAVE_NUMBER) *
                          sqrt(inverse[0] * inverse[0] + inverse[1] * inverse[1] + inverse[2] * inverse[2]);
    return und_find_kernel(constants_of(setup)->prepare(setup, survey, plan, &domain->physics), grid->dims, &isa);
}

static Expected expected_motion(const UndSetup *setup, const Survey *survey, const UndPlan *plan) {
    double stiff = plan->lambda * medium_of(setup)->stiffness_share, length = survey->shortest;
    if (plan->has_shore) {
        length = 2 * finest_spacing(&setup->grid) / sqrt(3);
        stiff *= setup->water.hydrostatic ? 0 : fmin(1, pow(survey->longest / length, 2));
        length = fmin(length, survey->longest) / sqrt(1.75);
    }
    double drag = constants_of(setup)->drag_rate ? constants_of(setup)->drag_rate(setup, survey) : 0;
    return (Expected){.density = sqrt(3) * survey->longest,
                      .speed = survey->top_velocity,
                      .sound_squared = survey->fastest * survey->fastest + stiff,
                      .spring_squared = stiff / (length * length) + drag * drag};
}

static void estimate_cost(const UndSetup *setup, const Survey *survey, UndPlan *plan) {
    static const double NANOSECONDS[] = {
        [UND_HIGH_ORDER] = 25, [UND_IMEX] = 8, [UND_SPLITTING] = 4}; /* a cell, step and axis */
    const UndGrid *grid = &setup->grid;
    const Shape shape = {grid->dims, {cells_along(grid, 0), cells_along(grid, 1), cells_along(grid, 2)}, GHOST, false};
    Domain domain;
    const Kernel *kernel = und_describe_domain(setup, survey, plan, NULL, &domain);
    const Expected expected = expected_motion(setup, survey, plan);
    const bool fused = is_fused(kernel, &domain);
    int planes = kernel->planes *
                     ((setup->scheme.method == UND_HIGH_ORDER && !fused ? 3 : 2) + has_boundary(setup, UND_SPONGE)) +
                 (plan->has_shore ? 4 + grid->dims : 0) + (setup->track_maxima ? MAXIMA + 1 : 0) +
                 (grid->geometry != UND_CARTESIAN ? 5 : 0);
    plan->memory_bytes = und_planes_bytes(&shape, planes) + (double)kernel->scratch * sizeof(double);
    if (constants_of(setup)->own_bytes) plan->memory_bytes += constants_of(setup)->own_bytes(grid);
    if (fused) plan->memory_bytes += und_fused_bytes(kernel, &shape);
    plan->time_step = plan->cfl / kernel->planned_rate(&domain, &expected);
    plan->steps = ceil(setup->end_time / plan->time_step);
    const bool single = plan->precision == UND_SINGLE, smooth = fused && und_find_smooth_kernel(kernel, single, NULL);
    double weight = (plan->has_shore ? 2
                     : single        ? 0.33
                     : smooth        ? 0.55
                     : fused         ? 0.75
                                     : 1) *
                    constants_of(setup)->cost;
    plan->cpu_seconds =
        plan->steps * (total_cells(grid) * grid->dims * NANOSECONDS[setup->scheme.method] * weight + 500) * 1e-9;
    plan->useful_threads = (int)fmin(fmax(total_cells(grid) / 3000, 1), 4096);
}

static const char *why_not_single(const UndSetup *setup, const Survey *survey, const UndPlan *plan) {
    if (constants_of(setup)->why_not_single) return constants_of(setup)->why_not_single;
    if (setup->scheme.method != UND_HIGH_ORDER)
        return "imex and splitting round the whole depth, and lambda magnifies that; use high-order or staggered";
    if (plan->has_shore)
        return "with a bed, dry land, friction, breaking or altered dispersion, high-order rounds the whole depth; use "
               "staggered";
    if (setup->grid.geometry != UND_CARTESIAN) return "radial fluxes nearly cancel by the axis; use staggered";
    if (plan->lambda > STIFFEST_IN_SINGLE * survey->fastest * survey->fastest)
        return "above 10000 g h, lambda magnifies rounding by more than it removes of the relaxation error";
    return NULL;
}

bool und_plan_collocated(const UndSetup *setup, const Survey *survey, UndPlan *plan, UndError *error) {
    if (plan->has_shore && setup->scheme.method == UND_SPLITTING)
        return und_refuse(error, UND_ABOUT_SCHEME, 0,
                          "The splitting method has no bed, dry land, friction, breaking or altered dispersion; use "
                          "staggered, high-order or imex.");
    if (!und_check_waves(setup, survey, error)) return false;
    if (!pick_spring(setup, survey, plan, error)) return false;
    const char *why = setup->scheme.precision == UND_SINGLE ? why_not_single(setup, survey, plan) : NULL;
    if (why) return und_refuse(error, UND_ABOUT_SCHEME, 0, "Single precision is not sound here: %s.", why);
    plan->precision = setup->scheme.precision == UND_SINGLE ? UND_SINGLE : UND_DOUBLE;
    plan->cfl = setup->scheme.cfl ? setup->scheme.cfl : setup->scheme.method == UND_HIGH_ORDER ? 0.85 : 0.8;
    estimate_cost(setup, survey, plan);
    und_find_steep_bed(setup, plan);
    return true;
}
