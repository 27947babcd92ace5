#include "server/formats/inputs/placement.h"

#include <math.h>

Extent extent_of_centres(const UndGrid *grid) {
    Extent centres = {{0}, {0}};
    for (int i = 0; i < 2 && i < grid->dims; i++) {
        const UndAxis *axis = &grid->axis[i];
        double half_cell = (axis->max - axis->min) / (double)axis->cells / 2;
        centres.low[i] = axis->min + half_cell;
        centres.high[i] = axis->max - half_cell;
    }
    return centres;
}

bool placement_covers(Extent data, const Placement *placement, const UndGrid *grid) {
    Extent centres = extent_of_centres(grid);
    for (int axis = 0; axis < 2; axis++) {
        double low = placed(placement, axis, data.low[axis]), high = placed(placement, axis, data.high[axis]);
        double rounding = 1e-6 * (high - low);
        if (centres.low[axis] < low - rounding || centres.high[axis] > high + rounding) return false;
    }
    return true;
}

static ExtentText placed_extent_text(Extent extent, const Placement *placement) {
    ExtentText text = {{0}};
    for (int axis = 0, used = 0; axis < 2; axis++)
        if (isfinite(extent.low[axis]))
            used += snprintf(text.text + used, sizeof text.text - used, "%s%c from %.8g to %.8g", used ? ", " : "",
                             "xy"[axis], placed(placement, axis, extent.low[axis]),
                             placed(placement, axis, extent.high[axis]));
    return text;
}

ExtentText extent_text(Extent extent) { return placed_extent_text(extent, &(Placement){.scale = {1, 1}}); }

Extent extent_of_domain(const UndGrid *grid) {
    bool has_y = grid->dims > 1;
    return (Extent){{grid->axis[0].min, has_y ? grid->axis[1].min : 0},
                    {grid->axis[0].max, has_y ? grid->axis[1].max : 0}};
}

/* The box around the domain's outline, in the file's coordinates. */
static Extent domain_in_file(const Placement *placement, const UndGrid *grid) {
    enum { SIDE = 9 };
    Extent domain = extent_of_domain(grid), box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (int i = 0; i < SIDE * SIDE; i++) {
        int steps[2] = {i % SIDE, i / SIDE};
        double point[2];
        for (int axis = 0; axis < 2; axis++)
            point[axis] = domain.low[axis] + (domain.high[axis] - domain.low[axis]) * steps[axis] / (SIDE - 1);
        placement_to_file(placement, point);
        for (int axis = 0; axis < 2; axis++) {
            box.low[axis] = fmin(box.low[axis], point[axis]);
            box.high[axis] = fmax(box.high[axis], point[axis]);
        }
    }
    return box;
}

bool placement_refuse_extent(Reading *reading, Extent data, const Placement *placement, const UndGrid *grid) {
    if (placement->transform)
        return REFUSE(reading,
                      "it does not cover the domain: in its own system, %s, it has %s, and the domain reaches %s; "
                      "change the grid, set \"crs\" if that system is wrong, or set \"outside\": \"nearest\"",
                      placement->system, extent_text(data).text, extent_text(domain_in_file(placement, grid)).text);
    Extent domain = extent_of_domain(grid);
    if (!isfinite(data.low[1])) domain.low[1] = -INFINITY;
    ExtentText has = placed_extent_text(data, placement), needs = extent_text(domain);
    if (placement->degrees)
        return REFUSE(reading,
                      "it does not cover the domain: projected about longitude %.8g, latitude %.8g it has %s m, and "
                      "the domain has %s m; change the grid, or set \"origin\" (the south-west corner is [%.8g, %.8g])",
                      placement->origin[0], placement->origin[1], has.text, needs.text, data.low[0], data.low[1]);
    return REFUSE(reading,
                  "it does not cover the domain: it has %s m, and the domain has %s m; change the grid, or set "
                  "\"%s\", \"coordinate_units\" or \"outside\": \"nearest\"",
                  has.text, needs.text, placement->is_on_map ? "crs" : "origin");
}

void placement_close(Placement *placement) {
    transform_close(placement->transform);
    crs_close(placement->crs);
    placement->transform = NULL;
    placement->crs = NULL;
}

bool placement_to_job(const Placement *placement, double point[2]) {
    for (int axis = 0; axis < 2; axis++) point[axis] = placed(placement, axis, point[axis]);
    return !placement->transform || transform_forward(placement->transform, point);
}

bool placement_to_file(const Placement *placement, double point[2]) {
    if (placement->transform && !transform_inverse(placement->transform, point)) return false;
    for (int axis = 0; axis < 2; axis++) point[axis] = unplaced(placement, axis, point[axis]);
    if (placement->transform && placement->crs->is_geographic)
        point[0] -= 360 * round((point[0] - placement->middle_longitude) / 360);
    return true;
}
