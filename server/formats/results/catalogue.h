/* What a Zarr store holds, and its translation to and from the store's metadata. */
#ifndef SERVER_FORMATS_RESULTS_CATALOGUE_H
#define SERVER_FORMATS_RESULTS_CATALOGUE_H

#include "server/formats/results/chunk.h"

#include <jansson.h>

enum { MOST_FIELDS = 32 };

/* The scalar whose attributes give the coordinate system, if there is one. */
#define GRID_MAPPING "crs"

/* Empty, with min > max, until it has met a value that is not NaN. */
typedef struct {
    double min, max;
} Range;

#define EMPTY_RANGE ((Range){INFINITY, -INFINITY})

static inline void range_include(Range *range, double min, double max) {
    if (min < range->min) range->min = min;
    if (max > range->max) range->max = max;
}

typedef struct {
    ArrayShape array;
    const char *units, *long_name, *standard_name; /* the last may be NULL */
    double tolerance;                              /* bound on the error of lossy storage, or 0 */
    Range range;                                   /* over all frames */
    bool range_is_of_water;                        /* it leaves out dry land */
} StoredField;

typedef struct {
    const char *title, *model;
    UndGrid grid;
    const json_t *grid_mapping, *place; /* as JobMap has them; NULL with no coordinate system */
    double dry_depth;                   /* shallower water was stored as dry land; 0 if it was stored as it was */
    int64_t frames, planned_frames;
    ArrayShape time;
    StoredField fields[MOST_FIELDS];
    int field_count;
} Catalogue;

/* A stored depth of at most this is dry land. It is 0, but in a store of version 0.1, which holds films of water. */
double catalogue_film_depth(const Catalogue *catalogue);

const char *geometry_name(UndGeometry geometry);
ArrayShape coordinate_shape(const Catalogue *catalogue, int axis);

/* The attributes, by the CF conventions, of the whole and of each kind of array. */
json_t *global_attributes(const Catalogue *catalogue);
json_t *time_attributes(void);
json_t *coordinate_attributes(const Catalogue *catalogue, int axis);
json_t *field_attributes(const Catalogue *catalogue, const StoredField *field);

/* The contents of .zmetadata, whose "metadata" maps each metadata file's name to its contents. */
json_t *catalogue_to_metadata(const Catalogue *catalogue);

/* The catalogue's strings point into `consolidated`, which was read from `path`. */
bool catalogue_from_metadata(const json_t *consolidated, const char *path, Catalogue *catalogue, Error *error);

#endif
