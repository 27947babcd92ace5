/* Bad set-ups and runs that break down. */
#include "tests/unit/solver/check.h"

#include <string.h>

TestSuite(faults, .timeout = TIME_LIMIT);

static void expect_refusal(UndSetup setup, UndSubject subject, const char *words) {
    UndError error = {0};
    UndSolver *solver = und_create(&setup, NULL, &error);
    cr_expect(!solver && error.status == UND_BAD_SETUP && error.subject == subject && strstr(error.message, words),
              "expected \"%s\", got \"%s\"", words, error.message);
    und_destroy(solver);
}

static double pole(double x, double y, double z) { return (void)z, x == 0.5 && y == 0.5 ? NAN : 1; }
static double rock(double x, double y, double z) { return (void)z, x == 0.5 && y == 0.5 ? -1 : 1; }

/* A grid too large for the plan's lattice to include the cell at (0.5, 0.5). */
static UndSetup with_one_odd_cell(Formula *level) {
    UndSetup setup = still_water(UND_HIGH_ORDER, -1, 599, 600);
    extend_to(&setup, 2);
    setup.initial.level = field_of(level);
    return setup;
}

Test(faults, a_bad_value_is_found_in_any_cell) {
    expect_refusal(with_one_odd_cell(pole), UND_ABOUT_LEVEL, "x = 0.5, y = 0.5");
}

Test(faults, a_single_dry_cell_brings_in_the_shore) {
    UndSetup setup = with_one_odd_cell(rock);
    UndSolver *solver = started(&setup, (UndOptions){0});
    cr_expect(und_plan_of(solver)->has_shore);
    und_destroy(solver);
}

Test(faults, impossible_water_is_refused) {
    UndSetup sound = soliton_case(UND_SPLITTING, 100), setup = sound;
    setup.initial.level.constant = -1;
    expect_refusal(setup, UND_ABOUT_LEVEL, "no water");
    setup = sound, setup.water.breaking = true;
    expect_refusal(setup, UND_ABOUT_SCHEME, "splitting");
    setup = sound, setup.water.dispersion_alpha = 0.9;
    expect_refusal(setup, UND_ABOUT_MODEL, "ill-posed");
    setup = sound, setup.boundary[0][1].kind = UND_WALL;
    expect_refusal(setup, UND_ABOUT_BOUNDARY, "periodic");
    setup = sound, setup.gauges = &(UndPoint){.x = 101}, setup.gauge_count = 1;
    expect_refusal(setup, UND_ABOUT_GAUGE, "outside");
    setup = dam_case(UND_IMEX, 100),
    setup.boundary[0][0] = (UndBoundary){UND_WAVES, .waves = {.height = 0.1, .period = 1}};
    expect_refusal(setup, UND_ABOUT_BOUNDARY, "too short");
}

Test(faults, impossible_mixtures_are_refused) {
    UndSetup sound = bubbly_liquid(UND_IMEX, 0, 1, 100), setup = sound;
    setup.bubbles.void_fraction.constant = 1;
    expect_refusal(setup, UND_ABOUT_VOID_FRACTION, "below 1");
    setup = sound, setup.bubbles.gamma = 1;
    expect_refusal(setup, UND_ABOUT_MODEL, "gamma");
    setup = sound, setup.initial.level.constant = 0;
    expect_refusal(setup, UND_ABOUT_LEVEL, "above 0");
}

Test(faults, a_breakdown_says_when_and_where) {
    for (UndMethod method = UND_HIGH_ORDER; method <= UND_SPLITTING; method++) {
        UndSetup setup = still_water(method, 0, 100, 100);
        UndSolver *solver = started(&setup, (UndOptions){0});
        advance_to(solver, 2);
        UndProgress progress = und_progress(solver);
        und_write_state(solver, 0, &(UndBox){{37}, {1, 1, 1}}, &(double){NAN});
        und_resume(solver, &progress);
        UndError error;
        cr_expect(!und_advance(solver, 3, INT64_MAX, &error) && error.status == UND_UNSTABLE);
        cr_expect(strstr(error.message, "t = 2 s") && strstr(error.message, "x = 37.5") && strstr(error.message, "Try"),
                  "%s", error.message);
        und_destroy(solver);
    }
}
