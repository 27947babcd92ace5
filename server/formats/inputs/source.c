#include "server/formats/inputs/source.h"

#include "api/text.h"
#include "server/base/files.h"
#include "server/formats/inputs/ascii_grid.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const size_t LONGEST_TEXT = (size_t)4 << 30;

static const struct {
    const char *start, *advice;
} OTHER_FORMATS[] = {
    {"II*", "it is a TIFF; convert it with gdal_translate -of netCDF"},
    {"II+", "it is a TIFF; convert it with gdal_translate -of netCDF"},
    {"PK\3\4", "it is a zip archive or an Excel workbook; unpack it, or save the sheet as CSV"},
    {"\xd0\xcf\x11\xe0", "it is an Excel workbook; save the sheet as CSV"},
    {"\x1f\x8b", "it is compressed; unpack it with gunzip"},
    {"\x89PNG", "it is a picture"},
    {"%PDF", "it is a PDF document"},
    {"\x93NUMPY", "it is a NumPy array; write it with numpy.savetxt"},
    {"MATLAB ", "it is a MATLAB file; write the matrix with writematrix"},
    {"DSAA", "it is a Surfer grid; convert it with gdal_translate -of netCDF"},
    {"<!DOCTYPE", "it is a web page, so its download probably failed"},
    {"<html", "it is a web page, so its download probably failed"},
    {"version https://git-lfs", "it is a Git LFS pointer; fetch the data with git lfs pull"},
};

enum { START_SIZE = 32 };

static bool read_start(Reading *reading, const char *path, char start[START_SIZE]) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) return FAIL_ERRNO(&reading->error, "cannot open it");
    struct stat facts;
    bool is_file = fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode);
    ssize_t size = is_file ? read(descriptor, start, START_SIZE - 1) : 0;
    close(descriptor);
    if (!is_file) return REFUSE(reading, "it is a folder or a device, not a file");
    return size > 0 || REFUSE(reading, "it is empty");
}

static bool starts_with(const char *text, const char *start) { return strncmp(text, start, strlen(start)) == 0; }

static char *read_text(Reading *reading, const char *path) {
    Buffer bytes = {0};
    char *text = NULL;
    if (file_read(path, LONGEST_TEXT, &bytes, &reading->error)) {
        size_t length;
        TextError error;
        text = text_decode(bytes.data, bytes.size, &length, &error);
        if (text)
            lines_make_plain(text);
        else
            error_set(&reading->error, ERROR_BAD_INPUT, "it is neither text nor NetCDF (line %zu: %s)", error.line,
                      error.cause);
    }
    buffer_free(&bytes);
    return text;
}

bool source_open(Reading *reading, const char *path, Source *source, json_t *variables) {
    *source = (Source){0};
    char start[START_SIZE] = {0};
    if (!read_start(reading, path, start)) return false;
    if ((starts_with(start, "CDF") && start[3] > 0 && start[3] <= 5) || starts_with(start, "\x89HDF")) {
        source->netcdf = netcdf_grid_open(reading, path, &source->raster, &source->statements, variables);
        return source->netcdf;
    }
    for (size_t i = 0; i < sizeof OTHER_FORMATS / sizeof *OTHER_FORMATS; i++)
        if (starts_with(start, OTHER_FORMATS[i].start)) return REFUSE(reading, "%s", OTHER_FORMATS[i].advice);

    char *text = read_text(reading, path);
    if (!text) return false;
    source->is_table = !ascii_grid_detect(text);
    bool done = source->is_table ? table_read(reading, text, &source->table)
                                 : ascii_grid_read(reading, text, &source->raster, &source->statements);
    free(text);
    return done;
}

void source_close(Source *source) {
    netcdf_grid_close(source->netcdf);
    table_free(&source->table);
    raster_free(&source->raster);
}
