/* Relaxed Iordanskii-Kogarko-van Wijngaarden equations. A mixture is given by three numbers that mix
 * linearly in equilibrium, with R* the bubble radius at the reference pressure:
 *   a = Y/rho_l,   b = (4 pi/3) n R*^3,   q = (2/5) R*^(5/2)
 * With z = (eta/q)^(1/5), so that the relaxed radius is R* z^2:
 *   f = 1/(a + b z^6),   s = (1/rho - a)/b,   L = 2 sigma/R*
 *   p = (p_ref + L) s^-gamma - L s^(-1/3) - lambda f (f/rho - 1)
 *   source of rho w = lambda f^2 sqrt(R*) z (f/rho - 1)/rho_l - 4 mu rho w/(rho_l R*^2 z^4) */
#ifndef CARRIED
#define CARRIED 0
#endif
#define PROBES (CARRIED ? 2 : 1)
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

INLINE Vec laplace_pressure(const Physics *physics, Vec root_radius) {
    return 2 * physics->bubbles.surface_tension / (root_radius * root_radius);
}

/* The pressure at which bubbles of this swelling would rest, and their bulk modulus. */
typedef struct {
    Vec pressure, modulus;
} Balance;

INLINE Balance balance_at(const Physics *physics, const Mixture *mixture, Vec swollen) {
    const BubbleConstants *bubbles = &physics->bubbles;
    Vec shrinking = -logarithm(swollen), gain = exponential(bubbles->gamma * shrinking);
    Vec gas = bubbles->reference_pressure * gain;
    if (bubbles->surface_tension == 0) return (Balance){gas, bubbles->gamma * gas};
    Vec laplace = laplace_pressure(physics, mixture->root_radius), skin = laplace * exponential(shrinking * (1.0 / 3));
    return (Balance){gas + (laplace * gain - skin), bubbles->gamma * (gas + laplace * gain) - skin * (1.0 / 3)};
}

/* The inverse of balance_at. With surface tension it takes Newton's method, on the logarithm. */
INLINE Vec swelling_at(const Physics *physics, Vec root_radius, Vec pressure) {
    const BubbleConstants *bubbles = &physics->bubbles;
    if (bubbles->surface_tension == 0) return power(pressure * (1 / bubbles->reference_pressure), -1 / bubbles->gamma);
    Vec laplace = laplace_pressure(physics, root_radius), shrinking = ZERO;
    for (int round = 0; round < 6; round++) {
        Vec skin = laplace * exponential(shrinking * (1.0 / 3)), inside = pressure + skin;
        shrinking += (logarithm(inside / (bubbles->reference_pressure + laplace)) - bubbles->gamma * shrinking) /
                     (bubbles->gamma - skin / (3 * inside));
    }
    return exponential(-shrinking);
}

INLINE Vec viscosity_of(const Physics *physics, const Mixture *mixture) {
    const BubbleConstants *bubbles = &physics->bubbles;
    if (!CARRIED) return splat(bubbles->least_viscosity);
    return bubbles->least_viscosity +
           bubbles->viscosity_slope * larger(mixture->root_radius - bubbles->least_root_radius, ZERO);
}

/* The rate at which viscosity slows w. */
INLINE Vec drag_rate(const Physics *physics, const Mixture *mixture, Vec z) {
    Vec root_radius = mixture->root_radius * z, radius = root_radius * root_radius;
    return 4 / physics->bubbles.liquid_density * viscosity_of(physics, mixture) / (radius * radius);
}

/* A dashpot in line with the spring adds this to the source of rho eta. See ikw_spring.c. */
INLINE Vec creep(const Physics *physics, Vec force) { return physics->bubbles.creep_time * force; }
#define creep creep

INLINE Vec relaxed_density(const Mixture *mixture, Vec z) {
    Vec cube = z * z * z;
    return 1 / (mixture->liquid + mixture->gas * cube * cube);
}

INLINE Response respond(const Physics *physics, const Cell *cell, Vec volume) {
    const BubbleConstants *bubbles = &physics->bubbles;
    Mixture mixture = mixture_of(physics, cell, volume);
    Balance balance = balance_at(physics, &mixture, swelling(&mixture, volume));
    Vec z = power(cell->q[RELAXED] * volume * mixture.inverse_relaxed, 0.2);
    Vec f = relaxed_density(&mixture, z), ratio = f * volume, tension = physics->lambda * f * (ratio - 1);
    Vec radius = mixture.root_radius * mixture.root_radius, pull = ratio * f * z;
    Response response = {
        .pressure = balance.pressure - tension,
        .sound_squared =
            balance.modulus * volume * volume / (volume - mixture.liquid) + physics->lambda * ratio * ratio,
        .force = tension * f * z * mixture.root_radius * (1 / bubbles->liquid_density),
        .spring_squared =
            pull * pull * (3 * physics->lambda / bubbles->liquid_density * mixture.gas / (radius * radius))};
    if (bubbles->least_viscosity > 0) {
        Vec drag = drag_rate(physics, &mixture, z);
        response.force -= drag * cell->q[RELAXED_RATE];
        response.spring_squared += 1.5 * drag * drag; /* keeps an explicit step stable */
    }
    return response;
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

/* Newton's method on z for q z^5 = eta0 + tau w0 + tau^2 force(z)/rho, with the drag and the dashpot. A lane stops when
 * it has converged, so its result does not depend on its neighbours; one that never does becomes NaN. One that heads
 * for z = 0 has no solution, and is left to the safeguard. */
INLINE void relax(const Physics *physics, Cell *cell, double tau) {
    Vec volume = 1 / cell->q[DENSITY];
    Mixture mixture = mixture_of(physics, cell, volume);
    Vec z = power(larger(cell->q[RELAXED] * volume * mixture.inverse_relaxed, splat(1e-6)), 0.2);
    Vec drag = physics->bubbles.least_viscosity > 0 ? drag_rate(physics, &mixture, larger(z, splat(0.3))) : ZERO;
    double lever = tau + physics->bubbles.creep_time;
    Vec kept = 1 / (1 + tau * drag);
    Vec coasting = (cell->q[RELAXED] + tau * (1 - lever * drag * kept) * cell->q[RELAXED_RATE]) * volume;
    Vec reach = tau * lever * kept * volume;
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
    Vec force = (choose(moving, splat(NAN), settled) - drag * cell->q[RELAXED_RATE]) * kept;
    cell->q[RELAXED_RATE] += tau * force;
    cell->q[RELAXED] += tau * (cell->q[RELAXED_RATE] + creep(physics, force));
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
 * pressure; without it the pressure would ring at the spring's frequency. */
INLINE Cell at_rest(const Physics *physics, Vec level, const Vec *property, Vec inertia) {
    Vec swollen = swelling_at(physics, power(2.5 * property[2], 0.2), level),
        density = 1 / (property[0] + property[1] * swollen);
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
    Mixture mixture = mixture_of(physics, cell, 1 / cell->q[DENSITY]);
    Vec calm = swelling_at(physics, mixture.root_radius, level), modulus = balance_at(physics, &mixture, calm).modulus;
    Vec base = larger(1 + 0.5 * (gamma - 1) * outflow / root(modulus * mixture.gas * calm), splat(0.1));
    return modulus / gamma *
           (exponential(larger(smaller(2 * gamma / (gamma - 1) * logarithm(base), splat(600)), splat(-600))) - 1);
}

/* The work, beyond that of the rest pressure, to take a unit volume of gas at unit pressure to `growth`. */
INLINE Vec polytropic_energy(Vec growth, double exponent) {
    return (power(growth, 1 - exponent) - 1) / (exponent - 1) + (growth - 1);
}

/* Above the same mixture at the rest pressure; the two differ by conserved quantities. */
INLINE Vec internal_energy(const Physics *physics, const Cell *cell, Vec bed) {
    (void)bed;
    const BubbleConstants *bubbles = &physics->bubbles;
    Vec density = cell->q[DENSITY], volume = 1 / density;
    Mixture mixture = mixture_of(physics, cell, volume);
    Vec calm = swelling_at(physics, mixture.root_radius, splat(physics->rest_level));
    Vec growth = swelling(&mixture, volume) / calm, radius = mixture.root_radius * mixture.root_radius;
    Vec stored = polytropic_energy(growth, bubbles->gamma), gas = physics->rest_level * stored;
    if (bubbles->surface_tension > 0)
        gas += laplace_pressure(physics, mixture.root_radius) * power(calm, -1.0 / 3) *
               (stored - polytropic_energy(growth, 1.0 / 3));
    gas *= mixture.gas * calm;
    Vec z = power(cell->q[RELAXED] * volume * mixture.inverse_relaxed, 0.2), w = cell->q[RELAXED_RATE] * volume;
    Vec stretch = relaxed_density(&mixture, z) * volume - 1;
    Vec inertia = 3 * bubbles->liquid_density * mixture.gas / (radius * radius * radius);
    return density * (gas + 0.5 * (inertia * w * w + physics->lambda * stretch * stretch));
}

/* Rayleigh's equation with no acceleration of the gas's volume: p = p(R) - 4 mu R'/R + rho_l R'^2/2. */
INLINE Vec coasting_pressure(const Physics *physics, const Cell *cell, const Mixture *mixture, Vec volume) {
    Vec root_radius = mixture->root_radius * power(cell->q[RELAXED] * volume * mixture->inverse_relaxed, 0.2);
    Vec radius = root_radius * root_radius, speed = cell->q[RELAXED_RATE] * volume / (radius * root_radius);
    return balance_at(physics, mixture, swelling(mixture, volume)).pressure +
           speed * (0.5 * physics->bubbles.liquid_density * speed - 4 * viscosity_of(physics, mixture) / radius);
}

INLINE Vec observe(const Physics *physics, const Cell *cell, Vec bed, UndOutput output) {
    (void)bed;
    Vec volume = 1 / cell->q[DENSITY];
    Mixture mixture = mixture_of(physics, cell, volume);
    if (output == COASTING_PRESSURE) return coasting_pressure(physics, cell, &mixture, volume);
    switch (output) {
    case UND_MIXTURE_PRESSURE: return respond(physics, cell, volume).pressure;
    case UND_RADIUS: return mixture.root_radius * mixture.root_radius * power(swelling(&mixture, volume), 1.0 / 3);
    case UND_VOID_FRACTION: return probe(physics, cell, 0);
    case UND_DENSITY: return cell->q[DENSITY];
    default: return splat(NAN); /* not a field of this medium */
    }
}
