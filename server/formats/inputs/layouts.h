/* The ways in which a table can hold a field. */
#ifndef SERVER_FORMATS_INPUTS_LAYOUTS_H
#define SERVER_FORMATS_INPUTS_LAYOUTS_H

#include "server/formats/inputs/scatter.h"
#include "server/formats/inputs/source.h"
#include "server/formats/inputs/values.h"

/* The usual labels of the column with a profile's positions, and of that with a bed. */
#define PROFILE_LABELS " x r distance chainage position "
#define BED_LABELS " z elevation elev bed bed_level depth height bathymetry topo "

typedef enum { LAYOUT_PROFILE, LAYOUT_XYZ, LAYOUT_MATRIX } Layout;

/* `grid` is the job's, or NULL if there is no job. */
Layout layout_of(const Reading *reading, const Table *table, const UndGrid *grid);

/* profile.c: values against a column whose numbers must not turn back */
bool profile_read(Reading *reading, const Table *table, Raster *raster, Statements *statements);
bool profile_from_columns(Reading *reading, const Table *table, size_t along, size_t column, bool are_times,
                          Raster *raster, Statements *statements);

/* xyz.c: fills `raster` if the points lie on a lattice, and `scatter` if not. Free scatter->points. `is_on_map`
 * says that the job has a coordinate system. */
bool xyz_names_axes(const Table *table);
bool xyz_read(Reading *reading, const Table *table, bool is_on_map, Raster *raster, Scatter *scatter,
              Statements *statements);

/* GeoClaw's dtopo type 1: t, x, y and dz, with the same lattice at each time. */
bool xyz_read_levels(Reading *reading, const Table *table, bool is_on_map, Source *source);

/* matrix.c: each value is a cell of "extent" or of the job's domain, unless the first row and column place it */
bool matrix_has_labels(const Table *table);
bool matrix_read(Reading *reading, const Table *table, const UndGrid *grid, Raster *raster, Statements *statements);

/* columns.c */
bool column_spans(const Table *table, size_t column, const UndAxis *axis); /* half of the axis or more */
void state_coordinates(const Column *column, Statements *statements);
void state_values(const Column *column, Statements *statements);

#endif
