/* Fluxes over a bed. Each face pushes on a cell with its pressure less the cell's own hydrostatic
 * one, which is zero in still water; so faces of any order can be mixed, and still water stays still. */
#ifndef SOLVER_COLLOCATED_SHORE_FACES_H
#define SOLVER_COLLOCATED_SHORE_FACES_H

#define NO_DEPTH 1e-40 /* spares the Riemann solver a division by zero; its flux is dropped */

typedef struct {
    Vec depth, surface, velocity[DIMS], stretch, vertical;
    Vec weight; /* of the water between the cell's centre and the face, along the surface's slope */
} Edge;

INLINE Vec at_face(Vec far, Vec centre, Vec across, bool limited) {
    return centre + (limited ? limited_rise(far, centre, across) : central_rise(far, across));
}

/* A surface that is steepened more than the depth implies a bed that overshoots. In water thinner than that
 * overshoot it would be a false sill, so there the surface takes the least slope. */
INLINE Vec surface_at_face(Vec far, Vec centre, Vec across, Vec depth, bool limited) {
    if (!limited) return at_face(far, centre, across, false);
    Vec steep = limited_rise(far, centre, across), gentle = least_rise(far, centre, across);
    return centre + gentle + between(steep - gentle, -0.25 * depth, 0.25 * depth);
}

/* The water at the face, seen from the cell below it (side 0) or above it (side 1). */
INLINE Edge edge_of(const FaceRow *row, const Physics *physics, int i, int axis, int side, bool limited) {
    const double *far = row->derived[side ? GHOST + 1 : GHOST - 2], *own = row->derived[GHOST - 1 + side];
    const double *across = row->derived[GHOST - side];
    ptrdiff_t stride = stride_along(row->stage->in, axis), toward = side ? -stride : stride;
    const double *depth = row->state + i - (side ? 0 : stride);
#define AT_FACE(plane) at_face(plane_at(far, plane, i), plane_at(own, plane, i), plane_at(across, plane, i), limited)
    Edge edge = {.depth = at_face(load(depth - toward), load(depth), load(depth + toward), limited),
                 .surface = surface_at_face(plane_at(far, SURFACE, i), plane_at(own, SURFACE, i),
                                            plane_at(across, SURFACE, i), load(depth), limited),
                 .stretch = AT_FACE(STRETCH),
                 .vertical = AT_FACE(VERTICAL)};
    EACH(n, DIMS) edge.velocity[n] = AT_FACE(VELOCITY + n);
#undef AT_FACE
    edge.weight =
        0.5 * physics->water.gravity * (load(depth) + edge.depth) * (edge.surface - plane_at(own, SURFACE, i));
    return edge;
}

/* Hydrostatic reconstruction (Audusse and others, 2004): only water above the higher bed takes part. */
INLINE Side side_above(const Physics *physics, const Edge *edge, Vec sill, Mask hydrostatic, int axis) {
    Vec depth = larger(edge->surface - sill, splat(NO_DEPTH));
    Response response =
        respond_to(physics, depth, choose(hydrostatic, ZERO, stiffness_at(physics, depth)), edge->stretch);
    Side side = {
        .velocity = edge->velocity[axis], .pressure = response.pressure, .sound = root(response.sound_squared)};
    side.cell.q[DENSITY] = depth;
    EACH(n, DIMS) side.cell.q[MOMENTUM + n] = depth * edge->velocity[n];
    side.cell.q[RELAXED] = depth * depth * edge->stretch;
    side.cell.q[RELAXED_RATE] = depth * edge->vertical;
    return side;
}

/* The sum of the magnitudes of a method's weights on its stages' fluxes. */
INLINE double flux_leverage(UndMethod method) { return method == UND_IMEX ? 3 - 2 * IMEX_SIGMA : 1; }

/* The share of a mass flux that keeps every depth positive: no face takes more than its part of what
 * a cell held at the start of the step. ARS(2,2,2) weighs its first stage negatively, so there it
 * is the receiving cell that pays. */
INLINE Vec affordable_share(const FaceRow *row, int i, int axis, Vec mass_flux) {
    const Stage *stage = row->stage;
    const double *start = row->state + i + (stage->first ? DENSITY : START_DEPTH) * stage->in->pitch;
    Vec below = load(start - stride_along(stage->in, axis)), above = load(start);
    Vec held = stage->kind == IMEX_FIRST ? smaller(below, above) : choose(negative(mass_flux), above, below);
    Vec most = held * (0.99 * stage->rate /
                       (2 * DIMS * flux_leverage(stage->domain->method) * stage->domain->inverse_spacing[axis]));
    return choose(less(most, magnitude(mass_flux)), most / magnitude(mass_flux), splat(1));
}

/* Adds the pressure and g h grad(surface) to a central face, given the surface there above that of the cell below.
 * With each cell's own h this is the adjoint of the mass flux, on however rough a bed. */
INLINE void push(const FaceRow *row, const Physics *physics, const Cell line[WIDE], int i, int axis, Vec pressure,
                 Vec rise, Face *face) {
    Vec jump = derived_at(row, axis, GHOST, SURFACE, i) - derived_at(row, axis, GHOST - 1, SURFACE, i);
    face->own[PUSH_BELOW] = pressure + physics->water.gravity * line[GHOST - 1].q[DENSITY] * rise;
    face->own[PUSH_ABOVE] = pressure + physics->water.gravity * line[GHOST].q[DENSITY] * (rise - jump);
}

INLINE void surface_rises(const FaceRow *row, int i, int axis, Vec rise[WIDE]) {
    EACH(s, WIDE) rise[s] = derived_at(row, axis, s, SURFACE, i) - derived_at(row, axis, GHOST - 1, SURFACE, i);
}

INLINE void add_pressure(const FaceRow *row, const Physics *physics, const Cell line[WIDE], int i, int axis,
                         Vec pressure, Face *face) {
    Vec rise[WIDE];
    surface_rises(row, i, axis, rise);
    push(row, physics, line, i, axis, pressure, face_value(rise), face);
}
#define add_pressure add_pressure

INLINE Vec damped_density(const FaceRow *row, const Cell line[WIDE], int i, int axis, int place) {
    return (void)line, derived_at(row, axis, place, SURFACE, i);
}
#define damped_density damped_density

/* The rise of the bed across the four cells about a face, over the depth. */
INLINE Vec bed_relief(const FaceRow *row, const Cell line[WIDE], int i, int axis) {
    Vec bed[4], relief = ZERO;
    EACH(s, 4) bed[s] = derived_at(row, axis, GHOST - 2 + s, SURFACE, i) - line[GHOST - 2 + s].q[DENSITY];
    EACH(s, 3) relief += magnitude(bed[s + 1] - bed[s]);
    return relief / larger(line[GHOST - 1].q[DENSITY] + line[GHOST].q[DENSITY], splat(NO_DEPTH)) * 2;
}

/* HLLC leaves undamped a step in the surface that the spring holds up, and an uneven bed feeds such steps. So it
 * gives way to Rusanov's flux, wholly where the relief is a tenth of the depth. */
INLINE Face flux_over_bed(const FaceRow *row, const Side *low, const Side *high, Vec relief, int axis) {
    Face face = rusanov(low, high, axis);
    if (row->stage->domain->flux != UND_HLLC) return face;
    Face sharp = hllc(low, high, axis);
    Vec share = larger(1 - 10 * relief, ZERO);
    EACH(n, VARIABLES) face.flux.q[n] += share * (sharp.flux.q[n] - face.flux.q[n]);
    face.speed += share * (sharp.speed - face.speed);
    return face;
}

/* The face of imex. Its central part is the mean of the two sides' cell fluxes, not the flux of their mean states,
 * which on a rough bed feeds short waves; the Riemann solver gives only the dissipation. */
INLINE Face sloped_face(const FaceRow *row, const Physics *physics, int i, int axis) {
    Edge below = edge_of(row, physics, i, axis, 0, false), above = edge_of(row, physics, i, axis, 1, false);
    Vec sill = larger(below.surface - below.depth, above.surface - above.depth), value[WIDE], rise[WIDE];
    Side low = side_above(physics, &below, sill, NO_LANES, axis),
         high = side_above(physics, &above, sill, NO_LANES, axis);
    Cell line[WIDE];
    load_line(row, axis, i, line);
    Face face = flux_over_bed(row, &low, &high, bed_relief(row, line, i, axis), axis);
    EACH(n, VARIABLES) {
        EACH(s, WIDE) value[s] = derived_at(row, axis, s, VELOCITY + axis, i) * in_offset_form(line[s]).q[n];
        face.flux.q[n] += mean_of_sides(value) - 0.5 * (low.velocity * low.cell.q[n] + high.velocity * high.cell.q[n]);
    }
    face.flux.q[MOMENTUM + axis] -= 0.5 * (low.pressure + high.pressure);
    weigh_by_area(row, i, &face);
    EACH(s, WIDE) value[s] = derived_at(row, axis, s, PRESSURE, i);
    surface_rises(row, i, axis, rise);
    push(row, physics, line, i, axis, mean_of_sides(value), mean_of_sides(rise), &face);
    return face;
}

/* Beside a cell without dispersion the Riemann solver is hydrostatic, but the other side's spring still presses on
 * the bed, and so must press here too. It moves the hydrostatic water only over the depth that this has. The face's
 * speed is the adjoint of those pushes, so they keep the energy. */
INLINE void press_on_hydrostatic(const FaceRow *row, int i, int axis, Mask where, Face *face) {
    const double *depths = row->state + i;
    const Vec depth[2] = {load(depths - stride_along(row->stage->in, axis)), load(depths)};
    Vec pressure = 0.5 * (derived_at(row, axis, GHOST - 1, PRESSURE, i) + derived_at(row, axis, GHOST, PRESSURE, i));
    Vec inverse_deeper = 1 / larger(depth[0], larger(depth[1], splat(NO_DEPTH))), speed = ZERO;
    EACH(side, 2) {
        Mask hydrostatic = is_hydrostatic(derived_at(row, axis, GHOST - 1 + side, VERTICAL, i));
        Vec share = choose(hydrostatic, depth[side] * inverse_deeper, splat(1));
        face->own[PUSH_BELOW + side] += only_where(where, share * pressure);
        speed += 0.5 * share * derived_at(row, axis, GHOST - 1 + side, VELOCITY + axis, i);
    }
    face->speed = choose(where, speed, face->speed);
}

INLINE Face limited_face(const FaceRow *row, const Physics *physics, int i, int axis, bool in_imex) {
    Edge below = edge_of(row, physics, i, axis, 0, true), above = edge_of(row, physics, i, axis, 1, true);
    Vec sill = larger(below.surface - below.depth, above.surface - above.depth);
    Mask hydrostatic = is_hydrostatic(derived_at(row, axis, GHOST - 1, VERTICAL, i)) |
                       is_hydrostatic(derived_at(row, axis, GHOST, VERTICAL, i));
    Side low = side_above(physics, &below, sill, hydrostatic, axis);
    Side high = side_above(physics, &above, sill, hydrostatic, axis);
    Face face =
        in_imex ? riemann(row->stage->domain->flux, &low, &high, axis) : stable_riemann(row->stage, &low, &high, axis);
    Vec pressure = 0.5 * (low.pressure + high.pressure), share = affordable_share(row, i, axis, face.flux.q[DENSITY]);
    face.flux.q[MOMENTUM + axis] -= pressure;
    face.flux = scaled(&face.flux, share);
    face.flux.q[DENSITY] =
        choose(less(magnitude(face.flux.q[DENSITY]), splat(1e10 * NO_DEPTH)), ZERO, face.flux.q[DENSITY]);
    face.own[PUSH_BELOW] = share * (pressure - rest_pressure(physics, low.cell.q[DENSITY], ZERO)) + below.weight;
    face.own[PUSH_ABOVE] = share * (pressure - rest_pressure(physics, high.cell.q[DENSITY], ZERO)) + above.weight;
    press_on_hydrostatic(row, i, axis, hydrostatic, &face);
    weigh_by_area(row, i, &face);
    return face;
}

INLINE Face safe_face(const FaceRow *row, const Physics *physics, int i, int axis) {
    return limited_face(row, physics, i, axis, false);
}

/* Also marks the faces by a shoreline, where the depth changes fourfold within the stencil, and those
 * on a cliff, where the bed is steeper than 1. */
INLINE Vec judge_face(const FaceRow *row, const Physics *physics, const Cell line[WIDE], int i, int axis) {
    Vec depth[WIDE], surface[WIDE];
    EACH(s, WIDE) {
        depth[s] = line[s].q[DENSITY];
        surface[s] = derived_at(row, axis, s, SURFACE, i);
    }
    Vec least = least_of(depth);
    Mask shallow = less(least, 0.25 * most_of(depth) + physics->water.wet_depth);
    Vec step = magnitude((surface[GHOST] - depth[GHOST]) - (surface[GHOST - 1] - depth[GHOST - 1]));
    shallow |= less(larger(0.05 * least, splat(1 / row->stage->domain->inverse_spacing[axis])), step);
    Mask hydrostatic = is_hydrostatic(line[GHOST - 1].q[RELAXED_RATE]) | is_hydrostatic(line[GHOST].q[RELAXED_RATE]);
    Vec allowed = tolerance(choose(hydrostatic, ZERO, dispersion_length_squared(physics, least)),
                            row->stage->domain->inverse_spacing[axis]);
    store(row->out + SHALLOW * ROW + i, choose(shallow, splat(1), ZERO));
    return choose(shallow, splat(1), fallback_share(roughness(surface), least * smaller(allowed, splat(4))));
}

INLINE bool low_order_faces(const FaceRow *given, int axis) {
    const FaceRow row = *given;
    const Physics physics = row.stage->domain->physics;
    Mask fell_back = NO_LANES;
    for (int i = 0; i < row.count; i += LANES) {
        Cell line[WIDE];
        load_line(&row, axis, i, line);
        Vec share = judge_face(&row, &physics, line, i, axis);
        store(row.out + FALLBACK * ROW + i, share);
        fell_back |= positive(share);
    }
    for (int i = 0; i < row.count; i += LANES) {
        fetch_ahead(&row, i, axis);
        Face face = sloped_face(&row, &physics, i, axis);
        store_face(row.out + i, &face, true);
    }
    for (int i = 0; i < row.count && any(fell_back); i += LANES) {
        Vec share = plane_at(row.out, FALLBACK, i);
        if (any(positive(share))) {
            Face safe = limited_face(&row, &physics, i, axis, true);
            blend_face(row.out + i, &safe, share);
        }
    }
    return any(fell_back);
}
#define low_order_faces low_order_faces

#endif
