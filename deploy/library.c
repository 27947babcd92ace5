/* The solver as a library: a solitary wave, checked against theory.
 * Build it with: cc library.c $(pkg-config --cflags --libs undular) */
#include <math.h>
#include <stdio.h>
#include <undular.h>

int main(void) {
    const double amplitude = 0.2, gravity = 9.81, end = 5;
    const UndSoliton soliton = {.x = 30, .amplitude = amplitude};
    const UndSetup setup = {
        .model = UND_SGN,
        .water = {.gravity = gravity},
        .grid = {.dims = 1, .axis = {{.min = 0, .max = 100, .cells = 500}}},
        .initial = {.level = {.constant = 1}, .solitons = &soliton, .soliton_count = 1},
        .end_time = end,
    };
    const UndOptions options = {.threads = 1};
    UndError error;

    UndSolver *solver = und_create(&setup, &options, &error);
    if (!solver || !und_advance(solver, end, INT64_MAX, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    /* The crest travels at sqrt(g (h + A)) and keeps its height. */
    const double crest_x = soliton.x + sqrt(gravity * (1 + amplitude)) * end;
    const UndBox cell = {.first = {(int64_t)(crest_x / 0.2)}, .count = {1, 1, 1}};
    double surface;
    und_read(solver, UND_SURFACE, &cell, &surface);
    und_destroy(solver);

    printf("surface at x = %.2f m: %.4f m\n", crest_x, surface);
    return fabs(surface - 1 - amplitude) < 0.002 ? 0 : 1;
}
