/* The high-order scheme for water on a flat bed, in single precision, for one number of dimensions and instruction
 * set. It works on a tile's departures from water at rest of depth h0: d = h - h0, h u, h eta - h0 (h0 + 2 d) and
 * h w. These are linear in the state, so the stages are those of the double-precision kernel but for rounding.
 *
 * It has no safeguards. A cell that would need one becomes NaN, as then does every cell that depends on it, and the
 * driver takes just those cells from the double-precision kernel. */
#ifndef KERNEL_NAME
#define KERNEL_NAME und_single_2_generic
#define DIMS 2
#endif
#define SINGLE 1

#include "solver/collocated/kernel/differences.h"
#include "solver/collocated/kernel/roughness.h"
#include "solver/collocated/media/water_terms.h"

#include <math.h>

#define CAUTION 0.99f /* gives up a little before the safeguards would act */

enum { RELAXED = MOMENTUM + DIMS, RELAXED_RATE, VARIABLES, CONVERGENCE = VARIABLES, CHANGES };
enum { TILE_WIDTH = DIMS == 2 ? 296 : LONGEST_RUN, ROW = TILE_WIDTH + 48, RING = DIMS == 2 ? 3 * BLOCK : 1 };

/* Planes of a derived row: the variables, with phi = h eta - h^2 for the third; the spring's force; psi; and for each
 * axis the fluxes of the variables and of 1. */
enum { FORCE = VARIABLES, PSI, FLUXES, DERIVED_ROW = (FLUXES + DIMS * CHANGES) * ROW, CHANGE_ROW = CHANGES * ROW };
enum { CHANGE_ROWS = RING * DERIVED_ROW + 16, SCRATCH = CHANGE_ROWS + BLOCK * CHANGE_ROW };

typedef struct {
    const SingleStage *stage;
    const UndBox *box;
    float *scratch;
    float lowest[RING], steepest[RING]; /* of d, and of its change from cell to cell, by row */
} Sweep;

INLINE float rest_depth(const Physics *physics) { return (float)(physics->rest_level - physics->flat_bed); }

/* The mass flux is a variable already, and the two axes share h u v. */
INLINE int flux_plane(int axis, int n) {
    if (n == DENSITY) return MOMENTUM + axis;
    return axis == 1 && n == MOMENTUM ? FLUXES + MOMENTUM + 1 : FLUXES + axis * CHANGES + n;
}

INLINE float *float_row(const Planes *planes, const UndBox *box, int j) {
    return (float *)planes->origin + offset_of(planes, 0, box->first[0], box->first[1] + j, 0);
}

INLINE float *derived_row(const Sweep *sweep, int j) {
    return sweep->scratch + 16 + (ptrdiff_t)(j + RING) % RING * DERIVED_ROW;
}

INLINE void derive_cells(const Sweep *sweep, int j, bool last) {
    const Physics *physics = &sweep->stage->domain->physics;
    const float *in = float_row(sweep->stage->in, sweep->box, j);
    const float rest = rest_depth(physics), gravity = (float)physics->water.gravity;
    const float third = (float)(physics->lambda / 3), spring = (float)(-physics->lambda * physics->water.inverse_alpha);
    const float firmness = (float)(1 / physics->water.soft_depth);
    const bool compensated = physics->water.alpha != 1;
    const ptrdiff_t pitch = sweep->stage->in->pitch;
    const int end = (int)sweep->box->count[0] + GHOST;
    float *out = derived_row(sweep, j);
    for (int i = -LANES; i < end; i += LANES) {
        Vec q[VARIABLES];
        EACH(n, VARIABLES) q[n] = load(in + n * pitch + i);
        Vec rise = q[DENSITY], depth = rest + rise, volume = 1 / depth;
        q[RELAXED] -= rise * rise;
        Vec offset = q[RELAXED] * volume, stretch = offset * volume, share = smaller(depth * firmness, splat(1));
        Vec pressure = gravity * rise * (rest + 0.5f * rise) - third * offset * (1 + stretch);
        EACH(n, VARIABLES)
            if (last || (n >= MOMENTUM && n < RELAXED)) store(out + n * ROW + i, q[n]);
        store(out + FORCE * ROW + i, spring * share * share * stretch);
        if (compensated) store(out + PSI * ROW + i, (rise + offset) * (rest + 0.5f * (rise + offset)));
        EACH(axis, DIMS) {
            Vec velocity = q[MOMENTUM + axis] * volume;
            store(out + flux_plane(axis, CONVERGENCE) * ROW + i, velocity);
            EACH(n, VARIABLES)
                if (n >= MOMENTUM + axis)
                    store(out + flux_plane(axis, n) * ROW + i,
                          n == MOMENTUM + axis ? q[n] * velocity + pressure : q[n] * velocity);
        }
    }
}

ONE_COPY void derive_row(Sweep *sweep, int j) {
    if (sweep->stage->last)
        derive_cells(sweep, j, true);
    else
        derive_cells(sweep, j, false);
    const float *rise = float_row(sweep->stage->in, sweep->box, j) - GHOST + 1;
    const ptrdiff_t below = DIMS == 2 && j > -GHOST ? sweep->stage->in->stride[1] : 0;
    const int count = (int)sweep->box->count[0] + WIDE - 1;
    Vec lowest = splat(INFINITY), steepest = ZERO;
    for (int done = 0; done < count; done += LANES) {
        const float *at = rise + (done + LANES > count && done ? count - LANES : done);
        lowest = smaller(load(at), lowest);
        steepest = larger(magnitude(load(at) - load(at - 1)), larger(magnitude(load(at) - load(at - below)), steepest));
    }
    sweep->lowest[(j + RING) % RING] = (float)-largest_lane(-lowest);
    sweep->steepest[(j + RING) % RING] = (float)largest_lane(steepest);
}

ONE_COPY void change_across(const Sweep *sweep, int first) {
    const SingleStage *stage = sweep->stage;
    const Weights inflow = inflow_weights(stage->domain->inverse_spacing[1]), damping = damping_weights(stage->rate);
    const int count = (int)sweep->box->count[0];
    float *out = sweep->scratch + CHANGE_ROWS;
    const float *blocks[3];
    for (int n = 0; n < CHANGES; n++) {
        EACH(b, 3) blocks[b] = derived_row(sweep, first + (b - 1) * BLOCK) + flux_plane(1, n) * ROW;
        difference_across(blocks, DERIVED_ROW, count, &inflow, false, false, out + n * ROW, CHANGE_ROW);
    }
    for (int n = 0; n < VARIABLES && stage->last; n++) {
        EACH(b, 3) blocks[b] = derived_row(sweep, first + (b - 1) * BLOCK) + n * ROW;
        difference_across(blocks, DERIVED_ROW, count, &damping, true, true, out + n * ROW, CHANGE_ROW);
    }
}

INLINE Vec roughness_limit(const Sweep *sweep, Vec lowest, double inverse_spacing) {
    Vec depth = rest_depth(&sweep->stage->domain->physics) + lowest;
    return CAUTION * depth * tolerance(depth * depth * (1.0f / 3), inverse_spacing);
}

INLINE bool may_be_rough(const Sweep *sweep, int j) {
    const double *inverse = sweep->stage->domain->inverse_spacing;
    float lowest = INFINITY, steepest = 0;
    for (int near = DIMS == 2 ? j - GHOST : 0; near <= (DIMS == 2 ? j + GHOST : 0); near++) {
        int slot = (near + RING) % RING;
        lowest = sweep->lowest[slot] < lowest ? sweep->lowest[slot] : lowest;
        steepest = sweep->steepest[slot] > steepest ? sweep->steepest[slot] : steepest;
    }
    double coarsest = inverse[DIMS - 1] < inverse[0] ? inverse[DIMS - 1] : inverse[0];
    return !(ROUGHNESS_PER_CHANGE * steepest < roughness_limit(sweep, splat(lowest - steepest), coarsest)[0]);
}

/* Spoils the force in each cell that has a rough face. */
ONE_COPY void spoil_rough_cells(const Sweep *sweep, int j) {
    const Planes *in = sweep->stage->in;
    const float *rise = float_row(in, sweep->box, j);
    float *force = derived_row(sweep, j) + FORCE * ROW;
    for (int i = 0; i < sweep->box->count[0]; i += LANES)
        EACH(axis, DIMS) {
            Vec v[STENCIL];
            EACH(s, STENCIL) v[s] = load(rise + i + (s - GHOST) * (axis ? in->stride[1] : 1));
            Vec limit =
                roughness_limit(sweep, smaller(least_of(v), v[WIDE]), sweep->stage->domain->inverse_spacing[axis]);
            Mask rough = less(limit, larger(roughness(v), roughness(v + 1)));
            if (RARELY(any(rough))) store(force + i, choose(rough, splat(NAN), load(force + i)));
        }
}

ONE_COPY void change_along_x(const Sweep *sweep, int j) {
    const SingleStage *stage = sweep->stage;
    const Weights inflow = inflow_weights(stage->domain->inverse_spacing[0]);
    const float *derived = derived_row(sweep, j);
    const int count = (int)sweep->box->count[0];
    float *change = sweep->scratch + CHANGE_ROWS + j % BLOCK * CHANGE_ROW;
    for (int i = 0; i < count; i += LANES)
        EACH(n, CHANGES)
            store(change + n * ROW + i, add_along_x(DIMS == 2 ? load(change + n * ROW + i) : ZERO,
                                                    derived + flux_plane(0, n) * ROW + i, &inflow, false));
    if (!stage->last) return;
    const Weights damping = damping_weights(stage->rate);
    for (int i = 0; i < count; i += LANES)
        EACH(n, VARIABLES)
            store(change + n * ROW + i, add_along_x(load(change + n * ROW + i), derived + n * ROW + i, &damping, true));
}

ONE_COPY void add_compensation(const Sweep *sweep, int j) {
    const WaterConstants water = sweep->stage->domain->physics.water;
    const float rest = rest_depth(&sweep->stage->domain->physics), *psi[5];
    const int count = (int)sweep->box->count[0];
    float *change = sweep->scratch + CHANGE_ROWS + j % BLOCK * CHANGE_ROW;
    EACH(s, 5) psi[s] = derived_row(sweep, j + s - 2) + PSI * ROW;
    for (int i = 0; i < count; i += LANES) {
        Compensation forces = compensation_at(psi, i, &water, root(rest * rest + 2 * load(psi[2] + i)));
        float *rate = change + RELAXED_RATE * ROW + i, *momentum = change + MOMENTUM * ROW + i;
        store(rate, load(rate) + forces.lift);
        EACH(axis, DIMS) store(momentum + axis * ROW, load(momentum + axis * ROW) + forces.push[axis]);
    }
}

/* The step's change is summed apart from the stages, so its rounding is that of the change and not of the state. */
INLINE void update_cells(const Sweep *sweep, int j, bool first, bool last) {
    const SingleStage *stage = sweep->stage;
    const WaterConstants water = stage->domain->physics.water;
    const float rest = rest_depth(&stage->domain->physics);
    const float ahead = (float)stage->ahead, weight = (float)stage->weight;
    const float *in = float_row(stage->in, sweep->box, j), *base = float_row(stage->base, sweep->box, j);
    const float *changes = sweep->scratch + CHANGE_ROWS + j % BLOCK * CHANGE_ROW;
    const float *derived = derived_row(sweep, j);
    float *out = float_row(stage->out, sweep->box, j), *sum = float_row(stage->sum, sweep->box, j);
    const ptrdiff_t pitch = stage->in->pitch;
    const int count = (int)sweep->box->count[0];
    for (int i = 0; i < count; i += LANES) {
        Vec change[CHANGES], q[VARIABLES], rise = load(in + i), depth = rest + rise, momentum_squared = ZERO;
        EACH(n, CHANGES) change[n] = load(changes + n * ROW + i);
        change[RELAXED] +=
            load(in + RELAXED_RATE * pitch + i) + 2 * rise * change[DENSITY] - depth * depth * change[CONVERGENCE];
        change[RELAXED_RATE] += load(derived + FORCE * ROW + i);
        const float *from = opaque(base + i);
        float *to = (float *)opaque(out + i), *so_far = (float *)opaque(sum + i);
        EACH(n, VARIABLES) {
            Vec total = first ? weight * change[n] : load(so_far + n * pitch) + weight * change[n];
            q[n] = load(from + n * pitch) + (last ? total : ahead * change[n]);
            store(so_far + n * pitch, total);
            if (!last) store(to + n * pitch, q[n]);
        }
        EACH(axis, DIMS) momentum_squared += q[MOMENTUM + axis] * q[MOMENTUM + axis];
        Vec offset = q[RELAXED] - q[DENSITY] * q[DENSITY], all = offset + momentum_squared + q[RELAXED_RATE];
        Mask spoilt = is_astray(&water, CAUTION * (rest + q[DENSITY]), offset, momentum_squared) | ~equal(all, all);
        if (RARELY(any(spoilt)))
            EACH(n, VARIABLES) {
                float *value = (last ? so_far : to) + n * pitch;
                store(value, choose(spoilt, splat(NAN), load(value)));
            }
    }
}

ONE_COPY void update_row(const Sweep *sweep, int j) {
    if (sweep->stage->first)
        update_cells(sweep, j, true, false);
    else if (sweep->stage->last)
        update_cells(sweep, j, false, true);
    else
        update_cells(sweep, j, false, false);
}

static void sweep_box(const SingleStage *stage, const UndBox *box, void *scratch) {
    Sweep sweep = {stage, box, .scratch = scratch};
    const int rows = (int)box->count[1];
    if (DIMS == 1) derive_row(&sweep, 0);
    for (int first = DIMS == 2 ? -2 * BLOCK : 0; first < rows; first += BLOCK) {
        for (int j = first + BLOCK; DIMS == 2 && j < first + 2 * BLOCK && j < rows + GHOST; j++) derive_row(&sweep, j);
        if (DIMS == 2 && first >= 0) change_across(&sweep, first);
        for (int j = first; j >= 0 && j < first + BLOCK && j < rows; j++) {
            if (may_be_rough(&sweep, j)) spoil_rough_cells(&sweep, j);
            change_along_x(&sweep, j);
            if (stage->domain->physics.water.alpha != 1) add_compensation(&sweep, j);
            update_row(&sweep, j);
        }
    }
}

INLINE double scalar_multiply_add(double a, double b, double c) {
#ifdef __FP_FAST_FMA
    return __builtin_fma(a, b, c);
#else
    return a * b + c;
#endif
}

/* The compiler splits the loops of these two into vector and scalar parts, so their multiply-adds are written out. */
static void narrow(const Domain *domain, const double *from, ptrdiff_t pitch, float *to, ptrdiff_t to_pitch,
                   int count) {
    const double rest = rest_depth(&domain->physics);
    for (int n = 0; n < VARIABLES; n++) {
        const double at_rest = n == DENSITY ? rest : 0;
        if (n == RELAXED) {
#pragma omp simd
            for (int i = 0; i < count; i++)
                to[n * to_pitch + i] = (float)(scalar_multiply_add(rest, rest - 2 * from[i], from[n * pitch + i]));
        } else {
#pragma omp simd
            for (int i = 0; i < count; i++) to[n * to_pitch + i] = (float)(from[n * pitch + i] - at_rest);
        }
    }
}

static bool add_change(const Domain *domain, const double *from, double *to, ptrdiff_t pitch, const float *change,
                       ptrdiff_t change_pitch, int count) {
    const double rest = rest_depth(&domain->physics);
    for (int n = 0; n < VARIABLES; n++) {
        const double share = n == RELAXED ? 2 * rest : 0;
#pragma omp simd
        for (int i = 0; i < count; i++)
            to[n * pitch + i] =
                from[n * pitch + i] + scalar_multiply_add(share, change[i], change[n * change_pitch + i]);
    }
    Mask spoilt = NO_LANES;
    for (int i = 0; i < count; i += LANES)
        spoilt |= ~equal(load(change + i), load(change + i)) & first_lanes(count - i);
    return any(spoilt);
}

const SingleKernel KERNEL_NAME = {.tile_width = TILE_WIDTH,
                                  .scratch = (SCRATCH + 15) / 16 * 8,
                                  .narrow = narrow,
                                  .sweep = sweep_box,
                                  .add_change = add_change};
