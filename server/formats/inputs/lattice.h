/* Values at the centres of the job's cells, for data whose points are not in rows along the job's axes, or that
 * covers only part of the domain. While one is being filled, NaN marks a hole and UNCOVERED a cell beyond the data. */
#ifndef SERVER_FORMATS_INPUTS_LATTICE_H
#define SERVER_FORMATS_INPUTS_LATTICE_H

#include "server/formats/inputs/placement.h"

#include <math.h>

#define UNCOVERED INFINITY

enum { MOST_LATTICE_POINTS = 1 << 27 };

/* All UNCOVERED. A grid of more than `most_points` cells gets a coarser lattice. */
bool lattice_create(Reading *reading, const UndGrid *grid, double most_points, Raster *lattice);

size_t lattice_count_uncovered(const Raster *lattice, size_t *first);
void lattice_replace_uncovered(Raster *lattice, double value);

/* Gives the uncovered cells the values of the nearest covered ones. */
void lattice_extend(Raster *lattice);

/* Whether only the margin between the job's box of longitudes and latitudes and its grid is uncovered. */
bool lattice_covers_box(const Raster *lattice, const JobMap *map);

#endif
