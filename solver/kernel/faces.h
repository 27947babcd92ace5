/* What every way of computing a face's flux shares: storing it, and judging the flow around it. */
#ifndef SOLVER_KERNEL_FACES_H
#define SOLVER_KERNEL_FACES_H

typedef struct {
    Cell flux;
    Vec push_below, push_above;
} Face;

/* From a whole flux that includes the given pressure. */
INLINE Face face_of(const FaceRow *row, int i, int axis, Cell flux, Vec pressure) {
    if (PUSHES)
        flux.q[MOMENTUM + axis] -= pressure;
    if (DIMS == 1 && row->area)
        flux = scaled(&flux, load(row->area + i));
    return (Face){flux, pressure, pressure};
}

INLINE void store_face(double *out, const Face *face) {
    store_cell(out, ROW, &face->flux);
    if (PUSHES)
        store(out + PUSH_BELOW * ROW, face->push_below);
    if (SHORE)
        store(out + PUSH_ABOVE * ROW, face->push_above);
}

INLINE void blend_plane(double *out, Vec safe, Vec share) {
    Vec own = load(out), mixed = choose(less(share, splat(1)), own + share * (safe - own), safe);
    store(out, choose(positive(share), mixed, own));
}

/* Moves a stored face towards a safe one; exactly so at a share of 0 or 1. */
INLINE void blend_face(double *out, const Face *safe, Vec share) {
    EACH (n, VARIABLES)
        blend_plane(out + n * ROW, safe->flux.q[n], share);
    if (PUSHES)
        blend_plane(out + PUSH_BELOW * ROW, safe->push_below, share);
    if (SHORE)
        blend_plane(out + PUSH_ABOVE * ROW, safe->push_above, share);
}

/* The roughness to bear, relative to the least value of a probe. Where the grid resolves the
 * dispersion length there are no shocks, and only a threat to positivity counts. On wider cells a
 * bore is a shock, and would ring. */
INLINE Vec tolerance(Vec length_squared, double inverse_spacing) {
    Vec resolution = length_squared * (inverse_spacing * inverse_spacing);
    return smaller(0.02 + 30 * resolution * resolution, splat(10));
}

/* 0 up to the limit, and 1 from twice that. */
INLINE Vec fallback_share(Vec rough, Vec limit) {
    Mask over = less(limit, rough);
    if (RARELY(any(over)))
        return choose(over, choose(positive(limit), smaller(rough / limit - 1, splat(1)), splat(1)), ZERO);
    return ZERO;
}

#endif
