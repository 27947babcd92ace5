/* Values on a lattice of points, into which every format is read. */
#ifndef SERVER_FORMATS_INPUTS_RASTER_H
#define SERVER_FORMATS_INPUTS_RASTER_H

#include "server/formats/inputs/units.h"

enum { RASTER_MOST_POINTS = 1 << 28 };

/* With one point, the values do not vary along the axis. */
typedef struct {
    size_t count;
    double *at;   /* never falling; the same position twice makes a step */
    double reach; /* how far beyond its first and last point the data counts */
} Axis;

typedef struct {
    Axis axis[2];
    double *values; /* x runs fastest; NaN marks a hole */
    size_t *lines;  /* in the file, of each row, or of each point if there is one row; or NULL */
} Raster;

typedef struct {
    double low[2], high[2];
} Extent;

/* With the axes' reach. It is endless along an axis of one point. */
Extent raster_extent(const Raster *raster);

/* What a file states about its numbers. */
typedef struct {
    const char *format;
    const Unit *coordinate_unit, *value_unit; /* or NULL */
    Excerpt unknown_coordinate_unit, unknown_value_unit;
    bool lacks_coordinates;  /* it was laid over the domain */
    bool has_unknown_system; /* it describes its coordinate system in a way that is not read */
    bool named_depth, positive_down, positive_up;
} Statements;

Axis axis_even(double first, double step, size_t count); /* reaches half a step */
void axis_reach_half_a_step(Axis *axis);
bool axis_is_even(const Axis *axis); /* to a tenth of a step */

/* The last point at or before `position`, and how far that is towards the next. Holds at the ends. */
size_t axis_locate(const Axis *axis, double position, double *fraction);

static inline size_t raster_size(const Raster *raster) { return raster->axis[0].count * raster->axis[1].count; }
bool raster_allocate_values(Reading *reading, Raster *raster);
void raster_flip_rows(Raster *raster);
double raster_bytes(const Raster *raster);
void raster_free(Raster *raster);

/* Bilinear. A point whose weight is zero has no effect, even if it is a hole. */
void raster_sample(const Raster *raster, const double *x, double y, size_t count, double *values);

#endif
