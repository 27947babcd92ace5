/* The collocated methods on rough and steep beds, in closed basins, where the energy must not grow. */
#include "tests/unit/solver/check.h"

TestSuite(rough_beds, .timeout = TIME_LIMIT);

#define FORMULA(name, value)                                                                                           \
    static double name(double x, double y, double z) { return (void)x, (void)y, (void)z, (value); }

FORMULA(ripple, -1 + 0.2 * cos(2 * M_PI * x / 3 + 0.3))
FORMULA(raised, 0.1)
FORMULA(channel, fabs(x - 200) < 20 ? -12 : -5)
FORMULA(wide_hump, 0.01 * exp(-x * x / 1600))
FORMULA(jagged, -1 + 0.34 * sin(1.91 * x) + 0.24 * sin(8.92 * x))
FORMULA(high_hump, 0.3 * exp(-x * x / 2.25))
FORMULA(rough, -1 + 0.44 * sin(2.03 * x) + 0.08 * sin(7.72 * x))
FORMULA(low_hump, 1e-4 * exp(-x * x / 2.25))
FORMULA(cliff, x < 8 ? 2 - 0.2 * x : -3)
FORMULA(sheet, x < 4 ? 2.02 - 0.2 * x : 0)
FORMULA(reef, -10 + 4 * exp(-(x - 60) * (x - 60) / 9))
FORMULA(swell, 0.5 * exp(-(x - 30) * (x - 30) / 100))
FORMULA(quay, x < 200 ? -10 : 5)
FORMULA(quay_along_x, y < 123 ? -10 : 5)
FORMULA(step, x < 150 ? -1 : -0.2)
FORMULA(dunes, -10 + 3 * sin(x / 2))
FORMULA(inland_cliff, x < 100 ? 0.05 * x - 4 : 20)

static UndSetup basin(UndMethod method, double length, int cells, Formula *bed, Formula *surface, double end) {
    UndSetup setup = still_water(method, 0, length, cells);
    setup.water.bed = field_of(bed);
    setup.initial.level = field_of(surface);
    setup.end_time = end;
    return setup;
}

static void expect_no_gain(UndSetup setup) {
    for (setup.scheme.method = UND_HIGH_ORDER; setup.scheme.method <= UND_IMEX; setup.scheme.method++) {
        UndSolver *solver = started(&setup, (UndOptions){0});
        for (int frame = 1; frame <= 20; frame++) {
            advance_to(solver, setup.end_time * frame / 20);
            expect_between(und_totals(solver).energy_drift, -1.001, 0, setup.scheme.method ? "imex" : "high-order");
        }
        und_destroy(solver);
    }
}

Test(rough_beds, still_water_over_a_ripple_stays_flat) {
    for (UndMethod method = UND_HIGH_ORDER; method <= UND_IMEX; method++) {
        UndSetup setup = basin(method, 9, 9, ripple, raised, 600);
        make_periodic(&setup);
        Profile surface = final_profile(&setup, UND_SURFACE);
        expect_small(largest_departure(&surface, 0.1), 1e-11, "change of the surface");
        free_profile(&surface);
    }
}

Test(rough_beds, dredged_channel) { expect_no_gain(basin(UND_IMEX, 400, 40, channel, wide_hump, 3600)); }
Test(rough_beds, lone_dispersive_cell) { expect_no_gain(basin(UND_IMEX, 6, 48, jagged, high_hump, 60)); }
Test(rough_beds, tiny_hump) { expect_no_gain(basin(UND_IMEX, 24, 24, rough, low_hump, 600)); }
Test(rough_beds, steep_dunes) { expect_no_gain(basin(UND_IMEX, 120, 120, dunes, swell, 120)); }
Test(rough_beds, steep_reef) { expect_no_gain(basin(UND_IMEX, 120, 120, reef, swell, 120)); }

Test(rough_beds, a_sheet_drains_off_a_cliff_no_faster_than_it_falls) {
    for (UndMethod method = UND_HIGH_ORDER; method <= UND_IMEX; method++) {
        UndSetup setup = basin(method, 16, 16, cliff, sheet, 30);
        setup.track_maxima = true;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        Profile depth = whole_field(solver, &setup, UND_DEPTH), speed = whole_field(solver, &setup, UND_MAX_SPEED);
        expect_small(highest_cell(&depth, 0, 8).height, 1e-3, "depth left on the slope");
        for (int i = 0; i < speed.count; i++) cr_expect(!(speed.value[i] > sqrt(2 * GRAVITY * 2.02)), "cell %d", i);
        expect_between(und_totals(solver).energy_drift, -1, 0, "energy drift");
        free_profile(&depth);
        free_profile(&speed);
        und_destroy(solver);
    }
}

static UndPlan plan_for(UndSetup setup) {
    UndPlan plan;
    UndError error;
    cr_assert(und_plan(&setup, &plan, &error), "%s", error.message);
    return plan;
}

Test(rough_beds, the_plan_finds_steps_quays_and_steep_slopes) {
    expect_near(plan_for(basin(UND_IMEX, 300, 1200, step, raised, 1)).unfit_slope, 3.2, 1e-9, "step");
    expect_near(plan_for(basin(UND_HIGH_ORDER, 120, 120, dunes, raised, 1)).unfit_slope, 1.5, 0.03, "dunes");
    expect_near(plan_for(basin(UND_HIGH_ORDER, 220, 22000, quay, raised, 1)).unfit_place.x, 200, 1e-9, "quay");
    UndSetup plane = basin(UND_HIGH_ORDER, 200, 2000, quay_along_x, raised, 1);
    extend_to(&plane, 2);
    expect_near(plan_for(plane).unfit_place.y, 123, 1e-9, "quay in 2-D");
    cr_expect_eq(plan_for(basin(UND_HIGH_ORDER, 24, 24, rough, raised, 1)).unfit_slope, 0);
    cr_expect_eq(plan_for(basin(UND_HIGH_ORDER, 200, 200, inland_cliff, raised, 1)).unfit_slope, 0);
}
