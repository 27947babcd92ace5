/* Floods over seeded random coasts, with the staggered method. `make soak-coasts` runs 1000 of them. */
#include "tests/unit/solver/check.h"

#include <stdio.h>
#include <stdlib.h>

TestSuite(random_coasts, .timeout = TIME_LIMIT);

enum { QUICK_COASTS = 48, BLOCKS = 8, LOOKS = 40 };

/* A slope with a reef, rough ground, and blocks that stand as cliffs, buildings and pits. A heap of water is let go. */
static struct {
    uint64_t seed;
    int dims;
    double size[2], spacing[2], depth;
    double slope, roughness, reef, heap, edge;
    struct {
        double centre[2], half[2], top;
    } blocks[BLOCKS];
} coast;

static double noise(int64_t a, int64_t b) {
    uint64_t z = (coast.seed * 1000003 + (uint64_t)a) * 0x9e3779b97f4a7c15 + (uint64_t)b * 0xc2b2ae3d27d4eb4f;
    z = (z ^ z >> 31) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 29) * 0x94d049bb133111eb;
    return (double)((z ^ z >> 32) >> 11) * 0x1p-53;
}

static double bed(double x, double y, double z) {
    double along = x / coast.size[0];
    double level = -1 + coast.slope * along + coast.reef * exp(-pow((along - 0.6) * 20, 2)) +
                   coast.roughness * (2 * noise((int64_t)(x / coast.spacing[0]), (int64_t)(y / coast.spacing[1])) - 1);
    for (int n = 0; n < BLOCKS; n++)
        if (fabs(x - coast.blocks[n].centre[0]) < coast.blocks[n].half[0] &&
            (coast.dims == 1 || fabs(y - coast.blocks[n].centre[1]) < coast.blocks[n].half[1]))
            level = coast.blocks[n].top;
    return (void)z, coast.depth * level;
}

static double heap(double x, double y, double z) {
    return (void)z, coast.heap / 2 * (1 - tanh((hypot(x, y) - coast.size[0] / 3) / coast.edge));
}

static UndSetup coast_number(int index) {
    int draws = 0;
    coast.seed = (uint64_t)index;
#define BETWEEN(low, high) ((low) + ((high) - (low)) * noise(draws++, -1))
#define ONE_OF(a, b, c) ((double[]){a, b, c}[(int)BETWEEN(0, 3)])
    coast.dims = index % 3 == 2 ? 2 : 1;
    coast.depth = pow(10, BETWEEN(-0.5, 1.5));
    coast.spacing[0] = coast.depth * pow(10, BETWEEN(-1.3, 0.7));
    coast.spacing[1] = coast.spacing[0] * ONE_OF(1, 0.7, 1.6);
    const int64_t cells = coast.dims == 2 ? 48 : 200;
    for (int axis = 0; axis < 2; axis++) coast.size[axis] = (double)cells * coast.spacing[axis];
    coast.slope = BETWEEN(0, 1.5);
    coast.roughness = ONE_OF(0, 0.03, 0.5);
    coast.reef = ONE_OF(0, 0.3, 0.8);
    coast.heap = coast.depth * BETWEEN(0.05, 1.5);
    coast.edge = coast.spacing[0] * ONE_OF(0.01, 2, 8);
    for (int n = 0; n < BLOCKS; n++) {
        for (int axis = 0; axis < 2; axis++) {
            coast.blocks[n].centre[axis] = coast.size[axis] * BETWEEN(0.1, 1);
            coast.blocks[n].half[axis] = coast.spacing[axis] * BETWEEN(0.3, (double)cells / 12);
        }
        coast.blocks[n].top = BETWEEN(-1.6, 1);
    }
    UndSetup setup = still_water(UND_STAGGERED, 0, coast.size[0], cells);
    extend_to(&setup, coast.dims);
    setup.grid.axis[1].max = coast.size[1];
    setup.grid.geometry = index % 6 == 1 ? UND_RADIAL_2D : UND_CARTESIAN;
    setup.water.bed = field_of(bed);
    setup.water.manning.constant = ONE_OF(0, 0, 0.02);
    setup.water.hydrostatic = BETWEEN(0, 1) < 0.2;
    setup.water.dispersion_alpha = ONE_OF(1, 1.159, 1.159);
    setup.water.breaking = BETWEEN(0, 1) < 0.5;
    setup.scheme.precision = BETWEEN(0, 1) < 0.2 ? UND_DOUBLE : UND_SINGLE;
    setup.initial.level = field_of(heap);
    setup.end_time = 3 * coast.size[0] / sqrt(GRAVITY * coast.depth);
    return setup;
}

static double greatest(const UndSolver *solver, const UndSetup *setup, UndOutput output, double sign) {
    Profile field = whole_field(solver, setup, output);
    double most = -INFINITY;
    for (int n = 0; n < field.count; n++) most = fmax(most, sign * field.value[n]);
    free_profile(&field);
    return sign * most;
}

/* The depth as the scheme holds it: results would show a negative one as dry. */
static double least_depth(const UndSolver *solver, const UndSetup *setup, double rest_level) {
    Profile surface = whole_field(solver, setup, UND_BED), floor = whole_field(solver, setup, UND_BED);
    UndBox cells = und_slab(&setup->grid, 0, 1);
    und_read_state(solver, 0, &cells, surface.value);
    double least = INFINITY;
    for (int n = 0; n < surface.count; n++) least = fmin(least, surface.value[n] + rest_level - floor.value[n]);
    free_profile(&surface);
    free_profile(&floor);
    return least;
}

static double rest_level_of(const UndSolver *solver, const UndSetup *setup) {
    return -least_depth(solver, setup, 0) + greatest(solver, setup, UND_DEPTH, -1);
}

Test(random_coasts, floods_make_no_energy_and_no_impossible_speed) {
    const char *asked = getenv("COASTS"), *from = getenv("FIRST_COAST");
    const int first = from ? (int)strtol(from, NULL, 10) : 0,
              count = asked ? (int)strtol(asked, NULL, 10) : QUICK_COASTS;
    double worst_gain = 0, worst_speed = 0, worst_mass = 0;
    for (int index = first; index < first + count; index++) {
        UndSetup setup = coast_number(index);
        setup.track_maxima = true;
        UndSolver *solver = started(&setup, (UndOptions){0});
        const double rest_level = rest_level_of(solver, &setup), deepest = greatest(solver, &setup, UND_DEPTH, 1);
        const double fall = coast.heap - greatest(solver, &setup, UND_BED, -1);
        double gain = 0, least = 0;
        for (int look = 1; look <= LOOKS; look++) {
            advance_to(solver, setup.end_time * pow((double)look / LOOKS, 2));
            gain = fmax(gain, und_totals(solver).energy_drift);
            least = fmin(least, least_depth(solver, &setup, rest_level));
        }
        double speed =
            greatest(solver, &setup, UND_MAX_SPEED, 1) / (sqrt(2 * GRAVITY * fall) + sqrt(GRAVITY * deepest));
        double mass = fabs(und_totals(solver).mass_drift);
        cr_expect_leq(gain, 0.01, "coast %d gains %.3g of its energy", index, gain);
        cr_expect_leq(speed, 1, "coast %d reaches %.3g times free fall and the waves' speed", index, speed);
        cr_expect_geq(least, -1e-3 * und_plan_of(solver)->dry_depth - 1e-6 * fall, "coast %d has a depth of %g", index,
                      least);
        cr_expect_leq(mass, setup.scheme.precision == UND_DOUBLE ? 1e-12 : 1e-5, "coast %d drifts by %g in mass", index,
                      mass);
        cr_expect_lt(und_progress(solver).steps, 4 * und_plan_of(solver)->steps + LOOKS, "coast %d crawls", index);
        cr_expect(!und_warning(solver, 0, &(UndError){0}), "coast %d warns", index);
        worst_gain = fmax(worst_gain, gain), worst_speed = fmax(worst_speed, speed),
        worst_mass = fmax(worst_mass, mass);
        und_destroy(solver);
    }
    if (asked)
        printf("%d coasts: energy at most %.2f %% over its start, speed %.2f of its bound, mass drift %.1e\n", count,
               100 * worst_gain, worst_speed, worst_mass);
}
