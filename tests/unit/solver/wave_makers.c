/* A wave maker delivers what was asked. */
#include "tests/unit/solver/basins.h"

TestSuite(wave_makers, .timeout = TIME_LIMIT);

static UndSetup flume_of(UndMethod method, UndBoundary maker, double length, int cells) {
    UndSetup setup = basin_of(length, cells, 0, 0);
    setup.scheme.method = method;
    setup.boundary[0][0] = maker;
    setup.boundary[0][1] = (UndBoundary){UND_SPONGE, .width = length / 2};
    return setup;
}

Test(wave_makers, height_and_phase_hold_up_to_kh_3_with_every_method) {
    for (UndMethod method = UND_HIGH_ORDER; method <= UND_STAGGERED; method++)
        for (int kh = 1; kh <= (method == UND_SPLITTING ? 1 : 3); kh++) {
            double alpha = method == UND_SPLITTING ? 1 : BEST_ALPHA, period = period_of(kh, alpha),
                   length = 2 * M_PI / kh;
            int cells = method == UND_SPLITTING ? 1200 : method == UND_IMEX ? 300 : 80;
            UndSetup setup = flume_of(method, regular_waves(0.002, period, 0), 4 * length, cells);
            setup.water.dispersion_alpha = alpha;
            setup.end_time = 14 * period;
            double reach = method == UND_SPLITTING ? length / 20 : length; /* first order damps the wave on its way */
            const Readings *gauges =
                read_along(setup, (UndPoint){0}, (UndPoint){.x = reach}, 6, 12 * period, period / 32);
            for (int n = 0; n < 6; n++) expect_near(cabs(harmonic_of(gauges, n, period)), 0.001, 3e-5, "amplitude");
            expect_small(carg(harmonic_of(gauges, 0, period)), 0.05, "phase at the edge");
        }
}

/* Plain SGN's cnoidal wave, whose h'^2 is a cubic in h with roots a0 < a0 + a1 (1 - m) < a0 + a1 (Serre, 1953). */
static void cnoidal_wave(double m, double height, double *period, double *crest) {
    enum { PARTS = 200 };
    double K = 0, E = 0;
    for (int n = 0; n < PARTS; n++) {
        double root = sqrt(1 - m * pow(sin(M_PI_2 * (n + 0.5) / PARTS), 2));
        K += M_PI_2 / PARTS / root, E += M_PI_2 / PARTS * root;
    }
    double a1 = height / m, a0 = 1 - a1 * E / K, product = a0 * (a0 + a1) * (a0 + (1 - m) * a1);
    *period = 2 * K / sqrt(3 * a1 / (4 * product)) / sqrt(GRAVITY * product);
    *crest = a0 + a1 - 1;
}

Test(wave_makers, steep_waves_are_cnoidal_and_keep_their_shape) {
    double period, crest;
    cnoidal_wave(0.98, 0.3, &period, &crest);
    for (int n = 0; n < 2; n++) {
        UndSetup setup =
            flume_of(n ? UND_STAGGERED : UND_HIGH_ORDER, regular_waves(0.3, period, 0), 100, n ? 500 : 300);
        setup.water.dispersion_alpha = 1;
        setup.end_time = 9 * period;
        const Readings *gauges =
            read_along(setup, (UndPoint){.x = 1}, (UndPoint){.x = 45}, 12, 8 * period, period / 128);
        for (int gauge = 0; gauge < 12; gauge++) {
            double highest = 0;
            for (int at = 0; at < gauges->count; at++) highest = fmax(highest, gauges->value[gauge][at]);
            expect_near(range_of(gauges, gauge), 0.3, 0.02 * 0.3, "height");
            expect_near(highest - mean_of(gauges, gauge), crest, 0.02 * crest, "crest");
        }
    }
}

static double three_periods(void *context, double time) {
    double sum = 0;
    for (int n = 1; n <= 3; n++) sum += sin(2 * M_PI * time * (3 * n - 1) / 10 + n); /* kh = 0.4, 1.2 and 2.6 */
    return (void)context, 5e-4 * sum * fmin(time / 4, 1);
}

Test(wave_makers, a_series_sends_each_period_at_its_own_speed) {
    for (int n = 0; n < 2; n++) {
        UndBoundary maker = {UND_WAVES, .waves = {UND_WAVES_SERIES, .elevation.at = three_periods}};
        UndSetup setup = flume_of(n ? UND_STAGGERED : UND_HIGH_ORDER, maker, 30, 240);
        setup.end_time = 30;
        const Readings *gauges = read_along(setup, (UndPoint){0}, (UndPoint){.x = 4}, 2, 20, 0.05);
        for (int part = 1; part <= 3; part++) {
            double period = 10.0 / (3 * part - 1);
            expect_small(cabs(harmonic_of(gauges, 0, period) / 5e-4 - cexp(I * part)), 0.05, "at the edge");
            expect_near(cabs(harmonic_of(gauges, 1, period)), 5e-4, 0.03 * 5e-4, "further in");
        }
    }
}

static double jonswap_shape(double ratio) {
    return pow(ratio, -5) * exp(-1.25 / pow(ratio, 4)) *
           pow(3.3, exp(-0.5 * pow((ratio - 1) / (ratio < 1 ? 0.07 : 0.09), 2)));
}

/* A 6 s sea in 10 m of water, scaled to 1 m. */
Test(wave_makers, a_sea_has_its_height_and_its_spectrum) {
    const double period = 6 / sqrt(10), edges[] = {0.6, 0.9, 1.2, 1.6, 2};
    double whole = 0;
    for (int n = 0; n < 2000; n++) whole += jonswap_shape(0.3 + n * 0.005) * 0.005;
    for (int n = 0; n < 2; n++) {
        UndBoundary maker = {UND_WAVES, .waves = {UND_WAVES_JONSWAP, 0.02, period, 3.3, 1, .ramp = 2 * period}};
        UndSetup setup = flume_of(n ? UND_STAGGERED : UND_HIGH_ORDER, maker, 20, 100);
        setup.end_time = 310 * period;
        const Readings *gauges = read_along(setup, (UndPoint){.x = 3}, (UndPoint){0}, 1, 10 * period, period / 8);
        expect_near(hm0_of(gauges, 0), 0.02, 0.03 * 0.02, "Hm0");
        for (int band = 0; band < 4; band++) {
            double sent = 0, asked = 0;
            for (long line = lround(300 * edges[band]); line < lround(300 * edges[band + 1]); line++) {
                sent += pow(cabs(harmonic_of(gauges, 0, period * 300 / (double)line)), 2) / 2;
                asked += jonswap_shape((double)line / 300) / 300 / whole * 0.02 * 0.02 / 16;
            }
            expect_near(sent / asked, 1, 0.1, "variance in a band");
        }
    }
}

static UndIncoming incoming_of(const UndSetup *setup) {
    UndIncoming incoming;
    UndError error;
    cr_assert(und_incoming_waves(setup, 0, &incoming, &error), "%s", error.message);
    return incoming;
}

Test(wave_makers, the_share_that_is_too_short_is_known) {
    UndSetup setup =
        flume_of(UND_STAGGERED, (UndBoundary){UND_WAVES, .waves = {UND_WAVES_JONSWAP, 0.02, 2, 1}}, 20, 400);
    setup.water.dispersion_alpha = 1;
    UndIncoming incoming = incoming_of(&setup);
    expect_between(incoming.shortest_period, 2 * M_PI / sqrt(3 * GRAVITY), 1.25, "plain SGN's shortest period");
    /* The Pierson-Moskowitz spectrum has exp(-1.25 (fp/f)^4) of its variance below f. */
    expect_near(incoming.uncarried, 1 - exp(-1.25 * pow(incoming.shortest_period / 2, 4)), 1e-3, "share");
}

/* In shallow water, TMA is JONSWAP times the square of the frequency. */
Test(wave_makers, tma_is_jonswap_shaped_by_the_depth) {
    UndIncoming seas[2];
    for (int n = 0; n < 2; n++) {
        UndBoundary maker = {UND_WAVES, .waves = {n ? UND_WAVES_TMA : UND_WAVES_JONSWAP, 0.02, 10, .spread = 10}};
        UndSetup setup = flume_of(UND_STAGGERED, maker, 100, 400);
        seas[n] = incoming_of(&setup);
        expect_near(seas[n].hm0, 0.02, 2e-4, "Hm0");
    }
    double ratio[2];
    for (int n = 0; n < 2; n++) {
        int band = n ? 45 : 20;
        ratio[n] = seas[1].density[band] / seas[0].density[band] /
                   pow(seas[0].band_start + (band + 0.5) * seas[0].band_width, 2);
    }
    expect_near(ratio[1] / ratio[0], 1, 0.05, "shape");
}

/* The far edge is a wave maker that sends nothing, so the envelope shows what it returns. The steep waves would drive a
 * current in a margin that did not damp it. */
Test(wave_makers, waves_come_in_and_leave_at_45_degrees_on_any_edge) {
    for (int edge = 0; edge < 4; edge++) {
        const int axis = edge / 2, cells = edge == 1 ? 64 : 28;
        const double kh = edge == 1 ? 0.4 : 1.2, period = period_of(kh, BEST_ALPHA), span = 2 * M_PI / kh * M_SQRT2;
        const double height = edge == 2 ? 0.2 : 0.002, inward = (axis ? 90 : 0) + 180 * (edge % 2),
                     periods = edge == 2 ? 60 : 14;
        UndSetup setup = basin_of(span, cells, span, cells);
        setup.boundary[!axis][0].kind = setup.boundary[!axis][1].kind = UND_PERIODIC;
        setup.boundary[axis][edge % 2] = regular_waves(height, period, inward + (edge ? 45 : -45));
        setup.boundary[axis][!(edge % 2)] = regular_waves(0, period, inward + 180);
        setup.end_time = periods * period;
        const Readings *gauges =
            read_along(setup, (UndPoint){span / 4, span / 4, 0}, (UndPoint){0.75 * span, 0.75 * span, 0}, 13,
                       (periods - 2) * period, period / 16);
        double least = INFINITY, most = 0;
        for (int n = 0; n < 13; n++) {
            least = fmin(least, cabs(harmonic_of(gauges, n, period)));
            most = fmax(most, cabs(harmonic_of(gauges, n, period)));
        }
        expect_near(least + most, height, 0.03 * height, "height");
        expect_small((most - least) / (most + least), 0.05, "reflection");
    }
}

Test(wave_makers, a_spread_sea_is_even_along_the_shore) {
    const double period = period_of(0.8, BEST_ALPHA);
    UndSetup setup = basin_of(6, 12, 32, 56);
    setup.boundary[0][0] = (UndBoundary){UND_WAVES, .waves = {UND_WAVES_JONSWAP, 0.02, period, 3.3, 5,
                                                              .has_direction = true, .direction = 15, .spread = 25}};
    setup.boundary[0][1].kind = UND_OPEN;
    setup.boundary[1][0].kind = setup.boundary[1][1].kind = UND_PERIODIC;
    setup.end_time = 106 * period;
    const Readings *gauges = read_along(setup, (UndPoint){3, 1, 0}, (UndPoint){3, 31, 0}, 16, 4 * period, period / 8);
    double likeness = 0;
    for (int n = 0; n < 16; n++) expect_near(hm0_of(gauges, n), 0.02, 0.05 * 0.02, "Hm0");
    for (int n = 0; n < gauges->count; n++) likeness += gauges->value[0][n] * gauges->value[8][n] / gauges->count;
    expect_small(likeness * 16 / (0.02 * 0.02), 0.3, "correlation two wavelengths along a crest");
    expect_near(incoming_of(&setup).direction, 15, 2, "mean direction");
}

/* No side is in a shadow, if the sea goes on beyond it. */
Test(wave_makers, edges_with_the_same_waves_make_one_sea) {
    const double period = period_of(1, BEST_ALPHA);
    UndSetup setup = basin_of(16, 40, 16, 40);
    setup.boundary[0][1] = setup.boundary[1][0] = regular_waves(0.002, period, 150);
    setup.boundary[0][0].kind = setup.boundary[1][1].kind = UND_OPEN;
    setup.end_time = 12 * period;
    const Readings *gauges = read_along(setup, (UndPoint){15, 1, 0}, (UndPoint){5, 1, 0}, 11, 10 * period, period / 16);
    for (int n = 0; n < 11; n++) {
        double complex plane_wave = 0.001 * cexp(-I * ((1 + n) * sqrt(0.75) + 0.5));
        expect_small(cabs(harmonic_of(gauges, n, period) / plane_wave - 1), 0.06, "departure from a plane wave");
    }
}

static double bank_slope;
static double bank(double x, double y, double z) { return (void)x, (void)z, fmax(-1, (y - 10) * bank_slope - 1); }

/* The crests bend towards a bank as they cross the margin, which makes fringes beside a steep one. */
Test(wave_makers, an_edge_may_run_up_a_bank) {
    const double period = period_of(1, BEST_ALPHA);
    for (int steep = 0; steep < 2; steep++) {
        const double run = steep ? 6 : 25, width = 13 + run;
        UndSetup setup = basin_of(5, 16, width, (int)(3.2 * width));
        bank_slope = 1 / run;
        setup.water.bed = field_of(bank);
        setup.water.breaking = true;
        setup.boundary[0][0] = regular_waves(0.03, period, 0);
        setup.boundary[0][1].kind = UND_OPEN;
        setup.end_time = 12 * period;
        const Readings *gauges =
            read_along(setup, (UndPoint){0, 1, 0}, (UndPoint){0, width - 1, 0}, 10, 10 * period, period / 32);
        for (int n = 0; n < 7; n++) expect_near(range_of(gauges, n), 0.03, (steep ? 0.4 : 0.04) * 0.03, "height");
        cr_expect(isnan(gauges->value[9][0]), "the bank is wet");
    }
}
