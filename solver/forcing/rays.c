#include "solver/forcing/rays.h"

#include "solver/plan/plan.h"
#include "solver/plan/samples.h"

#include <stdlib.h>

#define BREAKING_SHARE 0.6 /* waves are no higher than this share of the depth, unless that is what was asked for */
#define SHALLOWEST 0.02    /* share of the mean depth */
#define DEPTH_STEP 0.03    /* between the depths for which a regular wave's shape is found */

enum { SHAPES = 256, MEAN_SHAPE = 136 }; /* from SHALLOWEST to 35 times the mean depth */

static double greatest_share(const WaveTrain *train, double depth) {
    return fmax(BREAKING_SHARE / train->height, 1 / train->depth) * depth;
}

static const SteadyWave *shape_for(const Shoreline *shore, const WaveTrain *train, const WaveZone *zone, double depth) {
    double steps = fmin(round(log(depth / train->depth) / DEPTH_STEP), SHAPES - 1 - MEAN_SHAPE);
    SteadyWave *shape = &shore->shapes[MEAN_SHAPE + (int)steps];
    if (shape->wave_number) return shape;
    WaterColumn column = zone->column(zone->context, train->depth * exp(DEPTH_STEP * steps));
    double frequency = train->sines[0].frequency, height = train->height * fmin(greatest_share(train, column.depth), 1);
    *shape = (train->waves->sinusoidal ? und_sine_wave : und_steady_wave)(&column, frequency, height);
    shape->wave_number /= und_wave_number(&column, frequency); /* so that it serves the depths nearby */
    return shape;
}

bool und_survey_shoreline(Shoreline *shore, const UndSetup *setup, const WaveTrain *train, const WaveZone *zone) {
    const bool regular = train->waves->kind == UND_WAVES_REGULAR, has_length = !zone->is_even && setup->grid.dims > 1;
    *shore = (Shoreline){.setup = setup,
                         .edge = zone->edge,
                         .first = has_length ? -ZONE_REACH : 0,
                         .count = has_length ? cells_along(&setup->grid, zone->edge < 2) + ZONE_REACH + ZONE_REACH : 1};
    shore->lines = calloc(shore->count, sizeof *shore->lines);
    shore->shapes = calloc(regular ? SHAPES : 1, sizeof *shore->shapes);
    if (!shore->lines || !shore->shapes) return false;
    for (int64_t n = 0; n < shore->count; n++) {
        Line *line = &shore->lines[n];
        double depth = zone->is_even ? train->depth : und_depth_on_edge(setup, zone->edge, shore->first + n);
        line->column = zone->column(zone->context, fmax(depth, SHALLOWEST * train->depth));
        line->depth = depth > SHALLOWEST * train->depth ? depth : 0;
        line->share = line->depth > 0 ? fmin(greatest_share(train, depth), 1) : 0;
        if (regular) line->shape = shape_for(shore, train, zone, line->column.depth);
    }
    return true;
}

void und_free_shoreline(Shoreline *shore) {
    free(shore->lines);
    free(shore->shapes);
}

/* A line that is too deep for a sine, or too coarse, does not send it. Regular waves are sent on any cells. */
static Ray ray_on(const Shoreline *shore, const Line *line, const Sine *sine) {
    double number = und_wave_number(&line->column, sine->frequency) * (line->shape ? line->shape->wave_number : 1);
    if (!(number >= 0)) return (Ray){.number = sine->frequency / sqrt(line->column.gravity * line->column.depth)};
    double cells_per_wave = 2 * M_PI / (number * spacing_along(&shore->setup->grid, shore->edge / 2));
    return (Ray){.number = number, .gain = line->depth > 0 && (line->shape || cells_per_wave > 3)};
}

/* The phase gained from the low end of the edge to the high one. */
static double phase_along(const Shoreline *shore, const Ray *rays) {
    const UndGrid *grid = &shore->setup->grid;
    double sum = 0;
    for (int64_t n = -shore->first; n < shore->count && n + shore->first < cells_along(grid, shore->edge < 2); n++)
        sum += rays[n].along;
    return sum * spacing_along(grid, shore->edge < 2);
}

/* Sums the phases along the edge, so that they come to `phase` at one of its ends. */
static void sum_phases(const Shoreline *shore, int end, double phase, Ray *rays) {
    const double spacing = spacing_along(&shore->setup->grid, shore->edge < 2);
    if (end) phase -= phase_along(shore, rays);
    for (int64_t n = 0; n < -shore->first; n++) phase -= rays[n].along * spacing;
    for (int64_t n = 0; n < shore->count; n++) {
        rays[n].phase = phase + rays[n].along * spacing / 2;
        phase += rays[n].along * spacing;
    }
}

void und_trace_leader(const Shoreline *shore, const WaveTrain *train, const Sine *sine, Ray *rays) {
    const double slant = und_along_part(shore->edge, sine->direction);
    const double heading = und_inward_part(shore->edge, sine->direction);
    for (int64_t n = 0; n < shore->count; n++) {
        const Line *line = &shore->lines[n];
        rays[n] = n && line->depth == line[-1].depth ? rays[n - 1] : ray_on(shore, line, sine);
        rays[n].along = rays[n].number * slant;
    }
    double turns = phase_along(shore, rays) / (2 * M_PI), fit = 1;
    if (turns != 0 && shore->setup->boundary[shore->edge < 2][0].kind == UND_PERIODIC) fit = round(turns) / turns;
    for (int64_t n = 0; n < shore->count; n++) {
        rays[n].along *= fit;
        rays[n].inward = copysign(rays[n].number * sqrt(fmax(1 - pow(slant * fit, 2), 0)), heading);
    }
    sum_phases(shore, und_along_part(shore->edge, train->direction) < 0, sine->phase, rays);
}

void und_trace_follower(const Shoreline *shore, const Shoreline *leader, const WaveTrain *train, const Sine *sine,
                        const Ray *leading, Ray *rays) {
    const UndGrid *grid = &shore->setup->grid;
    const int side = shore->edge % 2, along = leader->edge < 2;
    const int64_t last = side * (cells_along(grid, along) - 1) - leader->first;
    const Ray *corner = &leading[last];
    const double heading = leader->edge % 2 ? -corner->inward : corner->inward;
    const double flux =
        und_group_speed(&leader->lines[last].column, sine->frequency) * fabs(corner->inward) / corner->number;
    for (int64_t n = 0; n < shore->count; n++) {
        const Line *line = &shore->lines[n];
        Ray *ray = &rays[n];
        *ray = ray_on(shore, line, sine);
        double square = ray->number * ray->number - corner->along * corner->along;
        ray->inward = side ? -corner->along : corner->along;
        ray->along = copysign(sqrt(fmax(square, 0)), heading);
        if (line->depth == leader->lines[last].depth) continue;
        double shoaled = sqrt(flux * ray->number / (und_group_speed(&line->column, sine->frequency) * sqrt(square)));
        ray->gain = ray->gain && shoaled > 0 ? fmin(fmin(shoaled, 2), fmax(greatest_share(train, line->depth), 1)) : 0;
    }
    sum_phases(shore, leader->edge % 2, corner->phase + (side - 0.5) * corner->along * spacing_along(grid, along),
               rays);
}
