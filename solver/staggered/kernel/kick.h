/* The second half of a step: the new surface and spring push the water, which carries its own momentum along. */
#ifndef SOLVER_STAGGERED_KERNEL_KICK_H
#define SOLVER_STAGGERED_KERNEL_KICK_H

#include "solver/staggered/kernel/sponge.h"

#define UNBOUNDED ((Real)1e30)

INLINE Relaxed relaxed_near(Rows cells, int i, int axis, int ahead) {
    return (Relaxed){get_along(cells, RELAXED_SURFACE, i, axis, ahead),
                     get_along(cells, GRADIENT_WEIGHT, i, axis, ahead)};
}

/* alpha h w_t = S + C - drag, and the alpha terms' share of the head. */
INLINE void push_upward_in(const Sweep *sweep, int j, Span span, bool careful) {
    const Constants *constants = &sweep->constants;
    const Rows in = rows_at(sweep, sweep->step->in, j), ground = rows_at(sweep, &sweep->basin->ground, j);
    const Rows old = ring_at(sweep, OLD, j), cells = ring_at(sweep, CELLS, j), forces = ring_at(sweep, FORCES, j);
    const Rows motion = ring_at(sweep, MOTION, j), metric = line_at(sweep, &sweep->basin->metric);
    for (int i = span.from; i < span.to; i += LANES) {
        Vec inverse_depth = get(cells, INVERSE_DEPTH, i), alpha = get(cells, ALPHA, i), drag = get(cells, DRAG, i);
        Relaxed own = relaxed_near(cells, i, 0, 0), around[DIMS][2];
        EACH(axis, DIMS)
            EACH(side, 2) around[axis][side] = relaxed_near(cells, i, axis, 2 * side - 1);
        Shaping shape =
            shape_of(constants, own, around, cells, NEW_SURFACE, ground, metric, i, is_rough_cell(old, i, careful));
        Vec lift = get(cells, TENSION, i) + constants->gravity * shape.bend, w = get(in, VERTICAL, i);
        Vec change = (sweep->kick * inverse_depth * lift - drag * w) * (1 / (alpha + drag));
        put(forces, LIFT, i, lift);
        put(forces, SLOPE_HEAD, i, (THIRD * shape.steepness * inverse_depth) * constants->gravity);
        put(motion, MIDWAY_VELOCITY + UPWARD, i, w + (Real)0.5 * change);
        put(motion, PUSHED + UPWARD, i, w + change);
    }
}
PASS(push_upward, SKIRT)

/* What the forces make of a face. */
typedef struct {
    Vec change, midway; /* of the velocity over the kick, and the velocity half way through it */
    Vec depth, inertia; /* for its discharge; and twice that which it stands for */
} Push;

/* At steps and shores. `uphill` is the difference of the head, and `lifting` is (S + C) h chi times 2/3. */
INLINE Push push_rough_face(const Sweep *sweep, Rows motion, int i, int axis, const Sides *sides, Vec velocity,
                            Vec depth, Vec uphill, Vec lifting) {
    const Constants *constants = &sweep->constants;
    Push push = {.inertia = inertia_of(sides)};
    /* The drop below a face's floor is a waterfall's, whose energy is lost. */
    uphill += constants->gravity * (smaller(head_room(sides, 0), ZERO) - smaller(head_room(sides, 1), ZERO));
    push.change = -sweep->kick * (uphill * constants->inverse_spacing[axis] + lifting / both_depths(sides));
    Vec heading = velocity + (Real)0.5 * push.change;
    push.depth = bounded_depth(sides, heading, depth);
    /* A film that runs into deeper water may speed that up only by the energy that the film itself gives up. */
    Vec share = smaller(2 * push.depth / (push.inertia + TINY), splat(1));
    push.change = choose(positive(push.change * heading), push.change * share, push.change);
    /* No water leaves a cell that is dry, or below the sill. */
    Vec least = only_where(less(constants->dry, held_by(sides, 1)), splat(-UNBOUNDED));
    Vec most = only_where(less(constants->dry, held_by(sides, 0)), splat(UNBOUNDED));
    push.midway = between(velocity + (Real)0.5 * push.change, least, most);
    put(motion, LEAST_VELOCITY + axis, i, least);
    put(motion, MOST_VELOCITY + axis, i, most);
    return push;
}

/* u_t = -grad head - (S + C) chi/3, and the water that advection moves.
 *
 * With dispersion that is the discharge half way through the kick, which is second order in time. Without, bores are
 * jumps, and get their speed only from exact conservation: it is then the water that the drift has just moved. */
INLINE void push_faces_in(const Sweep *sweep, int j, Span span, bool careful) {
    const Constants *constants = &sweep->constants;
    const Rows in = rows_at(sweep, sweep->step->in, j), ground = rows_at(sweep, &sweep->basin->ground, j);
    const Rows old = ring_at(sweep, OLD, j), faces = ring_at(sweep, FACES, j), cells = ring_at(sweep, CELLS, j);
    const Rows forces = ring_at(sweep, FORCES, j), motion = ring_at(sweep, MOTION, j);
    const Rows metric = line_at(sweep, &sweep->basin->metric);
    const bool dispersive = !careful || sweep->basin->dispersive;
    for (int i = span.from; i < span.to; i += LANES)
        EACH(axis, DIMS) {
            Vec head[4], lifting = ZERO, velocity = get(in, VELOCITY + axis, i);
            EACH(n, 4) head[n] = get_along(cells, HEAD, i, axis, n - 2);
            Vec uphill = sharpened(old, metric, i, axis, head[1] - head[0], head[2] - head[1], head[3] - head[2]);
            Sides sides = sides_of(cells, NEW_SURFACE, ground, i, axis, 0);
            if (dispersive) {
                uphill += get(forces, SLOPE_HEAD, i) - get_along(forces, SLOPE_HEAD, i, axis, -1);
                lifting = THIRD * (get(forces, LIFT, i) + get_along(forces, LIFT, i, axis, -1)) *
                          tilt_of(constants, cells, NEW_PROFILE, i, axis);
            }
            Push push = {.inertia = (sides.surface[0] - sides.sill) + (sides.surface[1] - sides.sill)};
            push.depth = (Real)0.5 * push.inertia + get(faces, UPWIND_BIAS + axis, i);
            push.change = -sweep->kick * (uphill * constants->inverse_spacing[axis] + lifting / push.inertia);
            push.midway = velocity + (Real)0.5 * push.change;
            Mask rough = is_rough_face(old, i, axis, careful);
            if (RARELY(any(rough))) {
                Push edge = push_rough_face(sweep, motion, i, axis, &sides, velocity, push.depth, uphill, lifting);
                push = (Push){choose(rough, edge.change, push.change), choose(rough, edge.midway, push.midway),
                              choose(rough, edge.depth, push.depth), choose(rough, edge.inertia, push.inertia)};
            }
            put(motion, MIDWAY_VELOCITY + axis, i, push.midway);
            put(motion, PUSHED + axis, i, velocity + push.change);
            put(motion, TRANSPORT + axis, i,
                dispersive ? push.midway * push.depth * sweep->crossing[axis]
                           : get(ring_at(sweep, FLUXES, j), axis, i) * sweep->drift * constants->inverse_spacing[axis]);
            put(motion, INERTIA + axis, i, push.inertia);
        }
}
PASS(push_faces, SKIRT)

/* A plane of faces along `axis`, summed over the two that meet the low (0) or high (1) side of a component's control
 * volume. That volume is a cell for w, and half of two cells for the others. */
INLINE Vec at_side(Rows motion, int plane, int i, int component, int axis, int side) {
    Vec own = get_along(motion, plane + axis, i, axis, side);
    if (component == UPWARD) return own;
    return own + (component == axis ? get_along(motion, plane + axis, i, axis, side - 1)
                                    : get_beside(motion, plane + axis, i, axis, side, -1));
}

INLINE Vec transport_through(Rows motion, Rows metric, int i, int component, int axis, int side) {
    if (TWO_D) return at_side(motion, TRANSPORT, i, component, axis, side);
    if (component == UPWARD) return on_side(metric, i, side, get(motion, TRANSPORT, i + side));
    return get(motion, TRANSPORT, i) +
           get(metric, side ? AFTER_SHARE : BEFORE_SHARE, i) * get(motion, TRANSPORT, i + 2 * side - 1);
}

/* The velocity that crosses the low side of a control volume, over the whole kick. */
INLINE void carry(const Sweep *sweep, Rows motion, Rows carried, int i, int component, int axis) {
    Vec speed = magnitude(at_side(motion, MIDWAY_VELOCITY, i, component, axis, 0));
    Vec share = 1 - speed * (component == UPWARD ? sweep->crossing[axis] : sweep->half_crossing[axis]);
    Upwind crossing =
        upwind(motion, MIDWAY_VELOCITY + component, i, axis, at_side(motion, TRANSPORT, i, component, axis, 0));
    put(carried, component, i, crossing.value + share * crossing.rise);
}

INLINE void carry_along(const Sweep *sweep, int j, int axis) {
    const Rows motion = ring_at(sweep, MOTION, j), carried = ring_at(sweep, CARRIED_X + axis, j);
    const Rows out = rows_at(sweep, sweep->step->out, j);
    const bool dispersive = sweep->basin->dispersive;
    for (int i = 0, end = sweep->width + !axis; i < end; i += LANES) {
        EACH(component, DIMS) carry(sweep, motion, carried, i, component, axis);
        if (dispersive) carry(sweep, motion, carried, i, UPWARD, axis);
        prefetch(out, VELOCITY + axis, i, !axis);
        if (dispersive && axis) prefetch(out, VERTICAL, i, 0);
    }
}

ONE_COPY void carry_along_x(const Sweep *sweep, int j) { carry_along(sweep, j, 0); }
ONE_COPY void carry_along_y(const Sweep *sweep, int j) { carry_along(sweep, j, DIMS - 1); }

/* The change by advection, which keeps momentum. In rough places it is bounded, as if the control volume held at least
 * the water that passes through it. */
INLINE Vec advection(const Sweep *sweep, int i, int j, int component, Vec own, Vec mass, Mask rough) {
    const Rows motion = ring_at(sweep, MOTION, j), metric = line_at(sweep, &sweep->basin->metric);
    Vec gain[DIMS], transport[DIMS][2];
    EACH(axis, DIMS) {
        Vec flux[2];
        EACH(side, 2) {
            transport[axis][side] = transport_through(motion, metric, i, component, axis, side);
            flux[side] = transport[axis][side] *
                         (get_along(ring_at(sweep, CARRIED_X + axis, j), component, i, axis, side) - own);
        }
        gain[axis] = flux[0] - flux[1];
    }
    if (RARELY(any(rough))) {
        Vec through = splat(TINY);
        EACH(axis, DIMS) through += magnitude(transport[axis][0]) + magnitude(transport[axis][1]);
        mass = choose(rough, larger(mass, through), mass);
    }
    return over_axes(gain) / mass;
}

/* x^(-4/3), from a guess made of its bits and Newton's method. */
INLINE Vec friction_power(Vec x) {
    typedef Integer Integers __attribute__((vector_size(VECTOR_BYTES)));
#if SINGLE
    Vec y = (Vec)(0x54a21d2a - __builtin_convertvector(__builtin_convertvector((Integers)x, Vec) * THIRD, Integers));
#else
    Bits high = (Bits)x >> 32, third = high >> 2;
    EACH(n, 4) third += third >> (2 << n);
    Vec y = (Vec)(Integers)((0x553ef0ff - third) << 32);
#endif
    EACH(round, SINGLE ? 2 : 4) y *= 4 * THIRD - (THIRD * x * y) * (y * y);
    return (y * y) * (y * y);
}

INLINE Vec manning_at(const Sweep *sweep, int i, int j, int axis, int ahead) {
    const Basin *basin = sweep->basin;
    return basin->manning_map.origin ? get_along(rows_at(sweep, &basin->manning_map, j), 0, i, axis, ahead)
                                     : sweep->manning;
}

/* Manning's law is implicit in the velocity and explicit in the speed, which is exact for steady flow and for decay.
 * This is its rate times the kick. */
INLINE Vec friction_of(const Sweep *sweep, Vec manning, Vec twice_along, Vec twice_across, Vec depth) {
    Vec twice_speed = TWO_D ? root(twice_along * twice_along + twice_across * twice_across) : magnitude(twice_along);
    return (sweep->half_weight * (manning * manning) * twice_speed) *
           friction_power(larger(depth, sweep->constants.dry));
}

/* In the cells, whose mean serves a smooth face. */
ONE_COPY void find_friction(const Sweep *sweep, int j) {
    const Rows in = rows_at(sweep, sweep->step->in, j), cells = ring_at(sweep, CELLS, j),
               friction = ring_at(sweep, FRICTION, j);
    for (int i = -LANES, end = sweep->width; i < end; i += LANES) {
        Vec twice[DIMS];
        EACH(axis, DIMS) twice[axis] = get(in, VELOCITY + axis, i) + get_along(in, VELOCITY + axis, i, axis, 1);
        put(friction, 0, i,
            friction_of(sweep, manning_at(sweep, i, j, 0, 0), twice[0], twice[DIMS - 1], get(cells, DEPTH, i)));
    }
}

/* Twice the other component at a face, from the four faces around it. */
INLINE Vec velocity_across(Rows in, int i, int axis) {
    const int other = VELOCITY + !axis;
    return (Real)0.5 * ((get_beside(in, other, i, axis, -1, 0) + get_beside(in, other, i, axis, -1, 1)) +
                        (get_beside(in, other, i, axis, 0, 0) + get_beside(in, other, i, axis, 0, 1)));
}

INLINE Vec face_friction(const Sweep *sweep, Rows in, int i, int j, int axis, Vec inertia, Mask rough) {
    const Rows cells = ring_at(sweep, FRICTION, j);
    Vec mean = (Real)0.5 * (get(cells, 0, i) + get_along(cells, 0, i, axis, -1));
    if (!RARELY(any(rough))) return mean;
    Vec across = TWO_D ? velocity_across(in, i, axis) : ZERO;
    Vec manning = (Real)0.5 * (manning_at(sweep, i, j, axis, 0) + manning_at(sweep, i, j, axis, -1));
    return choose(rough, friction_of(sweep, manning, 2 * get(in, VELOCITY + axis, i), across, (Real)0.5 * inertia),
                  mean);
}

INLINE void move_velocities_in(Sweep *sweep, int j, Span span, bool careful) {
    const Rows in = rows_at(sweep, sweep->step->in, j), out = rows_at(sweep, sweep->step->out, j);
    const Rows old = ring_at(sweep, OLD, j), motion = ring_at(sweep, MOTION, j), cells = ring_at(sweep, CELLS, j);
    const bool has_sponge = careful && sweep->patch->has_sponge, has_friction = sweep->basin->has_friction;
    const int width = sweep->width;
    Vec fastest = sweep->fastest;
    EACH(axis, DIMS) {
        const Real *carrier = sweep->basin->dispersive ? place(motion, MIDWAY_VELOCITY + axis, 0, 0, 0)
                                                       : place(in, VELOCITY + axis, 0, 0, 0);
        for (int i = span.from; i < span.to; i += LANES) {
            Mask rough = is_rough_face(old, i, axis, careful);
            Vec inertia = get(motion, INERTIA + axis, i), own = load(carrier + i);
            Vec velocity = get(motion, PUSHED + axis, i) + advection(sweep, i, j, axis, own, inertia, rough);
            if (has_friction) velocity /= 1 + face_friction(sweep, in, i, j, axis, inertia, rough);
            if (has_sponge) velocity = velocity_in_sponge(sweep, in, i, j, axis, velocity);
            if (RARELY(any(rough))) { /* adding 0 leaves no -0, which a face that is passed over would not have */
                Vec allowed =
                    between(velocity, get(motion, LEAST_VELOCITY + axis, i), get(motion, MOST_VELOCITY + axis, i));
                velocity = choose(rough, allowed + 0, velocity);
            }
            put(out, VELOCITY + axis, i, velocity);
            if (RARELY(i + LANES > width)) velocity = only_where(first_lanes(width - i), velocity);
            fastest = larger(fastest, magnitude(velocity) * sweep->constants.inverse_spacing[axis]);
        }
    }
    sweep->fastest = fastest;
    for (int i = span.from; i < span.to && sweep->basin->dispersive; i += LANES) {
        Vec depth = get(cells, DEPTH, i);
        Vec w =
            get(motion, PUSHED + UPWARD, i) + advection(sweep, i, j, UPWARD, get(motion, MIDWAY_VELOCITY + UPWARD, i),
                                                        depth, is_rough_cell(old, i, careful));
        put(out, VERTICAL, i, only_where(less(sweep->constants.dry, depth), w));
    }
}
PASS(move_velocities, 0)

#endif
