/* The first half of a step: the velocities move the surface, and stretch the spring. */
#ifndef SOLVER_STAGGERED_KERNEL_DRIFT_H
#define SOLVER_STAGGERED_KERNEL_DRIFT_H

#include "solver/staggered/kernel/sponge.h"

#define FAST_WAVE_DAMPING ((Real)0.05) /* the tension counts this share of the spring's last change again */

/* A wave breaks where its surface rises faster than BREAKING_ONSET sqrt(g h), and beside such a place until it rises
 * slower than BREAKING_END sqrt(g h). These three were fitted to Hansen and Svendsen's waves. */
#define BREAKING_ONSET ((Real)0.6)
#define BREAKING_END ((Real)0.05)
#define BREAKING_DRAG ((Real)12)

/* The surface half a step on, and which cells are smooth. */
ONE_COPY void predict_surface(Sweep *sweep, int j) {
    const Constants *constants = &sweep->constants;
    const Rows in = rows_at(sweep, sweep->step->in, j), ground = rows_at(sweep, &sweep->basin->ground, j);
    const Rows old = ring_at(sweep, OLD, j), midway = ring_at(sweep, MIDWAY, j);
    const Rows metric = line_at(sweep, &sweep->basin->metric);
    Span rough = {TILE_WIDTH + SKIRT, -2 * SKIRT};
    for (int i = -SKIRT, end = sweep->width + SKIRT; i < end; i += LANES) {
        Vec surface = get(in, SURFACE, i), bed = get(ground, FLOOR, i), depth = surface - bed, sink[DIMS];
        EACH(axis, DIMS) {
            Vec flux[2];
            EACH(face, 2) {
                Vec sill = get_along(ground, SILL + axis, i, axis, face);
                Vec twice = (surface - sill) + (get_along(in, SURFACE, i, axis, 2 * face - 1) - sill);
                flux[face] = get_along(in, VELOCITY + axis, i, axis, face) * larger(twice, ZERO);
            }
            sink[axis] = net_outflow(metric, i, flux[0], flux[1]) * sweep->quarter_drift[axis];
        }
        surface -= between(over_axes(sink), -depth, (Real)0.5 * depth);
        Mask smooth = is_smooth(constants, in, ground, i);
        if (RARELY(any(~smooth))) rough = (Span){i < rough.from ? i : rough.from, i + LANES};
        put(midway, MIDWAY_SURFACE, i, surface);
        put(midway, MIDWAY_PROFILE, i, surface + (Real)0.5 * bed);
        put(old, SMOOTHNESS, i, only_where(smooth, splat(FOURTH_ORDER)));
        put(old, OLD_DEPTH, i, depth);
        prefetch(in, SURFACE, i, 2);
        prefetch(ground, FLOOR, i, 1);
        prefetch(ground, RIM, i, 1);
    }
    sweep->rough[j & 7] = rough;
}

/* The discharge F through each face, its F chi, and how far its depth is from the centred one. */
INLINE void find_discharges_in(const Sweep *sweep, int j, Span span, bool careful) {
    const Rows in = rows_at(sweep, sweep->step->in, j), ground = rows_at(sweep, &sweep->basin->ground, j);
    const Rows old = ring_at(sweep, OLD, j), midway = ring_at(sweep, MIDWAY, j), faces = ring_at(sweep, FACES, j);
    const Rows next_in = rows_at(sweep, sweep->step->in, j + 2),
               next_ground = rows_at(sweep, &sweep->basin->ground, j + 2);
    for (int i = span.from; i < span.to; i += LANES)
        EACH(axis, DIMS) {
            Vec velocity = get(in, VELOCITY + axis, i);
            Sides sides = sides_of(midway, MIDWAY_SURFACE, ground, i, axis, 0);
            Upwind surface = upwind(midway, MIDWAY_SURFACE, i, axis, velocity);
            Vec depth = (surface.value - sides.sill) + surface.rise;
            Vec climb = velocity * tilt_of(&sweep->constants, midway, MIDWAY_PROFILE, i, axis);
            Mask rough = is_rough_face(old, i, axis, careful);
            if (RARELY(any(rough))) {
                depth = choose(rough, bounded_depth(&sides, velocity, depth), depth);
                climb = choose(rough, climb * (2 * depth / both_depths(&sides)), climb);
            }
            Vec centred = (Real)0.5 * (sides.surface[0] + sides.surface[1]) - sides.sill;
            put(faces, DISCHARGE + axis, i, depth * velocity);
            put(faces, CLIMB + axis, i, climb);
            put(faces, UPWIND_BIAS + axis, i, only_where(~equal(velocity, ZERO), depth - centred));
            prefetch(next_in, VELOCITY + axis, i, axis);
            prefetch(next_ground, SILL + axis, i, axis);
        }
}
PASS(find_discharges, SKIRT)

/* Fourth-order discharges, of which none takes more than its share of a cell. */
ONE_COPY void sharpen_discharges(const Sweep *sweep, int j) {
    const Rows old = ring_at(sweep, OLD, j), faces = ring_at(sweep, FACES, j), fluxes = ring_at(sweep, FLUXES, j);
    const Rows metric = line_at(sweep, &sweep->basin->metric), in = rows_at(sweep, sweep->step->in, j);
    for (int i = -SKIRT, end = sweep->width + SKIRT; i < end; i += LANES) {
        EACH(axis, DIMS) {
            Vec flux = sharpened(old, metric, i, axis, get_along(faces, DISCHARGE + axis, i, axis, -1),
                                 get(faces, DISCHARGE + axis, i), get_along(faces, DISCHARGE + axis, i, axis, 1));
            put(fluxes, axis, i,
                between(flux, -sweep->outflow[axis] * get(old, OLD_DEPTH, i),
                        sweep->outflow[axis] * get_along(old, OLD_DEPTH, i, axis, -1)));
        }
        prefetch(in, SPRING, i, 0);
        prefetch(in, VERTICAL, i, 0);
    }
}

/* On steep land most of w is the climb up the slope, and a drag on it would brake the swash. So breaking fades out
 * there, between slopes of 1:7 and 1:5. */
INLINE Vec breaking_share(const Constants *constants, Rows ground, int i) {
    Vec steepness = ZERO;
    EACH(axis, DIMS) {
        Vec slope = (get_along(ground, FLOOR, i, axis, 1) - get_along(ground, FLOOR, i, axis, -1)) *
                    constants->inverse_spacing[axis] / 2;
        steepness += slope * slope;
    }
    return smaller(2 - 50 * only_where(positive(get(ground, FLOOR, i)), steepness), splat(1));
}

/* B times the rate of rise over the depth, where B grows from 0 to 1 as that rate doubles from BREAKING_END. */
INLINE Vec breaking_rate(const Constants *constants, Rows in, Rows ground, int i, Vec rise, Vec depth,
                         Vec inverse_depth) {
    Vec nearby = get(in, breaking_plane(DIMS), i), square = rise * magnitude(rise),
        speed_squared = constants->gravity * depth;
    EACH(axis, DIMS)
        nearby += get_along(in, breaking_plane(DIMS), i, axis, -1) + get_along(in, breaking_plane(DIMS), i, axis, 1);
    Vec threshold =
        choose(positive(nearby), splat(BREAKING_END * BREAKING_END), splat(BREAKING_ONSET * BREAKING_ONSET));
    Mask breaks = less(threshold * speed_squared, square) & less(constants->dry, depth);
    if (!RARELY(any(breaks))) return ZERO;
    Vec strength = smaller(rise / (BREAKING_END * root(speed_squared)) - 1, breaking_share(constants, ground, i));
    return only_where(breaks, larger(strength, ZERO) * rise * inverse_depth);
}

/* surface_t = -div F. Rows of the patch itself also go to the new state. */
ONE_COPY void move_surface(Sweep *sweep, int j, bool is_own) {
    const Constants *constants = &sweep->constants;
    const Rows in = rows_at(sweep, sweep->step->in, j), out = rows_at(sweep, sweep->step->out, j);
    const Rows ground = rows_at(sweep, &sweep->basin->ground, j), metric = line_at(sweep, &sweep->basin->metric);
    const Rows fluxes = ring_at(sweep, FLUXES, j), cells = ring_at(sweep, CELLS, j),
               springs = ring_at(sweep, SPRINGS, j);
    const bool has_sponge = sweep->patch->has_sponge, dispersive = sweep->basin->dispersive;
    const int width = sweep->width;
    Vec deepest = sweep->deepest, total_depth = sweep->total_depth;
    for (int i = -SKIRT; i < width + SKIRT; i += LANES) {
        Vec sink[DIMS], bed = get(ground, FLOOR, i);
        EACH(axis, DIMS)
            sink[axis] = net_outflow(metric, i, get(fluxes, axis, i), get_along(fluxes, axis, i, axis, 1)) *
                         constants->inverse_spacing[axis];
        Vec flow_rise = -over_axes(sink);
        Vec rise = RARELY(has_sponge) ? rise_in_sponge(sweep, in, i, j, flow_rise) : flow_rise;
        Vec surface = larger(bed, get(in, SURFACE, i) + sweep->drift * rise), depth = surface - bed;
        put(cells, NEW_SURFACE, i, surface);
        put(cells, NEW_PROFILE, i, surface + (Real)0.5 * bed);
        put(cells, DEPTH, i, depth);
        put(springs, RISE, i, rise);
        put(springs, FLOW_RISE, i, flow_rise);
        if (!dispersive) put(cells, HEAD, i, constants->gravity * surface);
        if (!is_own || (unsigned)i >= (unsigned)width) continue;
        put(out, SURFACE, i, surface);
        prefetch(out, SURFACE, i, 1);
        if (RARELY(i + LANES > width)) depth = only_where(first_lanes(width - i), depth);
        deepest = larger(deepest, depth);
        total_depth += depth;
    }
    sweep->deepest = deepest;
    sweep->total_depth = total_depth;
}

/* K and alpha. Their divisions take long, and a loop of their own lets many run at once. */
ONE_COPY void tune_springs(const Sweep *sweep, int j) {
    const Constants *constants = &sweep->constants;
    const Rows old = ring_at(sweep, OLD, j), cells = ring_at(sweep, CELLS, j), springs = ring_at(sweep, SPRINGS, j);
    const Rows out = rows_at(sweep, sweep->step->out, j);
    for (int i = -SKIRT, end = sweep->width + SKIRT; i < end; i += LANES) {
        Vec depth = get(cells, DEPTH, i), around[DIMS];
        EACH(axis, DIMS)
            around[axis] = larger(get_along(old, OLD_DEPTH, i, axis, -1), get_along(old, OLD_DEPTH, i, axis, 1));
        Vec least = larger(depth, constants->dry);
        Spring spring =
            spring_of(constants, depth, larger(least, TWO_D ? larger(around[0], around[DIMS - 1]) : around[0]));
        put(springs, GAIN, i, only_where(less(constants->dry, depth), spring.gain));
        put(cells, ALPHA, i, spring.alpha);
        put(cells, INVERSE_DEPTH, i, 1 / least);
        prefetch(out, SPRING, i, 0);
    }
}

/* s_t = -K (w + div F - F chi) */
ONE_COPY void stretch_springs(const Sweep *sweep, int j, bool is_own) {
    const Constants *constants = &sweep->constants;
    const Rows in = rows_at(sweep, sweep->step->in, j), out = rows_at(sweep, sweep->step->out, j);
    const Rows faces = ring_at(sweep, FACES, j), cells = ring_at(sweep, CELLS, j), springs = ring_at(sweep, SPRINGS, j);
    const Rows metric = line_at(sweep, &sweep->basin->metric);
    const unsigned own_width = is_own ? sweep->width : 0;
    for (int i = -SKIRT, end = sweep->width + SKIRT; i < end; i += LANES) {
        Vec climb[DIMS], gain = get(springs, GAIN, i);
        EACH(axis, DIMS)
            climb[axis] = on_side(metric, i, 0, get(faces, CLIMB + axis, i)) +
                          on_side(metric, i, 1, get_along(faces, CLIMB + axis, i, axis, 1));
        Vec change =
            (sweep->drift * gain) * ((get(springs, RISE, i) - get(in, VERTICAL, i)) + (Real)0.5 * over_axes(climb));
        Vec spring = get(in, SPRING, i) + change, tension = gain * (spring + FAST_WAVE_DAMPING * change);
        Relaxed relaxed =
            relaxed_of(get(cells, NEW_SURFACE, i), get(cells, DEPTH, i), spring, gain, get(cells, ALPHA, i));
        put(cells, RELAXED_SURFACE, i, relaxed.level);
        put(cells, GRADIENT_WEIGHT, i, relaxed.weight);
        put(cells, TENSION, i, tension);
        put(cells, HEAD, i, constants->gravity * get(cells, NEW_SURFACE, i) + THIRD * tension);
        if ((unsigned)i < own_width)
            put(out, SPRING, i, only_where(less(constants->dry, get(cells, DEPTH, i)), spring));
        prefetch(out, breaking_plane(DIMS), i, 0);
    }
}

ONE_COPY void find_breakers(const Sweep *sweep, int j, bool is_own) {
    const Rows in = rows_at(sweep, sweep->step->in, j), out = rows_at(sweep, sweep->step->out, j);
    const Rows cells = ring_at(sweep, CELLS, j), springs = ring_at(sweep, SPRINGS, j);
    const Rows ground = rows_at(sweep, &sweep->basin->ground, j);
    const unsigned own_width = is_own ? sweep->width : 0;
    for (int i = -SKIRT, end = sweep->width + SKIRT; i < end; i += LANES) {
        Vec breaks = breaking_rate(&sweep->constants, in, ground, i, get(springs, FLOW_RISE, i), get(cells, DEPTH, i),
                                   get(cells, INVERSE_DEPTH, i));
        put(cells, DRAG, i, BREAKING_DRAG * sweep->losing * breaks);
        if ((unsigned)i < own_width) put(out, breaking_plane(DIMS), i, breaks);
        prefetch(in, breaking_plane(DIMS), i, 2);
    }
}

#endif
