/* Result fields, energy and its flux, from the state. */
#ifndef SOLVER_STAGGERED_KERNEL_OBSERVE_H
#define SOLVER_STAGGERED_KERNEL_OBSERVE_H

#include "solver/staggered/kernel/terms.h"

#include <math.h>

typedef struct {
    Constants constants;
    const Basin *basin;
    Rows state, ground, metric, records;
} View;

INLINE View view_of(const Step *step, const int64_t at[3]) {
    const Basin *basin = step->basin;
    View view = {constants_of(step), basin, .state = rows_of(step->in, at[0], at[1]),
                 .ground = rows_of(&basin->ground, at[0], at[1])};
    if (!TWO_D) view.metric = rows_of(&basin->metric, at[0], 0);
    if (basin->records.origin) view.records = rows_of(&basin->records, at[0], at[1]);
    return view;
}

INLINE Vec depth_near(const View *view, int i, int axis, int ahead) {
    return get_along(view->state, SURFACE, i, axis, ahead) - get_along(view->ground, FLOOR, i, axis, ahead);
}

INLINE Mask is_rough(const View *view, int i) { return ~is_smooth(&view->constants, view->state, view->ground, i); }

ONE_COPY Spring spring_at(const View *view, int i) {
    Vec depth = depth_near(view, i, 0, 0), deepest = larger(depth, view->constants.dry);
    EACH(axis, DIMS) deepest = larger(deepest, larger(depth_near(view, i, axis, -1), depth_near(view, i, axis, 1)));
    Spring spring = spring_of(&view->constants, depth, deepest);
    return (Spring){only_where(less(view->constants.dry, depth), spring.gain), spring.alpha};
}

INLINE Relaxed relaxed_at(const View *view, int i) {
    Spring spring = spring_at(view, i);
    return relaxed_of(get(view->state, SURFACE, i), depth_near(view, i, 0, 0), get(view->state, SPRING, i), spring.gain,
                      spring.alpha);
}

INLINE Vec record_at(const View *view, int plane, int i) {
    return view->basin->records.origin ? get(view->records, plane, i) : splat(NAN);
}

INLINE Vec field_at(const View *view, UndOutput output, int i) {
    Vec depth = depth_near(view, i, 0, 0), sum = ZERO;
    switch (output) {
    case UND_DEPTH: return depth;
    case UND_SURFACE: return get(view->state, SURFACE, i);
    case UND_BED: return get(view->ground, FLOOR, i);
    case UND_U: return centre_velocity(view->state, view->ground, i, 0, is_rough(view, i));
    case UND_V: return TWO_D ? centre_velocity(view->state, view->ground, i, DIMS - 1, is_rough(view, i)) : ZERO;
    case UND_RELAXED_DEPTH: return relaxed_at(view, i).level - get(view->ground, FLOOR, i);
    case UND_RELAXED_RATE: return get(view->state, VERTICAL, i);
    case UND_SCHLIEREN: /* 2 |grad h|, of which read_row takes the logarithm */
        EACH(axis, DIMS) {
            Vec slope =
                (depth_near(view, i, axis, 1) - depth_near(view, i, axis, -1)) * view->constants.inverse_spacing[axis];
            sum += slope * slope;
        }
        return root(sum);
    case UND_MAX_SURFACE: return record_at(view, TOP_SURFACE, i);
    case UND_MAX_SPEED: /* the record is half a step old */
        sum =
            only_where(less(view->constants.dry, depth), centre_speed(view->state, view->ground, i, is_rough(view, i)));
        return larger(sum, record_at(view, TOP_SPEED, i));
    case UND_ARRIVAL_TIME: return record_at(view, FIRST_ARRIVAL, i);
    case UND_MAX_DEPTH: return record_at(view, TOP_DEPTH, i);
    default: return splat(NAN); /* not a field that this scheme keeps */
    }
}

INLINE void widen(double *values, Vec value, double offset) {
    typedef double Doubles __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double))));
    *(Doubles *)values = __builtin_convertvector(value, Doubles) + offset;
}

static void read_row(const Step *step, UndOutput output, const int64_t at[3], int count, double *values) {
    const View view = view_of(step, at);
    const bool is_level = output == UND_SURFACE || output == UND_BED || output == UND_MAX_SURFACE;
    for (int i = 0; i < count; i += LANES)
        widen(values + i, field_at(&view, output, i), is_level ? step->basin->rest_level : 0);
    for (int i = 0; i < count && output == UND_SCHLIEREN; i++) values[i] = log1p(values[i]);
}

/* alpha h w^2/6 + s^2/6 + g B |grad r|^2/6. `around` are the views from the neighbours. */
INLINE Vec dispersive_energy(const View *view, View around[DIMS][2], int i) {
    Relaxed own = relaxed_at(view, i), near[DIMS][2];
    EACH(axis, DIMS)
        EACH(side, 2) near[axis][side] = relaxed_at(&around[axis][side], i);
    Shaping shape =
        shape_of(&view->constants, own, near, view->state, SURFACE, view->ground, view->metric, i, is_rough(view, i));
    Vec w = get(view->state, VERTICAL, i), stretch = get(view->state, SPRING, i);
    return (Real)0.5 * THIRD *
           (spring_at(view, i).alpha * depth_near(view, i, 0, 0) * w * w + stretch * stretch +
            view->constants.gravity * shape.steepness);
}

INLINE Vec energy_at(const View *view, View around[DIMS][2], int i) {
    Vec surface = get(view->state, SURFACE, i), land = larger(get(view->ground, FLOOR, i), ZERO), kinetic = ZERO;
    EACH(axis, DIMS)
        EACH(face, 2) {
            Sides sides = sides_of(view->state, SURFACE, view->ground, i, axis, face);
            Vec velocity = get_along(view->state, VELOCITY + axis, i, axis, face);
            kinetic += on_side(view->metric, i, face, inertia_of(&sides) * velocity * velocity);
        }
    return (Real)0.5 * view->constants.gravity * (surface - land) * (surface + land) + (Real)0.125 * kinetic +
           (view->basin->dispersive ? dispersive_energy(view, around, i) : ZERO);
}

/* F (g surface + |u|^2/2 + S/3 + alpha w^2/6) - g B w grad(surface)/3 */
INLINE Vec energy_flux_at(const View *view, int i, int axis) {
    Mask rough = is_rough(view, i);
    Spring spring = view->basin->dispersive ? spring_at(view, i) : (Spring){ZERO, splat(1)};
    Vec depth = depth_near(view, i, 0, 0), speed = centre_speed(view->state, view->ground, i, rough);
    Vec w = get(view->state, VERTICAL, i), gravity = view->constants.gravity;
    Vec head = gravity * get(view->state, SURFACE, i) + (Real)0.5 * speed * speed +
               THIRD * (spring.gain * get(view->state, SPRING, i) + (Real)0.5 * spring.alpha * w * w);
    Vec slope = (Real)0.5 * view->constants.inverse_spacing[axis] *
                (get_along(view->state, SURFACE, i, axis, 1) - get_along(view->state, SURFACE, i, axis, -1));
    return depth * (centre_velocity(view->state, view->ground, i, axis, rough) * head -
                    only_where(~rough, THIRD * gravity * (spring.alpha - 1) * depth * w * slope));
}

static void measure_row(const Step *step, Density density, const int64_t at[3], int count, double *values) {
    const View view = view_of(step, at);
    View around[DIMS][2];
    if (density == ENERGY)
        EACH(axis, DIMS)
            EACH(side, 2)
                around[axis][side] =
                    view_of(step, (int64_t[3]){at[0] + !axis * (2 * side - 1), at[1] + axis * (2 * side - 1)});
    for (int i = 0; i < count; i += LANES)
        widen(values + i,
              density == MASS            ? depth_near(&view, i, 0, 0)
              : density == ENERGY        ? energy_at(&view, around, i)
              : density == ENERGY_FLUX_X ? energy_flux_at(&view, i, 0)
                                         : energy_flux_at(&view, i, DIMS - 1),
              0);
}

#endif
