/* Beds on which a scheme can easily go wrong, with the method that `auto` picks for them. */
#include "tests/unit/solver/check.h"

TestSuite(staggered_beds, .timeout = TIME_LIMIT);

#define FORMULA(name, value)                                                                                           \
    static double name(double x, double y, double z) { return (void)x, (void)y, (void)z, (value); }

static UndSetup basin(Formula *bed, Formula *surface, double min, double max, int64_t cells, double end) {
    UndSetup setup = still_water(UND_AUTO_METHOD, min, max, cells);
    setup.water.bed = field_of(bed);
    setup.initial.level = surface ? field_of(surface) : (UndField){0};
    setup.end_time = end;
    return setup;
}

/* Between frames the energy may swing by a thousandth, as leapfrog's does. */
static double energy_kept(UndSetup setup, const char *what) {
    UndSolver *solver = started(&setup, (UndOptions){0});
    cr_expect_eq(und_plan_of(solver)->method, UND_STAGGERED);
    for (int frame = 1; frame <= 20; frame++) {
        advance_to(solver, setup.end_time * frame / 20);
        expect_between(und_totals(solver).energy_drift, -1, 1e-3, what);
    }
    double kept = 1 + und_totals(solver).energy_drift;
    und_destroy(solver);
    return kept;
}

FORMULA(dredged, fabs(x - 200) < 20 ? -12 : -5)
FORMULA(low_hump, 0.01 * exp(-x * x / 1600))
FORMULA(steep_ripples, -1 + 0.34 * sin(1.91 * x) + 0.24 * sin(8.92 * x))
FORMULA(tall_hump, 0.3 * exp(-x * x / 2.25))
FORMULA(coarse_ripples, -1 + 0.44 * sin(2.03 * x) + 0.08 * sin(7.72 * x))
FORMULA(tiny_hump, 1e-4 * exp(-x * x / 2.25))
FORMULA(dunes, -10 + 3 * sin(x / 2))
FORMULA(reef, -10 + 4 * exp(-x * x / 9))
FORMULA(wide_hump, 0.5 * exp(-(x + 30) * (x + 30) / 100))

Test(staggered_beds, closed_basins_gain_no_energy) {
    expect_between(energy_kept(basin(dredged, low_hump, 0, 400, 40, 3600), "dredged channel"), 0.95, 1, "kept");
    energy_kept(basin(steep_ripples, tall_hump, 0, 6, 48, 60), "steep ripples");
    energy_kept(basin(coarse_ripples, tiny_hump, 0, 24, 24, 600), "coarse ripples");
    expect_between(energy_kept(basin(dunes, wide_hump, -60, 60, 120, 120), "dunes"), 0.9, 1, "kept");
    expect_between(energy_kept(basin(reef, wide_hump, -60, 60, 120, 120), "reef"), 0.9, 1, "kept");
}

FORMULA(ripple, -1 + 0.2 * cos(2 * M_PI * x / 3 + 0.3))
FORMULA(rocks, -0.4 + sin(12.9 * x * x + 7.7 * y * y) + (sin(3 * x + y) > 0.7 ? -3 : 0))

static void expect_stillness(UndSetup setup) {
    setup.initial.level.constant = 0.1;
    UndSolver *solver = started(&setup, (UndOptions){0});
    Profile before = whole_field(solver, &setup, UND_SURFACE);
    UndError error;
    cr_assert(und_advance(solver, INFINITY, 100000, &error), "%s", error.message);
    cr_expect_eq(und_progress(solver).steps, 100000);
    Profile after = whole_field(solver, &setup, UND_SURFACE), velocity = whole_field(solver, &setup, UND_U);
    expect_small(largest_difference(&after, &before), 1e-14, "change of surface");
    expect_small(largest_departure(&velocity, 0), 1e-14, "velocity");
    cr_expect(isnan(und_progress(solver).run_up));
    free_profile(&before);
    free_profile(&after);
    free_profile(&velocity);
    und_destroy(solver);
}

Test(staggered_beds, still_water_stays_still_for_1e5_steps) {
    UndSetup setup = basin(ripple, NULL, 0, 9, 9, 600);
    make_periodic(&setup);
    expect_stillness(setup);
    setup = basin(rocks, NULL, 0, 9, 30, 600);
    setup.water.dispersion_alpha = 1.159;
    setup.grid.geometry = UND_RADIAL_2D;
    setup.boundary[0][1].kind = UND_OPEN;
    setup.scheme.precision = UND_DOUBLE;
    expect_stillness(setup);
    setup = basin(rocks, NULL, 0, 3, 8, 600);
    setup.water.dispersion_alpha = 1.159;
    extend_to(&setup, 2);
    expect_stillness(setup);
}

/* A fault that grows from nothing would not show in water that is still to the last bit. */
Test(staggered_beds, a_breath_on_a_rough_bed_dies_away) {
    UndSetup setup = basin(rocks, tiny_hump, 0, 9, 30, 2000);
    setup.water.dispersion_alpha = 1.159;
    setup.scheme.precision = UND_DOUBLE;
    UndSolver *solver = finished(&setup, (UndOptions){0});
    cr_expect_gt(und_progress(solver).steps, 100000);
    expect_between(und_totals(solver).energy_gain, -1.001, 0.001, "gain of energy");
    und_destroy(solver);
}

FORMULA(shelf, x < 0 ? -1 : -0.2)
FORMULA(long_wave, 0.001 * exp(-(x + 60) * (x + 60) / 225))
FORMULA(long_wave_flow, sqrt(GRAVITY) * long_wave(x, y, z))

/* Lamb: with r = sqrt(h2/h1), (1 - r)/(1 + r) comes back and 2/(1 + r) goes on. Dispersion lowers both by a little. */
Test(staggered_beds, a_step_reflects_and_transmits_as_lamb_found) {
    for (int hydrostatic = 0; hydrostatic < 2; hydrostatic++) {
        UndSetup setup = basin(shelf, long_wave, -150, 150, 1200, 40);
        setup.water.hydrostatic = hydrostatic;
        setup.initial.velocity[0] = field_of(long_wave_flow);
        Profile surface = final_profile(&setup, UND_SURFACE);
        double ratio = sqrt(0.2);
        expect_near(highest_cell(&surface, -150, -5).height / 0.001, (1 - ratio) / (1 + ratio), 0.004, "reflected");
        expect_near(highest_cell(&surface, 5, 150).height / 0.001, 2 / (1 + ratio), 0.014, "transmitted");
        expect_between(energy_kept(setup, "step"), 0.99, 1.001, "kept");
        free_profile(&surface);
    }
}

FORMULA(cliff, x < 8 ? 2 - 0.2 * x : -3)
FORMULA(sheet, x < 4 ? 2.02 - 0.2 * x : 0)

Test(staggered_beds, a_sheet_drains_over_a_cliff_no_faster_than_it_can_fall) {
    for (int cells = 16; cells <= 256; cells *= 4) {
        UndSetup setup = basin(cliff, sheet, 0, 16, cells, 30);
        setup.track_maxima = true;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        Profile speed = whole_field(solver, &setup, UND_MAX_SPEED), depth = whole_field(solver, &setup, UND_DEPTH);
        double fastest = 0;
        for (int i = 0; i < cells; i++) fastest = fmax(fastest, speed.value[i]);
        expect_between(fastest, 4, sqrt(2 * GRAVITY * 2.02), "top speed");
        expect_small(highest_cell(&depth, 0, 7.9).height, 2 * und_plan_of(solver)->dry_depth, "left on the slope");
        cr_expect_leq(und_totals(solver).energy_drift, 0);
        free_profile(&speed);
        free_profile(&depth);
        und_destroy(solver);
    }
}

FORMULA(quay, x < 0 ? -10 : 5)

static void note_extremes(void *context, double time, const double *values) {
    double *range = context;
    if (time > 120) range[0] = fmin(range[0], values[0]), range[1] = fmax(range[1], values[0]);
}

Test(staggered_beds, a_quay_doubles_the_height) {
    for (int cells = 55; cells <= 220; cells *= 2) {
        UndSetup setup = basin(quay, NULL, -200, 20, cells, 160);
        setup.boundary[0][0] = (UndBoundary){UND_WAVES, .waves = {.height = 0.1, .period = 8, .ramp = 16}};
        setup.gauges = &(UndPoint){.x = -0.51};
        setup.gauge_count = 1;
        double range[2] = {0};
        und_destroy(finished(&setup, (UndOptions){.on_gauges = note_extremes, .context = range}));
        expect_near((range[1] - range[0]) / 0.1, 2, 0.06, "height at the quay");
    }
}

FORMULA(level_bed, -1)
FORMULA(hole, fabs(x - 150) < 3 ? -100 : -1)

/* Without dispersion the steps are those that the hole's long waves need. */
Test(staggered_beds, a_deep_hole_costs_only_its_own_long_waves) {
    double steps[3];
    for (int n = 0; n < 3; n++) {
        UndSetup setup = basin(n ? hole : level_bed, low_hump, 0, 200, 400, 60);
        setup.water.hydrostatic = n == 2;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        steps[n] = (double)und_progress(solver).steps;
        cr_expect_leq(und_totals(solver).energy_drift, 1e-3);
        und_destroy(solver);
    }
    expect_between(steps[1] / steps[2], 1, 1.12, "steps over those of long waves");
    expect_between(steps[1] / steps[0], 1, 5, "steps over those with no hole");
}
