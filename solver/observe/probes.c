#include "solver/observe/probes.h"

#include "solver/observe/output.h"

#include <stdlib.h>
#include <string.h>

static const int64_t LATTICE[] = {0, 16384, 256, 40}; /* most probes along an axis, by the number of axes */

/* What a cell adds to an interpolation. */
typedef enum { LEVEL, BED_LEVEL, LEVEL_OR_NAN, LEVEL_IF_WET, ONE_IF_WET } Term;

/* `values` has room for two rows. */
static void read_row(const Flow *flow, Term term, const UndBox *row, double *values) {
    double *depth = values + row->count[0];
    und_read_field(flow, NULL, term == BED_LEVEL ? UND_BED : medium_of(&flow->problem.setup)->level_output, row,
                   values);
    if (term == LEVEL || term == BED_LEVEL) return;
    und_read_field(flow, NULL, UND_DEPTH, row, depth);
    for (int64_t i = 0; i < row->count[0]; i++)
        if (depth[i] == 0)
            values[i] = term == LEVEL_OR_NAN ? NAN : 0;
        else if (term == ONE_IF_WET)
            values[i] = 1;
}

static bool covers(const Taps *taps, int64_t cell) { return cell >= taps->first && cell < taps->first + taps->count; }

/* Adds one row's share of every probe's interpolation, so that no rank needs another's cells. */
static void add_row(const Probes *probes, const Flow *flow, Term term, Taps *const taps[3], const UndBox *row,
                    double *buffer, double *sums) {
    bool is_read = false;
    for (int64_t line = 0; line < probes->size[1] * probes->size[2]; line++) {
        const Taps *y = &taps[1][line % probes->size[1]], *z = &taps[2][line / probes->size[1]];
        if (!covers(y, row->first[1]) || !covers(z, row->first[2])) continue;
        if (!is_read) read_row(flow, term, row, buffer);
        is_read = true;
        double weight = y->weight[row->first[1] - y->first] * z->weight[row->first[2] - z->first];
        for (int64_t point = 0; point < probes->size[0]; point++) {
            const Taps *x = &taps[0][point];
            for (int64_t n = 0, i = x->first - row->first[0]; n < x->count; n++, i++)
                if (i >= 0 && i < row->count[0])
                    sums[line * probes->size[0] + point] += weight * x->weight[n] * buffer[i];
        }
    }
}

static bool all_have(const Flow *flow, bool memory) {
    double lacking = !memory;
    reduce_over_ranks(&flow->problem, &lacking, 1, UND_MAX);
    return memory && !lacking;
}

/* From `width` cells along each axis. */
static bool interpolate(const Probes *probes, const Flow *flow, Term term, int width, double *sums) {
    const UndBox *slab = &flow->problem.slab;
    const int64_t *size = probes->size;
    double *buffer = malloc(2 * slab->count[0] * sizeof *buffer);
    Taps *all_taps = calloc(size[0] + size[1] + size[2], sizeof *all_taps);
    bool done = all_have(flow, buffer && all_taps);
    if (done) {
        Taps *const taps[3] = {all_taps, all_taps + size[0], all_taps + size[0] + size[1]};
        for (int axis = 0; axis < 3; axis++)
            for (int64_t point = 0; point < size[axis]; point++) {
                double at = centre_of(probes->grid, axis, lattice_cell(probes->grid, axis, size[axis], point));
                taps[axis][point] = und_taps(&flow->problem.setup.grid, axis, at, width);
            }
        memset(sums, 0, probes->points * sizeof *sums);
        for (int64_t n = 0; n < slab->count[1] * slab->count[2]; n++) {
            UndBox row = {{slab->first[0], slab->first[1] + n % slab->count[1], slab->first[2] + n / slab->count[1]},
                          {slab->count[0], 1, 1}};
            add_row(probes, flow, term, taps, &row, buffer, sums);
        }
        reduce_over_ranks(&flow->problem, sums, probes->points, UND_SUM);
    }
    free(buffer);
    free(all_taps);
    return done;
}

bool und_place_probes(Probes *probes, const Flow *flow) {
    const UndGrid *grid = &flow->problem.setup.grid;
    *probes = (Probes){.grid = grid, .points = 1};
    for (int axis = 0; axis < 3; axis++)
        probes->points *= probes->size[axis] = lattice_size(grid, axis, LATTICE[grid->dims]);
    probes->level = calloc(2 * probes->points, sizeof *probes->level);
    if (!all_have(flow, probes->level)) return false;
    probes->bed = probes->level + probes->points;
    for (size_t n = 0; n < probes->points; n++) probes->bed[n] = -INFINITY;
    return interpolate(probes, flow, LEVEL, 1, probes->level) &&
           (!flow->problem.plan.has_shore || interpolate(probes, flow, BED_LEVEL, 1, probes->bed));
}

void und_destroy_probes(Probes *probes) { free(probes->level); }

/* Much of a run's error lies in the last few cells before its shoreline, so there the wet cells alone are used. Where
 * a grid has none around a probe below the rest level, it has merely missed a creek. */
bool und_probe(const Probes *probes, const Flow *other, double *level) {
    if (!other->problem.plan.has_shore) return interpolate(probes, other, LEVEL, MOST_TAPS, level);
    double *sums = malloc(2 * probes->points * sizeof *sums);
    bool done = all_have(other, sums) && interpolate(probes, other, LEVEL_OR_NAN, 4, level) &&
                interpolate(probes, other, LEVEL_IF_WET, 2, sums) &&
                interpolate(probes, other, ONE_IF_WET, 2, sums + probes->points);
    for (size_t n = 0; done && n < probes->points; n++) {
        double weight = sums[probes->points + n];
        if (isnan(level[n]) && weight > 1e-6) level[n] = sums[n] / weight;
        if (!isnan(level[n]) || probes->bed[n] >= other->problem.survey.rest_level)
            level[n] = fmax(level[n], probes->bed[n]);
    }
    free(sums);
    return done;
}
