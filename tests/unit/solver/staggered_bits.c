/* The staggered method gives the same bits whatever the threads, restarts and instruction set. */
#include "tests/unit/solver/check.h"

#include <stdlib.h>
#include <string.h>

TestSuite(staggered_bits, .timeout = TIME_LIMIT);

enum { CASES = 4 };

static double town(double x, double y, double z) {
    return (void)z, (x + 0.4 * y) / 12 + (sin(2 * x) * sin(3 * y) > 0.6 ? 0.4 : 0);
}
static double surge(double x, double y, double z) { return (void)z, 0.5 * exp(-((x + 5) * (x + 5) + y * y / 9) / 8); }
static double roughness(double x, double y, double z) { return (void)z, 0.01 + 0.005 * sin(x * y); }

/* Water floods land that lies across several tiles, which differ with the threads. */
static UndSetup case_number(int index) {
    UndSetup setup = still_water(UND_STAGGERED, -12, 24, index == 3 ? 18500 : 283);
    extend_to(&setup, index == 3 ? 1 : 2);
    setup.grid.axis[1] = (UndAxis){-8, 8, 67};
    setup.water = (UndWater){
        GRAVITY,         field_of(town), field_of(roughness), .hydrostatic = index == 2, .dispersion_alpha = 1.159,
        .breaking = true};
    setup.initial.level = field_of(surge);
    setup.scheme.precision = index == 1 ? UND_DOUBLE : UND_SINGLE;
    setup.track_maxima = true;
    setup.end_time = index == 3 ? 0.01 : 1.5;
    if (index == 1) setup.boundary[0][0].kind = UND_OPEN;
    if (index == 2) setup.boundary[1][0].kind = setup.boundary[1][1].kind = UND_PERIODIC;
    if (index == 3) setup.boundary[0][0] = (UndBoundary){UND_SPONGE, .width = 4};
    return setup;
}

/* Every plane, one after another. */
static double *state_of(const UndSolver *solver, size_t *cells) {
    UndBox box = und_state_box(solver, 0, 1);
    *cells = box.count[0] * box.count[1];
    double *values = calloc(*cells * und_state_planes(solver), sizeof *values);
    for (int plane = 0; plane < und_state_planes(solver); plane++)
        und_read_state(solver, plane, &box, values + plane * *cells);
    return values;
}

static void expect_same_and_destroy(const UndSolver *truth, UndSolver *other, int index, const char *what) {
    size_t cells;
    double *first = state_of(truth, &cells), *second = state_of(other, &cells);
    cr_expect(und_progress(truth).steps == und_progress(other).steps &&
                  memcmp((char *)first, (char *)second, cells * und_state_planes(truth) * sizeof *first) == 0,
              "case %d differs with %s", index, what);
    free(first);
    free(second);
    und_destroy(other);
}

/* The restored run sweeps all its land afresh, so this also shows that passing over dry land changes nothing. */
static UndSolver *restarted(const UndSetup *setup, int64_t steps) {
    UndSolver *first = started(setup, (UndOptions){0}), *second = started(setup, (UndOptions){0});
    UndError error;
    cr_assert(und_advance(first, setup->end_time, steps, &error));
    size_t cells;
    double *values = state_of(first, &cells);
    UndBox box = und_state_box(second, 0, 1);
    for (int plane = 0; plane < und_state_planes(first); plane++)
        und_write_state(second, plane, &box, values + plane * cells);
    UndProgress progress = und_progress(first);
    while (und_progress(second).time < setup->end_time) {
        und_resume(second, &progress);
        cr_assert(und_advance(second, setup->end_time, 1, &error));
        progress = und_progress(second);
    }
    free(values);
    und_destroy(first);
    return second;
}

Test(staggered_bits, threads_restarts_and_instruction_sets_change_no_bit) {
    for (int index = 0; index < CASES; index++) {
        UndSetup setup = case_number(index);
        UndSolver *truth = finished(&setup, (UndOptions){0}), *threaded = finished(&setup, (UndOptions){.threads = 3});
        cr_expect_eq(und_threads_of(threaded), 3);
        expect_same_and_destroy(truth, threaded, index, "threads");
        expect_same_and_destroy(truth, restarted(&setup, und_progress(truth).steps / 3), index, "a restart");
        for (const char *const *isa = (const char *[]){"avx2", "generic", NULL}; *isa; isa++)
            if (und_isa_available(*isa) && strcmp(*isa, und_isa_of(truth)) != 0)
                expect_same_and_destroy(truth, finished(&setup, (UndOptions){.isa = *isa}), index, *isa);
        und_destroy(truth);
    }
}

static double cone(double x, double y, double z) { return (void)z, 0.3 - hypot(x, y) / 8; }
static double ring(double x, double y, double z) { return (void)z, 0.2 * exp(-pow(hypot(x, y) - 6, 2)); }

/* A wall is a mirror, and the two axes are alike. */
Test(staggered_bits, a_quarter_between_walls_is_a_quarter_of_the_whole) {
    Profile surface[2];
    for (int whole = 0; whole < 2; whole++) {
        UndSetup setup = still_water(UND_STAGGERED, whole ? -8 : 0, 8, whole ? 64 : 32);
        extend_to(&setup, 2);
        setup.water =
            (UndWater){GRAVITY, field_of(cone), {.constant = 0.01}, .dispersion_alpha = 1.159, .breaking = true};
        setup.initial.level = field_of(ring);
        setup.scheme.precision = UND_DOUBLE;
        setup.end_time = 4;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        surface[whole] = whole_field(solver, &setup, UND_SURFACE);
        und_destroy(solver);
    }
    double most = 0;
    for (int j = 0; j < 32; j++)
        for (int i = 0; i < 32; i++)
            most = fmax(most, fabs(surface[0].value[j * 32 + i] - surface[1].value[(31 - i) * 64 + 32 + j]));
    expect_small(most, 1e-9, "difference");
    free_profile(&surface[0]);
    free_profile(&surface[1]);
}
