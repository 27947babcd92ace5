/* Where a file's coordinates lie in the job's: position = transform((coordinate - origin) * scale). */
#ifndef SERVER_FORMATS_INPUTS_PLACEMENT_H
#define SERVER_FORMATS_INPUTS_PLACEMENT_H

#include "api/job.h"
#include "server/formats/inputs/raster.h"
#include "server/formats/maps/crs.h"

typedef struct {
    double origin[2], scale[2];
    bool degrees;            /* they are longitudes and latitudes, and the scale projects them */
    bool is_on_map;          /* the job has a coordinate system */
    char system[128];        /* the name of the file's, or "" */
    Crs *crs;                /* the file's, if the job has one too */
    Transform *transform;    /* NULL if they are the same */
    double middle_longitude; /* a geographic file's longitudes lie within 180 degrees of this */
} Placement;

/* What a file is placed on. */
typedef struct {
    const UndGrid *grid;
    const JobMap *map; /* NULL, like `crs`, if the job has no coordinate system */
    const Crs *crs;
    Placement earlier;      /* of the job's first file in degrees, whose origin the others share */
    const Placement *below; /* of the first file in the same list, or NULL */
} Destination;

/* A 1-D job lies on y = 0. */
Extent extent_of_domain(const UndGrid *grid);
Extent extent_of_centres(const UndGrid *grid);

typedef struct {
    char text[128];
} ExtentText;

ExtentText extent_text(Extent extent);

/* In placement_choice.c. `data` is in the file's coordinates, and `stated_crs` may be NULL. It adds to `statements`
 * what the system says about heights. Close the placement whether or not this fails. */
bool placement_choose(Reading *reading, Extent data, Statements *statements, const char *stated_crs,
                      const Destination *to, Placement *placement);
bool could_be_degrees(Extent data);
bool holds_zero(Extent data);

void placement_close(Placement *placement);

/* In place. They fail for a point beyond the reach of the coordinate systems. */
bool placement_to_job(const Placement *placement, double point[2]);
bool placement_to_file(const Placement *placement, double point[2]);

/* Says that the data does not cover the domain, with both extents. */
bool placement_refuse_extent(Reading *reading, Extent data, const Placement *placement, const UndGrid *grid);

/* The rest are for a placement with no transform. */
bool placement_covers(Extent data, const Placement *placement, const UndGrid *grid);

static inline double placed(const Placement *placement, int axis, double coordinate) {
    return (coordinate - placement->origin[axis]) * placement->scale[axis];
}

static inline double unplaced(const Placement *placement, int axis, double position) {
    return position / placement->scale[axis] + placement->origin[axis];
}

#endif
