#include "server/formats/inputs/job_map.h"

#include "server/base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double LIBRARY_BYTES = 30e6;

typedef struct {
    Crs *crs, *wgs84;
    Transform *from_degrees;
    json_t *attributes;
} Map;

static bool to_metres(void *map, double point[2]) { return transform_forward(((Map *)map)->from_degrees, point); }
static bool to_degrees(void *map, double point[2]) { return transform_inverse(((Map *)map)->from_degrees, point); }

static void close_map(void *handle) {
    Map *map = handle;
    transform_close(map->from_degrees);
    crs_close(map->crs);
    crs_close(map->wgs84);
    json_decref(map->attributes);
    free(map);
}

static bool check_suits_grid(const Crs *crs, Error *error) {
    if (crs->is_geographic)
        return FAIL(error, ERROR_BAD_INPUT,
                    "\"%s\" is in degrees, but the grid needs a projected system in metres. For a box in degrees, give "
                    "\"lon\", \"lat\" and \"cell\" with no \"crs\"",
                    crs->name);
    if (fabs(crs->metres - 1) > 1e-9)
        return FAIL(
            error, ERROR_BAD_INPUT,
            "\"%s\" counts in units of %.6g m, but the grid needs a system in metres. Input files may stay in theirs",
            crs->name, crs->metres);
    return !crs->is_mirrored || FAIL(error, ERROR_BAD_INPUT,
                                     "\"%s\" counts westwards, but the grid needs eastings and northings", crs->name);
}

bool job_map_open(JobMap *job_map, JobInput *input) {
    Map *map = job_map->handle = allocate(1, sizeof *map);
    job_map->close = close_map;
    Error error;
    if (!(map->crs = crs_open(job_map->crs, &error)) || !check_suits_grid(map->crs, &error) ||
        !(map->wgs84 = crs_open(CRS_WGS84, &error)) ||
        !(map->from_degrees = transform_open(map->wgs84, map->crs, &error))) {
        snprintf(input->message, sizeof input->message, "%.760s.", error.message);
        return false;
    }
    job_map->to_metres = to_metres;
    job_map->to_degrees = to_degrees;
    job_map->attributes = map->attributes = crs_grid_mapping(map->crs);
    job_map->area_of_use.west = map->crs->area[0];
    job_map->area_of_use.south = map->crs->area[1];
    job_map->area_of_use.east = map->crs->area[2];
    job_map->area_of_use.north = map->crs->area[3];
    input->kept_bytes = LIBRARY_BYTES;
    return true;
}

const Crs *job_map_crs(const JobMap *map) { return ((const Map *)map->handle)->crs; }
