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

/* Moves the points to the job's coordinates, and fills the lattice linearly within their Delaunay triangles. */
bool scatter_interpolate(Reading *reading, Scatter *scatter, const Placement *placement, Raster *lattice);

#endif
