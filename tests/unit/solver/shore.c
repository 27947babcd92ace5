/* Beds, shorelines, friction and breaking. */
#include "tests/unit/solver/check.h"

TestSuite(shore, .timeout = TIME_LIMIT);

enum { SEEDS = 60 };
static uint64_t seed;

static double noise(int64_t a, int64_t b) {
    uint64_t z = (seed * 1000003 + (uint64_t)a) * 0x9e3779b97f4a7c15 + (uint64_t)b * 0xc2b2ae3d27d4eb4f;
    z = (z ^ z >> 31) * 0xbf58476d1ce4e5b9;
    return (double)((z ^ z >> 29) >> 11) * 0x1p-53;
}

/* Hills, with blocks that stand out as cliffs, pits and islands. */
static double wild_bed(double x, double y, double z) {
    double block = noise((int64_t)floor(x / 2.3), (int64_t)floor(y / 1.7));
    double hills = -0.6 + 0.7 * sin(x * (0.3 + noise(0, 99)) + 6 * noise(1, 99)) * cos(y * noise(2, 99));
    return (void)z, hills + (block < 0.15 ? -2 : block > 0.85 ? 1 : 0);
}

static double flood(double x, double y, double z) { return (void)y, (void)z, x < 4 ? 0.2 + noise(3, 99) : 0; }

static UndSetup wild_coast(int index) {
    seed = (uint64_t)index;
    int layout = index / 2 % 3;
    UndSetup setup = still_water(index % 2, 0, 20, layout == 2 ? 43 : 30 + (int)(200 * noise(4, 99)));
    extend_to(&setup, layout == 2 ? 2 : 1);
    setup.grid.geometry = layout == 1 ? UND_RADIAL_2D : UND_CARTESIAN;
    setup.scheme.flux = noise(5, 99) < 0.5 ? UND_HLLC : UND_RUSANOV;
    setup.water = (UndWater){GRAVITY,
                             field_of(wild_bed),
                             {.constant = noise(6, 99) < 0.5 ? 0 : 0.02},
                             .hydrostatic = noise(7, 99) < 0.25,
                             .dispersion_alpha = noise(8, 99) < 0.5 ? 1 : 1.159,
                             .breaking = noise(9, 99) < 0.5};
    setup.initial.level.constant = 0;
    setup.end_time = 10;
    return setup;
}

Test(shore, still_water_stays_still) {
    for (int index = 0; index < 18; index++) {
        UndSetup setup = wild_coast(index);
        setup.end_time = 3;
        setup.boundary[0][1].kind = index < 9 ? UND_WALL : UND_OPEN;
        UndSolver *solver = started(&setup, (UndOptions){0});
        Profile before = whole_field(solver, &setup, UND_DEPTH);
        advance_to(solver, setup.end_time);
        Profile after = whole_field(solver, &setup, UND_DEPTH), velocity = whole_field(solver, &setup, UND_U);
        expect_small(largest_difference(&after, &before), 1e-12, "change of depth");
        expect_small(largest_departure(&velocity, 0), 1e-12, "velocity");
        cr_expect(isnan(und_progress(solver).run_up));
        free_profile(&before);
        free_profile(&after);
        free_profile(&velocity);
        und_destroy(solver);
    }
}

Test(shore, floods_over_random_cliffs_and_islands_finish) {
    for (int index = 0; index < SEEDS; index++) {
        UndSetup setup = wild_coast(index);
        setup.initial.level = field_of(flood);
        UndSolver *solver = finished(&setup, (UndOptions){0});
        Profile depth = whole_field(solver, &setup, UND_DEPTH);
        cr_expect_geq(least_value(&depth), 0);
        expect_small(und_totals(solver).mass_drift, 1e-12, "mass drift");
        /* With imex or improved dispersion, violent flow on a steep bed can gain energy (docs/models.md). */
        if (setup.scheme.method == UND_HIGH_ORDER && setup.water.dispersion_alpha == 1)
            cr_expect_leq(und_totals(solver).energy_drift, 0.01, "seed %d gains %g", index,
                          und_totals(solver).energy_drift);
        cr_expect_lt(und_progress(solver).steps, 4 * und_plan_of(solver)->steps, "seed %d crawls", index);
        free_profile(&depth);
        und_destroy(solver);
    }
}

static double reservoir(double x, double y, double z) { return (void)y, (void)z, x < 0; }

/* Ritter: h = (2 sqrt(g) - x/t)^2/(9 g) within the fan. */
static double dry_dam_error(UndMethod method, int cells) {
    UndSetup setup = still_water(method, -10, 10, cells);
    setup.water.hydrostatic = true;
    setup.initial.level = field_of(reservoir);
    setup.end_time = 1;
    Profile depth = final_profile(&setup, UND_DEPTH);
    double sum = 0;
    for (int i = 0; i < cells; i++)
        sum += fabs(depth.value[i] - fmin(pow(fmax(2 * sqrt(GRAVITY) - x_of(&depth, i), 0), 2) / (9 * GRAVITY), 1));
    cr_expect_geq(least_value(&depth), 0);
    free_profile(&depth);
    return sum / cells;
}

Test(shore, dam_break_onto_a_dry_bed) {
    for (UndMethod method = UND_HIGH_ORDER; method <= UND_IMEX; method++) {
        double coarse = dry_dam_error(method, 200), fine = dry_dam_error(method, 800);
        expect_small(fine, 1e-3, "mean error");
        expect_between(coarse / fine, 3, 16, "gain from four times the cells");
    }
}

/* Thacker: in the bowl b = r^2 - 1 a plane surface turns with omega = sqrt(2 g). */
static double bowl(double x, double y, double z) { return (void)z, x * x + y * y - 1; }
static double tilted_at(double x, double y, double angle) {
    return 0.3 * (2 * x * cos(angle) + 2 * y * sin(angle) - 0.3);
}
static double tilted(double x, double y, double z) { return (void)z, tilted_at(x, y, 0); }

static double bowl_error(UndMethod method, int cells) {
    UndSetup setup = still_water(method, -1.5, 1.5, cells);
    extend_to(&setup, 2);
    setup.water = (UndWater){GRAVITY, field_of(bowl), .hydrostatic = true};
    setup.initial = (UndInitial){field_of(tilted), .velocity[1].constant = 0.3 * sqrt(2 * GRAVITY)};
    setup.end_time = 2.5 * M_PI / sqrt(2 * GRAVITY);
    UndSolver *solver = finished(&setup, (UndOptions){0});
    Profile depth = whole_field(solver, &setup, UND_DEPTH);
    double error = 0, volume = 0;
    for (int n = 0; n < depth.count; n++) {
        int row = n / cells;
        double x = -1.5 + (n % cells + 0.5) * 3 / cells, y = -1.5 + (row + 0.5) * 3 / cells;
        error += fabs(depth.value[n] - fmax(tilted_at(x, y, M_PI / 2) - bowl(x, y, 0), 0));
        volume += depth.value[n];
    }
    expect_small(und_totals(solver).mass_drift, 1e-12, "mass drift");
    expect_near(und_progress(solver).run_up, 1.3 * 1.3 - 1, 2 * 2.6 * 3 / cells, "run-up, to two cells' rise");
    free_profile(&depth);
    und_destroy(solver);
    return error / volume;
}

Test(shore, thackers_bowl) {
    for (UndMethod method = UND_HIGH_ORDER; method <= UND_IMEX; method++) {
        double coarse = bowl_error(method, 50), fine = bowl_error(method, 100);
        expect_small(fine, 0.01, "relative error");
        expect_between(coarse / fine, 2, 8, "gain from twice the cells");
    }
}

Test(shore, friction_follows_mannings_law) {
    UndSetup setup = still_water(UND_HIGH_ORDER, 0, 100, 20);
    make_periodic(&setup);
    setup.water.manning.constant = 0.03;
    setup.initial = (UndInitial){.level.constant = 2, .velocity[0].constant = 1.5};
    setup.end_time = 100;
    Profile velocity = final_profile(&setup, UND_U);
    expect_small(largest_departure(&velocity, 1 / (1 / 1.5 + GRAVITY * 0.03 * 0.03 * 100 / pow(2, 4.0 / 3))), 1e-10,
                 "velocity");
    free_profile(&velocity);
}

static double bump(double x, double y, double z) { return (void)z, 0.4 * exp(-((x - 8) * (x - 8) + y * y) / 25); }

Test(shore, energy_is_kept_over_a_bump) {
    static const UndSoliton WAVE = {.x = -8, .amplitude = 0.15};
    for (int dims = 1; dims <= 2; dims++) {
        UndSetup setup = still_water(UND_HIGH_ORDER, -30, 30, 240);
        extend_to(&setup, dims);
        setup.grid.axis[1] = (UndAxis){0, 15, 60};
        setup.water = (UndWater){GRAVITY, field_of(bump), .dispersion_alpha = 1.159};
        setup.initial = (UndInitial){.level.constant = 1, .solitons = &WAVE, .soliton_count = 1};
        setup.end_time = 6;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        expect_small(und_totals(solver).energy_drift, 1e-4, "energy drift");
        und_destroy(solver);
    }
}

static double beach(double x, double y, double z) { return (void)y, (void)z, fmax(-x / 20, -1); }

static UndSolver *on_the_beach(UndSetup *setup, double amplitude, bool breaking) {
    static UndSoliton wave;
    wave = (UndSoliton){.x = 32, .amplitude = amplitude, .direction = 180};
    setup->water = (UndWater){GRAVITY, field_of(beach), .breaking = breaking};
    setup->initial = (UndInitial){.solitons = &wave, .soliton_count = 1};
    return started(setup, (UndOptions){0});
}

Test(shore, breaking_only_takes_energy_and_only_from_steep_waves) {
    for (int n = 0; n < 4; n++) {
        UndSetup setup = still_water(n % 2, -20, 60, 1600);
        UndSolver *solver = on_the_beach(&setup, n < 2 ? 0.3 : 0.01, true);
        double before = 0;
        for (int second = 1; second <= 12; second++) {
            advance_to(solver, second);
            expect_between(und_totals(solver).energy_drift, -1, before + 1e-4, "energy drift");
            before = und_totals(solver).energy_drift;
        }
        expect_between(before, n < 2 ? -0.9 : -0.01, n < 2 ? -0.2 : 1e-4, "energy lost");
        und_destroy(solver);
    }
}

/* Synolakis' law for a wave that does not break: R = 2.831 sqrt(cot beta) H^(5/4). */
Test(shore, run_up_maxima_and_arrival) {
    UndSetup setup = still_water(UND_HIGH_ORDER, -5, 120, 1250);
    setup.track_maxima = true;
    setup.arrival_threshold = 0.01;
    UndSolver *solver = on_the_beach(&setup, 0.02, false);
    advance_to(solver, 25);
    Profile highest = whole_field(solver, &setup, UND_MAX_SURFACE),
            arrival = whole_field(solver, &setup, UND_ARRIVAL_TIME);
    Profile fastest = whole_field(solver, &setup, UND_MAX_SPEED);
    expect_near(und_progress(solver).run_up / (2.831 * sqrt(20) * pow(0.02, 1.25)), 1, 0.12, "run-up");
    expect_near(highest.value[370], 0.02, 2e-4, "highest surface under the starting crest");
    expect_near(fastest.value[370], 0.02 * sqrt(GRAVITY), 2e-3, "highest speed there");
    double half_width = acosh(sqrt(2)) / sqrt(0.75 * 0.02 / 1.02);
    expect_near(arrival.value[260], (32 - half_width - 21.05) / sqrt(GRAVITY * 1.02), 0.05, "arrival at x = 21");
    cr_expect(isnan(highest.value[0]) && isnan(arrival.value[0]), "land that stayed dry has no maxima");
    free_profile(&highest);
    free_profile(&arrival);
    free_profile(&fastest);
    und_destroy(solver);
}
