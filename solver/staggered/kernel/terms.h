/* The terms that the sweep and the observers share. */
#ifndef SOLVER_STAGGERED_KERNEL_TERMS_H
#define SOLVER_STAGGERED_KERNEL_TERMS_H

#include "solver/staggered/kernel/rows.h"

#define TINY ((Real)1e-20)
#define THIRD ((Real)(1.0 / 3))
#define FOURTH_ORDER ((Real)(1.0 / 24)) /* a smooth cell's weight in the correction; a rough one has 0 */
#define SMOOTH_SHARE ((Real)0.6)
#define STEEPEST_WAVE ((Real)0.35) /* beyond this slope the gradient energy grows only linearly */

/* Constants of one step, ready to be operands. */
typedef struct {
    Vec gravity, dry, alpha, compensation;
    Vec top, wave_stiffness, spring_stiffness; /* omega^2, g k^2 and k^2/3 */
    Vec spacing[DIMS], inverse_spacing[DIMS];
} Constants;

INLINE Constants constants_of(const Step *step) {
    const Basin *basin = step->basin;
    Constants constants = {
        .gravity = splat(basin->gravity),
        .dry = splat(basin->dry_depth),
        .alpha = splat(basin->alpha),
        .compensation = splat(basin->compensated ? COMPENSATION * basin->gravity / (basin->alpha * basin->alpha) : 0),
        .top = splat(step->top_squared),
        .wave_stiffness = splat(basin->gravity * basin->wave_number_squared),
        .spring_stiffness = splat(basin->wave_number_squared / 3)};
    EACH(axis, DIMS) {
        constants.spacing[axis] = splat(1 / basin->inverse_spacing[axis]);
        constants.inverse_spacing[axis] = splat(basin->inverse_spacing[axis]);
    }
    return constants;
}

INLINE Vec over_axes(const Vec parts[DIMS]) { return TWO_D ? parts[0] + parts[DIMS - 1] : parts[0]; }

/* Weighs a value on a cell's low (0) or high (1) face by that face's radius. */
INLINE Vec on_side(Rows metric, int i, int side, Vec value) {
    return TWO_D ? value : get(metric, side ? HIGH_SHARE : LOW_SHARE, i) * value;
}

/* The divergence along one axis, times the spacing. */
INLINE Vec net_outflow(Rows metric, int i, Vec low, Vec high) {
    return on_side(metric, i, 1, high) - on_side(metric, i, 0, low);
}

/* A cell is smooth if the water in and around it stands well above its rim. Only smooth cells get fourth order, and
 * only the others need the rules for steps and shores. */
INLINE Mask is_smooth(const Constants *constants, Rows state, Rows ground, int i) {
    Vec surface = get(state, SURFACE, i), lowest = surface;
    EACH(axis, DIMS)
        lowest =
            smaller(lowest, smaller(get_along(state, SURFACE, i, axis, -1), get_along(state, SURFACE, i, axis, 1)));
    return less(SMOOTH_SHARE * (surface - get(ground, FLOOR, i)) + constants->dry, lowest - get(ground, RIM, i));
}

typedef struct {
    Vec gain, alpha; /* K = sqrt(lambda/h), and the alpha that makes up for its being finite */
} Spring;

/* The stiffest that the step can carry: omega^2 = g H k^2 + K^2 H (k^2/3 + 1.7/h^2), where H is the greatest depth of
 * the cell and its neighbours. */
INLINE Spring spring_of(const Constants *constants, Vec depth, Vec deepest) {
    Vec square = depth * depth, room = larger(constants->top - constants->wave_stiffness * deepest, ZERO) * square;
    Vec load = deepest * (constants->spring_stiffness * square + (Real)1.7);
    Vec compensation = smaller(constants->compensation * load / (room + TINY), splat(MOST_COMPENSATION));
    return (Spring){root(room / load), constants->alpha + constants->alpha * compensation};
}

/* The two cells of a face. */
typedef struct {
    Vec surface[2], bed[2], sill;
} Sides;

INLINE Sides sides_of(Rows levels, int plane, Rows ground, int i, int axis, int face) {
    Sides sides = {.sill = get_along(ground, SILL + axis, i, axis, face)};
    EACH(side, 2) {
        sides.surface[side] = get_along(levels, plane, i, axis, face + side - 1);
        sides.bed[side] = get_along(ground, FLOOR, i, axis, face + side - 1);
    }
    return sides;
}

/* The water that one cell holds over the sill. */
INLINE Vec held_by(const Sides *sides, int side) {
    return sides->surface[side] - larger(sides->bed[side], sides->sill);
}

/* The surface over what the face sees of one cell's bed: the bed itself on a slope, and the sill at a step. */
INLINE Vec head_room(const Sides *sides, int side) {
    Vec mirrored = sides->sill - larger(sides->bed[!side] - sides->sill, ZERO);
    return sides->surface[side] - larger(sides->bed[side], mirrored);
}

/* Twice the depth that a face's velocity stands for. */
INLINE Vec inertia_of(const Sides *sides) {
    return larger(head_room(sides, 0), ZERO) + larger(head_room(sides, 1), ZERO);
}

INLINE Vec both_depths(const Sides *sides) {
    return larger((sides->surface[0] - sides->bed[0]) + (sides->surface[1] - sides->bed[1]), splat(TINY));
}

/* The alpha terms come from the energy g B |grad r|^2/6, where B = (alpha - 1) h^2 and r = surface - s/K is the
 * spring's free end. Small waves keep that energy exactly on any bed. With the surface itself in place of r, they grow
 * where the spring is soft. */
typedef struct {
    Vec level, weight; /* r and B, which is 0 on dry land */
} Relaxed;

INLINE Relaxed relaxed_of(Vec surface, Vec depth, Vec stretch, Vec gain, Vec alpha) {
    Mask sprung = positive(gain);
    return (Relaxed){surface - only_where(sprung, stretch / gain), only_where(sprung, (alpha - 1) * (depth * depth))};
}

typedef struct {
    Vec bend;      /* div(B grad r) */
    Vec steepness; /* B |grad r|^2 */
} Shaping;

/* `around` is by axis and side. A face weighs the mean of its cells, but at most twice the lesser; and nothing if the
 * water does not stand over it on both sides, which can only be by a rough cell. */
INLINE Shaping shape_of(const Constants *constants, Relaxed own, Relaxed around[DIMS][2], Rows levels, int plane,
                        Rows ground, Rows metric, int i, Mask rough) {
    Vec weight[DIMS][2], bend[DIMS], steepness[DIMS];
    EACH(axis, DIMS)
        EACH(side, 2) {
            Vec other = around[axis][side].weight;
            weight[axis][side] = smaller((Real)0.5 * (own.weight + other), 2 * smaller(own.weight, other));
        }
    if (RARELY(any(rough)))
        EACH(axis, DIMS)
            EACH(side, 2) {
                Sides sides = sides_of(levels, plane, ground, i, axis, side);
                Vec top = larger(larger(sides.bed[0], sides.bed[1]), sides.sill);
                Vec over = larger(smaller(sides.surface[0], sides.surface[1]) - top, ZERO);
                Vec most = 9 * (constants->alpha * (Real)(1 + MOST_COMPENSATION) - 1) * (over * over);
                weight[axis][side] = choose(rough, smaller(weight[axis][side], most), weight[axis][side]);
            }
    EACH(axis, DIMS) {
        Vec moment[2], energy[2];
        EACH(side, 2) {
            Vec slope = (around[axis][side].level - own.level) * constants->inverse_spacing[axis];
            Vec mild = clamp(slope, -STEEPEST_WAVE, STEEPEST_WAVE);
            moment[side] = on_side(metric, i, side, weight[axis][side] * mild);
            energy[side] = moment[side] * (slope - (Real)0.5 * mild);
        }
        bend[axis] = (moment[0] + moment[1]) * constants->inverse_spacing[axis];
        steepness[axis] = energy[0] + energy[1];
    }
    return (Shaping){over_axes(bend), over_axes(steepness)};
}

/* At a cell's centre. By a step or a shore it is the mean discharge over the depth, and never more than on the faces.
 */
INLINE Vec centre_velocity(Rows state, Rows ground, int i, int axis, Mask rough) {
    Vec u[4];
    EACH(n, 4) u[n] = get_along(state, VELOCITY + axis, i, axis, n - 1);
    Vec centre = between((Real)0.5625 * (u[1] + u[2]) - (Real)0.0625 * (u[0] + u[3]),
                         smaller(smaller(u[0], u[1]), smaller(u[2], u[3])) - magnitude(u[1] + u[2]) * (Real)0.01,
                         larger(larger(u[0], u[1]), larger(u[2], u[3])) + magnitude(u[1] + u[2]) * (Real)0.01);
    if (RARELY(any(rough))) {
        Sides low = sides_of(state, SURFACE, ground, i, axis, 0), high = sides_of(state, SURFACE, ground, i, axis, 1);
        Vec before = inertia_of(&low), after = inertia_of(&high), own = 4 * (low.surface[1] - low.bed[1]);
        centre = choose(rough, (before * u[1] + after * u[2]) / (larger(own, before + after) + TINY), centre);
    }
    return centre;
}

INLINE Vec centre_speed(Rows state, Rows ground, int i, Mask rough) {
    Vec sum = ZERO;
    EACH(axis, DIMS) {
        Vec velocity = centre_velocity(state, ground, i, axis, rough);
        sum += velocity * velocity;
    }
    return root(sum);
}

#endif
