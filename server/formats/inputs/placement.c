#include "server/formats/inputs/placement.h"

#include <math.h>

static const double DEGREE = M_PI / 180;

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

static bool covers(Extent data, const Placement *placement, const UndGrid *grid) {
    Extent centres = extent_of_centres(grid);
    for (int axis = 0; axis < 2; axis++) {
        double low = placed(placement, axis, data.low[axis]), high = placed(placement, axis, data.high[axis]);
        double rounding = 1e-6 * (high - low);
        if (centres.low[axis] < low - rounding || centres.high[axis] > high + rounding) return false;
    }
    return true;
}

static Placement in_lengths(const Reading *reading, double unit) {
    Placement placement = {.scale = {unit, unit}};
    option_numbers(reading, "origin", 2, placement.origin);
    return placement;
}

static bool could_be_degrees(Extent data) {
    return data.low[0] >= -361 && data.high[0] <= 541 && data.low[1] >= -91 && data.high[1] <= 91;
}

/* Equirectangular, with the WGS 84 ellipsoid's radii of curvature at the origin. */
static Placement in_degrees(const Reading *reading, Extent data, const Placement *earlier) {
    const double equator = 6378137, eccentricity_squared = 6.69437999014e-3;
    Placement placement = {.degrees = true};
    double middle[2] = {(data.low[0] + data.high[0]) / 2, (data.low[1] + data.high[1]) / 2};
    for (int axis = 0; axis < 2; axis++)
        placement.origin[axis] = earlier->degrees ? earlier->origin[axis] : round(middle[axis] * 1e7) / 1e7;
    option_numbers(reading, "origin", 2, placement.origin);
    placement.origin[0] -= 360 * round((placement.origin[0] - middle[0]) / 360); /* 156 W is 204 E */
    double latitude = placement.origin[1] * DEGREE, w = 1 - eccentricity_squared * pow(sin(latitude), 2);
    placement.scale[0] = equator / sqrt(w) * cos(latitude) * DEGREE;
    placement.scale[1] = equator * (1 - eccentricity_squared) / (w * sqrt(w)) * DEGREE;
    return placement;
}

static void note_projection(Reading *reading, const Placement *placement, const UndGrid *grid) {
    Extent centres = extent_of_centres(grid);
    double at_origin = cos(placement->origin[1] * DEGREE);
    double stretch = fmax(fabs(cos(unplaced(placement, 1, centres.low[1]) * DEGREE) / at_origin - 1),
                          fabs(cos(unplaced(placement, 1, centres.high[1]) * DEGREE) / at_origin - 1));
    reading_note(reading,
                 "Longitude and latitude were projected to local metres: x runs east and y north from longitude "
                 "%.10g, latitude %.10g (\"origin\"). East-west lengths in the domain are true to %.2g %%.",
                 placement->origin[0], placement->origin[1], 100 * stretch);
}

typedef struct {
    char text[128];
} ExtentText;

static ExtentText extent_text(Extent extent, const Placement *placement) {
    ExtentText text = {{0}};
    for (int axis = 0, used = 0; axis < 2; axis++)
        if (isfinite(extent.low[axis]))
            used += snprintf(text.text + used, sizeof text.text - used, "%s%c from %.8g to %.8g", used ? ", " : "",
                             "xy"[axis], placed(placement, axis, extent.low[axis]),
                             placed(placement, axis, extent.high[axis]));
    return text;
}

static bool refuse_extent(Reading *reading, Extent data, const Placement *placement, const UndGrid *grid) {
    Extent domain = {{grid->axis[0].min, 0}, {grid->axis[0].max, 0}};
    if (grid->dims > 1) {
        domain.low[1] = grid->axis[1].min;
        domain.high[1] = grid->axis[1].max;
    }
    if (!isfinite(data.low[1])) domain.low[1] = -INFINITY;
    ExtentText has = extent_text(data, placement), needs = extent_text(domain, &(Placement){.scale = {1, 1}});
    if (placement->degrees)
        return REFUSE(reading,
                      "it does not cover the domain: projected about longitude %.8g, latitude %.8g it has %s m, and "
                      "the domain has %s m; change the grid, or set \"origin\" (the south-west corner is [%.8g, %.8g])",
                      placement->origin[0], placement->origin[1], has.text, needs.text, data.low[0], data.low[1]);
    return REFUSE(reading,
                  "it does not cover the domain: it has %s m, and the domain has %s m; change the grid, or set "
                  "\"origin\", \"coordinate_units\" or \"outside\": \"nearest\"",
                  has.text, needs.text);
}

/* A degree is 100,000 m, so a file in degrees looks far smaller than any domain meant to lie in it. */
static bool dwarfed_by_domain(Extent data, const UndGrid *grid) {
    return grid->axis[0].max - grid->axis[0].min > 50 * (data.high[0] - data.low[0]);
}

/* Nearly every local frame does, and of real coasts only a map of the globe. */
static bool holds_zero(Extent data) {
    double width = data.high[0] - data.low[0], margin = width / 20;
    return width < 350 && data.low[0] <= margin && data.high[0] >= -margin && data.low[1] <= margin &&
           data.high[1] >= -margin;
}

bool placement_choose(Reading *reading, Extent data, const Unit *stated, const UndGrid *grid, const Placement *earlier,
                      Placement *placement) {
    const Unit *unit = unit_chosen(reading, "coordinate_units", stated);
    bool degrees = unit ? unit->quantity == QUANTITY_ANGLE
                        : could_be_degrees(data) && dwarfed_by_domain(data, grid) && !holds_zero(data);
    if (degrees && !unit) {
        Placement kilometres = in_lengths(reading, 1000);
        if (covers(data, &kilometres, grid))
            return REFUSE(reading, "its coordinates (%s) could be degrees or km; set \"coordinate_units\"",
                          extent_text(data, &(Placement){.scale = {1, 1}}).text);
    }
    if (degrees) {
        if (!could_be_degrees(data))
            return REFUSE(reading, "its coordinates (%s) are not a longitude and a latitude; set \"coordinate_units\"",
                          extent_text(data, &(Placement){.scale = {1, 1}}).text);
        *placement = in_degrees(reading, data, earlier);
        if (fabs(placement->origin[1]) > 89)
            return REFUSE(reading, "\"origin\" is [longitude, latitude], and the latitude must be within 89 degrees");
        note_projection(reading, placement, grid);
        if (!unit)
            reading_note(
                reading,
                "Its coordinates have no units and were taken for degrees. If they are not, set \"coordinate_units\".");
    } else {
        double factor;
        if (!unit_factor(reading, "coordinate_units", stated, QUANTITY_LENGTH, &factor)) return false;
        *placement = in_lengths(reading, factor);
    }
    return option_is(reading, "outside", "nearest") || covers(data, placement, grid) ||
           refuse_extent(reading, data, placement, grid);
}
