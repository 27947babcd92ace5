/* The energy account must raise no false alarm, and must notice energy that comes from nowhere. */
#include "tests/unit/solver/check.h"

#include <string.h>

TestSuite(energy_account, .timeout = TIME_LIMIT);

static double hump(double x, double y, double z) { return (void)y, (void)z, 1 + 0.05 * exp(-(x - 30) * (x - 30) / 9); }

static UndSetup flume(UndMethod method) {
    UndSetup setup = still_water(method, 0, 100, 400);
    setup.boundary[0][0] = (UndBoundary){UND_WAVES, .waves = {.height = 0.05, .period = 3, .ramp = 6}};
    setup.boundary[0][1] = (UndBoundary){UND_SPONGE, .width = 30};
    setup.end_time = 90;
    return setup;
}

/* Waves of height H carry g H^2/8 at their group speed, 2.47 m/s here, and the ramp costs 5/8 of its time. */
Test(energy_account, counts_what_a_maker_gives_and_a_sponge_takes) {
    for (UndMethod method = UND_HIGH_ORDER; method <= UND_STAGGERED; method += UND_STAGGERED) {
        UndSetup setup = flume(method);
        UndSolver *solver = finished(&setup, (UndOptions){0});
        UndTotals totals = und_totals(solver);
        double density = GRAVITY * 0.05 * 0.05 / 8, given = density * 2.457 * (90 - 6 * 5.0 / 8);
        expect_near(totals.energy_given / given, 1, 0.05, "given");
        expect_near(totals.energy_absorbed / (given - 70 * density), 1, 0.05, "absorbed");
        expect_small(totals.energy_gain, 0.02, "gain");
        cr_expect(!und_warning(solver, 0, &(UndError){0}));
        und_destroy(solver);
    }
}

/* Raises the first state plane, which is the depth or the surface, round x = 70. */
static void add_hump(UndSolver *solver, const UndSetup *setup, double height) {
    UndBox cells = und_slab(&setup->grid, 0, 1);
    double values[400];
    und_read_state(solver, 0, &cells, values);
    for (int i = 0; i < 400; i++) values[i] += height * exp(-pow((i - 280) / 12.0, 2));
    und_write_state(solver, 0, &cells, values);
    UndProgress progress = und_progress(solver);
    und_resume(solver, &progress);
}

Test(energy_account, a_gain_warns_with_its_time_and_place_and_a_runaway_fails) {
    for (int n = 0; n < 4; n++) {
        UndSetup setup = still_water(n % 2 ? UND_STAGGERED : UND_IMEX, 0, 100, 400);
        setup.water.hydrostatic = true;
        setup.initial.level = field_of(hump);
        setup.end_time = 3;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        UndError said;
        cr_expect(!und_warning(solver, 0, &said));
        add_hump(solver, &setup, n < 2 ? 0.06 : 0.2);
        bool went_on = true;
        for (int frame = 1; frame <= 20 && went_on; frame++)
            went_on = und_advance(solver, 3 + 0.05 * frame, INT64_MAX, &said);
        cr_expect_eq(went_on, n < 2);
        if (went_on) cr_expect(und_warning(solver, 0, &said));
        cr_expect(strstr(said.message, "energy") && strstr(said.message, "t = 3.") &&
                      (strstr(said.message, "x = 7") || strstr(said.message, "x = 6")),
                  "%s", said.message);
        und_destroy(solver);
    }
}
