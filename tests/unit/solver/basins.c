#include "tests/unit/solver/basins.h"

UndSetup basin_of(double length, int columns, double width, int rows) {
    return (UndSetup){.water = {.gravity = GRAVITY, .bed.constant = -1, .dispersion_alpha = BEST_ALPHA},
                      .grid = {rows ? 2 : 1, .axis = {{0, length, columns}, {0, width, rows}}},
                      .scheme.method = UND_STAGGERED};
}

UndBoundary regular_waves(double height, double period, double direction) {
    return (UndBoundary){
        UND_WAVES,
        .waves = {
            .height = height, .period = period, .ramp = 3 * period, .has_direction = true, .direction = direction}};
}

double period_of(double kh, double alpha) {
    return 2 * M_PI / (kh * sqrt(GRAVITY * (3 + (alpha - 1) * kh * kh) / (3 + alpha * kh * kh)));
}

static Readings kept;
static double first_time;

static void keep(void *context, double time, const double *values) {
    if (time < *(double *)context - 1e-9) return;
    if (kept.count == MOST_READINGS) cr_assert_fail("too many readings");
    if (!kept.count) kept.from = time;
    for (int n = 0; n < kept.gauges; n++) kept.value[n][kept.count] = values[n];
    kept.count++;
}

const Readings *read_along(UndSetup setup, UndPoint first, UndPoint last, int gauges, double from, double interval) {
    UndPoint points[MOST_GAUGES];
    for (int n = 0; n < gauges; n++) {
        double share = n / fmax(gauges - 1, 1);
        points[n] = (UndPoint){first.x + share * (last.x - first.x), first.y + share * (last.y - first.y), 0};
    }
    setup.gauges = points;
    setup.gauge_count = kept.gauges = gauges;
    setup.gauge_interval = kept.interval = interval;
    setup.end_time -= interval / 2; /* so that whole periods are read */
    kept.count = 0;
    first_time = from;
    UndSolver *solver = finished(&setup, (UndOptions){.on_gauges = keep, .context = &first_time});
    UndError warning;
    cr_expect_not(und_warning(solver, 0, &warning), "%s", warning.message);
    und_destroy(solver);
    return &kept;
}

double complex harmonic_of(const Readings *readings, int gauge, double period) {
    double complex sum = 0;
    for (int n = 0; n < readings->count; n++)
        sum += readings->value[gauge][n] * cexp(-2 * M_PI * I * (readings->from + n * readings->interval) / period);
    return 2 * I * sum / readings->count;
}

double range_of(const Readings *readings, int gauge) {
    double least = INFINITY, most = -INFINITY;
    for (int n = 0; n < readings->count; n++) {
        least = fmin(least, readings->value[gauge][n]);
        most = fmax(most, readings->value[gauge][n]);
    }
    return most - least;
}

double mean_of(const Readings *readings, int gauge) {
    double sum = 0;
    for (int n = 0; n < readings->count; n++) sum += readings->value[gauge][n];
    return sum / readings->count;
}

double hm0_of(const Readings *readings, int gauge) {
    double mean = mean_of(readings, gauge), sum = 0;
    for (int n = 0; n < readings->count; n++) sum += pow(readings->value[gauge][n] - mean, 2);
    return 4 * sqrt(sum / readings->count);
}
