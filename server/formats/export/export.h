/* Results in other programs' formats. Thread-safe, and usable during the run. Memory does not grow with
 * the grid's last axis, but time does: run it off the HTTP loop, or as `undular export`. */
#ifndef SERVER_FORMATS_EXPORT_EXPORT_H
#define SERVER_FORMATS_EXPORT_EXPORT_H

#include "server/base/error.h"

#include <stdint.h>

typedef enum { EXPORT_CSV, EXPORT_NETCDF, EXPORT_VTK, EXPORT_PNG, EXPORT_SVG, EXPORT_PDF, EXPORT_GEOTIFF } ExportFormat;

/* Zero is the default throughout. */
typedef struct {
    ExportFormat format;
    bool has_frame;     /* otherwise the last frame, or for NetCDF every frame */
    int64_t frame;      /* negative counts from the end */
    const char *fields; /* names with commas between; NULL for all, or for a figure surface or pressure */
    /* Figures only: PNG, SVG and PDF. */
    char slice; /* as in DisplayRequest */
    bool slice_at;
    double position;
    double min, max; /* of the scale; the frame's own range unless min < max */
} ExportRequest;

bool export_format_of(const char *file_name, ExportFormat *format); /* by its extension */
const char *export_media_type(ExportFormat format);

/* `path` appears whole or not at all. A frame or field that is not there is an ERROR_NOT_FOUND. */
bool export_results(const char *folder, const ExportRequest *request, const char *path, Error *error);

#endif
