/* Fluxes from a Riemann solver: the paper's two schemes, and the fallback of the high-order one. */
#ifndef SOLVER_COLLOCATED_KERNEL_UPWIND_FACES_H
#define SOLVER_COLLOCATED_KERNEL_UPWIND_FACES_H

typedef struct {
    Side low, high;
} Sides;

INLINE Sides sides_of(const Physics *physics, const Cell *low, const Cell *high, int axis) {
    Vec inverse = 1 / (low->q[DENSITY] * high->q[DENSITY]);
    return (Sides){side_of(physics, low, inverse * high->q[DENSITY], axis),
                   side_of(physics, high, inverse * low->q[DENSITY], axis)};
}

/* Whether a slope would take away most of something that must stay positive, at either end of the cell. */
INLINE Mask overshoots(const Physics *physics, const Cell *centre, const Cell *edge) {
    Mask over = less(0.75 * centre->q[RELAXED], magnitude(edge->q[RELAXED] - centre->q[RELAXED]));
    /* In offset form rho eta is near rho^2, so it has already spoken for rho. */
    EACH(n, OFFSET_FORM ? 0 : PROBES)
        over |= less((CARRIED ? 0.2 : 0.5) * probe(physics, centre, n),
                     magnitude(probe(physics, edge, n) - probe(physics, centre, n)));
    return over;
}

/* Marks the faces whose slopes were dropped. */
INLINE Sides reconstruct(const FaceRow *row, const Physics *physics, int i, int axis, bool sloped, bool *fell_back) {
    const ptrdiff_t pitch = row->pitch, stride = axis ? row->stride : 1;
    const double *state = opaque(row->state + i - stride);
    Cell below = load_cell(state, pitch), above = load_cell(opaque(state + stride), pitch), low = below, high = above;
    Vec fallback = ZERO;
    if (sloped) {
        Cell behind = load_cell(opaque(state - stride), pitch), ahead = load_cell(opaque(state + 2 * stride), pitch);
        EACH(n, VARIABLES) {
            low.q[n] += central_rise(behind.q[n], above.q[n]);
            high.q[n] -= central_rise(below.q[n], ahead.q[n]);
        }
        Mask flatten = overshoots(physics, &below, &low) | overshoots(physics, &above, &high);
        if (RARELY(any(flatten))) {
            EACH(n, VARIABLES) {
                low.q[n] = choose(flatten, load(row->state + i + n * pitch - stride), low.q[n]);
                high.q[n] = choose(flatten, load(row->state + i + n * pitch), high.q[n]);
            }
            fallback = choose(flatten, splat(1), ZERO);
            *fell_back = true;
        }
    }
    store(row->out + FALLBACK * ROW + i, fallback);
    return sides_of(physics, &low, &high, axis);
}

/* A face's divisions and roots form a chain longer than the processor can look ahead, so each round
 * starts on one vector of faces while it finishes the one before. */
INLINE bool upwind_faces(const FaceRow *given, int axis, UndFlux kind, bool sloped) {
    const FaceRow row = *given;
    const Physics physics = row.stage->domain->physics;
    bool fell_back = false;
    Sides sides = {0};
    for (int i = 0; i < row.count + LANES; i += LANES) {
        Sides ready = sides;
        if (i < row.count) {
            fetch_ahead(&row, i, axis);
            sides = reconstruct(&row, &physics, i, axis, sloped, &fell_back);
        }
        if (opaque_int(i) > 0) {
            Face face = riemann(kind, &ready.low, &ready.high, axis);
            weigh_by_area(&row, i - LANES, &face);
            store_face(row.out + i - LANES, &face, false);
        }
    }
    return fell_back;
}

/* Returns whether a safeguard acted on any. */
INLINE bool low_order_faces(const FaceRow *row, int axis) {
    const Domain *domain = row->stage->domain;
    if (domain->method == UND_SPLITTING) return upwind_faces(row, axis, domain->flux, false);
    return domain->flux == UND_HLLC ? upwind_faces(row, axis, UND_HLLC, true)
                                    : upwind_faces(row, axis, UND_RUSANOV, true);
}

/* Limited slopes. A medium that varies takes none, since separate limits on each variable would
 * upset its equilibrium. */
INLINE Face safe_face(const FaceRow *row, const Physics *physics, int i, int axis) {
    const ptrdiff_t pitch = row->stage->in->pitch, stride = stride_along(row->stage->in, axis);
    Cell line[4];
    EACH(s, 4) line[s] = in_offset_form(load_cell(row->state + i + (s - 2) * stride, pitch));
    Cell low = line[1], high = line[2];
    EACH(n, CARRIED ? 0 : VARIABLES) {
        low.q[n] += limited_rise(line[0].q[n], line[1].q[n], line[2].q[n]);
        high.q[n] -= limited_rise(line[1].q[n], line[2].q[n], line[3].q[n]);
    }
    Cell whole_low = from_offset_form(low), whole_high = from_offset_form(high);
    Sides sides = sides_of(physics, &whole_low, &whole_high, axis);
    sides.low.cell = low;
    sides.high.cell = high;
    Face face = stable_riemann(row->stage, &sides.low, &sides.high, axis);
    weigh_by_area(row, i, &face);
    return face;
}

INLINE Vec judge_face(const FaceRow *row, const Physics *physics, const Cell line[WIDE], int i, int axis) {
    (void)i;
    Vec share = ZERO;
    EACH(n, PROBES) {
        Vec value[WIDE];
        EACH(s, WIDE) value[s] = probe(physics, &line[s], n);
        Vec limit = roughness_limit(physics, least_of(value), row->stage->domain->inverse_spacing[axis]);
        share = larger(share, fallback_share(roughness(value), limit));
    }
    return share;
}

#endif
