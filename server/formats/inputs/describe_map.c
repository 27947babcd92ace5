#include "server/formats/inputs/describe_map.h"

#include "api/map.h"
#include "server/base/json.h"
#include "server/formats/inputs/placement.h"

#include <math.h>
#include <string.h>

static const double WIDEST_DEGREES = 30;

json_t *axis_json(double min, double max, double cells) {
    return json_pack("{so so sI}", "min", json_finite(min), "max", json_finite(max), "cells",
                     (json_int_t)fmin(fmax(round(cells), UND_MIN_CELLS), 1e9));
}

/* The boxes around and within the outline of `extent`, once that is transformed. */
static bool transform_outline(Transform *transform, Extent extent, Extent *outer, Extent *inner) {
    enum { STEPS = 32 };
    *outer = (Extent){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    *inner = (Extent){{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    for (int axis = 0; axis < 2; axis++)
        for (int step = 0; step <= STEPS; step++) {
            double low[2], high[2];
            low[axis] = extent.low[axis];
            high[axis] = extent.high[axis];
            low[1 - axis] = high[1 - axis] =
                extent.low[1 - axis] + (extent.high[1 - axis] - extent.low[1 - axis]) * step / STEPS;
            if (!transform_forward(transform, low) || !transform_forward(transform, high)) return false;
            outer->low[axis] = fmin(outer->low[axis], low[axis]);
            outer->high[axis] = fmax(outer->high[axis], high[axis]);
            inner->low[axis] = fmax(inner->low[axis], low[axis]);
            inner->high[axis] = fmin(inner->high[axis], high[axis]);
        }
    return true;
}

static bool transform_extent(const Crs *from, const char *to, Extent extent, Extent *outer, Extent *inner) {
    Crs *target = crs_open(to, NULL);
    Transform *transform = target ? transform_open(from, target, NULL) : NULL;
    bool done = transform && transform_outline(transform, extent, outer, inner);
    transform_close(transform);
    crs_close(target);
    return done;
}

/* Square cells of two digits' size, in the UTM zone of the data. */
static json_t *grid_in_zone(const Crs *crs, Extent extent, double points) {
    Extent box = extent, inner, unused;
    if (!crs->is_geographic && !transform_extent(crs, CRS_WGS84, extent, &box, &unused)) return NULL;
    if (box.high[0] - box.low[0] > WIDEST_DEGREES || box.high[1] - box.low[1] > WIDEST_DEGREES) return NULL;
    json_t *grid = json_pack("{so}", "crs", system_for_box(box.low[0], box.high[0], box.low[1], box.high[1]));
    bool fits = transform_extent(crs, json_string_at(grid, "crs", ""), extent, &unused, &inner);
    double cell = fits ? sqrt((inner.high[0] - inner.low[0]) * (inner.high[1] - inner.low[1]) / points) : NAN;
    double digit = pow(10, floor(log10(cell)) - 1);
    cell = round(cell / digit) * digit;
    for (int axis = 0; fits && axis < 2; axis++) {
        double first = ceil(inner.low[axis] / digit) * digit, cells = floor((inner.high[axis] - first) / cell);
        fits = cells >= 1;
        json_object_set_new(grid, axis ? "y" : "x", axis_json(first, first + cells * cell, cells));
    }
    if (fits) return grid;
    json_decref(grid);
    return NULL;
}

static json_t *grid_as_it_lies(Extent extent, double metres, double columns, double rows) {
    json_t *grid = json_object();
    for (int axis = 0; axis < 2 && isfinite(extent.low[axis]); axis++)
        json_object_set_new(grid, axis ? "y" : "x",
                            axis_json(extent.low[axis] * metres, extent.high[axis] * metres, axis ? rows : columns));
    return grid;
}

/* With no job to compare it with, a file passes for degrees if it lies away from 0, 0 and has steps that would be
 * too fine for a survey in metres. */
static bool looks_like_degrees(Extent extent, double columns) {
    return could_be_degrees(extent) && !holds_zero(extent) &&
           fmax(fabs(extent.low[1]), fabs(extent.low[0])) > 2 * (extent.high[0] - extent.low[0]) &&
           (extent.high[0] - extent.low[0]) / columns < 0.3;
}

void describe_map(json_t *answer, Buffer *summary, const Source *source, Extent extent, double columns, double rows) {
    const Unit *unit = source->statements.coordinate_unit;
    Crs *crs = source->crs.size ? crs_open(source->crs.data, NULL) : NULL;
    json_object_set_new(
        answer, "crs",
        crs ? json_pack("{so so}", "id", json_text(*crs->id ? crs->id : NULL), "name", json_text(crs->name))
            : json_null());
    if (crs) buffer_printf(summary, ", in %s", crs->name);
    bool degrees = unit  ? unit->quantity == QUANTITY_ANGLE
                   : crs ? crs->is_geographic
                         : looks_like_degrees(extent, columns);
    if (degrees && !(crs && crs->is_geographic)) {
        crs_close(crs);
        crs = crs_open(CRS_WGS84, NULL);
    }
    /* Web Mercator is in metres, but not in those of the ground. */
    bool suits_grid = crs && crs->metres == 1 && *crs->id && !crs->is_mirrored && !strstr(crs->name, "Pseudo-Mercator");
    json_t *grid = crs && !suits_grid ? grid_in_zone(crs, extent, columns * rows)
                   : degrees          ? NULL
                                      : grid_as_it_lies(extent, unit ? unit->size : 1, columns, rows);
    if (suits_grid) json_object_set_new(grid, "crs", json_string(crs->id));
    if (grid) json_object_set_new(answer, "grid", grid);
    crs_close(crs);
}
