#include "solver/observe/means.h"

#include "solver/simd/isa.h"

#include <stdlib.h>
#include <string.h>

/* The fastest long wave crosses this many cells between samples, so a wave that the grid resolves gets several. */
#define CELLS_PER_SAMPLE 2.0

/* Saved checkpoints rely on this order. The rise is that of the surface over the rest level, and its sum is NaN
 * until the cell has been wet. */
enum { RISE, RISE_SQUARED, VELOCITY };

/* Places in UndProgress.carried: the times since average_from that the sums cover. */
enum { SURFACE_SPAN = CARRIED_OBSERVERS, VELOCITY_SPAN };

enum { RUN = 512 };

int und_mean_planes(const UndSetup *setup) {
    return setup->track_means && setup->model == UND_SGN ? VELOCITY + setup->grid.dims : 0;
}

bool und_prepare_means(Means *means, const Problem *problem) {
    means->planes = und_mean_planes(&problem->setup);
    means->cells = problem->slab.count[0] * problem->slab.count[1];
    if (!means->planes) return true;
    means->sums = calloc(means->planes * means->cells, sizeof *means->sums);
    for (int64_t i = 0; means->sums && i < means->cells; i++) means->sums[RISE * means->cells + i] = NAN;
    return means->sums != NULL;
}

void und_destroy_means(Means *means) { free(means->sums); }

static double *sums_at(const Means *means, const Problem *problem, int plane, const int64_t at[3]) {
    return means->sums + plane * means->cells + at[1] * problem->slab.count[0] + at[0];
}

/* ---- Sampling ---- */

typedef struct {
    double earlier;           /* the surface's span before this sample */
    double surface, velocity; /* what the sample adds to each span */
} Weights;

static void add_surface(const Means *means, const Flow *flow, const Weights *weights, const int64_t at[3], int count,
                        const double *depth) {
    const Problem *problem = &flow->problem;
    const double rest = problem->survey.rest_level, dry = problem->plan.dry_depth, weight = weights->surface;
    double *rises = sums_at(means, problem, RISE, at), *squares = sums_at(means, problem, RISE_SQUARED, at);
    double surface[RUN + ROW_SLACK];
    flow->scheme->read(flow->state, UND_SURFACE, at, count, surface);
    for (int i = 0; i < count; i++) {
        double bed = surface[i] - depth[i] - rest, rise = depth[i] > dry ? surface[i] - rest : bed;
        if (isnan(rises[i])) {
            if (depth[i] <= dry) continue;
            rises[i] = weights->earlier * bed;
            squares[i] = weights->earlier * bed * bed;
        }
        rises[i] += weight * rise;
        squares[i] += weight * rise * rise;
    }
}

static void add_run(const Means *means, const Flow *flow, const Weights *weights, const int64_t at[3], int count) {
    const double dry = flow->problem.plan.dry_depth, weight = weights->velocity;
    double depth[RUN + ROW_SLACK], velocity[RUN + ROW_SLACK];
    flow->scheme->read(flow->state, UND_DEPTH, at, count, depth);
    add_surface(means, flow, weights, at, count, depth);
    for (int axis = 0; VELOCITY + axis < means->planes; axis++) {
        double *sums = sums_at(means, &flow->problem, VELOCITY + axis, at);
        flow->scheme->read(flow->state, UND_U + axis, at, count, velocity);
#pragma omp simd
        for (int i = 0; i < count; i++) sums[i] += (depth[i] > dry ? weight : 0) * velocity[i];
    }
}

void und_sample_means(Means *means, Flow *flow) {
    const Problem *problem = &flow->problem;
    double *carried = flow->progress.carried, span = flow->progress.time - problem->setup.average_from;
    if (!means->sums || span <= 0) return;
    double interval = CELLS_PER_SAMPLE * finest_spacing(&problem->setup.grid) / problem->survey.fastest;
    if (carried[SURFACE_SPAN] && span < carried[SURFACE_SPAN] + interval) return;
    double velocity_span = span + velocity_lead_of(flow);
    const Weights weights = {carried[SURFACE_SPAN], span - carried[SURFACE_SPAN],
                             velocity_span - carried[VELOCITY_SPAN]};
    carried[SURFACE_SPAN] = span;
    carried[VELOCITY_SPAN] = velocity_span;

    const int64_t width = problem->slab.count[0], runs_per_row = (width + RUN - 1) / RUN;
#pragma omp parallel num_threads(problem->options.threads)
    {
        unsigned mode = und_flush_denormals();
#pragma omp for schedule(static)
        for (int64_t n = 0; n < runs_per_row * problem->slab.count[1]; n++) {
            const int64_t at[3] = {n % runs_per_row * RUN, n / runs_per_row};
            add_run(means, flow, &weights, at, width - at[0] < RUN ? (int)(width - at[0]) : RUN);
        }
        und_restore_denormals(mode);
    }
}

/* ---- Reading ---- */

void und_read_mean(const Means *means, const Flow *flow, UndOutput output, const int64_t at[3], int count,
                   double *values) {
    const Problem *problem = &flow->problem;
    const double *carried = flow->progress.carried;
    int plane = output == UND_WAVE_HEIGHT    ? RISE_SQUARED
                : output == UND_MEAN_SURFACE ? RISE
                                             : VELOCITY + (int)output - UND_MEAN_U;
    if (plane >= means->planes) {
        for (int i = 0; i < count; i++) values[i] = NAN;
        return;
    }
    const double *rises = sums_at(means, problem, RISE, at), *sums = sums_at(means, problem, plane, at);
    for (int i = 0; i < count; i++) {
        double rise = rises[i] / carried[SURFACE_SPAN];
        if (isnan(rise))
            values[i] = NAN;
        else if (plane == RISE)
            values[i] = problem->survey.rest_level + rise;
        else if (plane == RISE_SQUARED)
            values[i] = 4 * sqrt(fmax(sums[i] / carried[SURFACE_SPAN] - rise * rise, 0));
        else
            values[i] = sums[i] / carried[VELOCITY_SPAN];
    }
}

/* ---- Checkpoints ---- */

/* The row `row` of the part of `box` that is in the slab: its sums, and its place among the box's values. */
static double *shared_row(const Means *means, const Problem *problem, int plane, const UndBox *box, const UndBox *part,
                          int64_t row, int64_t *place) {
    *place = (part->first[1] + row - box->first[1]) * box->count[0] + part->first[0] - box->first[0];
    UndBox local = to_local(problem, part);
    local.first[1] += row;
    return sums_at(means, problem, plane, local.first);
}

void und_save_means(const Means *means, const Problem *problem, int plane, const UndBox *box, double *values) {
    UndBox part = und_overlap(box, &problem->slab);
    memset(values, 0, box->count[0] * box->count[1] * sizeof *values);
    for (int64_t row = 0, place; part.count[0] && row < part.count[1]; row++) {
        const double *sums = shared_row(means, problem, plane, box, &part, row, &place);
        memcpy(values + place, sums, part.count[0] * sizeof *sums);
    }
}

void und_restore_means(Means *means, const Problem *problem, int plane, const UndBox *box, const double *values) {
    UndBox part = und_overlap(box, &problem->slab);
    for (int64_t row = 0, place; part.count[0] && row < part.count[1]; row++) {
        double *sums = shared_row(means, problem, plane, box, &part, row, &place);
        memcpy(sums, values + place, part.count[0] * sizeof *sums);
    }
}
