/* Bubbly liquids. */
#include "tests/unit/solver/check.h"

TestSuite(bubbles, .timeout = TIME_LIMIT);

Test(bubbles, solitary_wave_starts_as_the_reference) {
    UndSetup setup = bubbly_soliton_case(UND_HIGH_ORDER, 500);
    UndSolver *solver = started(&setup, (UndOptions){0});
    const UndOutput outputs[] = {UND_RADIUS, UND_U, UND_MIXTURE_PRESSURE};
    const double heights[] = {1e-4, 0.365, 48658.65};
    for (int n = 0; n < 3; n++) {
        Profile own = profile_along(solver, &setup, outputs[n], 0), truth = reference_profile("ikw-soliton", n + 1);
        expect_small(largest_difference(&own, &truth) / heights[n], 1e-5, und_output_info(outputs[n])->name);
        free_profile(&own);
        free_profile(&truth);
    }
    expect_near(und_soliton_speed(&setup, 0), BUBBLY_SOLITON_SPEED, 1e-4, "speed");
    und_destroy(solver);
}

Test(bubbles, solitary_wave_error_falls_as_one_over_lambda) {
    Profile truth = reference_profile("ikw-soliton", 1);
    for (int n = 0; n < 3; n++) {
        double ratio = n == 1 ? 400 : 40;
        UndSetup setup = n < 2 ? bubbly_soliton_case(UND_HIGH_ORDER, 250) : bubbly_soliton_case(UND_IMEX, 1500);
        setup.lambda = ratio * BUBBLY_SOUND * BUBBLY_SOUND;
        Profile radius = final_profile(&setup, UND_RADIUS);
        expect_near(largest_difference(&radius, &truth) / 1e-4 * ratio, 0.53, n < 2 ? 0.04 : 0.1,
                    "error times lambda/c0^2");
        free_profile(&radius);
    }
    free_profile(&truth);
}

static double spherical_error(UndMethod method, int cells, const Profile *truth) {
    UndSetup setup = bubbly_pulse_case(method, 3, cells);
    for (int axis = 0; axis < 3; axis++) setup.grid.axis[axis] = (UndAxis){0, 0.08, cells};
    UndSolver *solver = finished(&setup, (UndOptions){0});
    double most = 0;
    for (int i = 0; i < cells / 2; i++) {
        double pressure, r = sqrt(3) * (i + 0.5) * 0.08 / cells;
        und_read(solver, UND_MIXTURE_PRESSURE, &(UndBox){{i, i, i}, {1, 1, 1}}, &pressure);
        most = fmax(most, fabs(pressure - value_at(truth, r)));
    }
    und_destroy(solver);
    return most / 2e4;
}

Test(bubbles, spherical_pulse_converges_to_the_radial_run) {
    UndSetup radial = bubbly_pulse_case(UND_HIGH_ORDER, 1, 400);
    radial.grid = (UndGrid){1, UND_RADIAL_3D, {{0, 0.16, 400}}};
    Profile truth = final_profile(&radial, UND_MIXTURE_PRESSURE);
    expect_between(spherical_error(UND_IMEX, 16, &truth) / spherical_error(UND_IMEX, 32, &truth), 3, 9, "imex gain");
    expect_small(spherical_error(UND_HIGH_ORDER, 24, &truth), 1e-3, "high-order error");
    radial.scheme.method = UND_IMEX;
    Profile second_order = final_profile(&radial, UND_MIXTURE_PRESSURE);
    expect_small(largest_difference(&second_order, &truth) / 2e4, 1e-3, "radial imex");
    free_profile(&truth);
    free_profile(&second_order);
}

static int wave_axis;
static double plane_pulse(double x, double y, double z) {
    return 1e5 + 3e4 * exp(-pow((double[]){x, y, z}[wave_axis] / 0.02, 2));
}

Test(bubbles, plane_wave_is_the_same_along_every_axis) {
    for (UndMethod method = UND_HIGH_ORDER; method <= UND_SPLITTING; method++) {
        Profile along[3];
        for (wave_axis = 0; wave_axis < 3; wave_axis++) {
            UndSetup setup = bubbly_pulse_case(method, 3, 9);
            setup.grid.axis[wave_axis].cells = 70;
            setup.boundary[wave_axis][0].kind = UND_OPEN;
            setup.initial.level = field_of(plane_pulse);
            setup.end_time = 1e-3;
            UndSolver *solver = finished(&setup, (UndOptions){0});
            along[wave_axis] = profile_along(solver, &setup, UND_MIXTURE_PRESSURE, wave_axis);
            und_destroy(solver);
        }
        cr_expect_gt(largest_departure(&along[0], 1e5), 3e3);
        for (int axis = 2; axis >= 0; axis--) {
            expect_small(largest_difference(&along[axis], &along[0]), 1e-4, "difference in Pa");
            free_profile(&along[axis]);
        }
    }
}

static double screen_radius(double x, double y, double z) { return (void)z, hypot(x, y) < 0.04 ? 2e-3 : 5e-4; }
static double screen_fraction(double x, double y, double z) { return (void)z, hypot(x, y) < 0.04 ? 0.02 : 0.002; }
static double screen_pressure(double x, double y, double z) { return (void)z, hypot(x, y) < 0.04 ? 2e5 : 1e5; }

Test(bubbles, a_jump_in_the_mixture_makes_no_pressure_waves) {
    for (int n = 0; n < 12; n++) {
        UndSetup setup = bubbly_pulse_case(n % 3, n < 9 ? 1 : 2, n < 9 ? 120 : 32);
        make_periodic(&setup);
        setup.lambda = 0;
        setup.scheme.flux = n / 3 == 2 ? UND_RUSANOV : UND_HLLC;
        setup.bubbles.bubble_radius = field_of(screen_radius);
        setup.bubbles.void_fraction = field_of(screen_fraction);
        setup.bubbles.rest_pressure = field_of(screen_pressure);
        setup.initial = (UndInitial){.level.constant = 1e5, .velocity[0].constant = n < 3 ? 0 : 20};
        setup.end_time = 2e-3;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        Profile pressure = whole_field(solver, &setup, UND_MIXTURE_PRESSURE);
        Profile radius = profile_along(solver, &setup, UND_RADIUS, 0);
        expect_small(largest_departure(&pressure, 1e5) / 1e5, 1e-6, "pressure disturbance");
        if (n < 6) expect_near(value_at(&radius, n < 3 ? 0 : 0.04), 2e-3 * pow(2, 1 / 4.2), 2e-5, "carried radius");
        free_profile(&pressure);
        free_profile(&radius);
        und_destroy(solver);
    }
}

/* The momentum gained is the driver's impulse, and a weak shock has the speed of Rankine and Hugoniot. */
Test(bubbles, a_pressure_step_drives_a_shock) {
    for (int n = 0; n < 4; n++) {
        double driver = (double[]){1.3e5, 1.3e5, 1e6, 4e5}[n];
        UndSetup setup = bubbly_liquid(n % 2, 0, 0.5, n % 2 ? 600 : 250);
        setup.boundary[0][0] = (UndBoundary){UND_PRESSURE, .pressure.constant = driver};
        double squeeze = 0.01 * (1 - pow(1e5 / driver, 1 / 1.4)), speed = sqrt((driver - 1e5) / (990 * squeeze));
        setup.end_time = 0.35 / speed;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        Profile pressure = whole_field(solver, &setup, UND_MIXTURE_PRESSURE),
                velocity = whole_field(solver, &setup, UND_U);
        double excess = 0, momentum = 0;
        for (int i = 0; i < pressure.count; i++) {
            excess += (pressure.value[i] - 1e5) * 0.5 / pressure.count;
            momentum += 990 * velocity.value[i] * 0.5 / pressure.count;
        }
        expect_near(momentum / ((driver - 1e5) * setup.end_time), 1, 0.03, "momentum over impulse");
        if (n < 2) expect_near(excess / (driver - 1e5), 0.35, 0.02, "length shocked");
        free_profile(&pressure);
        free_profile(&velocity);
        und_destroy(solver);
    }
}

static double swell(double x, double y, double z) { return (void)y, (void)z, 3e5 + 2e5 * cos(M_PI * x / 20); }

/* Omega dt is about 15. The waves are so long that any lambda gives the same answer. */
Test(bubbles, the_source_step_converges_for_a_stiff_spring) {
    UndSetup setup = bubbly_liquid(UND_HIGH_ORDER, 0, 20, 200);
    setup.initial.level = field_of(swell);
    setup.end_time = 0.02;
    Profile truth = final_profile(&setup, UND_RADIUS);
    setup.scheme.method = UND_IMEX;
    setup.lambda = 1e3 * BUBBLY_SOUND * BUBBLY_SOUND;
    Profile radius = final_profile(&setup, UND_RADIUS);
    expect_small(largest_difference(&radius, &truth), 1e-6, "radius");
    free_profile(&radius);
    free_profile(&truth);
}
