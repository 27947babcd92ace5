/* A level that is held along a sloping edge must not drive currents of its own. */
#include "tests/unit/solver/basins.h"

static double beach(double x, double y, double z) { return (void)y, (void)z, 1 - x / 20; }
static double seiche(void *context, double time) { return (void)context, time < 600 ? sin(2 * M_PI * time / 150) : 0; }

static double fastest_current(const UndSolver *solver) {
    double v[40 * 40], fastest = 0;
    und_read(solver, UND_V, &(UndBox){.count = {40, 40, 1}}, v);
    for (int i = 0; i < 40 * 40; i++) fastest = fmax(fastest, fabs(v[i]));
    return fastest;
}

/* Four waves stir the basin hard. A level at rest then supplies no energy, so the eddies can only die away. */
Test(level_edge, jets_die_away_once_the_level_rests, .timeout = TIME_LIMIT) {
    double speeds[2];
    for (int late = 0; late < 2; late++) {
        UndSetup setup = basin_of(400, 40, 400, 40);
        setup.water.bed = field_of(beach);
        setup.water.hydrostatic = true;
        setup.boundary[1][1] = (UndBoundary){UND_LEVEL, .elevation.at = seiche};
        setup.end_time = late ? 3000 : 1000;
        UndSolver *solver = finished(&setup, (UndOptions){0});
        speeds[late] = fastest_current(solver);
        und_destroy(solver);
    }
    cr_expect(speeds[0] > 3 && speeds[1] < speeds[0] / 3, "%g m/s became %g m/s", speeds[0], speeds[1]);
}
