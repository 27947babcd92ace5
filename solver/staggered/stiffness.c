/* How the spring's stiffness, the fastest frequency and the stable step depend on each other. */
#include "solver/staggered/staggered.h"

#define FLOW_COURANT 0.45 /* summed over the axes, at a CFL number of 1 */

double und_staggered_wave_number(const UndGrid *grid) {
    double sum = 0;
    for (int axis = 0; axis < grid->dims; axis++) sum += pow(7 / (3 * spacing_along(grid, axis)), 2);
    return sqrt(sum);
}

double und_top_frequency_squared(const UndSetup *setup, double depth, double lambda) {
    double square = pow(und_staggered_wave_number(&setup->grid), 2);
    return setup->water.gravity * depth * square + lambda * (square / 3 + 1.7 / (depth * depth));
}

/* Leapfrog follows frequencies up to 2 over the step, or 0.95 of that once the fast waves are damped. A current adds to
 * the long waves' in full, and to the damped fast waves' by half. */
double und_stable_step(const UndSetup *setup, double cfl, double top_squared, double depth, double fastest) {
    double drift = 7.0 / 3 * sqrt(setup->grid.dims) * fastest;
    double frequency = fmax(sqrt(top_squared) + drift / 2, sqrt(und_top_frequency_squared(setup, depth, 0)) + drift);
    return fmin(2 * cfl / frequency, cfl * FLOW_COURANT / (setup->grid.dims * fastest));
}

WaterColumn und_column_of(const Staggered *run, double depth) {
    const Problem *problem = run->problem;
    const UndSetup *setup = &problem->setup;
    WaterColumn column = und_unrelaxed_column(setup, depth);
    if (!run->basin.dispersive) return column;
    double top = und_top_frequency_squared(setup, sqrt(3) * problem->survey.longest, problem->plan.lambda);
    double long_waves = und_top_frequency_squared(setup, depth, 0);
    column.lambda = fmax(top - long_waves, 0) / (und_top_frequency_squared(setup, depth, 1) - long_waves);
    if (run->basin.compensated)
        column.alpha += fmin(COMPENSATION * column.gravity * depth / (column.alpha * column.lambda),
                             MOST_COMPENSATION * column.alpha);
    return column;
}
