/* The fused high-order step: the same bits however the grid is cut, single precision, and the compensation. */
#include "tests/unit/solver/check.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

TestSuite(fused, .timeout = TIME_LIMIT);

enum { MOST_RANKS = 8, STEPS = 12 };

/* ---- Ranks as threads ---- */

typedef struct Rank Rank;

typedef struct {
    const UndSetup *setup;
    int count;
    pthread_barrier_t barrier;
    Rank *ranks;
    double *state; /* every plane of the whole grid */
} Team;

struct Rank {
    Team *team;
    int index, exchanges;
    double *sent[2], *operands;
    UndProgress progress;
};

static void exchange(void *context, const int neighbour[2], double *const send[2], double *const receive[2],
                     size_t values) {
    Rank *rank = context;
    rank->exchanges++;
    rank->sent[0] = send[0], rank->sent[1] = send[1];
    pthread_barrier_wait(&rank->team->barrier);
    for (int side = 0; side < 2; side++)
        if (neighbour[side] >= 0)
            memcpy(receive[side], rank->team->ranks[neighbour[side]].sent[!side], values * sizeof(double));
}

static void finish_exchange(void *context) { pthread_barrier_wait(&((Rank *)context)->team->barrier); }

static void reduce(void *context, double *values, size_t count, UndReduction reduction) {
    Rank *rank = context;
    Team *team = rank->team;
    rank->operands = memcpy(malloc(count * sizeof *values), values, count * sizeof *values);
    pthread_barrier_wait(&team->barrier);
    for (size_t i = 0; i < count; i++) {
        values[i] = team->ranks[0].operands[i];
        for (const Rank *other = team->ranks + 1; other < team->ranks + team->count; other++)
            values[i] = reduction == UND_SUM ? values[i] + other->operands[i] : fmax(values[i], other->operands[i]);
    }
    pthread_barrier_wait(&team->barrier);
    free(rank->operands);
}

static size_t cells_in(const UndBox *box) { return box->count[0] * box->count[1] * box->count[2]; }

static void read_state(const UndSolver *solver, const UndSetup *setup, const UndBox *slab, double *state) {
    UndBox all = und_slab(&setup->grid, 0, 1);
    for (int plane = 0; plane < und_state_planes(solver); plane++)
        und_read_state(solver, plane, slab,
                       state + plane * cells_in(&all) + slab->first[0] + slab->first[1] * all.count[0]);
}

static void take_steps(UndSolver *solver, int steps) {
    UndError error;
    if (!und_advance(solver, 1e9, steps, &error)) abort();
}

static void *run_rank(void *context) {
    Rank *rank = context;
    const Team *team = rank->team;
    const UndRanks links = {rank->index, team->count, rank, exchange, finish_exchange, reduce};
    UndSolver *solver = started(team->setup, (UndOptions){.ranks = &links});
    UndBox slab = und_slab(&team->setup->grid, rank->index, team->count);
    rank->exchanges = 0;
    take_steps(solver, STEPS);
    read_state(solver, team->setup, &slab, team->state);
    rank->progress = und_progress(solver);
    und_destroy(solver);
    return NULL;
}

/* ---- The same bits ---- */

static double tall_column(double x, double y, double z) { return (void)z, hypot(x - 30, y - 10) < 12 ? 2.8 : 1.1; }
static double swirl(double x, double y, double z) { return (void)z, 0.1 * sin(0.3 * x + y); }
static double sloping(double x, double y, double z) { return (void)z, 1 + 0.1 * cos(0.2 * x) + 0.002 * y; }

enum { CASES = 7 };

/* Each is more than one tile wide. */
static UndSetup case_number(int index) {
    UndSetup setup = still_water(UND_HIGH_ORDER, 0, 600, 331);
    extend_to(&setup, 2);
    setup.grid.axis[1] = (UndAxis){0, 120, 67};
    setup.initial.level = field_of(tall_column); /* safeguards act by it, and most of the water rests */
    setup.track_maxima = true;
    if (index == 1 || index == 4) make_periodic(&setup);
    if (index == 2 || index == 3) {
        setup.initial = (UndInitial){field_of(sloping), .velocity = {field_of(swirl), field_of(swirl)}};
        setup.compensation = UND_ON;
        setup.lambda = 200;
        setup.boundary[0][0] = (UndBoundary){UND_WAVES, .waves = {.height = 0.05, .period = 8}};
        setup.boundary[0][1] = (UndBoundary){UND_SPONGE, .width = 50};
        setup.boundary[1][0].kind = setup.boundary[1][1].kind = index == 2 ? UND_OPEN : UND_PERIODIC;
    }
    if (index == 4 || index == 5) setup.grid = (UndGrid){.dims = 1, .axis = {{0, 90, index == 4 ? 67 : 9001}}};
    if (index < 6) return setup;
    setup = bubbly_pulse_case(UND_HIGH_ORDER, 2, 67);
    setup.grid.axis[0] = (UndAxis){-0.1, 0.6, 201};
    setup.boundary[0][0].kind = setup.boundary[1][1].kind = UND_OPEN;
    return setup;
}

static void expect_same_bits_on_ranks(const UndSetup *setup, int count, const double *truth, size_t values,
                                      const UndProgress *progress, int index) {
    Rank ranks[MOST_RANKS];
    pthread_t threads[MOST_RANKS];
    Team team = {setup, count, .ranks = ranks, .state = malloc(values * sizeof(double))};
    pthread_barrier_init(&team.barrier, NULL, count);
    for (int n = 0; n < count; n++) ranks[n] = (Rank){&team, .index = n};
    for (int n = 0; n < count; n++) pthread_create(&threads[n], NULL, run_rank, &ranks[n]);
    for (int n = 0; n < count; n++) pthread_join(threads[n], NULL);
    pthread_barrier_destroy(&team.barrier);
    cr_expect(!memcmp((char *)team.state, (const char *)truth, values * sizeof(double)), "case %d on %d ranks", index,
              count);
    cr_expect_eq(ranks[0].progress.fallback_cells, progress->fallback_cells);
    bool thin = setup->grid.axis[setup->grid.dims - 1].cells / count < 16;
    if (setup->model == UND_SGN)
        cr_expect_eq(ranks[0].exchanges, (1 + thin) * STEPS + 1, "one a step, and one to settle");
    free(team.state);
}

static void expect_same_bits(UndSetup setup, int index) {
    const UndBox all = und_slab(&setup.grid, 0, 1);
    UndSolver *whole = started(&setup, (UndOptions){0}), *resumed = started(&setup, (UndOptions){.threads = 3});
    const size_t cells = cells_in(&all), values = cells * und_state_planes(whole);
    double *truth = malloc(2 * values * sizeof *truth);
    take_steps(whole, STEPS / 4);
    read_state(whole, &setup, &all, truth);
    for (int plane = 0; plane < und_state_planes(whole); plane++)
        und_write_state(resumed, plane, &all, truth + plane * cells);
    UndProgress progress = und_progress(whole);
    und_resume(resumed, &progress);
    take_steps(whole, STEPS - STEPS / 4);
    take_steps(resumed, STEPS - STEPS / 4);
    read_state(whole, &setup, &all, truth);
    read_state(resumed, &setup, &all, truth + values);
    cr_expect(!memcmp((char *)truth, (char *)(truth + values), values * sizeof *truth), "case %d resumed on threads",
              index);
    progress = und_progress(whole);
    cr_expect(index > 1 || progress.fallback_cells > 0);
    expect_same_bits_on_ranks(&setup, 2, truth, values, &progress, index);
    expect_same_bits_on_ranks(&setup, 8, truth, values, &progress, index); /* of 8 or 9 layers */
    free(truth);
    und_destroy(whole);
    und_destroy(resumed);
}

Test(fused, threads_ranks_and_restarts_change_no_bit) {
    for (int index = 0; index < CASES; index++) expect_same_bits(case_number(index), index);
}

Test(fused, nor_do_they_in_single_precision) {
    for (int index = 0; index < CASES - 1; index++) {
        UndSetup setup = case_number(index);
        setup.scheme.precision = UND_SINGLE;
        expect_same_bits(setup, index);
    }
}

/* ---- The kernel for smooth water, against the one with safeguards, which takes every step of a line ---- */

static double step_along_x(double x, double y, double z) { return (void)y, (void)z, x < 3 ? 2.5 : 1 + 0.1 * cos(x); }
static double step_along_y(double x, double y, double z) { return step_along_x(y, x, z); }

/* The cells across are so wide that they change neither the step nor the safeguards along the line. */
static void expect_plane_like_line(int axis, int64_t cells, UndBoundaryKind far_edge, UndSwitch compensation) {
    UndSetup line = still_water(UND_HIGH_ORDER, 0, 0.8 * (double)cells, cells);
    line.initial.level = field_of(step_along_x);
    line.boundary[0][1].kind = far_edge;
    line.lambda = 200;
    line.compensation = compensation;
    line.end_time = 8;
    UndSetup plane = line;
    plane.grid.dims = 2;
    plane.grid.axis[axis] = line.grid.axis[0];
    plane.grid.axis[!axis] = (UndAxis){0, 1e12, 9};
    plane.boundary[0][1].kind = UND_WALL;
    plane.boundary[axis][1].kind = far_edge;
    plane.initial.level = field_of(axis ? step_along_y : step_along_x);
    UndSolver *solver[2] = {finished(&line, (UndOptions){0}), finished(&plane, (UndOptions){0})};
    Profile truth = whole_field(solver[0], &line, UND_DEPTH), depth = whole_field(solver[1], &plane, UND_DEPTH);
    for (int n = 0; n < depth.count; n++) depth.value[n] -= truth.value[axis ? n / 9 : n % cells];
    expect_small(largest_departure(&depth, 0), 1e-9, "plane less line");
    cr_expect_gt(und_progress(solver[0]).fallback_cells, 0);
    free_profile(&truth), free_profile(&depth);
    for (int n = 0; n < 2; n++) und_destroy(solver[n]);
}

/* On 9 cells a step reads through both walls. Beyond 192 a plane's plan sees only some cells, and picks other
 * constants than the line's. */
Test(fused, a_plane_wave_is_the_same_as_on_a_line) {
    for (int axis = 0; axis < 2; axis++) {
        expect_plane_like_line(axis, 9, UND_WALL, UND_OFF);
        expect_plane_like_line(axis, 43, UND_OPEN, UND_ON);
        expect_plane_like_line(axis, 191, UND_WALL, UND_ON);
    }
}

/* ---- Single precision ---- */

static void expect_single_near_double(UndSetup setup, double tolerance) {
    UndSolver *solver[2];
    Profile depth[2];
    for (int n = 0; n < 2; n++) {
        setup.scheme.precision = n ? UND_SINGLE : UND_DOUBLE;
        solver[n] = finished(&setup, (UndOptions){0});
        depth[n] = whole_field(solver[n], &setup, UND_DEPTH);
    }
    expect_between(largest_difference(&depth[0], &depth[1]), 1e-14, tolerance, "single less double");
    expect_near(und_totals(solver[1]).mass_drift, und_totals(solver[0]).mass_drift, 1e-8, "mass drift");
    for (int n = 0; n < 2; n++) free_profile(&depth[n]), und_destroy(solver[n]);
}

/* To a few parts in 1e5 of the waves' height, safeguards and open edges included. */
Test(fused, single_precision_follows_double) {
    expect_single_near_double(soliton_case(UND_HIGH_ORDER, 300), 2e-6);
    expect_single_near_double(dam_case(UND_HIGH_ORDER, 900), 2e-5);
    for (int index = 0; index < 4; index++) {
        UndSetup setup = case_number(index);
        setup.end_time = 4;
        expect_single_near_double(setup, 2e-5);
    }
}

static void expect_refusal(UndSetup setup, const char *reason) {
    UndPlan plan;
    UndError error;
    setup.scheme.precision = UND_SINGLE;
    cr_assert(!und_plan(&setup, &plan, &error));
    cr_expect(error.subject == UND_ABOUT_SCHEME && strstr(error.message, reason), "%s", error.message);
}

Test(fused, single_precision_is_refused_with_the_reason) {
    UndSetup stiff = soliton_case(UND_HIGH_ORDER, 100);
    stiff.lambda = 1e6;
    expect_refusal(stiff, "lambda magnifies rounding");
    expect_refusal(bubbly_soliton_case(UND_HIGH_ORDER, 100), "density");
    expect_refusal(soliton_case(UND_IMEX, 100), "imex");
    expect_refusal(island_case(UND_HIGH_ORDER, 20), "bed");
    expect_refusal(radial_case(UND_HIGH_ORDER, 100), "axis");
}

/* ---- The compensation ---- */

static double error_on_soliton(UndSetup setup) {
    Profile depth = final_profile(&setup, UND_DEPTH);
    double error = soliton_error(&depth);
    free_profile(&depth);
    return error;
}

Test(fused, a_numeric_lambda_keeps_the_published_system_unless_asked) {
    UndSetup setup = soliton_case(UND_HIGH_ORDER, 200);
    setup.lambda = 1000;
    double published = error_on_soliton(setup);
    expect_near(published, 0.77 * GRAVITY / 1000, 5e-4, "relaxation error over A");
    setup.compensation = UND_ON;
    expect_small(error_on_soliton(setup), published / 3, "compensated");
    UndSolver *solver = finished(&setup, (UndOptions){0});
    expect_small(und_totals(solver).energy_drift, 2e-4, "energy drift");
    und_destroy(solver);
}

/* The grid's error is that against twice the cells at the same lambda, and the relaxation's is the rest. */
Test(fused, the_automatic_lambda_balances_the_two_errors) {
    UndSetup exact = soliton_case(UND_HIGH_ORDER, 2000);
    exact.end_time = 0;
    Profile truth = final_profile(&exact, UND_DEPTH);
    for (int cells = 100; cells <= 250; cells += 75) {
        UndSetup setup = soliton_case(UND_HIGH_ORDER, cells), fine = soliton_case(UND_HIGH_ORDER, 2L * cells);
        UndPlan plan;
        UndError error;
        cr_assert(und_plan(&setup, &plan, &error) && plan.compensation == UND_ON);
        fine.lambda = plan.lambda;
        fine.compensation = UND_ON;
        Profile own = final_profile(&setup, UND_DEPTH), finer = final_profile(&fine, UND_DEPTH);
        expect_between(rms_difference(&finer, &truth) / rms_difference(&own, &finer), 1.0 / 3, 3,
                       "relaxation over grid");
        free_profile(&own);
        free_profile(&finer);
    }
    free_profile(&truth);
}
