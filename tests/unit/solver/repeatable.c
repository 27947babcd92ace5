/* The same bits whatever the threads and restarts, and the same answer on every instruction set. */
#include "tests/unit/solver/check.h"

#include <string.h>

TestSuite(repeatable, .timeout = TIME_LIMIT);

enum { CASES = 7 };

static double varied_radius(double x, double y, double z) { return 1e-3 * (1 + (x + y + z > 0.02)); }

static UndSetup plain_case(int index) {
    UndMethod method = index % 2 ? UND_HIGH_ORDER : UND_IMEX;
    if (index == 0) return radial_case(method, 9003);
    if (index == 1) return dam_case(method, 9001);
    if (index == 2) return circle_case(UND_SPLITTING, 131);
    return index < 5 ? island_case(method, 101) : bubbly_pulse_case(method, 3, 23);
}

static UndSetup case_number(int index) {
    UndSetup setup = plain_case(index);
    setup.end_time = (double[CASES]){1, 0.05, 10, 4, 4, 2e-4, 2e-4}[index];
    setup.track_maxima = setup.model == UND_SGN;
    setup.boundary[0][1] = (UndBoundary){UND_SPONGE, .width = setup.grid.axis[0].max / 4};
    setup.bubbles.bubble_radius = field_of(varied_radius);
    return setup;
}

static bool same_state(const UndSolver *a, const UndSolver *b, const UndSetup *setup) {
    UndBox box = und_slab(&setup->grid, 0, 1);
    Profile first = whole_field(a, setup, UND_U), second = whole_field(b, setup, UND_U);
    bool same = und_progress(a).steps == und_progress(b).steps &&
                und_progress(a).fallback_cells == und_progress(b).fallback_cells;
    for (int plane = 0; plane < und_state_planes(a); plane++) {
        und_read_state(a, plane, &box, first.value);
        und_read_state(b, plane, &box, second.value);
        same &= memcmp((char *)first.value, (char *)second.value, first.count * sizeof(double)) == 0;
    }
    free_profile(&first);
    free_profile(&second);
    return same;
}

Test(repeatable, threads_change_no_bit) {
    for (int index = 0; index < CASES; index++) {
        UndSetup setup = case_number(index);
        UndSolver *one = finished(&setup, (UndOptions){.threads = 1}),
                  *three = finished(&setup, (UndOptions){.threads = 3});
        cr_expect_eq(und_threads_of(three), 3);
        cr_expect(same_state(one, three, &setup), "case %d", index);
        und_destroy(one);
        und_destroy(three);
    }
}

Test(repeatable, a_restart_changes_no_bit) {
    for (int index = 0; index < CASES; index++) {
        UndSetup setup = case_number(index);
        UndSolver *whole = finished(&setup, (UndOptions){0}), *first = started(&setup, (UndOptions){0});
        UndSolver *second = started(&setup, (UndOptions){0});
        UndError error;
        cr_assert(und_advance(first, setup.end_time, und_progress(whole).steps * 3 / 4, &error));
        UndBox box = und_slab(&setup.grid, 0, 1);
        Profile values = whole_field(first, &setup, UND_U);
        for (int plane = 0; plane < und_state_planes(first); plane++) {
            und_read_state(first, plane, &box, values.value);
            und_write_state(second, plane, &box, values.value);
        }
        UndProgress progress = und_progress(first);
        und_resume(second, &progress);
        advance_to(second, setup.end_time);
        cr_expect(same_state(whole, second, &setup), "case %d", index);
        free_profile(&values);
        und_destroy(whole);
        und_destroy(first);
        und_destroy(second);
    }
}

static void expect_agreement(UndSetup setup, UndOutput output, double tolerance) {
    UndSolver *generic = finished(&setup, (UndOptions){.isa = "generic"});
    Profile truth = whole_field(generic, &setup, output);
    for (const char *const *isa = (const char *[]){"avx2", "avx512", NULL}; *isa; isa++) {
        if (!und_isa_available(*isa)) continue;
        UndSolver *solver = finished(&setup, (UndOptions){.isa = *isa});
        Profile level = whole_field(solver, &setup, output);
        cr_expect_str_eq(und_isa_of(solver), *isa);
        expect_small(largest_difference(&level, &truth), tolerance, *isa);
        free_profile(&level);
        und_destroy(solver);
    }
    free_profile(&truth);
    und_destroy(generic);
}

Test(repeatable, instruction_sets_agree) {
    for (UndMethod method = UND_HIGH_ORDER; method <= UND_SPLITTING; method++) {
        expect_agreement(soliton_case(method, method == UND_HIGH_ORDER ? 200 : 1000), UND_DEPTH, 1e-9);
        expect_agreement(bubbly_pulse_case(method, 3, 17), UND_MIXTURE_PRESSURE, 1e-9 * 1e5);
    }
    UndSetup island = case_number(3);
    island.end_time = 1;
    expect_agreement(island, UND_DEPTH, 1e-6);
}
