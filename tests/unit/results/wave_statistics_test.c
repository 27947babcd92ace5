/* Statistics of records whose answers are known in closed form. */
#include "server/formats/results/wave_statistics.h"

#include <criterion/criterion.h>
#include <math.h>

enum { COUNT = 20000 };
static const double INTERVAL = 0.05;
static double record[COUNT], statistics[STATISTIC_COUNT];

static void expect(Statistic which, double truth, double tolerance) {
    cr_expect(fabs(statistics[which] - truth) <= tolerance, "%s is %.9g, not %.9g", STATISTIC_NAMES[which],
              statistics[which], truth);
}

/* 3 + cos(w t) + b cos(2 w t + phase) */
static void measure_two_harmonics(double period, double second, double phase, size_t count) {
    for (size_t i = 0; i < count; i++) {
        double angle = 2 * M_PI * INTERVAL * (double)i / period;
        record[i] = 3 + cos(angle) + second * cos(2 * angle + phase);
    }
    wave_statistics(record, count, INTERVAL, statistics);
}

Test(wave_statistics, of_a_sine) {
    for (size_t count = 1606; count <= COUNT; count *= 10) {
        measure_two_harmonics(7.3, 0, 0, count);
        expect(STATISTIC_MEAN, 3, 1e-9);
        expect(STATISTIC_HIGHEST, 4, 1e-9);
        expect(STATISTIC_LOWEST, 2, 1e-9);
        expect(STATISTIC_HM0, sqrt(8), 1e-9);
        expect(STATISTIC_MEAN_HEIGHT, 2, 1e-9);
        expect(STATISTIC_H_THIRD, 2, 1e-9);
        expect(STATISTIC_MEAN_PERIOD, 7.3, 1e-9);
        expect(STATISTIC_PEAK_PERIOD, 7.3, 0.005);
        expect(STATISTIC_SKEWNESS, 0, 1e-9);
        expect(STATISTIC_ASYMMETRY, 0, 0.005);
    }
}

Test(wave_statistics, sharp_crests_are_skewed_and_steep_fronts_have_negative_asymmetry) {
    const double second = 0.3, size = 0.75 * second / pow((1 + second * second) / 2, 1.5);
    measure_two_harmonics(5, second, 0, COUNT);
    expect(STATISTIC_SKEWNESS, size, 1e-9);
    expect(STATISTIC_ASYMMETRY, 0, 0.005);
    measure_two_harmonics(5, second, M_PI / 2, COUNT); /* it rises faster than it falls */
    expect(STATISTIC_SKEWNESS, 0, 1e-9);
    expect(STATISTIC_ASYMMETRY, -size, 0.005);
}

Test(wave_statistics, of_waves_of_three_heights) {
    for (int i = 0; i < 910; i++) {
        int wave = (i + 95) / 100;
        record[i] = (1 + wave % 3) * sin(2 * M_PI * (i - 5) / 100);
    }
    wave_statistics(record, 910, INTERVAL, statistics);
    expect(STATISTIC_MEAN_HEIGHT, 4, 1e-9);
    expect(STATISTIC_H_THIRD, 6, 1e-9);
}

Test(wave_statistics, the_peak_is_that_of_the_higher_of_two_wave_trains) {
    for (int i = 0; i < COUNT; i++)
        record[i] = sin(2 * M_PI * INTERVAL * i / 13) + 0.8 * sin(2 * M_PI * INTERVAL * i / 3);
    wave_statistics(record, COUNT, INTERVAL, statistics);
    expect(STATISTIC_PEAK_PERIOD, 13, 0.02);
}

Test(wave_statistics, a_dry_gauge_counts_as_its_bed) {
    for (int i = 0; i < COUNT; i++) record[i] = i % 200 <= 100 ? 1 + sin(M_PI * (i % 200) / 100) : NAN;
    wave_statistics(record, COUNT, INTERVAL, statistics);
    expect(STATISTIC_MEAN, 1 + 1 / M_PI, 1e-4);
    expect(STATISTIC_MEAN_HEIGHT, 1, 1e-9);
    expect(STATISTIC_MEAN_PERIOD, 10, 1e-9);
}

Test(wave_statistics, what_a_record_cannot_tell_is_left_out) {
    for (int i = 0; i < 100; i++) record[i] = 2;
    wave_statistics(record, 100, INTERVAL, statistics);
    expect(STATISTIC_HM0, 0, 0);
    for (Statistic n = STATISTIC_MEAN_HEIGHT; n < STATISTIC_COUNT; n++) cr_expect(isnan(statistics[n]));
    for (size_t count = 0; count < 50; count += 7) {
        for (size_t i = 0; i < count; i++) record[i] = NAN;
        wave_statistics(record, count, INTERVAL, statistics);
        for (Statistic n = 0; n < STATISTIC_COUNT; n++) cr_expect(isnan(statistics[n]));
    }
}
