/* The part of a file's description that says where it lies. */
#ifndef SERVER_FORMATS_INPUTS_DESCRIBE_MAP_H
#define SERVER_FORMATS_INPUTS_DESCRIBE_MAP_H

#include "server/formats/inputs/source.h"

/* Adds "crs" and "grid" for data with so many points along x and y. */
void describe_map(json_t *answer, Buffer *summary, const Source *source, Extent extent, double columns, double rows);

/* An axis of a job's grid. */
json_t *axis_json(double min, double max, double cells);

#endif
