/* Viscosity, surface tension and heat conduction, against linear theory and ordinary differential equations. */
#include "tests/unit/solver/check.h"

#include <complex.h>
#include <stdlib.h>

TestSuite(real_bubbles, .timeout = TIME_LIMIT);

static const double REST = 1e5, LIQUID = 1000;

static UndSetup real_liquid(UndMethod method, double length, int64_t cells, double radius, double viscosity,
                            double surface_tension) {
    UndSetup setup = bubbly_liquid(method, 0, length, cells);
    setup.bubbles.bubble_radius.constant = radius;
    setup.bubbles.viscosity = viscosity;
    setup.bubbles.surface_tension = surface_tension;
    return setup;
}

static double density_of(const UndBubbles *bubbles) {
    return LIQUID + bubbles->void_fraction.constant * (bubbles->gas_density - LIQUID);
}

/* ---- Small waves ---- */

typedef struct {
    double exponent, viscosity;
} Effective;

static double natural_frequency(const UndBubbles *bubbles, double exponent) {
    double radius = bubbles->bubble_radius.constant, laplace = 2 * bubbles->surface_tension / radius;
    return sqrt((3 * exponent * (REST + laplace) - laplace) / LIQUID) / radius;
}

/* By finite differences for the temperature in a bubble of air, not the solver's closed form: with a pressure
 * exp(i omega t), r T obeys i omega (r T - r) = D (r T)'', in units of the adiabatic T. */
static Effective with_heat_conduction(const UndBubbles *bubbles) {
    enum { SHELLS = 4000 };
    const double radius = bubbles->bubble_radius.constant, inside = REST + 2 * bubbles->surface_tension / radius;
    const double diffusivity = 0.026 / (inside / (287 * 293.15) * 1004.5); /* k/(rho c_p) */
    Effective gas = {1.4, 0};
    for (int round = 0; round < 8; round++) {
        double frequency = natural_frequency(bubbles, gas.exponent);
        double complex shift = I * frequency * pow(radius / SHELLS, 2) / diffusivity, mean = 0, value = 0;
        static double complex factor[SHELLS], offset[SHELLS];
        for (int n = 1; n < SHELLS; n++) {
            factor[n] = 1 / (2 + shift - factor[n - 1]);
            offset[n] = factor[n] * (offset[n - 1] + shift * n / SHELLS);
        }
        for (int n = SHELLS - 1; n > 0; n--) {
            value = factor[n] * value + offset[n];
            mean += 3 * value * n / SHELLS / SHELLS;
        }
        double complex exponent = 1 / (1 - mean * 0.4 / 1.4);
        gas = (Effective){creal(exponent), bubbles->viscosity + 3 * inside * cimag(exponent) / (4 * frequency)};
    }
    return gas;
}

static double sine_at(void *frequency, double time) {
    double phase = *(double *)frequency * time;
    return REST + 10 * sin(phase) * erfc(4 - phase / 7) / 2;
}

/* Drives one end, and takes three complex amplitudes a quarter of a wave apart. The outer two sum to 2 cos(k d)
 * times the middle one, whatever is reflected. */
static void expect_wave_number(UndSetup setup, Effective gas, double share_of_resonance) {
    enum { PERIODS = 16, SAMPLES = 8, FIRST = 60, APART = 6 };
    const double radius = setup.bubbles.bubble_radius.constant,
                 resonance = natural_frequency(&setup.bubbles, gas.exponent);
    const double speed = radius * resonance * sqrt(LIQUID / (3 * 0.01 * density_of(&setup.bubbles)));
    double frequency = share_of_resonance * resonance;
    double complex truth = frequency / speed /
                           csqrt(1 - share_of_resonance * share_of_resonance -
                                 4 * I * gas.viscosity * frequency / (LIQUID * pow(radius * resonance, 2)));
    const double spacing = 2 * M_PI / creal(truth) / 24;
    setup.grid.axis[0] = (UndAxis){0, 140 * spacing, 140};
    setup.boundary[0][0] = (UndBoundary){UND_PRESSURE, .pressure = {.at = sine_at, .context = &frequency}};
    setup.boundary[0][1] = (UndBoundary){UND_SPONGE, .width = 60 * spacing};
    setup.lambda = 400 * speed * speed;
    UndSolver *solver = started(&setup, (UndOptions){0});
    double complex amplitude[3] = {0};
    for (int n = 0; n < SAMPLES; n++) {
        double phase = 2 * M_PI * (PERIODS + (double)n / SAMPLES), pressure[2 * APART + 1];
        advance_to(solver, phase / frequency);
        und_read(solver, UND_MIXTURE_PRESSURE, &(UndBox){{FIRST}, {2 * APART + 1, 1, 1}}, pressure);
        for (size_t place = 0; place < 3; place++) amplitude[place] += pressure[place * APART] * cexp(I * phase);
    }
    double complex error = cacos((amplitude[0] + amplitude[2]) / (2 * amplitude[1])) / (APART * spacing) - truth;
    expect_small(creal(error) / creal(truth), 0.002, "error in the wave number");
    expect_small(cimag(error) / cimag(truth), 0.01, "error in the attenuation");
    und_destroy(solver);
}

Test(real_bubbles, viscosity_and_surface_tension_give_the_linear_attenuation) {
    expect_wave_number(real_liquid(UND_HIGH_ORDER, 1, 8, 1e-3, 1, 0), (Effective){1.4, 1}, 0.5);
    expect_wave_number(real_liquid(UND_HIGH_ORDER, 1, 8, 2e-6, 1e-3, 0.073), (Effective){1.4, 1e-3}, 0.6);
}

static double same_radius;
static double uniform_radius(double x, double y, double z) { return (void)x, (void)y, (void)z, same_radius; }

Test(real_bubbles, heat_conduction_gives_the_linear_attenuation) {
    for (int n = 0; n < 3; n++) {
        same_radius = (double[]){1e-3, 5e-5, 3e-6}[n];
        UndSetup setup = real_liquid(UND_HIGH_ORDER, 1, 8, same_radius, 1e-3, 0.073);
        setup.bubbles.thermal_damping = true;
        if (n == 1) setup.bubbles.bubble_radius.sample = field_of(uniform_radius).sample;
        setup.bubbles.bubble_radius.context = field_of(uniform_radius).context;
        expect_wave_number(setup, with_heat_conduction(&setup.bubbles), 0.5);
    }
}

/* ---- Rayleigh and Plesset ---- */

/* A bubble under the pressure `pressure` - `flux_squared` (v - v0). */
typedef struct {
    const UndBubbles *bubbles;
    double pressure, flux_squared;
} Surroundings;

typedef struct {
    double radius, speed, mass; /* the last has passed through a steady wave, over its flux */
} Bubble;

static double volume_of(const UndBubbles *bubbles, double radius) {
    return (1 + bubbles->void_fraction.constant * (pow(radius / bubbles->bubble_radius.constant, 3) - 1)) /
           density_of(bubbles);
}

static double wall_pressure(const UndBubbles *bubbles, double radius) {
    double first = bubbles->bubble_radius.constant, tension = 2 * bubbles->surface_tension;
    return (REST + tension / first) * pow(first / radius, 3 * bubbles->gamma) - tension / radius;
}

static double radius_at(const UndBubbles *bubbles, double pressure) {
    double low = 0, high = 10 * bubbles->bubble_radius.constant;
    for (int round = 0; round < 60; round++)
        *(wall_pressure(bubbles, (low + high) / 2) > pressure ? &low : &high) = (low + high) / 2;
    return low;
}

static double pressure_around(const Surroundings *around, double radius) {
    return around->pressure -
           around->flux_squared * (volume_of(around->bubbles, radius) - 1 / density_of(around->bubbles));
}

/* By the midpoint rule. */
static Bubble advance_bubble(const Surroundings *around, Bubble start, double step) {
    Bubble at = start;
    for (int stage = 1; stage <= 2; stage++) {
        double push = wall_pressure(around->bubbles, at.radius) - pressure_around(around, at.radius) -
                      4 * around->bubbles->viscosity * at.speed / at.radius;
        double acceleration = (push / LIQUID - 1.5 * at.speed * at.speed) / at.radius, time = step * stage / 2;
        at = (Bubble){start.radius + time * at.speed, start.speed + time * acceleration,
                      start.mass + time * volume_of(around->bubbles, at.radius)};
    }
    return at;
}

/* With so little gas the liquid hardly moves, so one cell holds one bubble while a shock passes it. */
Test(real_bubbles, a_bubble_follows_the_rayleigh_plesset_equation) {
    enum { SAMPLES = 1000, WATCHED = 4 };
    for (UndMethod method = UND_HIGH_ORDER; method <= UND_IMEX; method++) {
        const double radius = 5e-6, fraction = 1e-5, length = radius / sqrt(3 * fraction);
        const int per_length = method == UND_IMEX ? 40 : 10;
        UndSetup setup = real_liquid(method, 20 * length, 20 * (int64_t)per_length, radius, 2e-3, 0.073);
        setup.bubbles.void_fraction.constant = fraction;
        setup.boundary[0][0] = (UndBoundary){UND_PRESSURE, .pressure.constant = 2 * REST};
        setup.lambda = (method == UND_IMEX ? 500 : 4000) * 1.4 * REST / (fraction * LIQUID);
        const double interval = 10 / natural_frequency(&setup.bubbles, 1.4) / SAMPLES;
        const UndBox cell = {{WATCHED * (int64_t)per_length}, {1, 1, 1}};
        UndSolver *solver = started(&setup, (UndOptions){0});
        Bubble truth = {.radius = radius};
        double error = 0, swing = 0, before, after, computed;
        und_read(solver, UND_MIXTURE_PRESSURE, &cell, &after);
        for (int sample = 1; sample <= SAMPLES; sample++) {
            before = after;
            advance_to(solver, sample * interval);
            und_read(solver, UND_MIXTURE_PRESSURE, &cell, &after);
            und_read(solver, UND_RADIUS, &cell, &computed);
            truth = advance_bubble(&(Surroundings){&setup.bubbles, (before + after) / 2, 0}, truth, interval);
            error = fmax(error, fabs(computed - truth.radius));
            swing = fmax(swing, fabs(truth.radius - radius));
        }
        cr_expect_gt(swing, 0.15 * radius);
        expect_small(error / swing, method == UND_IMEX ? 0.03 : 0.005, "error in the radius, over its swing");
        und_destroy(solver);
    }
}

/* ---- Steady shocks ---- */

typedef struct {
    double speed;
    Profile pressure; /* by distance from far ahead of it */
} Shock;

/* In its frame p = p0 - m^2 (v - v0), and a bubble leaves the state of rest along that equation's growing mode. */
static Shock steady_shock(const UndBubbles *bubbles, double behind, double length) {
    enum { POINTS = 4000 };
    const double radius = bubbles->bubble_radius.constant;
    const double squeeze = volume_of(bubbles, radius) - volume_of(bubbles, radius_at(bubbles, behind));
    const Surroundings around = {bubbles, REST, (behind - REST) / squeeze};
    const double flux = sqrt(around.flux_squared);
    Shock shock = {flux / density_of(bubbles), {0, length / POINTS, POINTS, calloc(POINTS, sizeof(double))}};
    Bubble bubble = {.radius = radius * (1 - 1e-6)};
    for (int i = 0; i < POINTS; i++) {
        shock.pressure.value[i] = pressure_around(&around, bubble.radius);
        double gap = (i + 1) * shock.pressure.spacing / flux - bubble.mass;
        for (int step = 0; step < 10; step++)
            bubble = advance_bubble(&around, bubble, gap / 10 / volume_of(bubbles, bubble.radius));
    }
    return shock;
}

/* Where a profile first reaches a pressure, searching from its first point or its last. */
static double crossing(const Profile *profile, double pressure, int direction) {
    int i = direction > 0 ? 1 : profile->count - 2;
    while (i > 0 && i < profile->count - 1 && profile->value[i] < pressure) i += direction;
    double before = x_of(profile, i - direction), after = x_of(profile, i);
    for (int round = 0; round < 30; round++)
        *(value_at(profile, (before + after) / 2) < pressure ? &before : &after) = (before + after) / 2;
    return after;
}

/* Returns the overshoot, over the rise. */
static double expect_steady_shock(UndSetup setup, double behind, double tolerance) {
    const double length = setup.grid.axis[0].max, half = (REST + behind) / 2;
    Shock truth = steady_shock(&setup.bubbles, behind, 2 * length);
    setup.boundary[0][0] = (UndBoundary){UND_PRESSURE, .pressure.constant = behind};
    setup.end_time = 0.8 * length / truth.speed;
    UndSolver *solver = started(&setup, (UndOptions){0});
    advance_to(solver, 0.9 * setup.end_time);
    Profile earlier = profile_along(solver, &setup, UND_MIXTURE_PRESSURE, 0);
    advance_to(solver, setup.end_time);
    Profile pressure = profile_along(solver, &setup, UND_MIXTURE_PRESSURE, 0);
    double front = crossing(&pressure, half, -1), true_front = crossing(&truth.pressure, half, 1), error = 0;
    expect_near((front - crossing(&earlier, half, -1)) / (0.1 * setup.end_time) / truth.speed, 1, 0.002, "speed");
    for (int i = 0; i < pressure.count; i++) {
        double distance = true_front + front - x_of(&pressure, i);
        error = fmax(error,
                     fabs(pressure.value[i] - (distance > 0.01 * length ? value_at(&truth.pressure, distance) : REST)));
    }
    expect_small(error / (behind - REST), tolerance, "error in the profile, over the rise");
    UndError warning;
    cr_expect_not(und_warning(solver, 0, &warning), "%s", warning.message);
    double overshoot = (largest_departure(&pressure, REST) - (behind - REST)) / (behind - REST);
    free_profile(&earlier);
    free_profile(&pressure);
    free_profile(&truth.pressure);
    und_destroy(solver);
    return overshoot;
}

Test(real_bubbles, a_weakly_damped_shock_has_the_steady_oscillating_profile) {
    UndSetup setup = real_liquid(UND_HIGH_ORDER, 0.01, 400, 1e-5, 0.015, 0.073);
    setup.lambda = 400 * BUBBLY_SOUND * BUBBLY_SOUND;
    cr_expect_gt(expect_steady_shock(setup, 2 * REST, 0.01), 0.2);
}

Test(real_bubbles, a_strongly_damped_shock_has_the_steady_monotone_profile) {
    for (UndMethod method = UND_HIGH_ORDER; method <= UND_IMEX; method++) {
        UndSetup setup = real_liquid(method, 4, method == UND_IMEX ? 800 : 300, 1e-3, 15, 0);
        setup.lambda = 100 * BUBBLY_SOUND * BUBBLY_SOUND;
        expect_small(expect_steady_shock(setup, 2 * REST, 0.01), 1e-3, "overshoot");
    }
}

/* ---- Without damping ---- */

static double varied_radius(double x, double y, double z) {
    return (void)y, (void)z, fabs(x - 5e-4) < 2e-4 ? 2e-6 : 1e-5;
}

Test(real_bubbles, mixed_sizes_rest_under_surface_tension_at_any_pressure) {
    UndSetup setup = real_liquid(UND_HIGH_ORDER, 1e-3, 64, 0, 0, 0.073);
    setup.bubbles.bubble_radius = field_of(varied_radius);
    setup.initial.level.constant = 3 * REST;
    UndSolver *solver = started(&setup, (UndOptions){0});
    Profile radius = whole_field(solver, &setup, UND_RADIUS);
    setup.bubbles.bubble_radius.constant = 2e-6;
    expect_near(radius.value[32] / radius_at(&setup.bubbles, 3 * REST), 1, 1e-10, "radius");
    advance_to(solver, 5e-6);
    Profile pressure = whole_field(solver, &setup, UND_MIXTURE_PRESSURE);
    expect_small(largest_departure(&pressure, 3 * REST) / REST, 1e-6, "pressure disturbance");
    free_profile(&radius);
    free_profile(&pressure);
    und_destroy(solver);
}

Test(real_bubbles, a_solitary_wave_keeps_its_shape_and_energy_under_surface_tension) {
    static const UndSoliton WAVE = {.x = 5e-4, .amplitude = 8e4};
    UndSetup setup = real_liquid(UND_HIGH_ORDER, 1e-3, 200, 2e-6, 0, 0.073);
    make_periodic(&setup);
    setup.initial.solitons = &WAVE;
    setup.initial.soliton_count = 1;
    setup.lambda = 1000 * BUBBLY_SOUND * BUBBLY_SOUND;
    UndSolver *solver = started(&setup, (UndOptions){0});
    Profile first = whole_field(solver, &setup, UND_MIXTURE_PRESSURE);
    advance_to(solver, 1e-3 / und_soliton_speed(&setup, 0));
    Profile last = whole_field(solver, &setup, UND_MIXTURE_PRESSURE);
    expect_small(largest_difference(&first, &last) / WAVE.amplitude, 3e-3, "change in a lap");
    expect_small(und_totals(solver).energy_drift, 1e-3, "energy drift");
    free_profile(&first);
    free_profile(&last);
    und_destroy(solver);
}
