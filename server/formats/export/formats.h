/* The writers of each format. */
#ifndef SERVER_FORMATS_EXPORT_FORMATS_H
#define SERVER_FORMATS_EXPORT_FORMATS_H

#include "server/formats/export/export.h"
#include "server/formats/results/reader.h"

#include <stdio.h>

typedef struct {
    const ExportRequest *request;
    Reader *reader;
    FieldList fields;
    int64_t frame;
    double time; /* of that frame */
    FILE *file;  /* the caller checks it for write errors */
} Export;

bool write_csv(const Export *export, Error *error);
bool write_netcdf(const Export *export, Error *error);
bool write_geotiff(const Export *export, Error *error);
bool write_vtk(const Export *export, Error *error);
bool write_figure(const Export *export, Error *error); /* PNG, SVG or PDF */

#endif
