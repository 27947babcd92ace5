/* Waves that refract, diffract and break, against theory. */
#include "tests/unit/solver/basins.h"

TestSuite(nearshore, .timeout = TIME_LIMIT);

static double airy_number(double period, double depth) {
    double deep = pow(2 * M_PI / period, 2) / GRAVITY, k = deep / sqrt(tanh(deep * depth));
    for (int round = 0; round < 50; round++) k = (k + deep / tanh(k * depth)) / 2;
    return k;
}

static double airy_group_speed(double period, double depth) {
    double k = airy_number(period, depth);
    return M_PI / (period * k) * (1 + 2 * k * depth / sinh(2 * k * depth));
}

static double shelf(double x, double y, double z) { return (void)y, (void)z, fmin(-1 + fmax(x - 2, 0) / 30, -0.3); }

Test(nearshore, waves_follow_snells_law_and_shoal) {
    const double period = 3, along = airy_number(period, 1) * sin(M_PI / 6), k = airy_number(period, 0.3);
    const double across = sqrt(k * k - along * along);
    UndSetup setup = basin_of(32, 128, 2 * M_PI / along, 40);
    setup.water.bed = field_of(shelf);
    setup.boundary[0][0] = regular_waves(0.001, period, 30);
    setup.boundary[0][1].kind = UND_OPEN;
    setup.boundary[1][0].kind = setup.boundary[1][1].kind = UND_PERIODIC;
    setup.end_time = 12 * period;
    const Readings *gauges = read_along(setup, (UndPoint){25, 5, 0}, (UndPoint){30, 5, 0}, 6, 10 * period, period / 16);
    double height =
        0.001 * sqrt(airy_group_speed(period, 1) * cos(M_PI / 6) / (airy_group_speed(period, 0.3) * across / k));
    double turned = 0;
    for (int n = 0; n < 6; n++) {
        expect_near(2 * cabs(harmonic_of(gauges, n, period)), height, 0.03 * height, "height on the shelf");
        if (n) turned += carg(harmonic_of(gauges, n - 1, period) / harmonic_of(gauges, n, period));
    }
    expect_near(atan2(along, turned / 5), asin(along / k), 0.5 * M_PI / 180, "direction on the shelf");
}

/* (1 + i)/2 times the integral of exp(-i pi t^2/2) up to `end`. */
static double complex fresnel(double end) {
    double complex sum = 0;
    for (int n = 0; n < 4000; n++) sum += cexp(-I * M_PI_2 * pow(end * (n + 0.5) / 4000, 2)) * end / 4000;
    return 0.5 + (1 + I) / 2 * sum;
}

/* Sommerfeld's solution, as Penney and Price (1952) give it. The angle is from the breakwater, through its lee. */
static double diffracted(double kr, double angle) {
    double reach = 2 * sqrt(kr / M_PI);
    return cabs(fresnel(reach * sin((angle - M_PI_2) / 2)) * cexp(-I * kr * cos(angle - M_PI_2)) +
                fresnel(-reach * sin((angle + M_PI_2) / 2)) * cexp(-I * kr * cos(angle + M_PI_2)));
}

Test(nearshore, waves_diffract_behind_a_breakwater) {
    const double period = period_of(1, BEST_ALPHA);
    UndSetup setup = basin_of(24, 60, 48, 120);
    setup.walls = &(UndThinWall){(UndPoint[]){{8, -1, 0}, {8, 20, 0}}, 2, INFINITY};
    setup.wall_count = 1;
    setup.boundary[0][0] = regular_waves(0.002, period, 0);
    setup.boundary[0][1].kind = setup.boundary[1][0].kind = UND_OPEN;
    setup.end_time = 11 * period;
    const Readings *gauges =
        read_along(setup, (UndPoint){18, 8, 0}, (UndPoint){18, 30, 0}, 12, 9 * period, period / 16);
    for (int n = 0; n < 12; n++) {
        double lee = 12 - 2 * n;
        expect_near(cabs(harmonic_of(gauges, n, period)) / 0.001, diffracted(hypot(10, lee), atan2(10, lee)), 0.05,
                    "share of the height");
    }
}

static double beach(double x, double y, double z) { return (void)y, (void)z, fmax(-1, (x - 27) / 25); }

/* Means along the shore and over time, for each column of cells. */
#define CELL 0.2
enum { COLUMNS = 150, ROWS = 24 };
typedef struct {
    double level[COLUMNS], depth[COLUMNS], variance[COLUMNS], current[COLUMNS], drag[COLUMNS];
    double gain; /* of the momentum along the shore, in a second */
} Means;

static Means means_on_beach(UndSolver *solver, const UndSetup *setup, double period) {
    enum { INSTANTS = 48 };
    const double manning = setup->water.manning.constant;
    Means means = {0};
    for (int instant = 0; instant <= INSTANTS; instant++) {
        const double weight = instant ? 1.0 / (INSTANTS * ROWS) : 0;
        advance_to(solver, setup->end_time + 3 * period * instant / INSTANTS);
        Profile surface = whole_field(solver, setup, UND_SURFACE), depth = whole_field(solver, setup, UND_DEPTH);
        Profile u = whole_field(solver, setup, UND_U), v = whole_field(solver, setup, UND_V);
        for (int n = 0; n < COLUMNS * ROWS; n++) {
            const int i = n % COLUMNS;
            if (instant % INSTANTS == 0)
                means.gain += (instant ? 1 : -1) * depth.value[n] * v.value[n] * CELL / (3 * period * ROWS);
            means.level[i] += weight * surface.value[n];
            means.depth[i] += weight * depth.value[n];
            means.variance[i] += weight * surface.value[n] * surface.value[n];
            means.current[i] += weight * v.value[n];
            if (depth.value[n] > 0)
                means.drag[i] += weight * GRAVITY * manning * manning * hypot(u.value[n], v.value[n]) * v.value[n] /
                                 cbrt(depth.value[n]);
        }
        for (Profile **field = (Profile *[]){&surface, &depth, &u, &v, NULL}; *field; field++) free_profile(*field);
    }
    for (int i = 0; i < COLUMNS; i++) means.variance[i] -= means.level[i] * means.level[i];
    return means;
}

/* Longuet-Higgins and Stewart (1964): the mean level balances the change of the radiation stress Sxx. Longuet-Higgins
 * (1970): the drag on the longshore current, summed across the shore, and its growth take up the Sxy that the waves
 * bring in. */
Test(nearshore, breaking_waves_raise_the_level_and_drive_a_current) {
    const double period = 3.2, height = 0.2, angle = M_PI / 6, k = airy_number(period, 1), along = k * sin(angle);
    UndSetup setup = basin_of(COLUMNS * CELL, COLUMNS, 2 * M_PI / along, ROWS);
    setup.water =
        (UndWater){GRAVITY, field_of(beach), {.constant = 0.035}, .dispersion_alpha = BEST_ALPHA, .breaking = true};
    setup.boundary[0][0] = regular_waves(height, period, 30);
    setup.boundary[1][0].kind = setup.boundary[1][1].kind = UND_PERIODIC;
    setup.end_time = 32 * period;
    UndSolver *solver = finished(&setup, (UndOptions){0});
    const Means means = means_on_beach(solver, &setup, period);
    und_destroy(solver);
    double drag = means.gain, balanced = 0, stress = NAN;
    int strongest = 0, shore = 0;
    for (int i = 0; i < COLUMNS; i++) {
        drag += means.drag[i] * CELL;
        if (means.current[i] > means.current[strongest]) strongest = i;
        if (beach((i + 0.5) * CELL, 0, 0) > -0.06) continue;
        double local = airy_number(period, means.depth[i]),
               share = airy_group_speed(period, means.depth[i]) * local * period / (2 * M_PI);
        double own = means.variance[i] * (share * (2 - pow(along / local, 2)) - 0.5);
        if (i) balanced -= 2 * (own - stress) / (means.depth[i] + means.depth[i - 1]);
        stress = own, shore = i;
    }
    double brought =
        GRAVITY * height * height / 8 * airy_group_speed(period, 1) * k * period / (2 * M_PI) * sin(angle) * cos(angle);
    expect_near(drag, brought, 0.15 * brought, "drag on the current");
    expect_between(-beach(strongest * CELL, 0, 0), 0.05, height / 0.6, "depth of the strongest current");
    expect_near(means.level[shore] - means.level[0], balanced, 0.2 * balanced, "set-up");
}
