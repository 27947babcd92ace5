#include "solver/observe/vorticity.h"

/* Reads a row that may reach one cell beyond the slab. Dry cells and those beyond the grid's edge read NaN. */
static void read_wet(const Flow *flow, UndOutput output, int64_t x, int64_t y, int count, double *values) {
    const Problem *problem = &flow->problem;
    UndBox grid = und_slab(&problem->setup.grid, 0, 1);
    for (int axis = 0; axis < 2; axis++)
        if (problem->setup.boundary[axis][0].kind == UND_PERIODIC) grid.first[axis] = -1, grid.count[axis] += 2;
    grid = to_local(problem, &grid);
    const UndBox row = und_overlap(&(UndBox){{x, y, 0}, {count, 1, 1}}, &grid);
    for (int i = 0; i < count; i++) values[i] = NAN;
    if (!row.count[1]) return;
    double depth[LONGEST_RUN + ROW_SLACK], velocity[LONGEST_RUN + ROW_SLACK];
    flow->scheme->read(flow->state, UND_DEPTH, row.first, (int)row.count[0], depth);
    flow->scheme->read(flow->state, output, row.first, (int)row.count[0], velocity);
    for (int i = 0; i < row.count[0]; i++)
        if (depth[i] > problem->plan.dry_depth) values[row.first[0] - x + i] = velocity[i];
}

/* One-sided beside land or an edge, along which water slips. */
static double difference(double before, double here, double after) {
    if (isnan(here) || (isnan(before) && isnan(after))) return 0;
    return isnan(before) ? after - here : isnan(after) ? here - before : 0.5 * (after - before);
}

void und_read_vorticity(const Flow *flow, const int64_t at[3], int count, double *values) {
    const UndGrid *grid = &flow->problem.setup.grid;
    if (grid->dims != 2) {
        for (int i = 0; i < count; i++) values[i] = 0;
        return;
    }
    double v[LONGEST_RUN] = {0}, u[3][LONGEST_RUN];
    read_wet(flow, UND_V, at[0] - 1, at[1], count + 2, v);
    for (int row = 0; row < 3; row++) read_wet(flow, UND_U, at[0], at[1] + row - 1, count, u[row]);
    const double dx = spacing_along(grid, 0), dy = spacing_along(grid, 1);
    for (int i = 0; i < count; i++)
        values[i] = difference(v[i], v[i + 1], v[i + 2]) / dx - difference(u[0][i], u[1][i], u[2][i]) / dy;
}
