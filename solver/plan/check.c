/* Refuses a malformed set-up, without looking at its fields. */
#include "solver/base/error.h"
#include "solver/grid/grid.h"
#include "solver/plan/plan.h"

#include <math.h>

static bool check_grid(const UndGrid *grid, UndError *error) {
    if (grid->dims < 1 || grid->dims > 3) return und_refuse(error, UND_ABOUT_GRID, 0, "A grid has 1, 2 or 3 axes.");
    for (int axis = 0; axis < grid->dims; axis++) {
        const UndAxis *along = &grid->axis[axis];
        if (along->cells < UND_MIN_CELLS || along->cells > INT32_MAX)
            return und_refuse(error, UND_ABOUT_GRID, axis, "Axis %c needs from %d to %d cells.", 'x' + axis,
                              UND_MIN_CELLS, INT32_MAX);
        if (!(along->max > along->min && isfinite(along->max - along->min)))
            return und_refuse(error, UND_ABOUT_GRID, axis, "Axis %c must end above its start.", 'x' + axis);
    }
    if (total_cells(grid) > 1e15) return und_refuse(error, UND_ABOUT_GRID, 0, "The grid has over 1e15 cells.");
    if (grid->geometry != UND_CARTESIAN && (grid->dims != 1 || grid->axis[0].min < 0))
        return und_refuse(error, UND_ABOUT_GRID, 0, "A radial grid has the one axis x, which starts at 0 or above.");
    return true;
}

static bool check_boundary(const UndSetup *setup, int axis, int side, UndError *error) {
    const UndGrid *grid = &setup->grid;
    const UndBoundary *boundary = &setup->boundary[axis][side];
    const UndWaves *waves = &boundary->waves;
    const char *why = NULL;
    bool periodic = boundary->kind == UND_PERIODIC, radial = grid->geometry != UND_CARTESIAN;
    if (periodic && setup->boundary[axis][!side].kind != UND_PERIODIC)
        why = "A periodic boundary needs a periodic one opposite it.";
    else if (periodic && radial)
        why = "A radial grid cannot be periodic.";
    else if (radial && side == 0 && grid->axis[0].min == 0 && boundary->kind != UND_WALL)
        why = "The centre of a radial grid must be a wall; give the two ends as [\"wall\", ...].";
    else if (boundary->kind == UND_SPONGE && !(boundary->width > 0 && boundary->width <= length_along(grid, axis)))
        why = "A sponge's width must be above 0, and at most the length of the domain.";
    else if (boundary->kind == UND_WAVES && waves->kind != UND_WAVES_SERIES &&
             !(waves->height >= 0 && (waves->period > 0 || waves->kind == UND_WAVES_SPECTRUM) && waves->ramp >= 0 &&
               isfinite(waves->height + waves->period + waves->ramp)))
        why = "Waves need a period above 0, and a height and ramp of at least 0.";
    return !why || und_refuse(error, UND_ABOUT_BOUNDARY, 2 * axis + side, "%s", why);
}

static bool check_gauge(const UndSetup *setup, size_t index, UndError *error) {
    const UndPoint *gauge = &setup->gauges[index];
    const double point[3] = {gauge->x, gauge->y, gauge->z};
    for (int axis = 0; axis < setup->grid.dims; axis++) {
        const UndAxis *along = &setup->grid.axis[axis];
        if (!(point[axis] >= along->min && point[axis] <= along->max))
            return und_refuse(error, UND_ABOUT_GAUGE, (int)index,
                              "This gauge is at %c = %g, outside the grid's %g to %g.", 'x' + axis, point[axis],
                              along->min, along->max);
    }
    return true;
}

static bool check_channel(const UndSetup *setup, const UndGaugeChannel *channel, UndError *error) {
    UndGaugeQuantity last = setup->grid.dims > 1 ? UND_GAUGE_V : UND_GAUGE_U;
    return (setup->model == UND_SGN && channel->gauge < setup->gauge_count && channel->quantity <= last) ||
           und_refuse(error, UND_ABOUT_GAUGE, (int)channel->gauge,
                      "A channel needs a gauge in water, and a quantity that the grid has.");
}

bool und_check_setup(const UndSetup *setup, UndError *error) {
    if (!medium_of(setup)) return und_refuse(error, UND_ABOUT_MODEL, 0, "There is no such model.");
    if (!check_grid(&setup->grid, error) || !medium_of(setup)->check(setup, error)) return false;
    if (!(setup->lambda >= 0 && isfinite(setup->lambda)))
        return und_refuse(error, UND_ABOUT_MODEL, 0, "Lambda must be above 0, or automatic.");
    if (!(setup->scheme.cfl >= 0 && setup->scheme.cfl < 1))
        return und_refuse(error, UND_ABOUT_SCHEME, 0, "The CFL number must be between 0 and 1.");
    if (!(setup->end_time >= 0 && setup->gauge_interval >= 0 && setup->arrival_threshold >= 0 &&
          setup->average_from >= 0))
        return und_refuse(
            error, UND_ABOUT_NOTHING, 0,
            "The end time, gauge interval, arrival threshold and start of averaging must not be negative.");
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++)
        if (!check_boundary(setup, edge / 2, edge % 2, error)) return false;
    for (size_t n = 0; n < setup->gauge_count; n++)
        if (!check_gauge(setup, n, error)) return false;
    for (size_t n = 0; n < setup->channel_count; n++)
        if (!check_channel(setup, &setup->channels[n], error)) return false;
    return true;
}
