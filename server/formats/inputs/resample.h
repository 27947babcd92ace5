/* Takes from a grid just what a job needs, a band of rows at a time, so that memory follows the job's size and not
 * the file's. The values are screened, but still in the file's units. */
#ifndef SERVER_FORMATS_INPUTS_RESAMPLE_H
#define SERVER_FORMATS_INPUTS_RESAMPLE_H

#include "server/formats/inputs/placement.h"
#include "server/formats/inputs/source.h"
#include "server/formats/inputs/values.h"

/* In crop.c, for a placement with no transform: the file's own points around the centres of the job's cells, with
 * their axes in the job's coordinates. */
bool crop_to_grid(Reading *reading, const Source *source, size_t level, const Placement *placement, const UndGrid *grid,
                  Screen *screen, Raster *raster);

/* Interpolates bilinearly onto the points of a lattice that the file covers, and leaves the others. */
bool resample(Reading *reading, const Source *source, size_t level, const Placement *placement, Screen *screen,
              Raster *lattice);

#endif
