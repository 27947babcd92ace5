/* The ways in which a table can hold a field. */
#ifndef SERVER_FORMATS_INPUTS_LAYOUTS_H
#define SERVER_FORMATS_INPUTS_LAYOUTS_H

#include "server/formats/inputs/scatter.h"
#include "server/formats/inputs/table.h"

typedef enum { LAYOUT_PROFILE, LAYOUT_XYZ, LAYOUT_MATRIX } Layout;

/* `dims` is the job's, or 0 if there is no job. */
Layout layout_of(const Reading *reading, const Table *table, int dims);

/* Values against the column `along`, whose numbers must not turn back. Also reads time series. */
bool profile_read(Reading *reading, const Table *table, size_t along, Raster *raster, Statements *statements);

/* Fills `raster` if the points lie on a lattice, and `scatter` if not. Free scatter->points. */
bool xyz_read(Reading *reading, const Table *table, Raster *raster, Scatter *scatter, Statements *statements);

/* Each value is a cell of "extent", or of the job's domain. */
bool matrix_read(Reading *reading, const Table *table, const UndGrid *grid, Raster *raster, Statements *statements);

#endif
