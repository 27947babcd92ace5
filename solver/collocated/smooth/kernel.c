/* A whole high-order step of smooth water on a flat bed, for one precision, number of dimensions and instruction set.
 * The four stages follow each other up a narrow strip, a block of rows apart, and fluxes stay in registers. Its
 * variables are linear in the state, so the stages are those of the general kernel but for rounding.
 *
 * It has no safeguards. A cell that would need one becomes NaN, as then does every cell that depends on it, and the
 * driver takes just those cells from the general kernel. Every multiply-add is written out, so that a cell gets the
 * same bits wherever it falls in a strip. */
#ifndef KERNEL_NAME
#define KERNEL_NAME und_smooth_single_2_generic
#define SINGLE 1
#define DIMS 2
#endif

#include "solver/collocated/kernel/roughness.h"
#include "solver/collocated/media/water_terms.h"
#include "solver/collocated/smooth/rings.h"

#include <math.h>

#define CAUTION ((Real)0.99) /* gives up a little before the safeguards would act */
#define HALF ((Real)0.5)

/* The state is in double precision, so it is read and written in parts of a vector. */
enum { PARTS = 1 + SINGLE, PART_LANES = LANES / PARTS };
typedef double Doubles __attribute__((vector_size(VECTOR_BYTES), aligned(sizeof(double))));
typedef Real Part __attribute__((vector_size(VECTOR_BYTES / PARTS), may_alias));

INLINE Vec narrowed(const Doubles values[PARTS]) {
#if SINGLE && VECTOR_BYTES == 64
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_cvtpd_ps(values[0])), _mm512_cvtpd_ps(values[1]), 1);
#elif SINGLE && VECTOR_BYTES == 32
    return _mm256_insertf128_ps(_mm256_castps128_ps256(_mm256_cvtpd_ps(values[0])), _mm256_cvtpd_ps(values[1]), 1);
#else
    Vec all;
    EACH(lane, LANES) all[lane] = (Real)values[lane / PART_LANES][lane % PART_LANES];
    return all;
#endif
}

INLINE Doubles widened(const Vec *values, int part) {
#if SINGLE && VECTOR_BYTES == 64
    return _mm512_cvtps_pd(((const Part *)values)[part]);
#elif SINGLE && VECTOR_BYTES == 32
    return _mm256_cvtps_pd(((const Part *)values)[part]);
#else
    return __builtin_convertvector(((const Part *)values)[part], Doubles);
#endif
}

typedef struct {
    const Strip *strip;
    Rings *rings;
    int width, rows;
    WaterConstants water;
    bool compensated;
    Vec rest, gravity, third, spring, firmness; /* h0, g, lambda/3, -lambda/alpha and 1/soft_depth */
    Weights inflow[DIMS], damping;
} Sweep;

/* The columns that hold the strip's cells and `margin` more on each side. */
INLINE int first_column(int margin) { return -((margin + LANES - 1) / LANES); }
INLINE int end_column(const Sweep *sweep, int margin) { return (sweep->width + margin + LANES - 1) / LANES; }

/* Fills in a row of a ring from its first planes. */
INLINE void derive(const Sweep *sweep, Vec *cell) {
    Vec rise = cell[DENSITY], depth = sweep->rest + rise, volume = 1 / depth;
    Vec offset = cell[RELAXED] * volume, stretch = offset * volume, share = smaller(depth * sweep->firmness, splat(1));
    EACH(axis, DIMS) cell[VELOCITY + axis] = cell[MOMENTUM + axis] * volume;
    cell[PRESSURE] = multiply_add(sweep->third, -multiply_add(offset, stretch, offset),
                                  sweep->gravity * rise * multiply_add(splat(HALF), rise, sweep->rest));
    cell[FORCE] = sweep->spring * share * share * stretch;
    if (sweep->compensated) cell[PSI] = (rise + offset) * multiply_add(splat(HALF), rise + offset, sweep->rest);
}

ONE_COPY void read_block(const Sweep *sweep, int block) {
    const Strip *strip = sweep->strip;
    const double rest = sweep->rest[0];
    const int end = end_column(sweep, REACH), last_row = sweep->rows + REACH - 1;
    for (int row = 0; row < ROWS; row++) {
        const int j = block * ROWS + row;
        const CellRun cells =
            strip->read(strip, j < last_row ? j : last_row, end * LANES + REACH, sweep->rings->spare, SPARE_PITCH);
        const double *from = cells.values;
        Vec *out = column_of(block_of(sweep->rings, 0, block), first_column(REACH)) + (ptrdiff_t)row * PLANES;
        for (int column = first_column(REACH); column < end; column++, out += COLUMN) {
            EACH(n, VARIABLES) {
                Doubles values[PARTS];
                EACH(part, PARTS) {
                    const double *at = from + (ptrdiff_t)part * PART_LANES;
                    Doubles depth = *(const Doubles *)at, value = *(const Doubles *)(at + n * cells.pitch);
                    values[part] = n == DENSITY ? depth - rest : n == RELAXED ? value - depth * depth : value;
                }
                out[n] = narrowed(values);
            }
            from += LANES;
        }
    }
}

/* Completes a block, and notes the extremes of the cells that the stage will read; the lanes beyond them hold nonsense.
 * The divisions take long, and a loop of their own lets many run at once. */
ONE_COPY void derive_block(const Sweep *restrict sweep, int stage, int block) {
    const int margin = REACH - stage * GHOST;
    Block *own = block_of(sweep->rings, stage, block), *below = block_of(sweep->rings, stage, block - 1);
    const bool has_below = DIMS == 2 && block * ROWS > -margin;
    Vec lowest = splat(INFINITY), steepest = ZERO;
    for (int column = first_column(margin), end = end_column(sweep, margin); column < end; column++) {
        const Vec *rise = column_of(own, column) + DENSITY;
        EACH(row, ROWS) derive(sweep, column_of(own, column) + (ptrdiff_t)row * PLANES);
        const int before = -margin - column * LANES, left = sweep->width + margin - column * LANES;
        Vec last = has_below ? column_of(below, column)[(ROWS - 1) * PLANES + DENSITY] : rise[0];
        Vec least = splat(INFINITY), along = ZERO, across = ZERO;
        EACH(row, ROWS) {
            Vec value = rise[(ptrdiff_t)row * PLANES];
            least = smaller(value, least);
            along = larger(magnitude(straddling(value, rise[row * PLANES + COLUMN], 1) - value), along);
            across = larger(magnitude(value - last), across);
            last = value;
        }
        Mask inside = first_lanes(left) & ~first_lanes(before);
        lowest = choose(inside, smaller(least, lowest), lowest);
        steepest =
            larger(only_where(inside & first_lanes(left - 1), along), larger(only_where(inside, across), steepest));
    }
    own->lowest = (Real)-largest_lane(-lowest);
    own->steepest = (Real)largest_lane(steepest);
}

/* ---- Finding rough cells ---- */

INLINE Vec roughness_limit(const Sweep *sweep, Vec lowest, double inverse_spacing) {
    Vec depth = sweep->rest + lowest;
    return CAUTION * depth * tolerance(depth * depth * (Real)(1.0 / 3), inverse_spacing);
}

/* It errs towards rough, so it decides no cell's value. */
INLINE bool may_be_rough(const Sweep *sweep, int stage, int block) {
    const double *inverse = sweep->strip->domain->inverse_spacing;
    Real lowest = INFINITY, steepest = 0;
    for (int near = block - 1; near <= block + 1; near++) {
        const Block *cells = block_of(sweep->rings, stage, near);
        lowest = cells->lowest < lowest ? cells->lowest : lowest;
        steepest = cells->steepest > steepest ? cells->steepest : steepest;
    }
    double coarsest = inverse[DIMS - 1] < inverse[0] ? inverse[DIMS - 1] : inverse[0];
    return !(ROUGHNESS_PER_CHANGE * steepest < roughness_limit(sweep, splat(lowest - steepest), coarsest)[0]);
}

INLINE Around around_of(const Sweep *sweep, int stage, int block, int column) {
    Around around;
    EACH(n, 3) around.blocks[n] = column_of(block_of(sweep->rings, stage, block + n - 1), column);
    return around;
}

/* Spoils the force in each cell that has a rough face. */
ONE_COPY void spoil_rough_cells(const Sweep *sweep, int stage, int block) {
    const int margin = REACH - (stage + 1) * GHOST;
    for (int column = first_column(margin); column < end_column(sweep, margin); column++) {
        const Around around = around_of(sweep, stage, block, column);
        Vec *force = column_of(block_of(sweep->rings, stage, block), column) + FORCE;
        for (int row = 0; row < ROWS; row++, force += PLANES)
            EACH(axis, DIMS) {
                Vec v[STENCIL];
                stencil_of(&around, row, DENSITY, axis, v);
                Vec limit =
                    roughness_limit(sweep, smaller(least_of(v), v[WIDE]), sweep->strip->domain->inverse_spacing[axis]);
                *force = choose(less(limit, larger(roughness(v), roughness(v + 1))), splat(NAN), *force);
            }
    }
}

/* ---- A stage ---- */

INLINE Vec flux_of(const Vec *cell, int axis, int n) {
    if (n == DENSITY) return cell[MOMENTUM + axis];
    if (n == CONVERGENCE) return cell[VELOCITY + axis];
    if (n == MOMENTUM + axis) return multiply_add(cell[n], cell[VELOCITY + axis], cell[PRESSURE]);
    return cell[n] * cell[VELOCITY + axis];
}

INLINE void change_across(const Sweep *sweep, const Around *around, bool last, Vec changes[ROWS][CHANGES]) {
    EACH(n, CHANGES) {
        Vec v[3 * ROWS + 2 * GHOST];
        EACH(s, 3 * ROWS) v[s] = flux_of(row_in(around, s - ROWS), DIMS - 1, n);
        EACH(row, ROWS) changes[row][n] = add_difference(ZERO, v + row, &sweep->inflow[DIMS - 1], false);
        if (!last || n == CONVERGENCE) continue;
        EACH(s, 3 * ROWS) v[s] = row_in(around, s - ROWS)[n];
        EACH(row, ROWS) changes[row][n] = add_difference(changes[row][n], v + row, &sweep->damping, true);
    }
}

INLINE void change_along_x(const Sweep *sweep, const Vec *cell, bool last, Vec change[CHANGES]) {
    EACH(n, CHANGES) {
        Vec columns[2 * SIDE + 1], v[STENCIL];
        EACH(c, 2 * SIDE + 1) columns[c] = flux_of(cell + (ptrdiff_t)(c - SIDE) * COLUMN, 0, n);
        spread(columns, v);
        change[n] = add_difference(change[n], v, &sweep->inflow[0], false);
        if (!last || n == CONVERGENCE) continue;
        EACH(c, 2 * SIDE + 1) columns[c] = cell[(c - SIDE) * COLUMN + n];
        spread(columns, v);
        change[n] = add_difference(change[n], v, &sweep->damping, true);
    }
}

INLINE void add_sources(const Sweep *sweep, const Vec *cell, Vec change[CHANGES]) {
    const Vec rise = cell[DENSITY], depth = sweep->rest + rise;
    change[RELAXED] = multiply_add(rise + rise, change[DENSITY], change[RELAXED] + cell[RELAXED_RATE]);
    change[RELAXED] = multiply_add(depth * depth, -change[CONVERGENCE], change[RELAXED]);
    change[RELAXED_RATE] += cell[FORCE];
}

INLINE void add_compensation(const Sweep *sweep, const Around *around, int row, Vec change[CHANGES]) {
    Vec psi[DIMS][5];
    EACH(axis, DIMS) {
        Vec v[STENCIL];
        stencil_of(around, row, PSI, axis, v);
        EACH(s, 5) psi[axis][s] = v[GHOST - 2 + s];
    }
    Compensation forces = compensation_of(psi, &sweep->water, root(sweep->rest * sweep->rest + 2 * psi[0][2]));
    change[RELAXED_RATE] += forces.lift;
    EACH(axis, DIMS) change[MOMENTUM + axis] += forces.push[axis];
}

/* What a stage does with its rate of change R: the next stage starts from base + ahead R, and sum += weight R. The
 * step's change is summed apart from the stages, so its rounding is that of the change and not of the state. */
typedef struct {
    Vec ahead, weight;
    bool first, last;
} Shares;

INLINE void update(const Sweep *sweep, const Shares *shares, const Vec change[CHANGES], const Vec *base, Vec *sum,
                   Vec *out) {
    Vec q[VARIABLES], momentum_squared = ZERO;
    EACH(n, VARIABLES) {
        Vec start = n == RELAXED ? multiply_add(base[DENSITY], base[DENSITY], base[n]) : base[n];
        Vec total = shares->first ? shares->weight * change[n] : multiply_add(shares->weight, change[n], sum[n]);
        q[n] = shares->last ? start + total : multiply_add(shares->ahead, change[n], start);
        sum[n] = total;
    }
    q[RELAXED] = multiply_add(q[DENSITY], -q[DENSITY], q[RELAXED]);
    EACH(axis, DIMS) momentum_squared = multiply_add(q[MOMENTUM + axis], q[MOMENTUM + axis], momentum_squared);
    Vec all = q[RELAXED] + momentum_squared + q[RELAXED_RATE], depth = sweep->rest + q[DENSITY];
    Mask spoilt =
        is_astray(&sweep->water, CAUTION * depth, q[RELAXED], momentum_squared) | ~equal(all, all) | less(depth, ZERO);
    if (shares->last) {
        sum[DENSITY] = choose(spoilt, splat(NAN), sum[DENSITY]);
        return;
    }
    q[DENSITY] = choose(spoilt, splat(NAN), q[DENSITY]);
    EACH(n, VARIABLES) out[n] = q[n];
}

/* The stages share out the fetching of the next block to be read, and of the next to be written. */
INLINE void fetch_column(const Planes *planes, const double *row, int column) {
    EACH(n, VARIABLES)
        EACH(line, (LANES + MOST_LANES - 1) / MOST_LANES)
            __builtin_prefetch(row + n * planes->pitch + (ptrdiff_t)column * LANES + (ptrdiff_t)line * MOST_LANES, 0,
                               2);
}

INLINE void take_stage(const Sweep *restrict sweep, int stage, int block, bool first, bool last) {
    static const double WEIGHT[STAGES] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    const Strip *strip = sweep->strip;
    const Shares shares = {splat((Real)(RUNGE_KUTTA[stage].weight * strip->step)),
                           splat((Real)(WEIGHT[stage] * strip->step)), first, last};
    const int margin = REACH - (stage + 1) * GHOST, start = first_column(margin), end = end_column(sweep, margin);
    const int64_t *corner = strip->cells.first, lead = corner[1] + (int64_t)(block + stage + 1) * ROWS + stage;
    const double *to_read = row_at(strip->in, (int64_t[3]){corner[0], lead + ROWS});
    const double *to_write = row_at(strip->out, (int64_t[3]){corner[0], lead - REACH + ROWS});
    Around around = around_of(sweep, stage, block, start);
    const Vec *base = column_of(block_of(sweep->rings, 0, block), start);
    Vec *out = column_of(block_of(sweep->rings, last ? stage : stage + 1, block), start);
    Vec *sums = sums_of(sweep->rings, block, start);
    for (int column = start; column < end; column++) {
        Vec changes[ROWS][CHANGES];
        EACH(n, DIMS == 1 ? CHANGES : 0) changes[0][n] = ZERO;
        if (DIMS == 2) {
            fetch_column(strip->in, to_read, column);
            fetch_column(strip->out, to_write, column);
            change_across(sweep, &around, last, changes);
        }
        if (sweep->compensated)
            EACH(row, ROWS) add_compensation(sweep, &around, row, changes[row]);
        for (int row = 0; row < ROWS; row++) {
            Vec change[CHANGES];
            EACH(n, CHANGES) change[n] = changes[row][n];
            change_along_x(sweep, around.blocks[1] + (ptrdiff_t)row * PLANES, last, change);
            add_sources(sweep, around.blocks[1] + (ptrdiff_t)row * PLANES, change);
            update(sweep, &shares, change, base + (ptrdiff_t)row * PLANES, sums + (ptrdiff_t)row * VARIABLES,
                   out + (ptrdiff_t)row * PLANES);
        }
        EACH(n, 3) around.blocks[n] += COLUMN;
        base += COLUMN, out += COLUMN, sums += SUM_COLUMN;
    }
}

ONE_COPY void first_stage(const Sweep *restrict sweep, int block) { take_stage(sweep, 0, block, true, false); }
ONE_COPY void middle_stage(const Sweep *restrict sweep, int stage, int block) {
    take_stage(sweep, stage, block, false, false);
}
ONE_COPY void last_stage(const Sweep *restrict sweep, int block) { take_stage(sweep, STAGES - 1, block, false, true); }

/* Adds the step's change to the state. A spoilt cell gets NaN for its depth. */
ONE_COPY void write_block(const Sweep *sweep, int block) {
    const Strip *strip = sweep->strip;
    const double twice_rest = 2 * (double)sweep->rest[0];
    const ptrdiff_t pitch = strip->in->pitch;
    const int width = sweep->width;
    for (int row = 0, j = block * ROWS; row < ROWS && j < sweep->rows; row++, j++) {
        const int64_t at[3] = {strip->cells.first[0], strip->cells.first[1] + j};
        const double *from = row_at(strip->in, at);
        double *to = row_at(strip->out, at);
        const Vec *sum = sums_of(sweep->rings, block, 0) + (ptrdiff_t)row * VARIABLES;
        Mask spoilt = NO_LANES;
        for (int first = 0; first < width; first += LANES, sum += SUM_COLUMN) {
            spoilt |= ~equal(sum[DENSITY], sum[DENSITY]) & first_lanes(width - first);
            for (int part = 0, i = first; part < PARTS && i < width; part++, i += PART_LANES) {
                const Doubles rise = widened(&sum[DENSITY], part);
                EACH(n, VARIABLES) {
                    Doubles change = widened(&sum[n], part);
                    if (n == RELAXED) change += twice_rest * rise;
                    *(Doubles *)(to + n * pitch + i) = *(const Doubles *)(from + n * pitch + i) + change;
                }
            }
        }
        strip->written(strip, j, any(spoilt));
    }
}

static Sweep begin_sweep(const Strip *strip, void *scratch) {
    const Physics *physics = &strip->domain->physics;
    Sweep sweep = {.strip = strip,
                   .rings = scratch,
                   .width = (int)strip->cells.count[0],
                   .rows = (int)strip->cells.count[1],
                   .water = physics->water,
                   .compensated = physics->water.alpha != 1,
                   .rest = splat((Real)(physics->rest_level - physics->flat_bed)),
                   .gravity = splat((Real)physics->water.gravity),
                   .third = splat((Real)(physics->lambda / 3)),
                   .spring = splat((Real)(-physics->lambda * physics->water.inverse_alpha)),
                   .firmness = splat((Real)(1 / physics->water.soft_depth)),
                   .damping = damping_weights(strip->rate)};
    EACH(axis, DIMS) sweep.inflow[axis] = inflow_weights(strip->domain->inverse_spacing[axis]);
    return sweep;
}

static void step_strip(const Strip *strip, void *scratch) {
    const Sweep sweep = begin_sweep(strip, scratch);
    const int blocks = (sweep.rows + ROWS - 1) / ROWS, lag = DIMS == 2;
    for (int lead = -STAGES * lag; lead < blocks + STAGES * lag; lead++) {
        read_block(&sweep, lead);
        derive_block(&sweep, 0, lead);
        for (int stage = 0; stage < STAGES; stage++) {
            const int block = lead - (stage + 1) * lag;
            if (block < (stage + 1 - STAGES) * lag) break;
            if (may_be_rough(&sweep, stage, block)) spoil_rough_cells(&sweep, stage, block);
            if (stage == STAGES - 1) {
                last_stage(&sweep, block);
                write_block(&sweep, block);
                break;
            }
            if (stage == 0)
                first_stage(&sweep, block);
            else
                middle_stage(&sweep, stage, block);
            derive_block(&sweep, stage + 1, block);
        }
    }
}

const SmoothKernel KERNEL_NAME = {
    .tile_width = STRIP, .scratch = (sizeof(Rings) + CACHE_LINE - 1) / CACHE_LINE * MOST_LANES, .step = step_strip};
