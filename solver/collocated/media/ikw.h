/* Relaxed Iordanskii-Kogarko-van Wijngaarden equations. A mixture is given by three numbers that mix
 * linearly in equilibrium, with R* the bubble radius at the reference pressure:
 *   a = Y/rho_l,   b = (4 pi/3) n R*^3,   q = (2/5) R*^(5/2)
 * With z = (eta/q)^(1/5), so that the relaxed radius is R* z^2:
 *   f = 1/(a + b z^6),   p_g = p_ref ((1/rho - a)/b)^-gamma
 *   p = p_g - lambda f (f/rho - 1),   source of rho w = lambda f^2 sqrt(R*) z (f/rho - 1)/rho_l */
#ifndef CARRIED
#define CARRIED 0
#endif
#define PROBES (CARRIED ? 2 : 1)
#define SHORE 0
#define WATER 0
#include "solver/collocated/kernel/cell.h"

enum { LIQUID_VOLUME = CARRIED ? FIRST_CARRIED : 0, GAS_VOLUME, RELAXED_AT_REFERENCE };

typedef struct {
    Vec liquid, gas, relaxed, root_radius; /* a, b, q, sqrt(R*) */
    Vec inverse_gas, inverse_relaxed;
} Mixture;

INLINE Mixture mixture_from(Vec liquid, Vec gas, Vec relaxed) {
    Vec inverse = 1 / (gas * relaxed);
    return (Mixture){liquid, gas, relaxed, power(2.5 * relaxed, 0.2), inverse * relaxed, inverse * gas};
}

INLINE Mixture mixture_of(const Physics *physics, const Cell *cell, Vec volume) {
    const BubbleConstants *uniform = &physics->bubbles;
    if (CARRIED)
        return mixture_from(cell->q[LIQUID_VOLUME] * volume, cell->q[GAS_VOLUME] * volume,
                            cell->q[RELAXED_AT_REFERENCE] * volume);
    return (Mixture){splat(uniform->liquid_volume), splat(uniform->gas_volume),     splat(uniform->relaxed),
                     splat(uniform->root_radius),   splat(1 / uniform->gas_volume), splat(1 / uniform->relaxed)};
}

/* (R/R*)^3 */
INLINE Vec swelling(const Mixture *mixture, Vec volume) { return (volume - mixture->liquid) * mixture->inverse_gas; }

INLINE Vec swelling_at(const Physics *physics, Vec pressure) {
    return power(pressure * (1 / physics->bubbles.reference_pressure), -1 / physics->bubbles.gamma);
}

INLINE Vec relaxed_density(const Mixture *mixture, Vec z) {
    Vec cube = z * z * z;
    return 1 / (mixture->liquid + mixture->gas * cube * cube);
}

INLINE Response respond(const Physics *physics, const Cell *cell, Vec volume) {
    const BubbleConstants *bubbles = &physics->bubbles;
    Mixture mixture = mixture_of(physics, cell, volume);
    Vec gas_pressure = bubbles->reference_pressure * power(swelling(&mixture, volume), -bubbles->gamma);
    Vec z = power(cell->q[RELAXED] * volume * mixture.inverse_relaxed, 0.2);
    Vec f = relaxed_density(&mixture, z), ratio = f * volume, tension = physics->lambda * f * (ratio - 1);
    Vec radius = mixture.root_radius * mixture.root_radius, pull = ratio * f * z;
    return (Response){.pressure = gas_pressure - tension,
                      .sound_squared = bubbles->gamma * gas_pressure * volume * volume / (volume - mixture.liquid) +
                                       physics->lambda * ratio * ratio,
                      .force = tension * f * z * mixture.root_radius * (1 / bubbles->liquid_density),
                      .spring_squared =
                          pull * pull *
                          (3 * physics->lambda / bubbles->liquid_density * mixture.gas / (radius * radius))};
}

/* The void fraction, and the size of the carried bubbles. */
INLINE Vec probe(const Physics *physics, const Cell *cell, int which) {
    if (which) return cell->q[RELAXED_AT_REFERENCE];
    return 1 - (CARRIED ? cell->q[LIQUID_VOLUME] : cell->q[DENSITY] * physics->bubbles.liquid_volume);
}

INLINE Vec dispersion_length_squared(const Physics *physics, Vec void_fraction) {
    (void)void_fraction;
    return splat(physics->bubbles.length_squared);
}

/* Newton's method on z for q z^5 = eta0 + tau w0 + tau^2 force(z)/rho. A lane stops when it has
 * converged, so its result does not depend on its neighbours; one that never does becomes NaN. One
 * that heads for z = 0 has no solution, and is left to the safeguard. */
INLINE void relax(const Physics *physics, Cell *cell, double tau) {
    Vec volume = 1 / cell->q[DENSITY];
    Mixture mixture = mixture_of(physics, cell, volume);
    Vec z = power(larger(cell->q[RELAXED] * volume * mixture.inverse_relaxed, splat(1e-6)), 0.2);
    Vec coasting = (cell->q[RELAXED] + tau * cell->q[RELAXED_RATE]) * volume, reach = tau * tau * volume;
    Vec strength = physics->lambda / physics->bubbles.liquid_density * mixture.root_radius, settled = ZERO;
    Mask moving = ~NO_LANES;
    for (int round = 0; round < 60 && any(moving); round++) {
        Vec f = relaxed_density(&mixture, z), stretch = f * volume - 1, fourth = z * z * z * z;
        Vec scale = strength * f * f, force = scale * z * stretch;
        Vec stiffening = 6 * scale * mixture.gas * fourth * z * z * f * (3 * stretch + 1);
        Vec force_slope = scale * stretch - stiffening, inertial_slope = 5 * mixture.relaxed * fourth;
        Vec slope =
            larger(inertial_slope - reach * force_slope, 0.25 * (inertial_slope + reach * magnitude(stiffening)));
        Vec change = (coasting + reach * force - mixture.relaxed * fourth * z) / slope;
        change = smaller(0.5 * z, larger(-0.3 * z, change));
        settled = choose(moving, force + force_slope * change, settled);
        z = choose(moving, z + change, z);
        moving &= less(1e-7 * z, magnitude(change)) & less(splat(1e-3), z);
    }
    cell->q[RELAXED_RATE] += tau * choose(moving, splat(NAN), settled);
    cell->q[RELAXED] += tau * cell->q[RELAXED_RATE];
}

/* The implicit midpoint rule, which neither feeds nor damps the spring. */
INLINE void oscillate(const Physics *physics, Cell *cell, double step) {
    Cell middle = *cell;
    relax(physics, &middle, 0.5 * step);
    cell->q[RELAXED] = 2 * middle.q[RELAXED] - cell->q[RELAXED];
    cell->q[RELAXED_RATE] = 2 * middle.q[RELAXED_RATE] - cell->q[RELAXED_RATE];
}

/* A relaxed bubble that has collapsed to nothing is put back at the true radius, at rest. */
INLINE Mask safeguard(const Physics *physics, Cell *cell) {
    Mask collapsed = negative(cell->q[RELAXED]);
    if (RARELY(any(collapsed))) {
        Vec volume = 1 / cell->q[DENSITY];
        Mixture mixture = mixture_of(physics, cell, volume);
        Vec balanced = cell->q[DENSITY] * mixture.relaxed * power(swelling(&mixture, volume), 5.0 / 6);
        cell->q[RELAXED] = choose(collapsed, balanced, cell->q[RELAXED]);
        cell->q[RELAXED_RATE] = choose(collapsed, ZERO, cell->q[RELAXED_RATE]);
    }
    return collapsed;
}

/* The properties are a, b and q. The spring starts with the tension that adds `inertia` to the
 * pressure; without it the pressure in a solitary wave would ring at the spring's frequency. */
INLINE Cell at_rest(const Physics *physics, Vec level, const Vec *property, Vec inertia) {
    Vec swollen = swelling_at(physics, level), density = 1 / (property[0] + property[1] * swollen);
    Vec relaxed = larger(swollen + inertia / (physics->lambda * density * density * property[1]), 0.5 * swollen);
    Cell cell = {.q = {[DENSITY] = density, [RELAXED] = density * property[2] * power(relaxed, 5.0 / 6)}};
    EACH(n, CARRIED) cell.q[LIQUID_VOLUME + n] = density * property[n];
    return cell;
}

/* rho w, from w = -rho Q'(rho) div u and Q proportional to (1/rho - a)^(5/6). */
INLINE Vec rate_in_equilibrium(const Physics *physics, const Cell *cell, Vec divergence) {
    return 5.0 / 6 * cell->q[RELAXED] / probe(physics, cell, 0) * divergence;
}

INLINE Vec rest_pressure(const Physics *physics, Vec level, Vec bed) {
    (void)physics, (void)bed;
    return level;
}

/* The pressure above rest in a long simple wave that leaves with this velocity. */
INLINE Vec radiating_pressure(const Physics *physics, const Cell *cell, Vec level, Vec bed, Vec outflow,
                              const OpenEdge *edge) {
    (void)bed, (void)edge;
    double gamma = physics->bubbles.gamma;
    Vec gas = mixture_of(physics, cell, 1 / cell->q[DENSITY]).gas * swelling_at(physics, level);
    Vec base = larger(1 + 0.5 * (gamma - 1) * outflow / root(gamma * level * gas), splat(0.1));
    return level * (power(base, 2 * gamma / (gamma - 1)) - 1);
}

/* Above the same mixture at the rest pressure; the two differ by conserved quantities. */
INLINE Vec internal_energy(const Physics *physics, const Cell *cell, Vec bed) {
    (void)bed;
    const BubbleConstants *bubbles = &physics->bubbles;
    Vec density = cell->q[DENSITY], volume = 1 / density, calm = swelling_at(physics, splat(physics->rest_level));
    Mixture mixture = mixture_of(physics, cell, volume);
    Vec growth = swelling(&mixture, volume) / calm, radius = mixture.root_radius * mixture.root_radius;
    Vec gas = physics->rest_level * mixture.gas * calm *
              ((power(growth, 1 - bubbles->gamma) - 1) / (bubbles->gamma - 1) + (growth - 1));
    Vec z = power(cell->q[RELAXED] * volume * mixture.inverse_relaxed, 0.2), w = cell->q[RELAXED_RATE] * volume;
    Vec stretch = relaxed_density(&mixture, z) * volume - 1;
    Vec inertia = 3 * bubbles->liquid_density * mixture.gas / (radius * radius * radius);
    return density * (gas + 0.5 * (inertia * w * w + physics->lambda * stretch * stretch));
}

INLINE Vec observe(const Physics *physics, const Cell *cell, Vec bed, UndOutput output) {
    (void)bed;
    Vec volume = 1 / cell->q[DENSITY];
    Mixture mixture = mixture_of(physics, cell, volume);
    switch (output) {
    case UND_MIXTURE_PRESSURE: return respond(physics, cell, volume).pressure;
    case UND_RADIUS: return mixture.root_radius * mixture.root_radius * power(swelling(&mixture, volume), 1.0 / 3);
    case UND_VOID_FRACTION: return probe(physics, cell, 0);
    default: return cell->q[DENSITY];
    }
}
