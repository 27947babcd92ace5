/* A file that holds a field, opened and placed for a job. */
#ifndef SERVER_FORMATS_INPUTS_FIELD_FILE_H
#define SERVER_FORMATS_INPUTS_FIELD_FILE_H

#include "server/formats/inputs/scatter.h"
#include "server/formats/inputs/source.h"

typedef struct {
    Destination to;
    Quantity quantity;
    bool is_bed;
} FieldRequest;

typedef struct {
    Source source; /* a grid, unless there is a scatter */
    Scatter scatter;
    Placement placement;
    Extent extent; /* in the file's coordinates */
} FieldFile;

/* Close it whether or not this fails. With `in_time`, a file that has a level at each of several times is wanted. */
bool field_file_open(Reading *reading, const char *path, const FieldRequest *request, bool in_time, FieldFile *file);
void field_file_close(FieldFile *file);

/* These give values in the job's units, with "fill" in the holes if it is set. The first keeps the file's own points,
 * and is for a grid with no transform. The second fills the part of a lattice that the file covers. */
bool field_file_crop(Reading *reading, const FieldFile *file, size_t level, const FieldRequest *request,
                     Raster *raster);
bool field_file_sample(Reading *reading, FieldFile *file, size_t level, Quantity quantity, Raster *lattice);

/* `placement`, unless NULL, gives the place in the file's coordinates. */
bool check_no_holes(Reading *reading, const Raster *raster, const Placement *placement);

#endif
