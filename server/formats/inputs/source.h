/* An input file of any format, told by its content. A large grid's values stay in the file until a window of them
 * is asked for. */
#ifndef SERVER_FORMATS_INPUTS_SOURCE_H
#define SERVER_FORMATS_INPUTS_SOURCE_H

#include "server/formats/inputs/raster.h"
#include "server/formats/inputs/table.h"

/* Points of a grid, counted from its south-west corner, at one of its times. */
typedef struct {
    size_t first[2], count[2], level;
} Window;

/* Windows are read fastest from north to south. */
typedef struct {
    bool (*read)(Reading *reading, void *handle, const Window *window, double *values); /* holes become NaN */
    void (*close)(void *handle);
    void *handle;
    size_t tile_width; /* a row of tiles across the window stays in memory; 0 if there are none */
    double tile_bytes;
} StoredValues;

typedef struct {
    bool is_table;
    Table table;   /* what it means is for the caller to decide */
    Raster raster; /* with the values of each level in turn, or none if they are `stored` */
    StoredValues stored;
    Statements statements;
    Buffer crs;    /* the coordinate system that it states, for crs_open */
    Axis times;    /* of its levels, in seconds; none if it has no time */
    size_t period; /* if its x axis has been laid round the globe three times, the columns in one turn */
} Source;

typedef struct {
    bool in_time;      /* a NetCDF variable with a time dimension is wanted */
    json_t *variables; /* if set, gets the names that "variable" could take, and the first will do */
} Opening;

/* Close it whether or not this fails. */
bool source_open(Reading *reading, const char *path, Source *source, Opening opening);
void source_close(Source *source);

/* The text of a file that has a layout of its own, or NULL. Free it. */
char *source_text(Reading *reading, const char *path, size_t longest);

/* In window.c. */
enum { WINDOW_POINTS = 1 << 20 }; /* a size that is quick to read and to hold */
bool source_read(Reading *reading, const Source *source, const Window *window, double *values);

/* The memory needed to read windows so wide: that of the tiles, and all of it. */
double source_tile_bytes(const Source *source, size_t columns);
double source_working_bytes(const Source *source, size_t columns);

/* If its longitudes go round the globe, repeats them a turn to the west and to the east. */
void source_wrap(Source *source);

#endif
