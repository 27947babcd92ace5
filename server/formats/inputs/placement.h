/* Where a file's coordinates lie in the job's: position = (coordinate - origin) * scale. */
#ifndef SERVER_FORMATS_INPUTS_PLACEMENT_H
#define SERVER_FORMATS_INPUTS_PLACEMENT_H

#include "server/formats/inputs/raster.h"
#include "solver/undular.h"

typedef struct {
    double origin[2], scale[2];
    bool degrees;
} Placement;

/* The box around the centres of the job's cells. A 1-D job lies on y = 0. */
Extent extent_of_centres(const UndGrid *grid);

/* Fails unless `data`, in the file's coordinates, then covers the job's cells. Longitude and latitude take
 * their origin from `earlier`, a file of the same job, if that was in degrees too. */
bool placement_choose(Reading *reading, Extent data, const Unit *stated, const UndGrid *grid, const Placement *earlier,
                      Placement *placement);

static inline double placed(const Placement *placement, int axis, double coordinate) {
    return (coordinate - placement->origin[axis]) * placement->scale[axis];
}

static inline double unplaced(const Placement *placement, int axis, double position) {
    return position / placement->scale[axis] + placement->origin[axis];
}

#endif
