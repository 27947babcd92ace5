/* Points that lie on no lattice, such as the soundings of a survey. */
#ifndef SERVER_FORMATS_INPUTS_SCATTER_H
#define SERVER_FORMATS_INPUTS_SCATTER_H

#include "server/formats/inputs/placement.h"

typedef struct {
    double at[2], value;
    size_t line;
} Point;

typedef struct {
    Point *points;
    size_t count;
} Scatter;

Extent scatter_extent(const Scatter *scatter);

/* Interpolates linearly within Delaunay triangles, onto the centres of the job's cells. The raster's
 * axes are in the job's coordinates. */
bool scatter_to_raster(Reading *reading, const Scatter *scatter, const Placement *placement, const UndGrid *grid,
                       Raster *raster);

#endif
