/* Maps of waves and currents, gauges' channels and dry land, against theory and with every method. */
#include "tests/unit/solver/check.h"

#include <stdlib.h>

TestSuite(answers, .timeout = TIME_LIMIT);

static const UndMethod METHODS[] = {UND_STAGGERED, UND_HIGH_ORDER, UND_IMEX};
enum { METHOD_COUNT = sizeof METHODS / sizeof *METHODS };

/* A small standing wave in 1 m of water, surface = 1 + A cos(k x) cos(w t). */
#define AMPLITUDE 1e-3
#define WAVE_NUMBER (2 * M_PI / 20)
#define FREQUENCY (WAVE_NUMBER * sqrt(GRAVITY / (1 + WAVE_NUMBER * WAVE_NUMBER / 3)))
#define PERIOD (2 * M_PI / FREQUENCY)
#define SPEED (AMPLITUDE * FREQUENCY / WAVE_NUMBER)

static double standing_wave(double x, double y, double z) {
    return (void)y, (void)z, 1 + AMPLITUDE * cos(WAVE_NUMBER * x);
}

static UndSetup seiche(UndMethod method, int64_t cells, double periods) {
    UndSetup setup = still_water(method, 0, 20, cells);
    setup.initial.level = field_of(standing_wave);
    setup.end_time = periods * PERIOD;
    return setup;
}

static void expect_map(const UndSolver *solver, const UndSetup *setup, UndOutput output, Formula *truth,
                       double tolerance) {
    Profile map = whole_field(solver, setup, output);
    const UndAxis *x = &setup->grid.axis[0], *y = &setup->grid.axis[1];
    double worst = 0;
    for (int n = 0; n < map.count; n++) {
        int64_t i = n % x->cells, j = n / x->cells;
        double at_y = j || setup->grid.dims > 1 ? y->min + ((double)j + 0.5) * (y->max - y->min) / (double)y->cells : 0;
        double error = map.value[n] - truth(x->min + ((double)i + 0.5) * (x->max - x->min) / (double)x->cells, at_y, 0);
        if (!(fabs(error) <= worst) && !isnan(worst)) worst = fabs(error);
    }
    expect_small(worst, tolerance, und_output_info(output)->name);
    free_profile(&map);
}

static double standing_height(double x, double y, double z) { return sqrt(8) * fabs(standing_wave(x, y, z) - 1); }
static double one(double x, double y, double z) { return (void)x, (void)y, (void)z, 1; }
static double nil(double x, double y, double z) { return (void)x, (void)y, (void)z, 0; }
static double deepest(double x, double y, double z) { return 1 + fabs(standing_wave(x, y, z) - 1); }

Test(answers, maps_of_a_standing_wave) {
    for (int n = 0; n < METHOD_COUNT; n++) {
        UndSetup setup = seiche(METHODS[n], 200, 5.25);
        setup.track_means = setup.track_maxima = true;
        setup.average_from = 1.25 * PERIOD;
        UndSolver *solver = started(&setup, (UndOptions){0});
        advance_to(solver, PERIOD);
        double early;
        und_read(solver, UND_WAVE_HEIGHT, &(UndBox){.count = {1, 1, 1}}, &early);
        cr_expect(isnan(early));
        advance_to(solver, setup.end_time);
        expect_map(solver, &setup, UND_WAVE_HEIGHT, standing_height, 0.01 * sqrt(8) * AMPLITUDE);
        expect_map(solver, &setup, UND_MEAN_SURFACE, one, 0.005 * AMPLITUDE);
        expect_map(solver, &setup, UND_MEAN_U, nil, 0.005 * SPEED);
        expect_map(solver, &setup, UND_MAX_DEPTH, deepest, 0.01 * AMPLITUDE);
        und_destroy(solver);
    }
}

/* A steady shear flow along a diagonal. */
static double shear(double x, double y, double z) { return (void)z, 0.1 * sin(WAVE_NUMBER * (x - y)); }
static double its_vorticity(double x, double y, double z) {
    return (void)z, 0.2 * WAVE_NUMBER * cos(WAVE_NUMBER * (x - y));
}

Test(answers, mean_current_and_vorticity_of_a_shear_flow) {
    for (int n = 0; n < METHOD_COUNT; n++) {
        UndSetup setup = still_water(METHODS[n], 0, 20, 48);
        extend_to(&setup, 2);
        make_periodic(&setup);
        setup.initial.velocity[0] = setup.initial.velocity[1] = field_of(shear);
        setup.track_means = true;
        setup.end_time = 0.5;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        expect_map(solver, &setup, UND_MEAN_U, shear, 1e-3);
        expect_map(solver, &setup, UND_MEAN_V, shear, 1e-3);
        expect_map(solver, &setup, UND_VORTICITY, its_vorticity, 0.02 * its_vorticity(0, 0, 0));
        und_destroy(solver);
    }
}

static double slope(double x, double y, double z) { return (void)z, x / 8 + y / 40; }

Test(answers, a_shoreline_makes_no_vorticity) {
    UndSetup setup = still_water(UND_STAGGERED, 0, 20, 20);
    extend_to(&setup, 2);
    setup.water.bed = field_of(slope);
    setup.initial.velocity[0].constant = setup.initial.velocity[1].constant = 0.3;
    setup.scheme.method = UND_HIGH_ORDER; /* its cells begin with the velocity given, even beside land */
    UndSolver *solver = started(&setup, (UndOptions){0});
    expect_map(solver, &setup, UND_VORTICITY, nil, 1e-12);
    und_destroy(solver);
}

#define GAUGE_X 3.3

static void compare_reading(void *context, double time, const double *values) {
    double *worst = context, rise = AMPLITUDE * cos(WAVE_NUMBER * GAUGE_X) * cos(FREQUENCY * time);
    const double errors[] = {(values[0] - 1 - rise) / AMPLITUDE,
                             values[1] / SPEED - sin(WAVE_NUMBER * GAUGE_X) * sin(FREQUENCY * time),
                             (values[2] - 1 - rise) / AMPLITUDE};
    for (int n = 0; n < 3; n++)
        if (!(fabs(errors[n]) <= *worst) && !isnan(*worst)) *worst = fabs(errors[n]);
}

/* Half a step of the staggered method is 0.02 radians here. */
Test(answers, gauges_read_velocity_at_the_time_of_the_surface) {
    for (int n = 0; n < 2; n++) {
        UndSetup setup = seiche(METHODS[n], 40, 1);
        setup.gauges = &(UndPoint){.x = GAUGE_X};
        setup.channels = (UndGaugeChannel[]){{0, UND_GAUGE_U}, {0, UND_GAUGE_DEPTH}};
        setup.gauge_count = 1, setup.channel_count = 2;
        setup.lambda = 100;
        double worst = 0;
        UndSolver *solver = started(&setup, (UndOptions){.on_gauges = compare_reading, .context = &worst});
        for (int frame = 1; frame <= 7; frame++) advance_to(solver, setup.end_time * frame / 7);
        cr_expect_gt(und_progress(solver).gauge_samples, 50);
        expect_small(worst, 0.007, "error over amplitude");
        und_destroy(solver);
    }
}

Test(answers, a_channel_that_cannot_be_read_is_refused) {
    UndSetup setup = seiche(UND_STAGGERED, 40, 1);
    setup.gauges = &(UndPoint){.x = GAUGE_X};
    setup.gauge_count = setup.channel_count = 1;
    const UndGaugeChannel bad[] = {{1, UND_GAUGE_U}, {0, UND_GAUGE_V}};
    UndPlan plan;
    UndError error;
    for (setup.channels = bad; setup.channels < bad + 2; setup.channels++)
        cr_expect(!und_plan(&setup, &plan, &error) && error.subject == UND_ABOUT_GAUGE);
}

Test(answers, land_that_the_water_has_left_is_plainly_dry) {
    enum { DEPTH, SURFACE, BED, U, FLOOD, MEAN, MAPS };
    const UndOutput outputs[MAPS] = {UND_DEPTH, UND_SURFACE, UND_BED, UND_U, UND_MAX_DEPTH, UND_MEAN_SURFACE};
    for (int n = 0; n < METHOD_COUNT; n++) {
        UndSetup setup = still_water(METHODS[n], -20, 16, 360);
        setup.water.bed = field_of(slope);
        setup.water.manning.constant = 0.02;
        setup.water.breaking = setup.track_maxima = setup.track_means = true;
        setup.initial.solitons = &(UndSoliton){.x = -8, .amplitude = 0.2};
        setup.initial.soliton_count = 1;
        setup.end_time = 12;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        Profile maps[MAPS];
        for (int map = 0; map < MAPS; map++) maps[map] = whole_field(solver, &setup, outputs[map]);
        int drained = 0, never_wet = 0;
        for (int i = 0; i < maps[DEPTH].count; i++) {
            if (maps[DEPTH].value[i] > und_plan_of(solver)->dry_depth) continue;
            cr_expect(maps[DEPTH].value[i] == 0 && maps[U].value[i] == 0);
            cr_expect_eq(maps[SURFACE].value[i], maps[BED].value[i]);
            double flood = maps[FLOOD].value[i], mean_depth = maps[MEAN].value[i] - maps[BED].value[i];
            if (flood > 0.01) expect_between(mean_depth, 1e-5, flood, "mean depth");
            if (isnan(flood)) cr_expect(isnan(mean_depth));
            drained += flood > 0.01;
            never_wet += isnan(flood);
        }
        cr_expect(drained > 3 && never_wet > 3, "%d cells drained and %d stayed dry", drained, never_wet);
        for (int map = 0; map < MAPS; map++) free_profile(&maps[map]);
        und_destroy(solver);
    }
}
