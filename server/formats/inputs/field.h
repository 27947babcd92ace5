/* A field from a file, placed on a job's grid. */
#ifndef SERVER_FORMATS_INPUTS_FIELD_H
#define SERVER_FORMATS_INPUTS_FIELD_H

#include "server/formats/inputs/placement.h"

typedef struct {
    const UndGrid *grid;
    Quantity quantity;
    bool is_bed;
    Placement earlier; /* see placement_choose */
} FieldRequest;

/* `raster` gets the part that the job needs, in the job's coordinates and units, with no holes. Free it
 * whether or not this fails. */
bool field_read(Reading *reading, const char *path, const FieldRequest *request, Raster *raster, Placement *placement);

#endif
