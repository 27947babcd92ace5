/* Fields from files, placed on a job's grid. Their rasters are in the job's coordinates and units, and have no holes.
 * Free what these fill in whether or not they fail. */
#ifndef SERVER_FORMATS_INPUTS_FIELD_H
#define SERVER_FORMATS_INPUTS_FIELD_H

#include "server/formats/inputs/field_file.h"

typedef struct {
    Raster raster;
    Placement placement; /* closed */
    bool extended;       /* the data covers the job's box, and was extended to its grid as by "outside": "nearest" */
} Field;

bool field_read(Reading *reading, const char *path, const FieldRequest *request, Field *field);

/* A list of files, each over those before it. Start from {0}, add each file, and finish with a reading that has the
 * first one's options. The field's placement is the first one's. */
bool field_add_layer(Reading *reading, const char *path, const FieldRequest *request, Field *field,
                     Placement *placement);
bool field_finish_layers(Reading *reading, const FieldRequest *request, bool extends, Field *field);

/* A displacement at several times, which is 0 beyond the file's edges. */
typedef struct {
    size_t count;
    double *times; /* rising, in seconds of the run */
    Raster *rasters;
    Placement placement; /* closed */
} Levels;

bool field_read_levels(Reading *reading, const char *path, const FieldRequest *request, Levels *levels);
void levels_free(Levels *levels);

#endif
