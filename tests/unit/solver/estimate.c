/* The error estimate by a shore, against exact solutions and much finer runs. */
#include "tests/unit/solver/check.h"

TestSuite(estimate, .timeout = TIME_LIMIT);

static const UndMethod METHODS[] = {UND_STAGGERED, UND_HIGH_ORDER};
enum { METHOD_COUNT = sizeof METHODS / sizeof *METHODS };

static bool count_companion(void *context, const UndCompanion *companion) {
    *(int *)context = companion->index + 1;
    return true;
}

static double linear_at(const Profile *profile, double x) {
    double place = fmin(fmax((x - profile->first) / profile->spacing, 0), profile->count - 1.000001);
    int i = (int)place;
    return profile->value[i] + (place - i) * (profile->value[i + 1] - profile->value[i]);
}

/* The estimate over the RMS error of the cells that are wet, or should be. */
static double ratio_to(const UndSetup *setup, const Profile *true_depth, int *companions) {
    UndSolver *solver = finished(setup, (UndOptions){0});
    Profile depth = profile_along(solver, setup, UND_DEPTH, 0);
    double squares = 0, wet = 0;
    for (int i = 0; i < depth.count; i++) {
        double truth = linear_at(true_depth, x_of(&depth, i));
        squares += pow(depth.value[i] - truth, 2);
        wet += depth.value[i] > 0 || truth > 0;
    }
    UndEstimate estimate;
    UndError error;
    UndEstimateHooks hooks = {.before_steps = count_companion, .context = companions};
    cr_assert(und_estimate_error_with(solver, &hooks, &estimate, &error), "%s", error.message);
    cr_expect_eq(estimate.relaxation == 0, setup->water.hydrostatic);
    free_profile(&depth);
    und_destroy(solver);
    return estimate.total / sqrt(squares / wet);
}

static void expect_fair(UndSetup setup, const Profile *true_depth, const char *what) {
    for (setup.grid.axis[0].cells = 200; setup.grid.axis[0].cells <= 400; setup.grid.axis[0].cells *= 2) {
        int companions = 0;
        expect_between(ratio_to(&setup, true_depth, &companions), 0.5, 2, what);
        cr_expect_eq(companions, setup.water.hydrostatic ? 2 : 3, "%s", what);
    }
}

static Profile fine_depth(UndSetup setup, int64_t cells) {
    setup.grid.axis[0].cells = cells;
    setup.lambda = 1000;
    return final_profile(&setup, UND_DEPTH);
}

static double mild_beach(double x, double y, double z) { return (void)y, (void)z, fmax(-1, x / 19.85); }
static double steep_beach(double x, double y, double z) { return (void)y, (void)z, fmax(-1, x / 4); }

static UndSetup beach(Formula *bed, double min, double max, const UndSoliton *wave, double end_time) {
    UndSetup setup = still_water(UND_STAGGERED, min, max, 200);
    setup.water.bed = field_of(bed);
    setup.water.manning.constant = 0.01;
    setup.initial = (UndInitial){.solitons = wave, .soliton_count = 1};
    setup.end_time = end_time;
    return setup;
}

Test(estimate, of_run_up_and_run_down) {
    const UndSoliton wave = {.x = -18, .amplitude = 0.1};
    for (int down = 0; down < 2; down++) {
        UndSetup setup = beach(steep_beach, -40, 5, &wave, down ? 10 : 7.5);
        Profile truth = fine_depth(setup, 3200);
        for (size_t n = 0; n < METHOD_COUNT; n++) {
            setup.scheme.method = METHODS[n];
            expect_fair(setup, &truth, down ? "run-down" : "run-up");
        }
        free_profile(&truth);
    }
}

/* Each scheme has its own model of breaking, and so its own answer. */
Test(estimate, of_a_breaking_wave) {
    const UndSoliton wave = {.x = -28, .amplitude = 0.3};
    for (int end_time = 8; end_time <= 12; end_time += 4) {
        UndSetup setup = beach(mild_beach, -60, 20, &wave, end_time);
        setup.water.breaking = true;
        setup.water.dispersion_alpha = 1.159;
        for (size_t n = 0; n < METHOD_COUNT; n++) {
            setup.scheme.method = METHODS[n];
            Profile truth = fine_depth(setup, 1600);
            expect_fair(setup, &truth, "breaking");
            free_profile(&truth);
        }
    }
}

static double reservoir(double x, double y, double z) { return (void)y, (void)z, x < 0; }

static double ritter_at_6_seconds(double x, double y, double z) {
    return (void)y, (void)z, pow(fmin(fmax((2 - x / 6 / sqrt(GRAVITY)) / 3, 0), 1), 2);
}

Test(estimate, of_a_flood_without_dispersion) {
    UndSetup setup = still_water(UND_STAGGERED, -30, 50, 8000);
    setup.water.hydrostatic = true;
    setup.initial.level = field_of(ritter_at_6_seconds);
    Profile truth = final_profile(&setup, UND_DEPTH);
    setup.initial.level = field_of(reservoir);
    setup.end_time = 6;
    for (size_t n = 0; n < METHOD_COUNT; n++) {
        setup.scheme.method = METHODS[n];
        expect_fair(setup, &truth, "Ritter");
    }
    free_profile(&truth);
}

static double cliffs_and_creeks(double x, double y, double z) {
    return (void)z, 3 * sin(x * x / 20) * cos(y) + (x > 15 ? 2.5 : -1);
}

Test(estimate, of_still_water_is_nil_however_ragged_the_coast) {
    UndSetup setup = still_water(UND_STAGGERED, 0, 30, 50);
    extend_to(&setup, 2);
    setup.water.bed = field_of(cliffs_and_creeks);
    setup.end_time = 1;
    UndSolver *solver = finished(&setup, (UndOptions){0});
    UndEstimate estimate;
    UndError error;
    cr_assert(und_estimate_error(solver, NULL, NULL, &estimate, &error), "%s", error.message);
    expect_small(estimate.total, 1e-6, "estimate");
    und_destroy(solver);
}
