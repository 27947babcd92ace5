/* Fluxes over a bed. Each face pushes on a cell with its pressure less the cell's own hydrostatic
 * one, which is zero in still water; so faces of any order can be mixed, and still water stays still. */
#ifndef SOLVER_COLLOCATED_KERNEL_SHORE_FACES_H
#define SOLVER_COLLOCATED_KERNEL_SHORE_FACES_H

#define NO_DEPTH 1e-40 /* spares the Riemann solver a division by zero; its flux is dropped */

typedef struct {
    Vec depth, surface, velocity[DIMS], stretch, vertical;
    Vec weight; /* of the water between the cell's centre and the face, along the surface's slope */
} Edge;

INLINE Vec at_face(Vec far, Vec centre, Vec across, bool limited) {
    return centre + (limited ? limited_rise(far, centre, across) : central_rise(far, across));
}

/* The water at the face, seen from the cell below it (side 0) or above it (side 1). */
INLINE Edge edge_of(const FaceRow *row, const Physics *physics, int i, int axis, int side, bool limited) {
    const double *far = row->derived[side ? GHOST + 1 : GHOST - 2], *own = row->derived[GHOST - 1 + side];
    const double *across = row->derived[GHOST - side];
    ptrdiff_t stride = stride_along(row->stage->in, axis), toward = side ? -stride : stride;
    const double *depth = row->state + i - (side ? 0 : stride);
#define AT_FACE(plane) at_face(plane_at(far, plane, i), plane_at(own, plane, i), plane_at(across, plane, i), limited)
    Edge edge = {.depth = at_face(load(depth - toward), load(depth), load(depth + toward), limited),
                 .surface = AT_FACE(SURFACE),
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

INLINE Face shore_face(const FaceRow *row, const Physics *physics, int i, int axis, bool limited, bool in_imex) {
    Edge below = edge_of(row, physics, i, axis, 0, limited), above = edge_of(row, physics, i, axis, 1, limited);
    Vec sill = larger(below.surface - below.depth, above.surface - above.depth);
    Mask hydrostatic = NO_LANES;
    if (limited)
        hydrostatic = is_hydrostatic(derived_at(row, axis, GHOST - 1, VERTICAL, i)) |
                      is_hydrostatic(derived_at(row, axis, GHOST, VERTICAL, i));
    Side low = side_above(physics, &below, sill, hydrostatic, axis);
    Side high = side_above(physics, &above, sill, hydrostatic, axis);
    Face face = in_imex ? riemann(row->stage->domain->flux, &low, &high, axis)
                        : bearable_riemann(row->stage, &low, &high, axis);
    Vec pressure = 0.5 * (low.pressure + high.pressure), share = splat(1);
    face.flux.q[MOMENTUM + axis] -= pressure;
    if (limited) {
        share = affordable_share(row, i, axis, face.flux.q[DENSITY]);
        face.flux = scaled(&face.flux, share);
        face.flux.q[DENSITY] =
            choose(less(magnitude(face.flux.q[DENSITY]), splat(1e10 * NO_DEPTH)), ZERO, face.flux.q[DENSITY]);
    }
    weigh_by_area(row, i, &face);
    face.push_below = share * (pressure - rest_pressure(physics, low.cell.q[DENSITY], ZERO)) + below.weight;
    face.push_above = share * (pressure - rest_pressure(physics, high.cell.q[DENSITY], ZERO)) + above.weight;
    return face;
}

INLINE Face safe_face(const FaceRow *row, const Physics *physics, int i, int axis) {
    return shore_face(row, physics, i, axis, true, false);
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
    Vec bearable = tolerance(choose(hydrostatic, ZERO, dispersion_length_squared(physics, least)),
                             row->stage->domain->inverse_spacing[axis]);
    store(row->out + SHALLOW * ROW + i, choose(shallow, splat(1), ZERO));
    return choose(shallow, splat(1), fallback_share(roughness(surface), least * smaller(bearable, splat(4))));
}

INLINE bool upwind_faces(const FaceRow *given, int axis) {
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
        Face face = shore_face(&row, &physics, i, axis, false, true);
        store_face(row.out + i, &face, true);
    }
    for (int i = 0; i < row.count && any(fell_back); i += LANES) {
        Vec share = plane_at(row.out, FALLBACK, i);
        if (any(positive(share))) {
            Face safe = shore_face(&row, &physics, i, axis, true, true);
            blend_face(row.out + i, &safe, share);
        }
    }
    return any(fell_back);
}

/* Adds to a central face the high-order form of g h grad(surface). For a cell with surface z, the
 * push is the face value of g (h^2 - (z - b)^2)/2. */
INLINE void add_weight(const FaceRow *row, const Physics *physics, const Cell line[WIDE], int i, int axis, Face *face) {
    Vec below = derived_at(row, axis, GHOST - 1, SURFACE, i), jump = derived_at(row, axis, GHOST, SURFACE, i) - below;
    Vec moment[WIDE], still_depth[WIDE];
    EACH(s, WIDE) {
        Vec rise = derived_at(row, axis, s, SURFACE, i) - below;
        still_depth[s] = line[s].q[DENSITY] - rise;
        moment[s] = rise * (line[s].q[DENSITY] + still_depth[s]);
    }
    face->push_below += 0.5 * physics->water.gravity * face_value(moment);
    face->push_above = face->push_below - physics->water.gravity * jump * (face_value(still_depth) + 0.5 * jump);
}

#endif
