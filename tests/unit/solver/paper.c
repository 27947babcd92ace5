/* The paper's schemes against tests/bench/plain.c, an independent scalar code, and against theory. */
#include "tests/unit/solver/check.h"

TestSuite(paper, .timeout = TIME_LIMIT);

static void expect_crest(UndSetup setup, double from, Crest truth, double tolerance) {
    UndSolver *solver = finished(&setup, (UndOptions){0});
    Profile depth = profile_along(solver, &setup, UND_DEPTH, 0);
    Crest crest = highest_point(&depth, from, INFINITY);
    expect_near(crest.height, truth.height, tolerance, "crest height");
    expect_near(crest.x, truth.x, depth.spacing, "crest position");
    expect_small(und_totals(solver).mass_drift, 1e-12, "mass drift");
    free_profile(&depth);
    und_destroy(solver);
}

Test(paper, soliton_error) {
    UndSetup setup = soliton_case(UND_IMEX, 2000);
    Profile depth = final_profile(&setup, UND_DEPTH);
    expect_near(soliton_error(&depth), 3.82e-3, 0.02 * 3.82e-3, "error over A");
    free_profile(&depth);
}

Test(paper, collision_crest) { expect_crest(collision_case(UND_IMEX, 4000), 2000, (Crest){3665.6, 11.9688}, 1e-3); }
Test(paper, radial_crest) { expect_crest(radial_case(UND_IMEX, 4000), 100, (Crest){184.19, 1.2977}, 5e-3); }
Test(paper, square_crest) { expect_crest(square_case(UND_IMEX, 400), 100, (Crest){191.57, 1.2198}, 1e-3); }

Test(paper, dam_crest_and_plateau_with_no_safeguard) {
    UndSetup setup = dam_case(UND_IMEX, 8000);
    UndSolver *solver = finished(&setup, (UndOptions){0});
    Profile depth = profile_along(solver, &setup, UND_DEPTH, 0), velocity = profile_along(solver, &setup, UND_U, 0);
    double sum[2] = {0}, count = 0;
    for (int i = 0; i < depth.count; i++)
        if (fabs(x_of(&depth, i) + 60) < 40) sum[0] += depth.value[i], sum[1] += velocity.value[i], count++;
    expect_near(highest_point(&depth, 0, 300).height, 1.7276, 1e-3, "crest");
    expect_near(sum[0] / count, 1.3693, 1e-3, "plateau depth");
    expect_near(sum[1] / count, 1.0742, 1e-3, "plateau velocity");
    cr_expect_eq(und_progress(solver).fallback_cells, 0);
    free_profile(&depth);
    free_profile(&velocity);
    und_destroy(solver);
}

/* At the same cell size, a section of the circle is the radial run but for the grid's anisotropy. */
Test(paper, circle_crest_and_section) {
#ifdef __SANITIZE_ADDRESS__
    cr_skip_test("a thousand million cell-steps; square_crest runs the same code");
#endif
    UndSetup setup = circle_case(UND_IMEX, 800), radial = radial_case(UND_IMEX, 400);
    radial.scheme.cfl /= 2;
    UndSolver *solver = finished(&setup, (UndOptions){0});
    Profile section = profile_along(solver, &setup, UND_DEPTH, 0), ring = final_profile(&radial, UND_DEPTH);
    expect_near(highest_point(&section, 100, 300).height, 1.2293, 1e-3, "crest");
    expect_small(rms_difference(&ring, &section), 0.01, "section against the radial run");
    expect_small(und_totals(solver).mass_drift, 1e-12, "mass drift");
    free_profile(&section);
    free_profile(&ring);
    und_destroy(solver);
}

Test(paper, radial_survives_the_focus) {
    for (const int *cells = (int[]){400, 2000, 8000, 0}; *cells; cells++) {
        UndSetup setup = radial_case(UND_IMEX, *cells);
        UndSolver *solver = started(&setup, (UndOptions){0});
        for (int second = 1; second <= 40; second++) {
            advance_to(solver, second);
            Profile depth = whole_field(solver, &setup, UND_DEPTH);
            cr_expect_gt(least_value(&depth), 0);
            free_profile(&depth);
        }
        expect_small(und_totals(solver).mass_drift, 1e-12, "mass drift");
        und_destroy(solver);
    }
}
