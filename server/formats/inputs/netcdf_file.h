/* The calls of netcdf_grid.h, made directly on the library. Only its child process uses them. */
#ifndef SERVER_FORMATS_INPUTS_NETCDF_FILE_H
#define SERVER_FORMATS_INPUTS_NETCDF_FILE_H

#include "server/base/netcdf.h"
#include "server/formats/inputs/raster.h"

typedef struct {
    char text[NC_MAX_NAME + 1];
} NetcdfName;

/* A variable with just two dimensions longer than 1. */
typedef struct {
    int id, rank;
    int slot[2], dimension[2]; /* of x and y: the place among its dimensions, and the dimension's id */
    NetcdfName name;
} NetcdfVariable;

/* Start from {library}. The end of the process closes it. */
typedef struct {
    const Netcdf *library;
    int id;
    NetcdfVariable variable;
    size_t count[2];
    bool falling[2];
} NetcdfFile;

/* `variables` gets a name a line. */
bool netcdf_file_open(Reading *reading, NetcdfFile *file, const char *path, Raster *raster, Statements *statements,
                      Buffer *variables);
bool netcdf_file_read(Reading *reading, const NetcdfFile *file, const size_t first[2], Raster *raster);

/* In hdf5_check.c: refuses a NetCDF-4 file that takes data from other files, which an upload could use to
 * read the server's. */
bool hdf5_is_self_contained(Reading *reading, const char *path);

#endif
