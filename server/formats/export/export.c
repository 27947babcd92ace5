#include "server/formats/export/formats.h"

#include <stdatomic.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const struct {
    const char *extension, *media_type;
    bool (*write)(const Export *export, Error *error);
} FORMATS[] = {[EXPORT_CSV] = {".csv", "text/csv; charset=utf-8", write_csv},
               [EXPORT_NETCDF] = {".nc", "application/x-netcdf", write_netcdf},
               [EXPORT_VTK] = {".vti", "application/octet-stream", write_vtk},
               [EXPORT_PNG] = {".png", "image/png", write_figure},
               [EXPORT_SVG] = {".svg", "image/svg+xml", write_figure},
               [EXPORT_PDF] = {".pdf", "application/pdf", write_figure},
               [EXPORT_GEOTIFF] = {".tif", "image/tiff", write_geotiff}};

bool export_format_of(const char *file_name, ExportFormat *format) {
    const char *extension = strrchr(file_name, '.');
    if (extension && strcasecmp(extension, ".tiff") == 0) extension = ".tif";
    for (*format = EXPORT_CSV; extension && *format < sizeof FORMATS / sizeof *FORMATS; ++*format)
        if (strcasecmp(extension, FORMATS[*format].extension) == 0) return true;
    return false;
}

const char *export_media_type(ExportFormat format) { return FORMATS[format].media_type; }

static bool write_whole(Export *export, const char *path, Error *error) {
    static atomic_uint serial;
    Path part = path_format("%s.%d-%u.part", path, (int)getpid(), serial++);
    if (!(export->file = fopen(part.text, "wbe"))) return FAIL_ERRNO(error, "cannot write %s", path);
    bool ok = FORMATS[export->request->format].write(export, error), written = !ferror(export->file);
    written &= fclose(export->file) == 0;
    ok = ok && ((written && rename(part.text, path) == 0) || FAIL_ERRNO(error, "cannot write %s", path));
    if (!ok && error->kind == ERROR_SYSTEM && file_cannot_grow(part.text))
        error_set_errno(error, "cannot write %s", path);
    if (!ok) unlink(part.text);
    return ok;
}

bool export_results(const char *folder, const ExportRequest *request, const char *path, Error *error) {
    Export export = {request, reader_open(folder, error), .frame = request->has_frame ? request->frame : -1};
    bool ok = export.reader && reader_find_frame(export.reader, &export.frame, error) &&
              reader_find_fields(export.reader, request->fields, &export.fields, error) &&
              reader_time(export.reader, export.frame, &export.time, error) && write_whole(&export, path, error);
    reader_close(export.reader);
    return ok;
}
