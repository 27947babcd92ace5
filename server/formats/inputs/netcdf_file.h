/* The work of netcdf_grid.h, done directly on the library. Only its child process uses these, and its end frees
 * and closes everything. */
#ifndef SERVER_FORMATS_INPUTS_NETCDF_FILE_H
#define SERVER_FORMATS_INPUTS_NETCDF_FILE_H

#include "server/base/netcdf.h"
#include "server/formats/inputs/source.h"

typedef struct {
    char text[NC_MAX_NAME + 1];
} NetcdfName;

/* A variable with just two dimensions longer than 1, besides a time. */
typedef struct {
    int id, rank;
    int slot[3], dimension[3]; /* of x, y and time: the place among its dimensions or -1, and the dimension's id */
    NetcdfName name;
} NetcdfVariable;

/* From the numbers stored to those meant, by the attribute conventions of the NetCDF User Guide. */
typedef struct {
    double wrap; /* added to negative numbers that are really unsigned, or 0 */
    double fill, *missing;
    size_t missing_count;
    double valid[2];
    bool valid_is_unpacked;
    double scale, offset;
} Packing;

/* Start from {library, in_time}. */
typedef struct {
    const Netcdf *library;
    bool in_time;
    int id;
    void *mapping; /* of a classic file */
    size_t mapped_bytes;
    NetcdfVariable variable;
    Packing packing;
    size_t count[2];
    bool falling[2];
    bool is_flat; /* GMT's older layout: the rows follow each other along one dimension */
} NetcdfFile;

/* Fills in all of `source` but its reader. `variables`, unless NULL, gets a name a line. */
bool netcdf_file_open(Reading *reading, NetcdfFile *file, const char *path, Source *source, Buffer *variables);
bool netcdf_file_read(Reading *reading, const NetcdfFile *file, const Window *window, double *values);

/* netcdf_attributes.c */
NetcdfName netcdf_text(const NetcdfFile *file, int variable, const char *attribute); /* "" if absent */
double netcdf_number(const NetcdfFile *file, int variable, const char *attribute, double fallback);
bool netcdf_packing(Reading *reading, const NetcdfFile *file, int variable, Packing *packing);
double netcdf_unpack(const Packing *packing, double stored); /* NaN for a hole */
void netcdf_state_values(const NetcdfFile *file, Statements *statements);
void netcdf_state_system(const NetcdfFile *file, Source *source);

/* hdf5_check.c: refuses a NetCDF-4 file that takes data from other files, which an upload could use to
 * read the server's. */
bool hdf5_is_self_contained(Reading *reading, const char *path);

#endif
