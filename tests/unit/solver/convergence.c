/* Orders of accuracy, by self-convergence at fixed lambda; dispersion; and symmetries. */
#include "tests/unit/solver/check.h"

TestSuite(convergence, .timeout = TIME_LIMIT);

static UndOutput level_of(const UndSetup *setup) {
    return setup->model == UND_SGN ? UND_SURFACE : UND_MIXTURE_PRESSURE;
}

static Profile refined(UndSetup setup, int factor) {
    for (int axis = 0; axis < setup.grid.dims; axis++) setup.grid.axis[axis].cells *= factor;
    if (setup.scheme.method == UND_HIGH_ORDER) setup.scheme.cfl = 0.4 / factor; /* so that dt^4 falls as dx^8 */
    UndSolver *solver = finished(&setup, (UndOptions){0});
    Profile level = setup.grid.dims == 1 ? profile_along(solver, &setup, level_of(&setup), 0)
                                         : diagonal_profile(solver, &setup, level_of(&setup));
    expect_small(und_totals(solver).mass_drift, 1e-12, "mass drift");
    und_destroy(solver);
    return level;
}

static double observed_order(UndSetup setup) {
    Profile coarse = refined(setup, 1), middle = refined(setup, 2), fine = refined(setup, 4);
    double order = log2(rms_difference(&coarse, &middle) / rms_difference(&middle, &fine));
    free_profile(&coarse);
    free_profile(&middle);
    free_profile(&fine);
    return order;
}

static double hump(double x, double y, double z) { return (void)z, 1 + 0.1 * exp(-(x * x + y * y) / 9); }
static double shoal(double x, double y, double z) { return (void)z, 0.2 * exp(-(x * x + y * y) / 30); }

static UndSetup smooth_case(UndModel model, UndMethod method, int dims, int64_t cells) {
    if (model == UND_IKW) return bubbly_pulse_case(method, dims, cells);
    UndSetup setup = still_water(method, -20, 20, cells);
    extend_to(&setup, dims);
    setup.initial.level = field_of(hump);
    setup.lambda = 40;
    setup.end_time = 1.5;
    return setup;
}

Test(convergence, the_papers_schemes_have_their_orders) {
    for (UndModel model = UND_SGN; model <= UND_IKW; model++)
        for (UndFlux flux = UND_HLLC; flux <= UND_RUSANOV; flux++) {
            UndSetup first = smooth_case(model, UND_SPLITTING, 1, 1000), second = smooth_case(model, UND_IMEX, 1, 400);
            first.scheme.flux = second.scheme.flux = flux;
            expect_near(observed_order(first), 1, 0.1, "splitting");
            expect_near(observed_order(second), 2, 0.15, "imex");
        }
}

Test(convergence, imex_is_second_order_in_two_dimensions) {
    for (UndModel model = UND_SGN; model <= UND_IKW; model++)
        expect_between(observed_order(smooth_case(model, UND_IMEX, 2, 64)), 1.8, 3, "imex");
}

Test(convergence, high_order_is_at_least_sixth_order_in_space) {
    for (UndModel model = UND_SGN; model <= UND_IKW; model++)
        for (int dims = 1; dims <= 2; dims++)
            expect_between(observed_order(smooth_case(model, UND_HIGH_ORDER, dims, dims == 1 ? 80 : 48)), 6, 9,
                           "order");
}

Test(convergence, high_order_keeps_its_order_on_the_axis) {
    for (int n = 0; n < 3; n++) {
        UndSetup setup = smooth_case(n ? UND_IKW : UND_SGN, UND_HIGH_ORDER, 1, 40);
        setup.grid.axis[0].min = 0;
        setup.grid.geometry = n == 2 ? UND_RADIAL_3D : UND_RADIAL_2D;
        expect_between(observed_order(setup), 6, 9, "order");
    }
}

/* Cells wider than half the depth would soften lambda, and so change the equations with the grid. */
Test(convergence, high_order_keeps_its_order_over_a_bed) {
    UndSetup setup = smooth_case(UND_SGN, UND_HIGH_ORDER, 1, 100);
    setup.water.bed = field_of(shoal);
    setup.water.dispersion_alpha = 1.159;
    expect_between(observed_order(setup), 5.5, 9, "order");
}

Test(convergence, high_order_is_fourth_order_in_time) {
    UndSetup setup = smooth_case(UND_SGN, UND_HIGH_ORDER, 1, 200);
    Profile level[3];
    for (int n = 0; n < 3; n++) {
        setup.scheme.cfl = 0.8 / (1 << n);
        level[n] = final_profile(&setup, UND_SURFACE);
    }
    expect_near(log2(rms_difference(&level[0], &level[1]) / rms_difference(&level[1], &level[2])), 4, 0.3, "order");
    for (int n = 0; n < 3; n++) free_profile(&level[n]);
}

/* The soliton seen from a frame that moves it on by a tenth of the box. */
static double galilean_defect(UndMethod method, int cells) {
    UndSetup setup = soliton_case(method, cells);
    setup.lambda = 300;
    setup.end_time = 5;
    if (method == UND_HIGH_ORDER) setup.scheme.cfl = 20.0 / cells;
    Profile fixed = final_profile(&setup, UND_DEPTH);
    setup.initial.velocity[0].constant = -2;
    Profile moving = final_profile(&setup, UND_DEPTH);
    double most = 0;
    for (int i = 0; i < cells; i++) most = fmax(most, fabs(moving.value[i] - fixed.value[(i + cells / 10) % cells]));
    free_profile(&fixed);
    free_profile(&moving);
    return most;
}

Test(convergence, galilean_invariance_holds_to_the_order_of_each_scheme) {
    expect_between(log2(galilean_defect(UND_SPLITTING, 8000) / galilean_defect(UND_SPLITTING, 16000)), 0.8, 1.2,
                   "splitting");
    expect_between(log2(galilean_defect(UND_IMEX, 2000) / galilean_defect(UND_IMEX, 4000)), 1.8, 3, "imex");
    expect_between(log2(galilean_defect(UND_HIGH_ORDER, 200) / galilean_defect(UND_HIGH_ORDER, 400)), 6, 9,
                   "high-order");
}

static double wave_number;
static double ripple(double x, double y, double z) { return (void)y, (void)z, 1 + 1e-5 * cos(wave_number * x); }
static double bubbly_ripple(double x, double y, double z) { return 1e5 * ripple(x, y, z); }

/* Of a standing wave, from the time at which its density first passes through the mean. */
static double phase_speed(UndSetup setup, double expected) {
    double period = 2 * M_PI / (wave_number * expected), before = 0, step = period / 200;
    setup.grid.axis[0] = (UndAxis){0, 2 * M_PI / wave_number, 32};
    setup.initial.level = field_of(setup.model == UND_SGN ? ripple : bubbly_ripple);
    make_periodic(&setup);
    UndSolver *solver = started(&setup, (UndOptions){0});
    double speed = NAN;
    for (int n = 0; n < 100 && isnan(speed); n++) {
        advance_to(solver, n * step);
        Profile density = profile_along(solver, &setup, setup.model == UND_SGN ? UND_DEPTH : UND_DENSITY, 0);
        double now = density.value[0] - density.value[16];
        if (now < 0) speed = M_PI / 2 / (wave_number * step * (n - now / (now - before)));
        before = now;
        free_profile(&density);
    }
    und_destroy(solver);
    return speed;
}

Test(convergence, phase_speeds_follow_the_dispersion_relations) {
    const double length = BUBBLY_SOUND * 1e-3 / sqrt(3 * 1.4 * 1e5 / 1000); /* c0/omega_b */
    for (const double *k = (double[]){0.3, 1, 2, 0}; *k; k++) {
        UndSetup water = still_water(UND_HIGH_ORDER, 0, 1, 32), bubbles = bubbly_liquid(UND_HIGH_ORDER, 0, 1, 32);
        water.lambda = 1e4;
        bubbles.lambda = 400 * BUBBLY_SOUND * BUBBLY_SOUND;
        wave_number = *k;
        double speed = sqrt(GRAVITY / (1 + *k * *k / 3));
        expect_near(phase_speed(water, speed) / speed, 1, 0.005, "water");
        water.water.dispersion_alpha = 1.159;
        speed = sqrt(GRAVITY * (1 + 0.159 * *k * *k / 3) / (1 + 1.159 * *k * *k / 3));
        expect_near(phase_speed(water, speed) / speed, 1, 0.005, "water with alpha");
        wave_number = *k / length;
        speed = BUBBLY_SOUND / sqrt(1 + *k * *k);
        expect_near(phase_speed(bubbles, speed) / speed, 1, 0.005, "bubbles");
    }
}
