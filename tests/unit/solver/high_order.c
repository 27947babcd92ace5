/* The default scheme: right answers, survival, and its estimate of its own error. */
#include "tests/unit/solver/check.h"

TestSuite(high_order, .timeout = TIME_LIMIT);

Test(high_order, soliton_keeps_its_shape_and_energy) {
    UndSetup setup = soliton_case(UND_HIGH_ORDER, 320);
    setup.lambda = 1e5;
    UndSolver *solver = finished(&setup, (UndOptions){0});
    Profile depth = profile_along(solver, &setup, UND_DEPTH, 0);
    expect_small(soliton_error(&depth), 1e-4, "error over A");
    expect_small(und_totals(solver).energy_drift, 1e-4, "energy drift");
    expect_small(und_totals(solver).mass_drift, 1e-12, "mass drift");
    cr_expect_eq(und_progress(solver).fallback_cells, 0);
    free_profile(&depth);
    und_destroy(solver);
}

Test(high_order, smooth_dam_meets_the_spectral_solution) {
    UndSetup setup = smooth_dam_case(UND_HIGH_ORDER, 1500);
    Profile depth = final_profile(&setup, UND_DEPTH), truth = reference_profile("sgn-smooth-dam", 1);
    expect_small(rms_difference(&depth, &truth), 7e-3, "RMS error");
    free_profile(&depth);
    free_profile(&truth);
}

Test(high_order, radial_crest_meets_the_converged_one) {
    UndSetup setup = radial_case(UND_HIGH_ORDER, 600);
    Profile depth = final_profile(&setup, UND_DEPTH);
    expect_near(highest_point(&depth, 100, 300).height, 1.3073, 0.003, "crest");
    free_profile(&depth);
}

static double dam_height;
static double tall_dam(double x, double y, double z) { return (void)z, hypot(x, y) < 40 ? dam_height : 1; }

static void expect_survival(UndSetup setup) {
    setup.initial.level = field_of(tall_dam);
    UndSolver *solver = finished(&setup, (UndOptions){0});
    Profile depth = whole_field(solver, &setup, UND_DEPTH);
    cr_expect_geq(least_value(&depth), 0);
    expect_small(und_totals(solver).mass_drift, 1e-12, "mass drift");
    expect_between(und_totals(solver).energy_drift, -1, 1e-3, "energy drift");
    cr_expect(dam_height < 10 || und_progress(solver).fallback_cells > 0);
    free_profile(&depth);
    und_destroy(solver);
}

Test(high_order, survives_sharp_dams_and_their_focus) {
    for (const double *height = (double[]){1.8, 2.9, 10, 0}; (dam_height = *height); height++) {
        for (const int *cells = (int[]){10, 30, 100, 200, 400, 700, 0}; *cells; cells++) {
            UndSetup setup = radial_case(UND_HIGH_ORDER, *cells);
            expect_survival(setup);
            setup.grid.geometry = UND_CARTESIAN;
            expect_survival(setup);
        }
        UndSetup plane = circle_case(UND_HIGH_ORDER, 80);
        expect_survival(plane);
        plane.grid.axis[0] = plane.grid.axis[1] = (UndAxis){0, 60, 60};
        expect_survival(plane);
    }
}

/* Cells of 100 depths: the bore is a shock, with Stoker's plateau behind it. */
Test(high_order, wide_cells_give_the_shallow_water_bore_in_few_steps) {
    UndSetup setup = dam_case(UND_HIGH_ORDER, 400);
    setup.grid.axis[0] = (UndAxis){-20000, 20000, 400};
    setup.end_time = 3000;
    UndSolver *solver = finished(&setup, (UndOptions){0});
    Profile depth = profile_along(solver, &setup, UND_DEPTH, 0);
    expect_near(value_at(&depth, 2000), 1.369, 0.005, "plateau");
    expect_between(highest_cell(&depth, 0, 20000).height, 1.36, 1.369 + 0.1 * 0.369, "overshoot");
    cr_expect_lt(und_progress(solver).steps, 500);
    free_profile(&depth);
    und_destroy(solver);
}

static void expect_fair_estimate(UndSetup setup, UndOutput output, const Profile *truth) {
    UndSolver *solver = finished(&setup, (UndOptions){0});
    Profile level = profile_along(solver, &setup, output, 0);
    UndEstimate estimate;
    UndError error;
    cr_assert(und_estimate_error(solver, NULL, NULL, &estimate, &error), "%s", error.message);
    expect_between(estimate.total / rms_difference(&level, truth), 1.0 / 3, 3, "estimate over true error");
    free_profile(&level);
    und_destroy(solver);
}

Test(high_order, estimate_on_the_soliton) {
    UndSetup exact = soliton_case(UND_HIGH_ORDER, 2000);
    exact.end_time = 0; /* a lap later it is back, to 1e-6 of the box */
    Profile truth = final_profile(&exact, UND_SURFACE);
    expect_fair_estimate(soliton_case(UND_HIGH_ORDER, 150), UND_SURFACE, &truth);
    expect_fair_estimate(soliton_case(UND_HIGH_ORDER, 400), UND_SURFACE, &truth);
    expect_fair_estimate(soliton_case(UND_IMEX, 1000), UND_SURFACE, &truth);
    free_profile(&truth);
}

static void expect_fair_estimates(UndSetup (*make)(UndMethod, int64_t), const char *name, int column, int coarse,
                                  int fine) {
    Profile truth = reference_profile(name, column);
    UndOutput output = make(UND_HIGH_ORDER, fine).model == UND_SGN ? UND_SURFACE : UND_MIXTURE_PRESSURE;
    expect_fair_estimate(make(UND_HIGH_ORDER, coarse), output, &truth);
    expect_fair_estimate(make(UND_HIGH_ORDER, fine), output, &truth);
    free_profile(&truth);
}

Test(high_order, estimate_on_the_smooth_dam) { expect_fair_estimates(smooth_dam_case, "sgn-smooth-dam", 1, 700, 1500); }
Test(high_order, estimate_on_the_collision) { expect_fair_estimates(collision_case, "sgn-collision", 1, 400, 1000); }
Test(high_order, estimate_on_the_bubbly_soliton) {
    expect_fair_estimates(bubbly_soliton_case, "ikw-soliton", 3, 64, 160);
}
