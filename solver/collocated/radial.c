/* Areas and volumes in radial geometry, with d = 1 for a cylinder and 2 for a sphere.
 *
 * Momentum is not conserved, and keeps its plane form with the source -d rho u^2/r: weighted by area
 * it would have no damping on the axis, where a sink u ~ -1/r then grows.
 *
 * The paper's schemes use the true volumes of cells. The high-order scheme holds point values, and
 * differences r^d F, with r signed across the axis so that the product is smooth there. Its mass is
 * then the midpoint sum of r^d rho. On a cylinder's axis that sum has an error of second order, which
 * the weights of the first cells remove (Euler-Maclaurin). */
#include "solver/collocated/collocated.h"

#include <math.h>
#include <stdlib.h>

enum { METRIC_ARRAYS = 4, MARGIN = 2 * MOST_LANES };

/* Solves sum_i (weight_i - 1) r_i^(2n+1) = -EXCESS[n] for n < 4, by the Lagrange polynomials in r^2. */
static double axis_weight(int cell) {
    static const double EXCESS[AXIS_CELLS] = {1.0 / 24, -7.0 / 960, 31.0 / 8064, -127.0 / 30720};
    double polynomial[AXIS_CELLS] = {1}, r = cell + 0.5, correction = 0;
    for (int other = 0; other < AXIS_CELLS; other++) {
        double square = (other + 0.5) * (other + 0.5);
        for (int n = AXIS_CELLS - 1; n >= 0 && other != cell; n--)
            polynomial[n] = ((n ? polynomial[n - 1] : 0) - square * polynomial[n]) / (r * r - square);
    }
    for (int n = 0; n < AXIS_CELLS; n++) correction -= EXCESS[n] * polynomial[n];
    return 1 + correction / r;
}

/* Beyond a wall the area is mirrored with the flow, so that nothing crosses. */
static double cell_area(const UndSetup *setup, int64_t cell) {
    const UndGrid *grid = &setup->grid;
    int64_t cells = grid->axis[0].cells;
    if (cell >= cells && setup->boundary[0][1].kind == UND_WALL) cell = 2 * cells - 1 - cell;
    if (cell < 0 && setup->boundary[0][0].kind == UND_WALL && grid->axis[0].min > 0) cell = -1 - cell;
    return pow(centre_of(grid, 0, cell), radial_power(grid));
}

bool und_build_metric(Collocated *run) {
    const UndGrid *grid = &run->problem->setup.grid;
    if (grid->geometry == UND_CARTESIAN) return true;
    int64_t count = run->problem->slab.count[0], length = count + 2 * MARGIN;
    double *memory = calloc(METRIC_ARRAYS * length, sizeof *memory), spacing = spacing_along(grid, 0);
    if (!memory) return false;
    Metric *metric = &run->domain.metric;
    double **arrays[METRIC_ARRAYS] = {&metric->cell_area, &metric->face_area, &metric->inverse_volume,
                                      &metric->curvature};
    for (int n = 0; n < METRIC_ARRAYS; n++) *arrays[n] = memory + n * length + MARGIN;
    int power = radial_power(grid);
    bool high_order = run->problem->setup.scheme.method == UND_HIGH_ORDER;
    bool closes_axis = high_order && power == 1 && grid->axis[0].min == 0 && run->problem->slab.first[0] == 0;
    for (int64_t i = -GHOST; i < count + GHOST; i++) {
        int64_t cell = run->problem->slab.first[0] + i;
        double r = centre_of(grid, 0, cell), area = pow(r, power);
        double volume = spacing * (area + (power == 2 && !high_order ? spacing * spacing / 12 : 0));
        metric->cell_area[i] = cell_area(&run->problem->setup, cell);
        metric->face_area[i] = pow(grid->axis[0].min + (double)cell * spacing, power);
        metric->curvature[i] = power / r;
        metric->inverse_volume[i] = 1 / volume;
    }
    for (int i = 0; i < AXIS_CELLS && closes_axis; i++) {
        metric->axis_weight[i] = axis_weight(i);
        metric->inverse_volume[i] /= metric->axis_weight[i];
    }
    return true;
}

void und_destroy_metric(Metric *metric) {
    if (metric->cell_area) free(metric->cell_area - MARGIN);
    *metric = (Metric){0};
}
