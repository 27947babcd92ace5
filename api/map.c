/* The grid's coordinate system, and grids and gauges given in longitude and latitude. */
#include "api/map.h"

#include "api/decoder.h"

#include <stdlib.h>

static const double WIDEST_BOX = 90; /* degrees of longitude, beyond which a UTM zone folds up */

static const char *first_key_of(const json_t *object, const char *const *keys) {
    while (*keys && !json_object_get(object, *keys)) keys++;
    return *keys;
}

static bool is_given(Decoder *decoder, const json_t *object, const char *parent, const char *key, const char *help) {
    const json_t *value = json_object_get(object, key);
    if (!value) fault_add(decoder->errors, pointer_to_key(parent, key).text, "Missing. %s", help);
    return value && !json_is_null(value);
}

static bool is_polar(double south, double north) { return south >= 84 || north <= -80; }

static bool decode_box(Decoder *decoder, const json_t *grid, JobMap *map) {
    const char *help = "Give \"lon\", \"lat\" and \"cell\" together.";
    const char *axis = first_key_of(grid, (const char *[]){"x", "y", "z", NULL});
    if (axis) {
        fault_add(decoder->errors, pointer_to_key("/grid", axis).text,
                  "Give either \"x\" and \"y\" in metres, or \"lon\", \"lat\" and \"cell\", not both.");
        return false;
    }
    bool whole = is_given(decoder, grid, "/grid", "lon", help);
    whole &= is_given(decoder, grid, "/grid", "lat", help);
    whole &= is_given(decoder, grid, "/grid", "cell", help);
    const json_t *lon = json_object_get(grid, "lon"), *lat = json_object_get(grid, "lat");
    double west = number_at(lon, "min"), east = number_at(lon, "max");
    map->box.west = west;
    map->box.east = east < west ? east + 360 * ceil((west - east) / 360) : east;
    map->box.south = number_at(lat, "min");
    map->box.north = number_at(lat, "max");
    if (!whole || isnan(west + east + map->box.south + map->box.north)) return false;
    double width = map->box.east - west;
    if (map->box.north <= map->box.south)
        fault_add(decoder->errors, "/grid/lat/max", "Must be above min, which is %.9g.", map->box.south);
    else if (width == 0 ||
             (width > WIDEST_BOX && !is_polar(map->box.south, map->box.north) && !json_object_get(grid, "crs")))
        fault_add(decoder->errors, "/grid/lon",
                  "Eastwards from %.9g to %.9g is %.6g degrees, and a plane can hold more than 0 and at most %g. "
                  "\"min\" is the western edge.",
                  west, east, width, WIDEST_BOX);
    else
        map->has_box = true;
    return map->has_box;
}

json_t *system_for_box(double west, double east, double south, double north) {
    bool is_northern = south + north >= 0;
    if (is_polar(south, north)) return json_string(is_northern ? "EPSG:5041" : "EPSG:5042");
    int zone = (int)(fmod((west + east) / 2 + 900, 360) / 6) + 1;
    return json_sprintf("EPSG:%d", (is_northern ? 32600 : 32700) + zone);
}

static bool open_map(Decoder *decoder, JobMap *map) {
    const JobFiles *files = &decoder->context->files;
    JobInput input = {.message = "Coordinate systems cannot be used here."};
    bool opened = files->open_map && files->open_map(files->context, map, &input);
    if (map->close) storage_keep(decoder->job, map->handle, map->close);
    count_input_memory(decoder, &input);
    if (!opened) fault_add(decoder->errors, "/grid/crs", "%s", input.message);
    return opened;
}

/* The box's sides are curved in the projection, so the rectangle around it is found from points along them. */
static bool bound_box(const JobMap *map, double low[2], double high[2]) {
    enum { STEPS = 64 };
    low[0] = low[1] = INFINITY;
    high[0] = high[1] = -INFINITY;
    for (int step = 0; step <= STEPS; step++) {
        double lon = map->box.west + (map->box.east - map->box.west) * step / STEPS;
        double lat = map->box.south + (map->box.north - map->box.south) * step / STEPS;
        double points[4][2] = {
            {lon, map->box.south}, {lon, map->box.north}, {map->box.west, lat}, {map->box.east, lat}};
        for (int side = 0; side < 4; side++) {
            if (!map->to_metres(map->handle, points[side])) return false;
            for (int axis = 0; axis < 2; axis++) {
                low[axis] = fmin(low[axis], points[side][axis]);
                high[axis] = fmax(high[axis], points[side][axis]);
            }
        }
    }
    return true;
}

/* Edges on whole multiples of the cell make the cells of neighbouring runs line up. */
static bool lay_grid_over_box(Decoder *decoder, json_t *grid, const JobMap *map) {
    double cell = number_at(grid, "cell"), low[2], high[2], cells[2];
    if (!bound_box(map, low, high)) {
        fault_add(decoder->errors, "/grid/lon", "The box lies beyond the reach of its coordinate system.");
        return false;
    }
    for (int axis = 0; axis < 2; axis++) cells[axis] = ceil(high[axis] / cell) - floor(low[axis] / cell);
    if (!(fmin(cells[0], cells[1]) >= UND_MIN_CELLS && cells[0] * cells[1] <= JOB_MAX_CELLS)) {
        fault_add(decoder->errors, "/grid/cell",
                  "The box is %.6g by %.6g m, so cells of %g m would number %.6g by %.6g. A grid has at least %d each "
                  "way, and at most %g in all. \"cell\" is in metres.",
                  high[0] - low[0], high[1] - low[1], cell, cells[0], cells[1], UND_MIN_CELLS, JOB_MAX_CELLS);
        return false;
    }
    for (int axis = 0; axis < 2; axis++)
        json_object_set_new(grid, axis_name(axis),
                            json_pack("{sf sf sI}", "min", floor(low[axis] / cell) * cell, "max",
                                      ceil(high[axis] / cell) * cell, "cells", (json_int_t)cells[axis]));
    json_object_del(grid, "lon");
    json_object_del(grid, "lat");
    json_object_del(grid, "cell");
    return true;
}

static bool place_grid(Decoder *decoder, json_t *grid, bool in_degrees) {
    JobMap *map = &decoder->job->map;
    if (in_degrees ? !decode_box(decoder, grid, map)
                   : !is_given(decoder, grid, "/grid", "x", "The first axis, or the radius."))
        return false;
    if (in_degrees && !json_object_get(grid, "crs"))
        json_object_set_new(grid, "crs", system_for_box(map->box.west, map->box.east, map->box.south, map->box.north));
    if (!json_object_get(grid, "crs")) return true;
    map->crs = json_string_value(json_object_get(grid, "crs"));
    return map->crs && open_map(decoder, map) && (!in_degrees || lay_grid_over_box(decoder, grid, map));
}

bool decode_map(Decoder *decoder) {
    json_t *grid = section_of(decoder->job, "grid");
    if (!json_is_object(grid)) return false;
    bool in_degrees = first_key_of(grid, (const char *[]){"lon", "lat", NULL});
    if (!in_degrees && json_object_get(grid, "cell"))
        fault_add(decoder->errors, "/grid/cell",
                  "This goes with \"lon\" and \"lat\". An axis in metres has \"cells\".");
    if (place_grid(decoder, grid, in_degrees)) return true;
    if (in_degrees && !json_object_get(grid, "y")) json_object_set_new(grid, "y", json_null()); /* it is 2-D still */
    return false;
}

/* Gauges are few and placed by hand, so millimetres are enough. */
static json_t *to_millimetres(double metres) { return json_real(round(metres * 1000) / 1000); }

static bool project_gauge(Decoder *decoder, json_t *gauge, const char *pointer) {
    const Job *job = decoder->job;
    double lon = number_at(gauge, "lon"), lat = number_at(gauge, "lat"), point[2] = {lon, lat};
    bool inside = job->map.to_metres(job->map.handle, point);
    for (int axis = 0; axis < 2; axis++)
        inside &= point[axis] >= job->setup.grid.axis[axis].min && point[axis] <= job->setup.grid.axis[axis].max;
    if (!inside) {
        fault_add(decoder->errors, pointer,
                  "Longitude %.9g, latitude %.9g is outside the grid. It lies at x = %.9g, y = %.9g m.", lon, lat,
                  point[0], point[1]);
        return false;
    }
    for (int axis = 0; axis < 2; axis++) json_object_set_new(gauge, axis_name(axis), to_millimetres(point[axis]));
    json_object_del(gauge, "lon");
    json_object_del(gauge, "lat");
    return true;
}

static void place_gauge(Decoder *decoder, json_t *gauge, const json_t *written, const char *pointer) {
    if (!first_key_of(written, (const char *[]){"lon", "lat", NULL})) {
        is_given(decoder, gauge, pointer, "x", "Position.");
        return;
    }
    const char *help = "Give \"lon\" and \"lat\" together.",
               *axis = first_key_of(written, (const char *[]){"x", "y", NULL});
    if (axis)
        fault_add(decoder->errors, pointer_to_key(pointer, axis).text,
                  "Give either \"x\" and \"y\" in metres, or \"lon\" and \"lat\", not both.");
    else if (decoder->has_grid && !decoder->job->map.crs)
        fault_add(decoder->errors, pointer,
                  "A longitude and a latitude need a grid that has \"crs\", or that is given by \"lon\" and \"lat\".");
    else if (decoder->has_grid && is_given(decoder, gauge, pointer, "lon", help) &&
             is_given(decoder, gauge, pointer, "lat", help) && project_gauge(decoder, gauge, pointer))
        return;
    json_object_set_new(gauge, "y", json_null()); /* its default is no position of the user's */
}

static void release_json(void *value) { json_decref(value); }

static void describe_place(Job *job) {
    enum { SIDE = 5 };
    const UndAxis *axes = job->setup.grid.axis;
    json_t *lattice = json_array();
    double first_longitude = 0;
    for (int i = 0; i < SIDE * SIDE; i++) {
        int steps[2] = {i % SIDE, i / SIDE};
        double point[2];
        for (int axis = 0; axis < 2; axis++)
            point[axis] = axes[axis].min + (axes[axis].max - axes[axis].min) * steps[axis] / (SIDE - 1);
        if (!job->map.to_degrees(job->map.handle, point)) {
            json_array_clear(lattice);
            break;
        }
        if (i == 0) first_longitude = point[0];
        point[0] -= 360 * round((point[0] - first_longitude) / 360);
        json_array_append_new(lattice, json_pack("[ff]", round(point[0] * 1e8) / 1e8, round(point[1] * 1e8) / 1e8));
    }
    job->map.place = json_pack("{ss so}", "crs", job->map.crs, "lon_lat", lattice);
    storage_keep(job, job->map.place, release_json);
}

void decode_places(Decoder *decoder) {
    if (decoder->has_grid && decoder->job->map.crs) describe_place(decoder->job);
    json_t *gauges = json_object_get(section_of(decoder->job, "output"), "gauges");
    const json_t *written = json_object_get(json_object_get(decoder->document, "output"), "gauges");
    for (size_t i = 0; i < json_array_size(gauges); i++)
        if (json_is_object(json_array_get(gauges, i)))
            place_gauge(decoder, json_array_get(gauges, i), json_array_get(written, i),
                        pointer_to_index("/output/gauges", i).text);
}
