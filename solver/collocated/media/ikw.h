/* Relaxed Iordanskii-Kogarko-van Wijngaarden equations. A mixture is given by three numbers that mix
 * linearly in equilibrium, with R* the bubble radius at the reference pressure:
 *   a = Y/rho_l,   b = (4 pi/3) n R*^3,   q = (2/5) R*^(5/2)
 * The planes RELAXED and RELAXED_RATE hold rho g and rho g', where g = 1/f(eta) - a is the relaxed volume of gas. The
 * system is the same as in eta and w, but the spring's stretch, 1 - rho a - rho g, is linear in what is conserved, so
 * differences and damping do not load the spring with their own error times lambda. With y = (g/b)^(1/3):
 *   s = (1/rho - a)/b,   L = 2 sigma/R*,   tension = lambda f (f/rho - 1)
 *   p = (p_ref + L) s^-gamma - L s^(-1/3) - tension
 *   rho g'' = 3 b y f tension/(rho_l R*^2) + rho g'^2/(6 g) - 4 mu rho g'/(rho_l R*^2 y^2) */
#ifndef CARRIED
#define CARRIED 0
#endif
#define PROBES (CARRIED ? 2 : 1)
#include "solver/collocated/kernel/cell.h"
#include "solver/simd/cube_root.h"

enum { LIQUID_VOLUME = CARRIED ? FIRST_CARRIED : 0, GAS_VOLUME, RELAXED_AT_REFERENCE };

typedef struct {
    Vec liquid, gas, root_radius; /* a, b, sqrt(R*) */
    Vec inverse_gas, inverse_radius;
} Mixture;

INLINE Mixture mixture_from(Vec liquid, Vec gas, Vec root_radius) {
    Vec radius = root_radius * root_radius, inverse = 1 / (gas * radius);
    return (Mixture){liquid, gas, root_radius, inverse * radius, inverse * gas};
}

INLINE Mixture mixture_of(const Physics *physics, const Cell *cell, Vec volume) {
    const BubbleConstants *uniform = &physics->bubbles;
    if (CARRIED)
        return mixture_from(cell->q[LIQUID_VOLUME] * volume, cell->q[GAS_VOLUME] * volume,
                            power(2.5 * cell->q[RELAXED_AT_REFERENCE] * volume, 0.2));
    return (Mixture){splat(uniform->liquid_volume), splat(uniform->gas_volume), splat(uniform->root_radius),
                     splat(1 / uniform->gas_volume), splat(1 / (uniform->root_radius * uniform->root_radius))};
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

/* The rate at which viscosity slows the walls of bubbles of radius R*. */
INLINE Vec drag_rate(const Physics *physics, const Mixture *mixture) {
    return 4 / physics->bubbles.liquid_density * viscosity_of(physics, mixture) * mixture->inverse_radius *
           mixture->inverse_radius;
}

/* A dashpot in line with the spring adds this to the source of rho g. See ikw_spring.c. */
INLINE Vec creep(const Physics *physics, Vec force) { return physics->bubbles.creep_time * force; }
#define creep creep

/* 3 b/(rho_l R*^2), the inverse of the liquid's inertia around bubbles of radius R*. */
INLINE Vec mobility(const Physics *physics, const Mixture *mixture) {
    return 3 / physics->bubbles.liquid_density * mixture->gas * mixture->inverse_radius * mixture->inverse_radius;
}

INLINE Response respond(const Physics *physics, const Cell *cell, Vec volume) {
    Mixture mixture = mixture_of(physics, cell, volume);
    Balance balance = balance_at(physics, &mixture, swelling(&mixture, volume));
    Vec gas = cell->q[RELAXED] * volume, rate = cell->q[RELAXED_RATE], y = cube_root(gas * mixture.inverse_gas);
    Vec f = 1 / (mixture.liquid + gas), ratio = f * volume, tension = physics->lambda * f * (ratio - 1);
    Vec pull = mobility(physics, &mixture) * y * f, stiffness = physics->lambda * ratio * ratio,
        inverse = 1 / cell->q[RELAXED];
    Response response = {.pressure = balance.pressure - tension,
                         .sound_squared = balance.modulus * volume * volume / (volume - mixture.liquid) + stiffness,
                         .force = pull * tension + rate * rate * inverse * (1.0 / 6),
                         .spring_squared = pull * f * stiffness};
    if (physics->bubbles.least_viscosity > 0) {
        Vec drag = drag_rate(physics, &mixture) * y * mixture.gas * cell->q[DENSITY] * inverse;
        response.force -= drag * rate;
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

/* Backward Euler, by Newton's method on y. A lane stops when it has converged, so its result does not depend on its
 * neighbours; one that never does becomes NaN. */
INLINE void relax(const Physics *physics, Cell *cell, double tau) {
    const double creep_time = physics->bubbles.creep_time, per_time = 1 / (tau + creep_time);
    Vec volume = 1 / cell->q[DENSITY], first_gas = cell->q[RELAXED] * volume,
        first_rate = cell->q[RELAXED_RATE] * volume;
    Mixture mixture = mixture_of(physics, cell, volume);
    Vec origin = first_gas - creep_time * first_rate, drag = tau * drag_rate(physics, &mixture);
    Vec strength = tau * physics->lambda * mobility(physics, &mixture) * volume;
    Vec y = power(larger(swelling(&mixture, volume), splat(1e-9)), 1.0 / 3);
    Mask moving = ~NO_LANES;
    for (int round = 0; round < 60 && any(moving); round++) {
        Vec inverse = 1 / y, gas = mixture.gas * y * y * y, gas_slope = 3 * gas * inverse;
        Vec f = 1 / (mixture.liquid + gas), stretch = f * volume - 1, spring = strength * f * f;
        Vec rate = (gas - origin) * per_time, slowing = drag * inverse * inverse;
        Vec growth = tau / 6 * rate * mixture.inverse_gas * inverse * inverse * inverse;
        Vec excess = rate * (1 + slowing - growth) - first_rate - spring * y * stretch;
        Vec main_slope = gas_slope * ((1 + slowing) * per_time + spring * y * f * f * volume);
        Vec slope = main_slope - 2 * growth * gas_slope * per_time + rate * (3 * growth - 2 * slowing) * inverse -
                    spring * stretch * (1 - 2 * y * f * gas_slope);
        Vec change = smaller(0.5 * y, larger(-0.3 * y, -excess / larger(slope, 0.25 * main_slope)));
        y = choose(moving, y + change, y);
        moving &= less(1e-8 * y, magnitude(change));
    }
    Vec gas = choose(moving, splat(NAN), mixture.gas * y * y * y);
    cell->q[RELAXED] = cell->q[DENSITY] * gas;
    cell->q[RELAXED_RATE] = cell->q[DENSITY] * (gas - origin) * per_time;
}

/* The implicit midpoint rule, which neither feeds nor damps the spring. */
INLINE void oscillate(const Physics *physics, Cell *cell, double step) {
    Cell middle = *cell;
    relax(physics, &middle, 0.5 * step);
    cell->q[RELAXED] = 2 * middle.q[RELAXED] - cell->q[RELAXED];
    cell->q[RELAXED_RATE] = 2 * middle.q[RELAXED_RATE] - cell->q[RELAXED_RATE];
}

/* A relaxed bubble that has shrunk to a twentieth of the true volume is put back at the true radius, at rest. */
INLINE Mask safeguard(const Physics *physics, Cell *cell) {
    Mask collapsed = less(cell->q[RELAXED], 0.05 * probe(physics, cell, 0));
    if (RARELY(any(collapsed))) {
        cell->q[RELAXED] = choose(collapsed, probe(physics, cell, 0), cell->q[RELAXED]);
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
    Cell cell = {.q = {[DENSITY] = density, [RELAXED] = density * property[1] * relaxed}};
    EACH(n, CARRIED) cell.q[LIQUID_VOLUME + n] = density * property[n];
    return cell;
}

/* rho g' is div u. */
INLINE Vec rate_in_equilibrium(const Physics *physics, const Cell *cell, Vec divergence) {
    (void)physics, (void)cell;
    return divergence;
}

/* Beyond an open edge the velocity is mirrored evenly, so its divergence is odd. Were rho g' not odd too, the scheme's
 * damping would pull the two apart, and the pressure would zigzag by an amount that grows with lambda. */
INLINE Cell adjust_pressed(const Physics *physics, const Cell *cell, Vec pressure, Cell pressed) {
    (void)physics, (void)cell, (void)pressure;
    pressed.q[RELAXED_RATE] = -pressed.q[RELAXED_RATE];
    return pressed;
}
#define adjust_pressed adjust_pressed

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

INLINE Vec relaxed_radius(const Cell *cell, const Mixture *mixture, Vec volume) {
    return mixture->root_radius * mixture->root_radius *
           power(cell->q[RELAXED] * volume * mixture->inverse_gas, 1.0 / 3);
}

/* R'/R */
INLINE Vec strain_rate(const Cell *cell) { return cell->q[RELAXED_RATE] / (3 * cell->q[RELAXED]); }

/* Above the same mixture at the rest pressure; the two differ by conserved quantities. */
INLINE Vec internal_energy(const Physics *physics, const Cell *cell, Vec bed) {
    (void)bed;
    const BubbleConstants *bubbles = &physics->bubbles;
    Vec density = cell->q[DENSITY], volume = 1 / density;
    Mixture mixture = mixture_of(physics, cell, volume);
    Vec calm = swelling_at(physics, mixture.root_radius, splat(physics->rest_level));
    Vec growth = swelling(&mixture, volume) / calm;
    Vec stored = polytropic_energy(growth, bubbles->gamma), gas = physics->rest_level * stored;
    if (bubbles->surface_tension > 0)
        gas += laplace_pressure(physics, mixture.root_radius) * power(calm, -1.0 / 3) *
               (stored - polytropic_energy(growth, 1.0 / 3));
    gas *= mixture.gas * calm;
    Vec wall_speed = relaxed_radius(cell, &mixture, volume) * strain_rate(cell);
    Vec stretch = 1 / (density * mixture.liquid + cell->q[RELAXED]) - 1;
    return density * (gas + 0.5 * physics->lambda * stretch * stretch) +
           1.5 * bubbles->liquid_density * cell->q[RELAXED] * wall_speed * wall_speed;
}

/* Rayleigh's equation with no acceleration of the gas's volume: p = p(R) - 4 mu R'/R + rho_l R'^2/2. */
INLINE Vec coasting_pressure(const Physics *physics, const Cell *cell, const Mixture *mixture, Vec volume) {
    Vec strain = strain_rate(cell), wall_speed = relaxed_radius(cell, mixture, volume) * strain;
    return balance_at(physics, mixture, swelling(mixture, volume)).pressure -
           4 * viscosity_of(physics, mixture) * strain +
           0.5 * physics->bubbles.liquid_density * wall_speed * wall_speed;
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
