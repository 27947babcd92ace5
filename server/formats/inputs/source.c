#include "server/formats/inputs/source.h"

#include "api/text.h"
#include "server/base/memory.h"
#include "server/formats/inputs/ascii_grid.h"
#include "server/formats/inputs/geotiff.h"
#include "server/formats/inputs/grid_header.h"
#include "server/formats/inputs/netcdf_grid.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const size_t LONGEST_TEXT = (size_t)4 << 30;

static const struct {
    const char *start, *advice;
} OTHER_FORMATS[] = {
    {"PK\3\4", "it is a zip archive or an Excel workbook; unpack it, or save the sheet as CSV"},
    {"\xd0\xcf\x11\xe0", "it is an Excel workbook; save the sheet as CSV"},
    {"\x1f\x8b", "it is compressed; unpack it with gunzip"},
    {"\x89PNG", "it is a picture"},
    {"%PDF", "it is a PDF document"},
    {"\x93NUMPY", "it is a NumPy array; write it with numpy.savetxt"},
    {"MATLAB ", "it is a MATLAB file; write the matrix with writematrix"},
    {"DSBB", "it is a binary Surfer grid; convert it with gdal_translate"},
    {"DSRB", "it is a binary Surfer grid; convert it with gdal_translate"},
    {"LASF", "it is a LAS point cloud; convert it with las2txt or pdal translate"},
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

static char *decode_text(Reading *reading, const char *bytes, size_t size) {
    size_t length;
    TextError error;
    char *text = text_decode(bytes, size, &length, &error);
    if (text)
        lines_make_plain(text);
    else
        error_set(&reading->error, ERROR_BAD_INPUT, "it is not text, NetCDF or GeoTIFF (line %zu: %s)", error.line,
                  error.cause);
    return text;
}

static char *read_text(Reading *reading, const char *path, size_t longest) {
    Buffer bytes = {0};
    char *text =
        file_read(path, longest, &bytes, &reading->error) ? decode_text(reading, bytes.data, bytes.size) : NULL;
    reading->working_bytes += 2 * (double)bytes.size;
    buffer_free(&bytes);
    return text;
}

static bool is_known_format(Reading *reading, const char start[START_SIZE]) {
    for (size_t i = 0; i < sizeof OTHER_FORMATS / sizeof *OTHER_FORMATS; i++)
        if (starts_with(start, OTHER_FORMATS[i].start)) return REFUSE(reading, "%s", OTHER_FORMATS[i].advice);
    return true;
}

static bool is_netcdf(const char start[START_SIZE]) {
    return (starts_with(start, "CDF") && start[3] > 0 && start[3] <= 5) || starts_with(start, "\x89HDF");
}

char *source_text(Reading *reading, const char *path, size_t longest) {
    char start[START_SIZE] = {0};
    bool is_text = read_start(reading, path, start) && is_known_format(reading, start) &&
                   (!is_netcdf(start) || REFUSE(reading, "it is a NetCDF file, and a text file is needed here"));
    return is_text ? read_text(reading, path, longest) : NULL;
}

static bool open_whole_text(Reading *reading, const char *path, const CacheEntry entries[2], Source *source) {
    char *text = read_text(reading, path, LONGEST_TEXT);
    if (!text) return false;
    source->is_table = !grid_header_detect(text);
    bool done = source->is_table ? table_read(reading, text, &source->table)
                                 : ascii_grid_read(reading, text, &entries[0], source);
    free(text);
    if (done && source->is_table) {
        reading->working_bytes += sizeof(double) * (double)(source->table.rows * (source->table.width + 1));
        table_save(reading, &source->table, &entries[1]);
    }
    return done;
}

static bool open_large_grid(Reading *reading, const char *path, const CacheEntry *entry, Source *source) {
    enum { HEADER_BYTES = 1 << 16 };
    char *bytes = allocate(HEADER_BYTES, 1);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    char *start = read_fully_at(descriptor, bytes, HEADER_BYTES, 0) ? decode_text(reading, bytes, HEADER_BYTES) : NULL;
    bool done = start && ascii_grid_read_large(reading, path, start, entry, source);
    if (descriptor >= 0) close(descriptor);
    free(start);
    free(bytes);
    return done;
}

static bool open_text(Reading *reading, const char *path, Source *source) {
    double bytes = 0;
    json_t *key = json_pack("[o s? s? f]", cache_stamp(path, &bytes), option_text(reading, "decimal"),
                            option_text(reading, "date_order"), option_number(reading, "row_length", 0));
    CacheEntry entries[2] = {cache_entry(json_pack("{sO}", "grid", key), bytes),
                             cache_entry(json_pack("{sO}", "table", key), bytes)};
    json_decref(key);
    source->is_table = table_load(reading, &source->table, &entries[1]);
    return source->is_table || (bytes >= LARGE_FILE_BYTES && open_large_grid(reading, path, &entries[0], source)) ||
           open_whole_text(reading, path, entries, source);
}

static bool is_tiff(const char start[START_SIZE]) {
    return starts_with(start, "II*") || starts_with(start, "II+") || memcmp(start, "MM\0*", 4) == 0 ||
           memcmp(start, "MM\0+", 4) == 0;
}

bool source_open(Reading *reading, const char *path, Source *source, Opening opening) {
    *source = (Source){0};
    char start[START_SIZE] = {0};
    if (!read_start(reading, path, start)) return false;
    if (is_netcdf(start)) return netcdf_grid_open(reading, path, source, opening);
    if (is_tiff(start)) return geotiff_open(reading, path, source);
    return is_known_format(reading, start) && open_text(reading, path, source);
}

void source_close(Source *source) {
    if (source->stored.close) source->stored.close(source->stored.handle);
    table_free(&source->table);
    raster_free(&source->raster);
    buffer_free(&source->crs);
    free(source->times.at);
}
