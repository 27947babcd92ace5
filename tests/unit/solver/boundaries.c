/* Open boundaries, sponges, wave makers and gauges. */
#include "tests/unit/solver/check.h"

TestSuite(boundaries, .timeout = TIME_LIMIT);

enum { MOST_SAMPLES = 40000 };

typedef struct {
    int count;
    double time[MOST_SAMPLES], value[2][MOST_SAMPLES];
} History;

static History history;

static void keep_gauges(void *context, double time, const double *values) {
    (void)context;
    cr_assert_lt(history.count, MOST_SAMPLES);
    history.value[0][history.count] = values[0];
    history.value[1][history.count] = values[1];
    history.time[history.count++] = time;
}

static void record(UndSetup setup, double first, double second) {
    setup.gauges = (UndPoint[]){{.x = first}, {.x = second}};
    setup.gauge_count = 2;
    history.count = 0;
    und_destroy(finished(&setup, (UndOptions){.on_gauges = keep_gauges}));
}

Test(boundaries, gauges_follow_the_exact_soliton) {
    UndSetup setup = soliton_case(UND_HIGH_ORDER, 400);
    setup.end_time = 6;
    setup.gauge_interval = 0.1;
    record(setup, 57.31, 100);
    cr_expect_eq(history.count, 61);
    for (int n = 0; n < history.count; n++) {
        double distance = 57.31 - 50 - sqrt(1.2 * GRAVITY) * history.time[n];
        expect_near(history.time[n], 0.1 * n, 1e-12, "time");
        expect_near(history.value[0][n], 1 + 0.2 / pow(cosh(sqrt(0.125) * distance), 2), 5e-5, "surface");
    }
}

static double slope(double x, double y, double z) { return (void)y, (void)z, x / 10; }

Test(boundaries, a_gauge_on_dry_land_reads_nan) {
    UndSetup setup = still_water(UND_HIGH_ORDER, 0, 20, 40);
    setup.water.bed = field_of(slope);
    setup.end_time = 1;
    record(setup, 9.7, 15);
    expect_near(history.value[0][history.count - 1], 1, 1e-12, "beside the shoreline");
    cr_expect(isnan(history.value[1][history.count - 1]));
}

Test(boundaries, solitary_waves_leave_by_open_boundaries) {
    for (int n = 0; n < 4; n++) {
        UndSetup setup =
            n < 2 ? soliton_case(n % 2, n % 2 ? 2000 : 300) : bubbly_soliton_case(n % 2, n % 2 ? 1000 : 200);
        setup.boundary[0][0].kind = setup.boundary[0][1].kind = UND_OPEN;
        setup.end_time *= 0.8;
        Profile level = final_profile(&setup, n < 2 ? UND_SURFACE : UND_MIXTURE_PRESSURE);
        expect_small(n < 2 ? largest_departure(&level, 1) / 0.2 : largest_departure(&level, 1e5) / 48658, 0.05,
                     "reflection");
        free_profile(&level);
    }
}

static UndSetup flume(UndMethod method, UndWaves waves, double length, double sponge, int cells) {
    UndSetup setup = still_water(method, 0, length, cells);
    setup.lambda = 1000;
    setup.boundary[0][0] = (UndBoundary){UND_WAVES, .waves = waves};
    setup.boundary[0][1] = (UndBoundary){UND_SPONGE, .width = sponge};
    return setup;
}

/* Over a period, the least and greatest wave height between two places. */
static void envelope(UndSetup setup, double period, double from, double to, double range[2]) {
    UndSolver *solver = finished(&setup, (UndOptions){0});
    Profile power = whole_field(solver, &setup, UND_V);
    for (int n = 1; n <= 32; n++) {
        advance_to(solver, setup.end_time + period * n / 32);
        Profile surface = whole_field(solver, &setup, UND_SURFACE);
        for (int i = 0; i < surface.count; i++) power.value[i] += pow(surface.value[i] - 1, 2) / 32;
        free_profile(&surface);
    }
    range[0] = INFINITY, range[1] = 0;
    for (int i = (int)(from / power.spacing); i < to / power.spacing; i++) {
        range[0] = fmin(range[0], sqrt(8 * power.value[i]));
        range[1] = fmax(range[1], sqrt(8 * power.value[i]));
    }
    free_profile(&power);
    und_destroy(solver);
}

/* With a sponge one wavelength wide. */
Test(boundaries, regular_waves_have_their_height_and_a_sponge_takes_them) {
    for (UndMethod method = UND_HIGH_ORDER; method <= UND_IMEX; method++)
        for (const double *k = (double[]){0.3, 0.8, 1.4, 0}; *k; k++) {
            double length = 2 * M_PI / *k, period = length / sqrt(GRAVITY / (1 + *k * *k / 3)), range[2];
            UndSetup setup = flume(method, (UndWaves){.height = 0.002, .period = period, .ramp = 4 * period},
                                   3 * length, length, method == UND_IMEX ? 600 : 90);
            setup.end_time = 25 * period;
            envelope(setup, period, 0.5 * length, 1.8 * length, range);
            expect_near((range[0] + range[1]) / 2, 0.002, 0.03 * 0.002, "height");
            expect_small((range[1] - range[0]) / (range[1] + range[0]), 0.02, "reflection");
        }
}

/* A wall doubles the height; it would grow without end if the wave maker sent reflections back. */
Test(boundaries, a_wave_maker_lets_reflections_out) {
    double length = 2 * M_PI / 0.8, period = length / sqrt(GRAVITY / (1 + 0.64 / 3)), range[2];
    UndSetup setup =
        flume(UND_HIGH_ORDER, (UndWaves){.height = 0.002, .period = period, .ramp = 3 * period}, 2.25 * length, 0, 90);
    setup.boundary[0][1].kind = UND_WALL;
    setup.end_time = 30 * period;
    envelope(setup, period, 0.5 * length, 2.2 * length, range);
    expect_near(range[1], 0.004, 0.03 * 0.004, "height at the antinodes");
}

static double sea_height(uint64_t seed) {
    UndSetup setup = flume(UND_HIGH_ORDER, (UndWaves){UND_WAVES_JONSWAP, 0.02, 4, 3.3, seed, .ramp = 5}, 40, 25, 100);
    setup.lambda = 300;
    setup.end_time = 1200;
    setup.gauge_interval = 0.2;
    record(setup, 5, 10);
    double variance = 0;
    for (int n = 0; n < history.count; n++) variance += pow(history.value[0][n] - 1, 2) / history.count;
    return 4 * sqrt(variance);
}

Test(boundaries, a_random_sea_has_its_significant_height_and_follows_its_seed) {
    double first = sea_height(1), other = sea_height(2);
    expect_near(first, 0.02, 0.05 * 0.02, "significant height");
    expect_near(other, 0.02, 0.05 * 0.02, "significant height");
    cr_expect(first != other && sea_height(1) == first);
}

static double long_pulse(void *context, double time) { return (void)context, 0.01 * exp(-pow((time - 20) / 6, 2)); }

Test(boundaries, a_series_comes_in_as_given) {
    UndSetup setup = flume(UND_HIGH_ORDER, (UndWaves){UND_WAVES_SERIES, .elevation.at = long_pulse}, 100, 50, 100);
    setup.end_time = 50;
    record(setup, 5, 10);
    for (int n = 0; n < history.count; n++)
        expect_near(history.value[0][n] - 1, long_pulse(NULL, history.time[n] - 5 / sqrt(GRAVITY)), 1e-4, "surface");
}

static double basin;
static double mound(double x, double y, double z) {
    return (void)z, 1 + 0.3 * exp(-16 * (x * x + y * y) / (basin * basin));
}

Test(boundaries, open_boundaries_drain_a_mound_on_any_grid) {
    for (int n = 0; n < 12; n++) {
        basin = (double[]){6, 40, 900}[n / 2 % 3];
        UndSetup setup = still_water(n % 2, -basin, basin, 24);
        setup.boundary[0][0].kind = setup.boundary[0][1].kind = UND_OPEN;
        extend_to(&setup, 2);
        setup.initial.level = field_of(mound);
        setup.water.hydrostatic = n >= 6;
        setup.end_time = 20 * basin;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        Profile surface = whole_field(solver, &setup, UND_SURFACE);
        cr_expect_lt(largest_departure(&surface, 1), 0.01 * 0.3, "case %d keeps %g", n, largest_departure(&surface, 1));
        free_profile(&surface);
        und_destroy(solver);
    }
}

static double high_mound(double x, double y, double z) { return (void)z, 1 + 0.3 * exp(-(x * x + y * y) / 9); }

/* The account warns at a gain of 0.15. */
Test(boundaries, the_energy_account_closes_on_every_kind_of_edge) {
    for (int n = 0; n < 7; n++) {
        UndSetup setup = still_water(n == 3 ? UND_IMEX : UND_HIGH_ORDER, -15, 15, n == 3 ? 301 : 61);
        setup.initial.level = field_of(high_mound);
        setup.end_time = 12;
        if (n > 4) setup = bubbly_pulse_case(UND_HIGH_ORDER, 1, 101), setup.end_time = 2e-3;
        setup.boundary[0][0].kind = UND_OPEN;
        setup.boundary[0][1] = (UndBoundary){UND_SPONGE, .width = setup.grid.axis[0].max / 2};
        if (n == 1) extend_to(&setup, 2);
        if (n >= 2 && n <= 4)
            setup.boundary[0][0] = (UndBoundary){UND_WAVES, .waves = {.height = 0.1, .period = 3, .ramp = 3}};
        if (n == 4) setup.water.dispersion_alpha = 1.159;
        if (n == 6) setup.boundary[0][0] = (UndBoundary){UND_PRESSURE, .pressure.constant = 1.5e5};
        UndSolver *solver = started(&setup, (UndOptions){0});
        for (int frame = 1; frame <= 8; frame++) {
            advance_to(solver, setup.end_time * frame / 8);
            double gain = und_totals(solver).energy_gain;
            cr_expect(fabs(gain) < 0.05, "case %d, frame %d gains %g", n, frame, gain);
        }
        und_destroy(solver);
    }
}
