/* The high-order scheme's fluxes: eighth-order central differences in conservative form, a weak
 * eighth-difference damping, and a local blend with a limited upwind flux where the flow is rough. */
#ifndef SOLVER_COLLOCATED_KERNEL_CENTRAL_FACES_H
#define SOLVER_COLLOCATED_KERNEL_CENTRAL_FACES_H

INLINE Face central_face(const FaceRow *row, const Physics *physics, const Cell line[WIDE], int i, int axis) {
    Face face = {0};
    Vec pressure[WIDE];
    EACH(s, WIDE) {
        Vec flow = FACE_WEIGHT[s] * derived_at(row, axis, s, FLOW + axis, i);
        Vec velocity = FACE_WEIGHT[s] * derived_at(row, axis, s, VELOCITY + axis, i);
        EACH(n, VARIABLES) {
            Vec part = (n == MOMENTUM ? velocity : flow) * line[s].q[n];
            face.flux.q[n] = s ? face.flux.q[n] + part : part;
        }
        face.speed = s ? face.speed + flow : flow;
        pressure[s] = derived_at(row, axis, s, PRESSURE, i);
    }
    add_pressure(row, physics, line, i, axis, face_value(pressure), &face);
    return face;
}

INLINE void damp(const FaceRow *row, const Cell line[WIDE], int i, int axis, double strength, Face *face) {
    Face damping = {0};
    EACH(n, VARIABLES) {
        Vec value[WIDE];
        EACH(s, WIDE) value[s] = n == DENSITY ? damped_density(row, line, i, axis, s) : line[s].q[n];
        damping.flux.q[n] = seventh_difference(value);
    }
    weigh_by_area(row, i, &damping);
    EACH(n, VARIABLES) face->flux.q[n] += strength * damping.flux.q[n];
}

/* The central flux through a cylinder's axis is not zero. Give the first cells their own rates
 * again, with no flux there and the corrected volumes of radial.c. */
INLINE void close_axis(const FaceRow *row) {
    const double *weight = row->stage->domain->metric.axis_weight;
    for (int n = 0; n < FIRST_OWN_VALUE; n++) {
        double *flux = row->out + n * ROW, sum = 0;
        for (int i = 0; i < AXIS_CELLS && n != MOMENTUM && n != FALLBACK; i++) {
            double outflow = flux[i + 1] - flux[i];
            flux[i] = sum;
            sum += weight[i] * outflow;
        }
    }
}

/* The whole step's damping goes into its last stage, which has the weight 1/6. */
INLINE bool central_faces(const FaceRow *given, int axis, bool damped) {
    const FaceRow row = *given;
    const Physics physics = row.stage->domain->physics;
    const double strength = 6 * DAMPING_PER_STEP / 256 * row.stage->rate / row.stage->domain->inverse_spacing[axis];
    Mask fell_back = NO_LANES;
    for (int i = 0; i < row.count; i += LANES) {
        fetch_ahead(&row, i, axis);
        Cell line[WIDE];
        load_line(&row, axis, i, line);
        EACH(s, WIDE) line[s] = in_offset_form(line[s]);
        Face face = central_face(&row, &physics, line, i, axis);
        if (damped) damp(&row, line, i, axis, strength, &face);
        Vec share = judge_face(&row, &physics, line, i, axis);
        store_face(row.out + i, &face, true);
        store(row.out + FALLBACK * ROW + i, share);
        fell_back |= i + LANES > row.count ? positive(share) & first_lanes(row.count - i) : positive(share);
    }
    if (DIMS == 1 && row.on_axis) close_axis(&row);
    return any(fell_back);
}

INLINE void fall_back(const FaceRow *row, int axis) {
    const Physics physics = row->stage->domain->physics;
    for (int i = 0; i < row->count; i += LANES) {
        Vec share = plane_at(row->out, FALLBACK, i);
        if (any(positive(share))) {
            Face safe = safe_face(row, &physics, i, axis);
            blend_face(row->out + i, &safe, share);
        }
    }
}

#endif
