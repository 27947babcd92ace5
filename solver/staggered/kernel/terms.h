/* The terms that the sweep and the observers share. */
#ifndef SOLVER_STAGGERED_KERNEL_TERMS_H
#define SOLVER_STAGGERED_KERNEL_TERMS_H

#include "solver/staggered/kernel/rows.h"

#define TINY ((Real)1e-20)
#define THIRD ((Real)(1.0 / 3))
#define FOURTH_ORDER ((Real)(1.0 / 24)) /* a smooth cell's weight in the correction; a rough one has 0 */
#define SMOOTH_SHARE ((Real)0.6)
#define COMPENSATION 1.5      /* alpha grows by this times g h/lambda, */
#define MOST_COMPENSATION 0.5 /* up to this share of itself */

/* Constants of one step, ready to be operands. */
typedef struct {
    Vec gravity, dry, alpha, compensation;
    Vec top, wave_stiffness, spring_stiffness; /* omega^2, g k^2 and k^2/3 */
    Vec spacing[DIMS], inverse_spacing[DIMS];
} Constants;

INLINE Constants constants_of(const Step *step) {
    const Basin *basin = step->basin;
    Constants constants = {.gravity = splat(basin->gravity),
                           .dry = splat(basin->dry_depth),
                           .alpha = splat(basin->alpha),
                           .compensation = splat(basin->compensated ? COMPENSATION * basin->gravity : 0),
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

/* The rise of surface + bed/2 across a face, which is h chi times the spacing. Cliffs count as slopes of 1. */
INLINE Vec tilt_of(const Constants *constants, const Sides *sides, int axis) {
    Vec rise = (sides->surface[1] - sides->surface[0]) + (Real)0.5 * (sides->bed[1] - sides->bed[0]);
    return clamp(rise * constants->inverse_spacing[axis], -1, 1);
}

INLINE Vec both_depths(const Sides *sides) {
    return larger((sides->surface[0] - sides->bed[0]) + (sides->surface[1] - sides->bed[1]), splat(TINY));
}

/* What the alpha terms need of the surface's shape. */
typedef struct {
    Vec bend;      /* div(h^2 grad surface) */
    Vec steepness; /* h |grad surface|^2 */
} Shaping;

INLINE void add_side(Shaping *shape, const Constants *constants, Rows metric, int i, int axis, const Vec depth[2],
                     const Vec slope[2]) {
    Vec moment[2];
    EACH(side, 2) moment[side] = on_side(metric, i, side, depth[side] * slope[side]);
    Vec bend = (moment[1] * depth[1] - moment[0] * depth[0]) * constants->inverse_spacing[axis];
    Vec steepness = (Real)0.5 * (moment[0] * slope[0] + moment[1] * slope[1]);
    *shape = axis ? (Shaping){shape->bend + bend, shape->steepness + steepness} : (Shaping){bend, steepness};
}

/* Only water that stands over a face on both sides counts, so that a still shoreline has no shape. */
INLINE Shaping rough_shape(const Constants *constants, Rows levels, int plane, Rows ground, Rows metric, int i) {
    Shaping shape = {ZERO, ZERO};
    EACH(axis, DIMS) {
        Vec depth[2], slope[2];
        EACH(face, 2) {
            Sides sides = sides_of(levels, plane, ground, i, axis, face);
            Vec top = larger(larger(sides.bed[0], sides.bed[1]), sides.sill);
            depth[face] = larger(smaller(sides.surface[0], sides.surface[1]) - top, ZERO);
            slope[face] = clamp((sides.surface[1] - sides.surface[0]) * constants->inverse_spacing[axis], -0.5, 0.5);
        }
        add_side(&shape, constants, metric, i, axis, depth, slope);
    }
    return shape;
}

INLINE Shaping smooth_shape(const Constants *constants, Rows levels, int plane, Rows ground, Rows metric, int i) {
    Shaping shape = {ZERO, ZERO};
    EACH(axis, DIMS) {
        Vec depth[2], slope[2];
        EACH(face, 2) {
            Sides sides = sides_of(levels, plane, ground, i, axis, face);
            depth[face] = (Real)0.5 * (sides.surface[0] + sides.surface[1]) - sides.sill;
            slope[face] = (sides.surface[1] - sides.surface[0]) * constants->inverse_spacing[axis];
        }
        add_side(&shape, constants, metric, i, axis, depth, slope);
    }
    return shape;
}

INLINE Shaping shape_of(const Constants *constants, Rows levels, int plane, Rows ground, Rows metric, int i,
                        Mask rough) {
    Shaping shape = smooth_shape(constants, levels, plane, ground, metric, i);
    if (RARELY(any(rough))) {
        Shaping careful = rough_shape(constants, levels, plane, ground, metric, i);
        shape = (Shaping){choose(rough, careful.bend, shape.bend), choose(rough, careful.steepness, shape.steepness)};
    }
    return shape;
}

/* (alpha - 1) g, fading beyond the slope and curvature of any real wave. */
INLINE Vec surface_tension(const Constants *constants, Shaping shape, Vec alpha, Vec inverse_depth) {
    Vec curvature = shape.bend * inverse_depth;
    return clamp(2 - 8 * shape.steepness * inverse_depth - curvature * curvature, 0, 1) * (alpha - 1) *
           constants->gravity;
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
