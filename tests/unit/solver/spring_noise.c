/* The spring's fast waves in a bubbly liquid: they stay out of the pressure, or the run warns of them. */
#include "tests/unit/solver/check.h"

#include <string.h>

TestSuite(spring_noise, .timeout = TIME_LIMIT);

static const double REST = 1e5, LENGTH = 5.80256e-3; /* c0/omega_b of bubbly_liquid */

typedef struct {
    double rise, start, duration;
} Step;

static double step_at(void *context, double time) {
    const Step *step = context;
    double share = time < step->start                     ? 0
                   : time >= step->start + step->duration ? 1
                                                          : (time - step->start) / step->duration;
    return REST + step->rise * pow(sin(M_PI_2 * share), 2);
}

static UndSetup shock_tube(int64_t cells, Step *step, double end) {
    UndSetup setup = bubbly_liquid(UND_HIGH_ORDER, 0, 0.3, cells);
    if (step) setup.boundary[0][0] = (UndBoundary){UND_PRESSURE, .pressure = {.at = step_at, .context = step}};
    setup.end_time = end;
    return setup;
}

typedef struct {
    double lowest, ahead; /* the pressure anywhere, and its departure from rest in the tube's last tenth */
    bool warns_of_noise, warns_of_tension;
} Outcome;

static Outcome outcome_of(const UndSetup *setup) {
    UndSolver *solver = started(setup, (UndOptions){0});
    Outcome outcome = {.lowest = INFINITY};
    for (int frame = 1; frame <= 50; frame++) {
        advance_to(solver, frame == 50 ? setup->end_time : setup->end_time * frame / 50);
        Profile pressure = whole_field(solver, setup, UND_MIXTURE_PRESSURE);
        outcome.lowest = fmin(outcome.lowest, least_value(&pressure));
        for (int i = pressure.count * 9 / 10; i < pressure.count; i++)
            outcome.ahead = fmax(outcome.ahead, fabs(pressure.value[i] - REST));
        free_profile(&pressure);
    }
    UndError warning;
    for (int index = 0; und_warning(solver, index, &warning); index++) {
        outcome.warns_of_noise |= strstr(warning.message, "carries numerical noise") != NULL;
        outcome.warns_of_tension |= strstr(warning.message, "cavitate") != NULL;
    }
    und_destroy(solver);
    return outcome;
}

static double jump(double x, double y, double z) { return (void)y, (void)z, x < 0.1 ? 2 * REST : REST; }

Test(spring_noise, a_jump_sends_nothing_ahead_of_its_shock) {
    for (int n = 0; n < 3; n++) {
        Step step = {REST, n == 2 ? 2e-4 : 0, 0};
        UndSetup setup = shock_tube(150, n ? &step : NULL, 5e-4);
        if (n == 0) setup.initial.level = field_of(jump);
        setup.bubbles.spring_damping = n == 2;
        Outcome outcome = outcome_of(&setup);
        expect_small(outcome.ahead / REST, 0.01, "pressure ahead, over the jump");
        cr_expect_not(outcome.warns_of_noise);
    }
}

Test(spring_noise, fast_waves_that_remain_are_warned_of) {
    UndSetup setup = shock_tube(150, &(Step){REST, 2e-4, 0}, 5e-4);
    Outcome outcome = outcome_of(&setup);
    cr_expect_gt(outcome.ahead, 0.05 * REST);
    cr_expect(outcome.warns_of_noise);
}

Test(spring_noise, a_tenfold_step_keeps_a_positive_pressure_or_warns) {
    Step step = {9 * REST, 0, 2e-4};
    UndSetup setup = shock_tube(200, &step, 6e-4);
    setup.bubbles.spring_damping = true;
    Outcome outcome = outcome_of(&setup);
    cr_expect_gt(outcome.lowest, 0.5 * REST);
    cr_expect_not(outcome.warns_of_tension);
    setup.bubbles.spring_damping = false;
    setup.lambda = 1e7;
    outcome = outcome_of(&setup);
    cr_expect(outcome.lowest < 0 && outcome.warns_of_tension && outcome.warns_of_noise);
}

/* The first cells take their energy by the scheme's diffusion, which the account cannot see. */
Test(spring_noise, a_sudden_drive_is_not_taken_for_a_gain_of_energy) {
    for (int n = 0; n < 3; n++) {
        UndSetup setup = bubbly_liquid(n == 2 ? UND_SPLITTING : UND_HIGH_ORDER, 0, n == 2 ? 0.1 : 10, 100);
        setup.boundary[0][0] = (UndBoundary){UND_PRESSURE, .pressure.constant = (n ? 2 : 10) * REST};
        setup.end_time = setup.grid.axis[0].max / 500;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        UndError warning;
        for (int index = 0; und_warning(solver, index, &warning); index++)
            cr_expect_null(strstr(warning.message, "energy"), "%s", warning.message);
        und_destroy(solver);
    }
}

static double corner_pressure(UndSolver *solver, double time) {
    double pressure;
    advance_to(solver, time);
    und_read(solver, UND_MIXTURE_PRESSURE, &(UndBox){.count = {1, 1, 1}}, &pressure);
    return pressure;
}

static int ripple_dims;
static double ripple(double x, double y, double z) {
    return REST + cos(x / LENGTH) * (ripple_dims > 1 ? cos(y / LENGTH) : 1) * (ripple_dims > 2 ? cos(z / LENGTH) : 1);
}

/* Small waves have the mixture's pressure at 1/(1 + k^2 l^2) of the gas's. */
Test(spring_noise, a_run_starts_with_the_true_pressure) {
    for (ripple_dims = 1; ripple_dims <= 3; ripple_dims++) {
        UndSetup setup = bubbly_liquid(UND_HIGH_ORDER, 0, 2 * M_PI * LENGTH, 16);
        if (ripple_dims == 2) make_periodic(&setup);
        extend_to(&setup, ripple_dims);
        setup.initial.level = field_of(ripple);
        UndSolver *solver = started(&setup, (UndOptions){0});
        double given = pow(cos(M_PI / 16), ripple_dims);
        expect_near(corner_pressure(solver, 0) - REST, given, 1e-4, "pressure as given");
        expect_near(corner_pressure(solver, 1e-12) - REST, given / (1 + ripple_dims), 1e-4, "pressure once let go");
        und_destroy(solver);
    }
}

static double vortex_u(double x, double y, double z) { return (void)z, sin(x / LENGTH) * cos(y / LENGTH); }
static double vortex_v(double x, double y, double z) { return (void)z, -cos(x / LENGTH) * sin(y / LENGTH); }
static double vortex_pressure(double x, double y, double z) {
    return (void)z, REST + 990.012 / 4 * (cos(2 * x / LENGTH) + cos(2 * y / LENGTH));
}

/* Taylor and Green's vortices are in balance, so their bubbles need not accelerate. */
Test(spring_noise, a_vortex_starts_with_the_pressure_that_holds_it) {
    UndSetup setup = bubbly_liquid(UND_HIGH_ORDER, 0, M_PI * LENGTH, 16);
    extend_to(&setup, 2);
    setup.initial =
        (UndInitial){.level = field_of(vortex_pressure), .velocity = {field_of(vortex_u), field_of(vortex_v)}};
    UndSolver *solver = started(&setup, (UndOptions){0});
    double first = M_PI * LENGTH / 32;
    expect_near(corner_pressure(solver, 1e-12), vortex_pressure(first, first, 0), 0.1, "pressure");
    und_destroy(solver);
}
