/* Approximate Riemann solvers. They know nothing of the medium but its pressure and sound speed. */
#ifndef SOLVER_COLLOCATED_KERNEL_RIEMANN_H
#define SOLVER_COLLOCATED_KERNEL_RIEMANN_H

typedef struct {
    Cell cell;
    Vec velocity, pressure, sound; /* the velocity is along the face's normal */
} Side;

INLINE Side side_of(const Physics *physics, const Cell *cell, Vec volume, int axis) {
    Response response = respond(physics, cell, volume);
    return (Side){*cell, cell->q[MOMENTUM + axis] * volume, response.pressure, root(response.sound_squared)};
}

INLINE Vec fastest_wave(const Side *low, const Side *high) {
    return larger(magnitude(low->velocity) + low->sound, magnitude(high->velocity) + high->sound);
}

INLINE Face rusanov(const Side *low, const Side *high, int axis) {
    Vec speed = fastest_wave(low, high), from_low = 0.5 * (low->velocity + speed),
        from_high = 0.5 * (high->velocity - speed);
    Face face = {.speed = 0.5 * (low->velocity + high->velocity)};
    EACH(n, VARIABLES) face.flux.q[n] = low->cell.q[n] * from_low + high->cell.q[n] * from_high;
    face.flux.q[MOMENTUM + axis] += 0.5 * (low->pressure + high->pressure);
    return face;
}

/* F_K + S_K (U*_K - U_K) is U_K times one speed, S* (S_K - u_K)/(S_K - S*), for everything that is
 * only carried. With S* kept as a fraction, that takes a single division. */
INLINE Face hllc(const Side *low, const Side *high, int axis) {
    Vec slowest = smaller(low->velocity - low->sound, high->velocity - high->sound);
    Vec fastest = larger(low->velocity + low->sound, high->velocity + high->sound);
    Vec low_mass = low->cell.q[DENSITY] * (low->velocity - slowest);
    Vec high_mass = high->cell.q[DENSITY] * (high->velocity - fastest);
    Vec thrust = low->pressure - high->pressure + low_mass * low->velocity - high_mass * high->velocity;
    Vec inertia = low_mass - high_mass; /* positive, and S* = thrust/inertia */
    Mask from_high = (negative(thrust) & negative(slowest)) | negative(fastest);
    Vec wave = choose(from_high, fastest, slowest), velocity = choose(from_high, high->velocity, low->velocity);
    Vec carrier = thrust * (wave - velocity) / (wave * inertia - thrust);
    carrier = choose(negative(slowest * fastest), carrier, velocity);
    Cell flux;
    EACH(n, VARIABLES) flux.q[n] = carrier * choose(from_high, high->cell.q[n], low->cell.q[n]);
    flux.q[MOMENTUM + axis] = choose(from_high, high_mass, low_mass) * velocity +
                              choose(from_high, high->pressure, low->pressure) + wave * flux.q[DENSITY];
    return (Face){.flux = flux, .speed = carrier};
}

INLINE Face riemann(UndFlux flux, const Side *low, const Side *high, int axis) {
    return flux == UND_HLLC ? hllc(low, high, axis) : rusanov(low, high, axis);
}

/* Upwind for what is carried, which keeps it positive, and central for the pressure. */
INLINE Face donor_flux(const Side *low, const Side *high, int axis) {
    Face face = {.speed = 0.5 * (low->velocity + high->velocity)};
    EACH(n, VARIABLES) face.flux.q[n] = face.speed * choose(negative(face.speed), high->cell.q[n], low->cell.q[n]);
    face.flux.q[MOMENTUM + axis] += 0.5 * (low->pressure + high->pressure);
    return face;
}

/* The high-order step is too long for full upwinding of sound along every axis at once, so its
 * fallback dissipates only as a wave of the speed at which the step is stable. */
INLINE Face stable_riemann(const Stage *stage, const Side *low, const Side *high, int axis) {
    const double *inverse = stage->domain->inverse_spacing;
    Vec share = smaller(1.1 * stage->rate / (inverse[0] + inverse[1] + inverse[2]) / fastest_wave(low, high), splat(1));
    Face face = riemann(stage->domain->flux, low, high, axis), donor = donor_flux(low, high, axis);
    EACH(n, VARIABLES) face.flux.q[n] = donor.flux.q[n] + share * (face.flux.q[n] - donor.flux.q[n]);
    face.speed = donor.speed + share * (face.speed - donor.speed);
    return face;
}

#endif
