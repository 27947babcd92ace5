/* Sponges: those that the user asks for within the grid, and those in hidden margins beyond its open edges. */
#include "solver/staggered/staggered.h"

enum { OPEN_MARGIN = 16 }; /* cells */

void und_size_margins(const UndSetup *setup, const Survey *survey, int64_t margins[3][2]) {
    (void)survey;
    for (int axis = 0; axis < 3; axis++)
        for (int side = 0; side < 2; side++) {
            UndBoundaryKind kind = axis < setup->grid.dims ? setup->boundary[axis][side].kind : UND_WALL;
            margins[axis][side] = kind == UND_WALL || kind == UND_PERIODIC || kind == UND_SPONGE ? 0 : OPEN_MARGIN;
        }
}

/* The rate rises as the square of the distance into the sponge, and a long wave that crosses it keeps e^-4. `position`
 * is in cells from the grid's low edge. */
static double sponge_rate(const Staggered *run, int axis, int side, double position) {
    const Problem *problem = run->problem;
    const UndBoundary *boundary = &problem->setup.boundary[axis][side];
    double spacing = spacing_along(&problem->setup.grid, axis), depth = problem->survey.edge_depth[axis][side];
    double inside = boundary->kind == UND_SPONGE ? boundary->width / spacing : 0;
    double width = inside + (double)run->margins[axis][side];
    if (width == 0) return 0;
    double beyond = side ? position - (double)problem->setup.grid.axis[axis].cells : -position;
    double share = fmin(fmax((beyond + inside) / width, 0), 1);
    double speed = depth > 0 ? sqrt(problem->setup.water.gravity * depth) : problem->survey.fastest;
    return fmin(12 * speed / (width * spacing), 1 / problem->plan.time_step) * share * share;
}

void und_fill_sponges(Staggered *run) {
    for (int axis = 0; axis < dims_of(run); axis++) {
        const double cells = (double)run->problem->setup.grid.axis[axis].cells;
        const UndBoundary *ends = run->problem->setup.boundary[axis];
        for (int64_t i = -REACH; i < run->mesh.count[axis] + REACH; i++)
            for (int plane = 0; plane < SPONGE_PLANES; plane++) {
                double position = (double)(run->mesh.first[axis] + i) + (plane == FACE_RATE ? 0 : 0.5);
                if (position < 0 && ends[0].kind == UND_WALL) position = -position;
                if (position > cells && ends[1].kind == UND_WALL) position = 2 * cells - position;
                set_value_in(&run->basin.sponge[axis], plane, i, 0,
                             sponge_rate(run, axis, 0, position) + sponge_rate(run, axis, 1, position));
            }
    }
}
