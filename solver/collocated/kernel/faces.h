/* What every way of computing a face's flux shares: storing it, and judging the flow around it.
 *
 * Outside the paper's schemes, water is in offset form. In place of h eta the faces carry
 * phi = h eta - h^2, which obeys phi_t + div(phi u) = h w + h^2 div u. Its div u is the adjoint of
 * the pressure's gradient, so the stiff spring exchanges energy exactly even on a rough flow. Plain
 * fluxes of h and h eta feed it their error in the product rule, times lambda. */
#ifndef SOLVER_COLLOCATED_KERNEL_FACES_H
#define SOLVER_COLLOCATED_KERNEL_FACES_H

typedef struct {
    Cell flux;
    Vec speed, own[OWN_FACE_VALUES + 1];
} Face;

INLINE Cell in_offset_form(Cell cell) {
    if (OFFSET_FORM) cell.q[RELAXED] -= cell.q[DENSITY] * cell.q[DENSITY];
    return cell;
}

INLINE Cell from_offset_form(Cell cell) {
    if (OFFSET_FORM) cell.q[RELAXED] += cell.q[DENSITY] * cell.q[DENSITY];
    return cell;
}

/* Faces are all arithmetic and updates all memory, so the first fetch for the second. */
INLINE void fetch_ahead(const FaceRow *row, int i, int axis) {
    const ptrdiff_t pitch = row->pitch;
    if (DIMS == 1 || (axis != 0 && axis != DIMS - 1)) return;
    EACH(n, VARIABLES) {
        __builtin_prefetch(row->ahead[0] + n * pitch + i);
        if (axis == 0) __builtin_prefetch(row->ahead[1] + n * pitch + i);
    }
}

INLINE void weigh_by_area(const FaceRow *row, int i, Face *face) {
    if (DIMS > 1 || !row->area) return;
    Vec area = load(row->area + i), momentum = face->flux.q[MOMENTUM];
    face->flux = scaled(&face->flux, area);
    face->flux.q[MOMENTUM] = momentum;
    face->speed *= area;
}

INLINE void store_face(double *out, const Face *face, bool offset_form) {
    store_cell(out, ROW, &face->flux);
    if (OFFSET_FORM && offset_form) store(out + SPEED * ROW, face->speed);
    EACH(n, OWN_FACE_VALUES) store(out + (FIRST_OWN_VALUE + n) * ROW, face->own[n]);
}

INLINE void blend_plane(double *out, Vec safe, Vec share) {
    Vec own = load(out), mixed = choose(less(share, splat(1)), own + share * (safe - own), safe);
    store(out, choose(positive(share), mixed, own));
}

/* Moves a stored face towards a safe one; exactly so at a share of 0 or 1. */
INLINE void blend_face(double *out, const Face *safe, Vec share) {
    EACH(n, VARIABLES) blend_plane(out + n * ROW, safe->flux.q[n], share);
    if (OFFSET_FORM) blend_plane(out + SPEED * ROW, safe->speed, share);
    EACH(n, OWN_FACE_VALUES) blend_plane(out + (FIRST_OWN_VALUE + n) * ROW, safe->own[n], share);
}

/* Nothing smooths a jump in what is carried, so it must not ring below zero. */
INLINE Vec roughness_limit(const Physics *physics, Vec least, double inverse_spacing) {
    Vec allowed = tolerance(dispersion_length_squared(physics, least), inverse_spacing);
    return least * (CARRIED ? smaller(allowed, splat(1)) : allowed);
}

/* 0 up to the limit, and 1 from twice that. */
INLINE Vec fallback_share(Vec rough, Vec limit) {
    Mask over = less(limit, rough);
    if (RARELY(any(over)))
        return choose(over, choose(positive(limit), smaller(rough / limit - 1, splat(1)), splat(1)), ZERO);
    return ZERO;
}

#endif
