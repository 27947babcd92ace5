/* Works out what a file's coordinates are, and so where it lies in the job's. */
#include "server/formats/inputs/placement.h"

#include <math.h>

static const double DEGREE = M_PI / 180;

static Placement in_lengths(const Reading *reading, double unit) {
    Placement placement = {.scale = {unit, unit}};
    option_numbers(reading, "origin", 2, placement.origin);
    return placement;
}

bool could_be_degrees(Extent data) {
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

/* A degree is 100,000 m, so a file in degrees looks far smaller than any domain meant to lie in it. */
static bool dwarfed_by_domain(Extent data, const UndGrid *grid) {
    return grid->axis[0].max - grid->axis[0].min > 50 * (data.high[0] - data.low[0]);
}

/* Nearly every local frame does, and of real coasts only a map of the globe. */
bool holds_zero(Extent data) {
    double width = data.high[0] - data.low[0], margin = width / 20;
    return width < 350 && data.low[0] <= margin && data.high[0] >= -margin && data.low[1] <= margin &&
           data.high[1] >= -margin;
}

/* The grid's limits are the file's own longitudes and latitudes. */
static bool grid_is_in_degrees(Extent data, const UndGrid *grid) {
    Extent domain = extent_of_domain(grid);
    double turns = round((domain.low[0] + domain.high[0] - data.low[0] - data.high[0]) / 720);
    bool within = grid->dims > 1 && !holds_zero(domain);
    for (int axis = 0; axis < 2; axis++) {
        double margin = (data.high[axis] - data.low[axis]) / 4, shift = axis ? 0 : 360 * turns;
        within &= domain.low[axis] - shift >= data.low[axis] - margin &&
                  domain.high[axis] - shift <= data.high[axis] + margin;
    }
    return within;
}

static bool refuse_as_degrees(Reading *reading, Extent data) {
    return REFUSE(reading, "its coordinates (%s) are not a longitude and a latitude; set \"coordinate_units\"",
                  extent_text(data).text);
}

/* ---- For a job with no coordinate system ---- */

static bool project_locally(Reading *reading, Extent data, bool is_stated, const Destination *to,
                            Placement *placement) {
    Placement kilometres = in_lengths(reading, 1000);
    if (!is_stated && !to->earlier.degrees && placement_covers(data, &kilometres, to->grid))
        return REFUSE(reading, "its coordinates (%s) could be degrees or km; set \"coordinate_units\"",
                      extent_text(data).text);
    if (!could_be_degrees(data)) return refuse_as_degrees(reading, data);
    if (!option_given(reading, "origin") && grid_is_in_degrees(data, to->grid))
        return REFUSE(reading,
                      "the grid's limits look like this file's degrees, but \"x\" and \"y\" are in metres; for a "
                      "box in degrees, give the grid \"lon\", \"lat\" and \"cell\" instead");
    *placement = in_degrees(reading, data, &to->earlier);
    if (fabs(placement->origin[1]) > 89)
        return REFUSE(reading, "\"origin\" is [longitude, latitude], and the latitude must be within 89 degrees");
    note_projection(reading, placement, to->grid);
    return true;
}

static bool place_locally(Reading *reading, Extent data, const Unit *unit, const Crs *crs, const Destination *to,
                          Placement *placement) {
    const Placement *below = to->below;
    bool degrees = unit    ? unit->quantity == QUANTITY_ANGLE
                   : crs   ? crs->is_geographic
                   : below ? below->degrees && could_be_degrees(data)
                           : could_be_degrees(data) && dwarfed_by_domain(data, to->grid) && !holds_zero(data);
    double factor = crs ? crs->metres : 1;
    if (degrees ? !project_locally(reading, data, unit || crs, to, placement)
                : unit && !unit_factor(reading, "coordinate_units", unit, QUANTITY_LENGTH, &factor))
        return false;
    if (degrees && !unit && !crs)
        reading_note(reading, "Its coordinates have no units and were taken for degrees. If they are not, set "
                              "\"coordinate_units\".");
    if (!degrees) *placement = in_lengths(reading, factor);
    if (!degrees && crs) {
        snprintf(placement->system, sizeof placement->system, "%s", crs->name);
        reading_note(
            reading,
            "Its coordinates are those of %s%s%s. The results will carry no system unless the grid has \"crs\".",
            crs->name, *crs->id ? ", " : "", crs->id);
    }
    bool clashes = below && (below->degrees != degrees ||
                             (*below->system && *placement->system && strcmp(below->system, placement->system) != 0));
    return !clashes || option_given(reading, "origin") ||
           REFUSE(reading, "it is in another coordinate system than the list's first file; give the grid \"crs\", or "
                           "\"lon\", \"lat\" and \"cell\"");
}

/* ---- For a job with one ---- */

static bool overlaps(Extent one, Extent other) {
    return one.low[0] <= other.high[0] && other.low[0] <= one.high[0] && one.low[1] <= other.high[1] &&
           other.low[1] <= one.high[1];
}

static bool aim_transform(Reading *reading, Extent data, const Destination *to, Placement *placement) {
    if (!(placement->transform = transform_open(placement->crs, to->crs, &reading->error))) return false;
    Extent domain = extent_of_domain(to->grid);
    double middle[2] = {(domain.low[0] + domain.high[0]) / 2, (domain.low[1] + domain.high[1]) / 2};
    placement->middle_longitude = (data.low[0] + data.high[0]) / 2;
    if (!placement_to_file(placement, middle)) return true;
    /* A file of the whole globe is read on round its seam. */
    if (data.high[0] - data.low[0] > 359) placement->middle_longitude = middle[0];
    reading_note(reading, "It was reprojected from %s to %s.", placement->crs->name, to->crs->name);
    if (transform_ignored_datum(placement->transform))
        reading_note(reading, "PROJ knows no shift between the two systems' datums, and applied none. If they differ, "
                              "positions may be off by up to a few hundred metres.");
    return true;
}

static bool place_in_same_system(Reading *reading, const Unit *unit, const Destination *to, Placement *placement) {
    double factor;
    if (!unit_factor(reading, "coordinate_units", unit, QUANTITY_LENGTH, &factor)) return false;
    *placement = in_lengths(reading, factor);
    reading_note(reading,
                 "It names no coordinate system, and was taken to be in the grid's, %s. If it is not, set \"crs\".",
                 to->crs->name);
    return true;
}

/* Takes over `crs`. */
static bool place_on_map(Reading *reading, Extent data, const Unit *unit, Crs *crs, const Destination *to,
                         Placement *placement) {
    bool degrees = unit  ? unit->quantity == QUANTITY_ANGLE
                   : crs ? crs->is_geographic
                         : could_be_degrees(data) && !option_given(reading, "origin") &&
                               !overlaps(data, extent_of_domain(to->grid));
    if (!crs && !degrees) return place_in_same_system(reading, unit, to, placement);
    if (!crs && !unit)
        reading_note(
            reading,
            "Its coordinates have no units and were taken for degrees of WGS 84. If they are not, set \"crs\".");
    /* A grid in a cylindrical projection may give its axes in degrees. */
    if (crs && degrees && !crs->is_geographic && !option_given(reading, "crs")) {
        crs_close(crs);
        crs = NULL;
    }
    if (!crs && !(crs = crs_open(CRS_WGS84, &reading->error))) return false;
    /* A file that says feet means those of its system, of which there are two. */
    double scale = unit && !degrees && fabs(unit->size / crs->metres - 1) > 1e-5 ? unit->size / crs->metres : 1;
    *placement = (Placement){.scale = {scale, scale}, .crs = crs};
    snprintf(placement->system, sizeof placement->system, "%s", crs->name);
    if (degrees != crs->is_geographic)
        return REFUSE(reading, "its coordinates are in %s, which does not suit %s; set \"crs\" or \"coordinate_units\"",
                      unit ? unit->name : "", crs->name);
    if (option_given(reading, "origin"))
        return REFUSE(reading, "its coordinate system and the grid's place it, so \"origin\" does not apply");
    if (degrees && !could_be_degrees(data)) return refuse_as_degrees(reading, data);
    return crs_equal(crs, to->crs) || aim_transform(reading, data, to, placement);
}

/* A system with heights gives their unit and direction. */
static void state_heights(Reading *reading, const Crs *crs, const Unit *coordinate_unit, Statements *statements) {
    if (crs && !statements->value_unit && crs->height_metres > 0) {
        statements->value_unit = unit_of_length(crs->height_metres);
        if (!statements->value_unit)
            snprintf(statements->unknown_value_unit.text, sizeof(Excerpt), "%g m", crs->height_metres);
    }
    statements->positive_down |= crs && crs->has_depths;
    double metres = coordinate_unit ? coordinate_unit->size : crs ? crs->metres : 1;
    if (fabs(metres / 0.3048 - 1) < 1e-4 && !statements->value_unit && !option_given(reading, "units"))
        reading_note(reading,
                     "Its coordinates are in feet, but it gives no unit for its values, which were taken to be SI. "
                     "If they are feet too, set \"units\".");
}

bool placement_choose(Reading *reading, Extent data, Statements *statements, const char *stated_crs,
                      const Destination *to, Placement *placement) {
    *placement = (Placement){.scale = {1, 1}, .is_on_map = to->crs};
    if (statements->lacks_coordinates) return true;
    const char *given = option_text(reading, "crs"), *text = given ? given : stated_crs;
    const Unit *unit = unit_chosen(reading, "coordinate_units", statements->coordinate_unit);
    if (!unit_check_known(reading, "coordinate_units", &statements->unknown_coordinate_unit)) return false;
    if (unit && unit->quantity != QUANTITY_ANGLE &&
        !unit_factor(reading, "coordinate_units", unit, QUANTITY_LENGTH, &(double){0}))
        return false;
    Error error = {.message = "is not read"};
    Crs *crs = text ? crs_open(text, &error) : NULL;
    if (!crs && (given || (to->crs && (text || statements->has_unknown_system))))
        return FAIL(&reading->error, text ? error.kind : ERROR_BAD_INPUT, "its coordinate system %.600s%s",
                    error.message, given ? "" : "; name it with \"crs\"");
    state_heights(reading, crs, unit, statements);
    bool done = to->crs ? place_on_map(reading, data, unit, crs, to, placement)
                        : place_locally(reading, data, unit, crs, to, placement);
    if (!to->crs) crs_close(crs);
    placement->is_on_map = to->crs;
    return done;
}
