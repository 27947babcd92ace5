#include "server/formats/results/sampler.h"

#include "server/formats/results/vectorised.h"

#include <string.h>

enum { STRIP = 2048, LANES = 16 }; /* a strip of doubles stays in the first-level cache */

/* To multiples of the largest power of two within twice the tolerance. That zeroes the low bits,
 * which then compress to nothing. A depth must not be rounded to 0, which means dry land. */
VECTORISED static void round_to_tolerance(double *values, int64_t count, double tolerance, bool is_depth) {
    double step = ldexp(1, ilogb(2 * tolerance));
    for (int64_t i = 0; i < count; i++)
        if (is_depth && values[i] > 0 && values[i] <= step / 2)
            values[i] = step / 2;
        else if (fabs(values[i]) < 0x1p52 * step)
            values[i] = nearbyint(values[i] / step) * step + 0.0; /* no -0 */
}

/* `values` has room for a whole number of LANES. */
VECTORISED static Range range_of(double *values, int64_t count) {
    double min[LANES], max[LANES];
    for (; count % LANES; count++) values[count] = NAN;
    for (int lane = 0; lane < LANES; lane++) min[lane] = INFINITY, max[lane] = -INFINITY;
    for (int64_t i = 0; i < count; i += LANES)
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) {
            double value = values[i + lane];
            min[lane] = value < min[lane] ? value : min[lane];
            max[lane] = value > max[lane] ? value : max[lane];
        }
    Range range = EMPTY_RANGE;
    for (int lane = 0; lane < LANES; lane++) range_include(&range, min[lane], max[lane]);
    return range;
}

VECTORISED static void narrow(const double *restrict from, int64_t count, float *restrict to) {
#pragma omp simd
    for (int64_t i = 0; i < count; i++) to[i] = (float)from[i];
}

static void hide_dry_land(const UndSolver *solver, const UndBox *part, double *values) {
    double depths[STRIP];
    und_read(solver, UND_DEPTH, part, depths);
    for (int64_t i = 0, count = box_cells(part); i < count; i++) values[i] = depths[i] > 0 ? values[i] : NAN;
}

static void sample_strip(const UndSolver *solver, UndOutput output, const StoredField *field, const UndBox *part,
                         const UndBox *layout, void *values, Range *range) {
    _Alignas(64) double strip[STRIP];
    bool single = field->array.value_bytes == sizeof(float);
    und_read(solver, output, part, strip);
    if (field->tolerance > 0) round_to_tolerance(strip, box_cells(part), field->tolerance, output == UND_DEPTH);
    const double *row = strip;
    for (int64_t z = part->first[2]; z < part->first[2] + part->count[2]; z++)
        for (int64_t y = part->first[1]; y < part->first[1] + part->count[1]; y++, row += part->count[0]) {
            int64_t offset = box_offset(layout, part->first[0], y, z);
            if (single)
                narrow(row, part->count[0], (float *)values + offset);
            else
                memcpy((double *)values + offset, row, part->count[0] * sizeof *row);
        }
    if (field->range_is_of_water) hide_dry_land(solver, part, strip);
    Range met = range_of(strip, box_cells(part));
    /* Adding zero turns -0 into 0, which would otherwise depend on the order of the cells. */
    range_include(range, (single ? (float)met.min : met.min) + 0.0, (single ? (float)met.max : met.max) + 0.0);
}

/* All fields of one strip before the next strip, so that the state comes from memory once. */
void sample_cells(const UndSolver *solver, const Catalogue *catalogue, const UndOutput *outputs, const UndBox *box,
                  const UndBox *layout, char *values, Range *ranges) {
    size_t block = box_cells(layout) * catalogue->fields[0].array.value_bytes;
    for (UndBox part = {0}; next_part(box, STRIP, &part);)
        for (int i = 0; i < catalogue->field_count; i++)
            if (is_due(catalogue, i))
                sample_strip(solver, outputs[i], &catalogue->fields[i], &part, layout, values + i * block, &ranges[i]);
}
