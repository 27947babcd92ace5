#include "tests/unit/solver/cases.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void sample_formula(void *context, const double *x, double y, double z, size_t count, double *values) {
    for (size_t i = 0; i < count; i++) values[i] = ((Formula *)context)(x[i], y, z);
}

UndField field_of(Formula *formula) { return (UndField){.sample = sample_formula, .context = (void *)formula}; }

UndSetup still_water(UndMethod method, double min, double max, int64_t cells) {
    return (UndSetup){.model = UND_SGN,
                      .water.gravity = GRAVITY,
                      .grid = {.dims = 1, .axis = {{min, max, cells}}},
                      .initial.level.constant = 1,
                      .scheme.method = method};
}

UndSetup bubbly_liquid(UndMethod method, double min, double max, int64_t cells) {
    UndSetup setup = still_water(method, min, max, cells);
    setup.model = UND_IKW;
    setup.bubbles = (UndBubbles){.liquid_density = 1000,
                                 .gas_density = 1.2,
                                 .gamma = 1.4,
                                 .bubble_radius.constant = 1e-3,
                                 .void_fraction.constant = 0.01,
                                 .rest_pressure.constant = 1e5};
    setup.initial.level.constant = 1e5;
    return setup;
}

void make_periodic(UndSetup *setup) {
    for (int edge = 0; edge < 6; edge++) setup->boundary[edge / 2][edge % 2].kind = UND_PERIODIC;
}

void extend_to(UndSetup *setup, int dims) {
    setup->grid.dims = dims;
    for (int axis = 1; axis < dims; axis++) {
        setup->grid.axis[axis] = setup->grid.axis[0];
        setup->boundary[axis][0] = setup->boundary[0][0];
        setup->boundary[axis][1] = setup->boundary[0][1];
    }
}

static UndSetup as_in_paper(UndSetup setup, double lambda, double end, UndFlux flux, double cfl) {
    setup.end_time = end;
    if (setup.scheme.method == UND_HIGH_ORDER) return setup;
    setup.lambda = lambda;
    setup.scheme.flux = flux;
    setup.scheme.cfl = cfl;
    return setup;
}

UndSetup soliton_case(UndMethod method, int64_t cells) {
    static const UndSoliton WAVE = {.x = 50, .amplitude = 0.2};
    UndSetup setup = as_in_paper(still_water(method, 0, 100, cells), 1200, 29.14573, UND_RUSANOV, 0.9);
    setup.initial.solitons = &WAVE;
    setup.initial.soliton_count = 1;
    make_periodic(&setup);
    return setup;
}

UndSetup collision_case(UndMethod method, int64_t cells) {
    static const UndSoliton WAVES[] = {{.x = 1500, .amplitude = 2}, {.x = 2500, .amplitude = 2, .direction = 180}};
    UndSetup setup = as_in_paper(still_water(method, 0, 4000, cells), 2400, 200, UND_RUSANOV, 0.9);
    setup.initial = (UndInitial){.level.constant = 10, .solitons = WAVES, .soliton_count = 2};
    make_periodic(&setup);
    return setup;
}

static double dam(double x, double y, double z) { return (void)y, (void)z, x <= 0 ? 1.8 : 1; }
static double smooth_dam(double x, double y, double z) { return (void)y, (void)z, 1 + 0.4 * (1 - tanh(x / 0.4)); }
static double circle(double x, double y, double z) { return (void)z, hypot(x, y) <= 40 ? 1.8 : 1; }
static double square(double x, double y, double z) { return (void)z, fabs(x) <= 40 && fabs(y) <= 40 ? 1.8 : 1; }

UndSetup dam_case(UndMethod method, int64_t cells) {
    UndSetup setup = as_in_paper(still_water(method, -300, 300, cells), 300, 47.434, UND_HLLC, 0.95);
    setup.initial.level = field_of(dam);
    return setup;
}

UndSetup smooth_dam_case(UndMethod method, int64_t cells) {
    UndSetup setup = dam_case(method, cells);
    setup.initial.level = field_of(smooth_dam);
    return setup;
}

UndSetup radial_case(UndMethod method, int64_t cells) {
    UndSetup setup = as_in_paper(still_water(method, 0, 300, cells), 75, 40, UND_HLLC, 0.5);
    setup.grid.geometry = UND_RADIAL_2D;
    setup.initial.level = field_of(circle);
    return setup;
}

UndSetup circle_case(UndMethod method, int64_t cells) {
    UndSetup setup = radial_case(method, cells);
    setup.grid = (UndGrid){.axis = {{-300, 300, cells}}};
    extend_to(&setup, 2);
    return setup;
}

UndSetup square_case(UndMethod method, int64_t cells) {
    UndSetup setup = circle_case(method, cells);
    setup.initial.level = field_of(square);
    return setup;
}

UndSetup bubbly_soliton_case(UndMethod method, int64_t cells) {
    static const UndSoliton WAVE = {.amplitude = 48658.65};
    UndSetup setup = bubbly_liquid(method, -0.25, 0.25, cells);
    setup.initial.solitons = &WAVE;
    setup.initial.soliton_count = 1;
    setup.end_time = 0.5 / BUBBLY_SOLITON_SPEED;
    make_periodic(&setup);
    return setup;
}

static double cone(double x, double y, double z) {
    return (void)z, fmin(0.3, fmax(0, (3.6 - hypot(x - 2, y)) / 4) - 0.32);
}

UndSetup island_case(UndMethod method, int64_t cells) {
    static const UndSoliton WAVE = {.x = -6, .amplitude = 0.06};
    UndSetup setup = still_water(method, -12, 12, cells);
    extend_to(&setup, 2);
    setup.water = (UndWater){GRAVITY, .bed = field_of(cone), .manning.constant = 0.01, .breaking = true};
    setup.initial = (UndInitial){.solitons = &WAVE, .soliton_count = 1};
    setup.end_time = 6;
    return setup;
}

static double pulse(double x, double y, double z) { return 1e5 + 2e4 * exp(-(x * x + y * y + z * z) / (0.02 * 0.02)); }

UndSetup bubbly_pulse_case(UndMethod method, int dims, int64_t cells) {
    UndSetup setup = bubbly_liquid(method, -0.12, 0.12, cells);
    extend_to(&setup, dims);
    setup.initial.level = field_of(pulse);
    setup.lambda = 4 * BUBBLY_SOUND * BUBBLY_SOUND;
    setup.end_time = 2.5e-4;
    return setup;
}

static void give_up(const UndError *error) {
    fprintf(stderr, "%s\n", error->message);
    abort();
}

UndSolver *started(const UndSetup *setup, UndOptions options) {
    UndError error;
    UndSolver *solver = und_create(setup, &options, &error);
    if (!solver) give_up(&error);
    return solver;
}

void advance_to(UndSolver *solver, double time) {
    UndError error;
    if (!und_advance(solver, time, INT64_MAX, &error)) give_up(&error);
}

UndSolver *finished(const UndSetup *setup, UndOptions options) {
    UndSolver *solver = started(setup, options);
    advance_to(solver, setup->end_time);
    return solver;
}
