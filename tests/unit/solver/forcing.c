/* Levels, inflows, thin walls and moving beds, against theory. */
#include "tests/unit/solver/basins.h"

#include <stdlib.h>
#include <string.h>

TestSuite(forcing, .timeout = TIME_LIMIT);

static UndBoundary level_at(double level) { return (UndBoundary){UND_LEVEL, .elevation.constant = level}; }
static UndBoundary inflow_of(double discharge) { return (UndBoundary){UND_INFLOW, .discharge.constant = discharge}; }

static UndSolver *finished_calmly(const UndSetup *setup) {
    UndSolver *solver = finished(setup, (UndOptions){0});
    UndError warning;
    cr_expect_not(und_warning(solver, 0, &warning), "%s", warning.message);
    return solver;
}

static double value_in_cell(const UndSolver *solver, UndOutput output, int64_t i, int64_t j) {
    double value;
    und_read(solver, output, &(UndBox){{i, j, 0}, {1, 1, 1}}, &value);
    return value;
}

static double tide(void *context, double time) {
    return (void)context, 0.005 * sin(2 * M_PI * time / 200) * pow(sin(M_PI_2 * fmin(time / 800, 1)), 2);
}

Test(forcing, a_tide_stands_in_a_closed_channel) {
    const double k = 2 * M_PI / 200 / sqrt(GRAVITY);
    for (int side = 0; side < 2; side++) {
        UndSetup setup = basin_of(100, 100, 0, 0);
        setup.boundary[0][side] = (UndBoundary){UND_LEVEL, .elevation.at = tide};
        setup.end_time = 1200;
        const Readings *gauges =
            read_along(setup, (UndPoint){.x = 100 * side}, (UndPoint){.x = 100 * !side}, 2, 800, 5);
        expect_small(cabs(harmonic_of(gauges, 0, 200) / 0.005 - 1), 0.015, "level at the edge");
        expect_small(cabs(harmonic_of(gauges, 1, 200) / 0.005 * cos(100 * k) - 1), 0.015, "level at the head");
    }
}

static double down_x(double x, double y, double z) { return (void)y, (void)z, -x / 500; }
static double up_y(double x, double y, double z) { return (void)x, (void)z, (y - 800) / 500; }

/* The channel starts dry, and the lake at its foot is at the normal depth. */
Test(forcing, a_river_finds_mannings_normal_depth) {
    const double depth = pow(0.03 * 2 * sqrt(500), 0.6);
    for (int axis = 0; axis < 2; axis++) {
        UndSetup setup = axis ? basin_of(80, 8, 800, 80) : basin_of(800, 80, 0, 0);
        setup.water.bed = field_of(axis ? up_y : down_x);
        setup.water.manning.constant = 0.03;
        setup.initial.level.constant = depth - 1.6;
        setup.boundary[axis][axis] = inflow_of(2);
        setup.boundary[axis][!axis] = level_at(depth - 1.6);
        setup.end_time = 2500;
        UndSolver *solver = finished_calmly(&setup);
        for (int cell = 5; cell < 80; cell += 10) {
            double own = value_in_cell(solver, UND_DEPTH, axis ? 3 : cell, axis ? cell : 0);
            expect_near(own, depth, 0.01 * depth, "depth");
            expect_near(own * value_in_cell(solver, UND_U + axis, axis ? 3 : cell, axis ? cell : 0), axis ? -2 : 2,
                        0.005, "discharge");
        }
        und_destroy(solver);
    }
}

static double valley(double x, double y, double z) { return (void)x, (void)z, fabs(y - 8) / 4 - 1; }

Test(forcing, an_inflow_brings_its_discharge_for_each_wet_metre) {
    UndSetup setup = basin_of(60, 60, 16, 32);
    setup.water.bed = field_of(valley);
    setup.boundary[0][1] = inflow_of(0.05);
    setup.end_time = 40;
    UndSolver *solver = finished_calmly(&setup);
    expect_near(und_totals(solver).mass - 60 * 4, 0.05 * 8 * 40, 0.01 * 16, "volume");
    und_destroy(solver);
}

static double pools(double x, double y, double z) { return (void)z, x - 20 < (y - 10) * 0.75 ? 0 : -1.5; }

/* The flow over the crest is critical, for each metre of the wall's true length. */
Test(forcing, a_thin_wall_is_a_weir_at_any_angle) {
    for (int slanted = 0; slanted < 2; slanted++) {
        UndSetup setup = basin_of(40, 40, 20, slanted ? 20 : 0);
        setup.water = (UndWater){GRAVITY, {.constant = -2}, {.constant = 0.03}, .hydrostatic = slanted};
        setup.initial.level = slanted ? field_of(pools) : (UndField){.constant = -1.5};
        setup.walls =
            &(UndThinWall){slanted ? (UndPoint[]){{12.5, 0, 0}, {27.5, 20, 0}} : &(UndPoint){.x = 20}, 1 + slanted, 0};
        setup.wall_count = 1;
        setup.boundary[0][0] = inflow_of(0.4);
        setup.boundary[0][1] = level_at(-1.5);
        setup.end_time = 400;
        const Readings *gauges = read_along(setup, (UndPoint){8, 10, 0}, (UndPoint){0}, 1, 350, 1);
        double head = mean_of(gauges, 0) + pow(0.4 / (2 + mean_of(gauges, 0)), 2) / (2 * GRAVITY);
        expect_near(sqrt(GRAVITY) * pow(2 * head / 3, 1.5) * (slanted ? 1.25 : 1), 0.4, 0.03 * 0.4, "discharge");
    }
}

static double in_diamond(double x, double y, double z) { return (void)z, fabs(x - 8) + fabs(y - 8) < 3 ? 0.5 : 0; }

/* Its corners and sides pass through the centres of cells. */
Test(forcing, a_wall_without_a_crest_lets_nothing_through) {
    UndSetup setup = basin_of(16, 16, 16, 16);
    setup.initial.level = field_of(in_diamond);
    setup.walls = &(UndThinWall){
        (UndPoint[]){{2.5, 8.5, 0}, {8.5, 2.5, 0}, {14.5, 8.5, 0}, {8.5, 14.5, 0}, {2.5, 8.5, 0}}, 5, INFINITY};
    setup.wall_count = 1;
    setup.track_maxima = true;
    setup.end_time = 20;
    UndSolver *solver = finished_calmly(&setup);
    for (int j = 0; j < 16; j++)
        for (int i = 0; i < 16; i++)
            if (abs(i - 8) + abs(j - 8) > 6)
                expect_small(value_in_cell(solver, UND_MAX_SURFACE, i, j), 1e-6, "outside");
    cr_expect_gt(value_in_cell(solver, UND_MAX_SURFACE, 8, 4), 0.05);
    und_destroy(solver);
}

#define UPLIFT 0.002
#define SOFT_EDGE 0.7

static double rise_time;
static double upthrust(double x, double y, double time) {
    return (void)y, UPLIFT * (1 - exp(-time / rise_time)) * (1 - tanh((x - 2) / SOFT_EDGE)) / 2;
}

/* Hammack (1973), for a block whose edges are rounded. */
static double hammack(double x, double time) {
    double sum = 0, rate = 1 / rise_time;
    for (int n = 0; n < 1200; n++) {
        double k = (n + 0.5) * 0.01, omega = sqrt(GRAVITY * k * tanh(k));
        double shape = sin(2 * k) * M_PI_2 * SOFT_EDGE / sinh(M_PI_2 * SOFT_EDGE * k);
        sum += cos(k * x) * shape / cosh(k) * rate *
               (rate * (cos(omega * time) - exp(-rate * time)) + omega * sin(omega * time)) /
               (rate * rate + omega * omega);
    }
    return UPLIFT / M_PI_2 * 0.01 * sum;
}

Test(forcing, a_rising_bed_makes_hammacks_waves) {
    for (int sudden = 0; sudden < 2; sudden++) {
        UndSetup setup = basin_of(20, 200, 0, 0);
        setup.bed_motion.rise = field_of(upthrust);
        rise_time = sudden ? 0.15 : 1;
        setup.end_time = 2;
        UndSolver *solver = finished_calmly(&setup);
        double highest = 0, worst = 0;
        for (int i = 0; i < 200; i += 2) {
            double exact = hammack((i + 0.5) / 10, 2);
            highest = fmax(highest, exact);
            worst = fmax(worst, fabs(value_in_cell(solver, UND_SURFACE, i, 0) - exact));
        }
        expect_small(worst / highest, sudden ? 0.05 : 0.02, "error over the crest");
        expect_near(value_in_cell(solver, UND_BED, 0, 0), upthrust(0.05, 0, 2) - 1, 1e-6, "bed");
        expect_small(und_totals(solver).energy_gain, 0.1, "energy that the bed's work does not explain");
        und_destroy(solver);
    }
}

/* At (x, y) in Okada's axes: the fault strikes along x, and its bottom edge starts at the origin, at a depth of 4. */
static double okada(double x, double y, double dip, double rake, double strike) {
    const double turn = (90 - strike) * M_PI / 180, along = x - 1.5, left = y - 2 * cos(dip * M_PI / 180);
    UndFault fault = {.x = -(along * cos(turn) - left * sin(turn)),
                      .y = -(along * sin(turn) + left * cos(turn)),
                      .depth = 4 - 2 * sin(dip * M_PI / 180),
                      .length = 3,
                      .width = 2,
                      .strike = strike,
                      .dip = dip,
                      .rake = rake,
                      .slip = 1,
                      .start = 0.01,
                      .rise_time = 0.04};
    UndSetup setup = basin_of(0, 9, 0, 9);
    setup.grid.axis[0] = setup.grid.axis[1] = (UndAxis){-9, 9, 9};
    setup.scheme.precision = UND_DOUBLE;
    setup.bed_motion = (UndBedMotion){.faults = &fault, .fault_count = 1};
    setup.end_time = 0.02;
    UndSolver *solver = finished(&setup, (UndOptions){0});
    double early = value_in_cell(solver, UND_BED, 4, 4) + 1;
    advance_to(solver, 0.1);
    double uplift = value_in_cell(solver, UND_BED, 4, 4) + 1;
    expect_near(early, uplift / 4, 1e-9, "a quarter of the way through the slip");
    und_destroy(solver);
    return uplift;
}

/* Table 2 of Okada (1985), cases 2 and 3. */
Test(forcing, faults_give_okadas_check_values) {
    for (int strike = 90; strike < 360; strike += 125) {
        expect_near(okada(2, 3, 70, 0, strike), -2.747e-3, 5e-7, "strike slip");
        expect_near(okada(2, 3, 70, 90, strike), -3.564e-2, 5e-6, "dip slip");
    }
    expect_small(okada(0, 0, 90, 0, 90), 1e-7, "on the line of an upright fault");
    expect_small(okada(0, 0, 90, 90, 90), 1e-7, "on the line of an upright fault");
    expect_near(okada(2, 3, 90, 45, 0), okada(2, 3, 89.99, 45, 0), 2e-5, "upright, beside nearly so");
}

static double coast(double x, double y, double z) { return (void)z, x / 10 - 1.5 + 0.2 * sin(y / 2); }
static double slide(double x, double y, double time) {
    return 0.1 * exp(-pow(x - 14 + 2 * time, 2) - pow(y - 20, 2) / 4);
}
static double flood(void *context, double time) { return (void)context, 0.1 * time; }

static UndSetup forced_coast(int index) {
    static const UndPoint LINE[] = {{4, -1, 0}, {9, 12, 0}, {3, 30, 0}};
    static const UndThinWall WALL = {LINE, 3, -0.02};
    static const UndFault FAULTS[] = {{8, 8, 1, 6, 3, 20, 30, 90, 0.3, 0, 0.7},
                                      {15, 25, 1, 6, 3, 200, 60, 70, -0.3, 0.2, 0}};
    UndSetup setup = basin_of(24, 112, 36, 112);
    setup.water.bed = field_of(coast);
    setup.walls = &WALL;
    setup.wall_count = 1;
    setup.bed_motion =
        index ? (UndBedMotion){.faults = FAULTS, .fault_count = 2} : (UndBedMotion){.rise = field_of(slide)};
    setup.boundary[0][0] = (UndBoundary){
        UND_WAVES, .waves = {UND_WAVES_TMA, 0.1, 3, .has_direction = true, .direction = 20, .spread = 20}};
    setup.boundary[1][0] = index ? inflow_of(0.05) : setup.boundary[0][0];
    setup.boundary[1][1] = index ? (UndBoundary){UND_LEVEL, .elevation.at = flood} : (UndBoundary){.kind = UND_OPEN};
    if (index) setup.boundary[0][0].waves = (UndWaves){UND_WAVES_SERIES, .elevation.at = flood};
    setup.end_time = 0.8;
    return setup;
}

static double *planes_of(const UndSolver *solver, size_t *cells) {
    UndBox box = und_state_box(solver, 0, 1);
    *cells = box.count[0] * box.count[1];
    double *values = calloc(*cells * und_state_planes(solver), sizeof *values);
    for (int plane = 0; plane < und_state_planes(solver); plane++)
        und_read_state(solver, plane, &box, values + plane * *cells);
    return values;
}

Test(forcing, threads_and_a_restart_change_no_bit) {
    for (int index = 0; index < 2; index++) {
        const UndSetup setup = forced_coast(index);
        UndSolver *truth = started(&setup, (UndOptions){0}), *resumed = started(&setup, (UndOptions){.threads = 2});
        UndError error;
        size_t cells;
        cr_assert(und_advance(truth, setup.end_time, 25, &error) && und_progress(truth).time < setup.end_time);
        const UndProgress progress = und_progress(truth);
        const UndBox box = und_state_box(truth, 0, 1);
        double *saved = planes_of(truth, &cells);
        for (int plane = 0; plane < und_state_planes(truth); plane++)
            und_write_state(resumed, plane, &box, saved + plane * cells);
        und_resume(resumed, &progress);
        advance_to(truth, setup.end_time);
        advance_to(resumed, setup.end_time);
        double *first = planes_of(truth, &cells), *second = planes_of(resumed, &cells);
        cr_expect_eq(und_threads_of(resumed), 2);
        cr_expect_eq(memcmp((char *)first, (char *)second, cells * und_state_planes(truth) * sizeof *first), 0,
                     "case %d", index);
        free(saved), free(first), free(second);
        und_destroy(truth);
        und_destroy(resumed);
    }
}

Test(forcing, auto_picks_staggered_and_the_other_methods_refuse) {
    for (int n = 0; n < 6; n++) {
        UndSetup setup = basin_of(20, 20, 20, 20);
        const UndThinWall wall = {(UndPoint[]){{5, 5, 0}, {9, 9, 0}}, 2, 0};
        if (n < 3) setup.boundary[1][1] = n == 0 ? level_at(0) : n == 1 ? inflow_of(1) : regular_waves(0.1, 4, 250);
        if (n == 3) setup.boundary[1][1] = (UndBoundary){UND_WAVES, .waves = {UND_WAVES_TMA, 0.1, 4, .spread = 10}};
        if (n == 4) setup.bed_motion.rise = field_of(slide);
        if (n == 5) setup.walls = &wall, setup.wall_count = 1;
        UndPlan plan;
        UndError error;
        for (setup.scheme.method = UND_HIGH_ORDER; setup.scheme.method < UND_STAGGERED; setup.scheme.method++) {
            cr_assert_not(und_plan(&setup, &plan, &error));
            cr_expect_eq(error.subject, n < 4 ? UND_ABOUT_BOUNDARY : n == 4 ? UND_ABOUT_BED_MOTION : UND_ABOUT_WALL);
            cr_expect(strstr(error.message, "Only the staggered method"), "%s", error.message);
        }
        setup.scheme.method = UND_AUTO_METHOD;
        cr_expect(und_plan(&setup, &plan, &error) && plan.method == UND_STAGGERED, "case %d", n);
    }
}
