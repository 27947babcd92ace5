/* What the kernel needs to know of the bed and the grid, beyond the bed's level in each cell. */
#include "solver/staggered/staggered.h"

static const Layout GROUND_LAYOUTS[] = {[FLOOR] = {-1, -1}, [RIM] = {-1, -1}, [SILL] = {0, -1}, [SILL + 1] = {1, -1}};

static double larger_of(double a, double b) { return a > b ? a : b; }
static double minmod(double a, double b) { return a * b <= 0 ? 0 : fabs(a) < fabs(b) ? a : b; }

/* The higher of its two cells' beds, each continued to the face: second order on a slope, and exact at a step. */
static double sill_below(const Planes *ground, int64_t i, int64_t j, int axis) {
    double bed[4];
    for (int n = 0; n < 4; n++) bed[n] = value_in(ground, FLOOR, i + !axis * (n - 2), j + axis * (n - 2));
    double rise = bed[2] - bed[1];
    return larger_of(bed[1] + minmod(bed[1] - bed[0], rise) / 2, bed[2] - minmod(rise, bed[3] - bed[2]) / 2);
}

static double rim_of(const Planes *ground, int64_t i, int64_t j) {
    double rim = value_in(ground, FLOOR, i, j);
    for (int axis = 0; axis < ground->shape.dims; axis++)
        for (int side = 0; side < 2; side++) {
            rim = larger_of(rim, value_in(ground, SILL + axis, i + !axis * side, j + axis * side));
            rim = larger_of(rim, value_in(ground, FLOOR, i + !axis * (2 * side - 1), j + axis * (2 * side - 1)));
        }
    return rim;
}

/* The cells whose sills or rims depend on a box of the floor, which may lie in other ranks' meshes. */
static UndBox reached_by(const Staggered *run, UndBox box) {
    enum { SILL_REACH = 3 };
    const UndSetup *setup = &run->problem->setup;
    const UndBox mesh = mesh_cells(run);
    for (int axis = 0; axis < dims_of(run); axis++) {
        box.first[axis] -= SILL_REACH;
        box.count[axis] += SILL_REACH + SILL_REACH;
        int64_t first = run->mesh.first[axis] + box.first[axis];
        if (setup->boundary[axis][0].kind == UND_PERIODIC &&
            (first < 0 || first + box.count[axis] > cells_along(&setup->grid, axis)))
            box.first[axis] = 0, box.count[axis] = mesh.count[axis];
    }
    return und_overlap(&box, &mesh);
}

void und_shape_ground(Staggered *run, const UndBox *changed) {
    const Planes *ground = &run->basin.ground;
    const UndBox box = reached_by(run, *changed);
    const int64_t *first = box.first, end[2] = {first[0] + box.count[0], first[1] + box.count[1]};
    const bool is_reached = box.count[0] > 0 && box.count[1] > 0;
    und_fill_ghosts(run, ground, GROUND_LAYOUTS);
    for (int axis = 0; axis < dims_of(run) && is_reached; axis++)
        for (int64_t j = first[1]; j < end[1] + axis; j++)
            for (int64_t i = first[0]; i < end[0] + !axis; i++)
                set_value_in(ground, SILL + axis, i, j, sill_below(ground, i, j, axis));
    und_raise_walls(run);
    for (int64_t j = first[1]; j < end[1]; j++)
        for (int64_t i = first[0]; i < end[0]; i++) set_value_in(ground, RIM, i, j, rim_of(ground, i, j));
    und_fill_ghosts(run, ground, GROUND_LAYOUTS);
}

/* Of a face of the whole grid. Beyond a wall the radii are mirrored with the flow; a margin on the inner side is
 * straight. */
static double radius_of(const UndSetup *setup, int64_t face) {
    const UndAxis *along = &setup->grid.axis[0];
    if (!radial_power(&setup->grid)) return 1;
    if (face > along->cells && setup->boundary[0][1].kind == UND_WALL) face = 2 * along->cells - face;
    if (face < 0) face = setup->boundary[0][0].kind == UND_WALL ? -face : 0;
    return along->min + (double)face * spacing_along(&setup->grid, 0);
}

void und_fill_metric(Staggered *run) {
    const Planes *metric = &run->basin.metric;
    for (int64_t i = -REACH; i < run->mesh.count[0] + REACH && dims_of(run) == 1; i++) {
        double radius[3];
        for (int n = 0; n < 3; n++) radius[n] = radius_of(&run->problem->setup, run->mesh.first[0] + i + n - 1);
        set_value_in(metric, LOW_SHARE, i, 0, 2 * radius[1] / (radius[1] + radius[2]));
        set_value_in(metric, HIGH_SHARE, i, 0, 2 * radius[2] / (radius[1] + radius[2]));
        set_value_in(metric, BEFORE_SHARE, i, 0, radius[1] > 0 ? radius[0] / radius[1] : 1);
        set_value_in(metric, AFTER_SHARE, i, 0, radius[1] > 0 ? radius[2] / radius[1] : 1);
    }
}
