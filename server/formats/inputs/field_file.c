#include "server/formats/inputs/field_file.h"

#include "server/base/memory.h"
#include "server/formats/inputs/lattice.h"
#include "server/formats/inputs/layouts.h"
#include "server/formats/inputs/resample.h"

#include <stdlib.h>
#include <string.h>

static bool read_table(Reading *reading, const FieldRequest *request, bool in_time, FieldFile *file) {
    Source *source = &file->source;
    const Table *table = &source->table;
    const UndGrid *grid = request->to.grid;
    if (in_time) return xyz_read_levels(reading, table, request->to.map, source);
    if (request->is_bed) reading->usual_labels = BED_LABELS;
    switch (layout_of(reading, table, grid)) {
    case LAYOUT_XYZ:
        return xyz_read(reading, table, request->to.map, &source->raster, &file->scatter, &source->statements);
    case LAYOUT_MATRIX: return matrix_read(reading, table, grid, &source->raster, &source->statements);
    default: return profile_read(reading, table, &source->raster, &source->statements);
    }
}

#define HEADED_GRIDS "ESRI ASCII grid, GeoClaw topo type 2, GeoClaw topo type 3, GeoClaw dtopo"

/* An option that this format ignores would leave the user believing that it had been applied. */
static bool check_options_apply(Reading *reading, const char *format) {
    static const struct {
        const char *key, *formats;
    } USES[] = {{"variable", "NetCDF"},
                {"band", "GeoTIFF"},
                {"registration", HEADED_GRIDS},
                {"first_row", "plain matrix, " HEADED_GRIDS ", GRASS ASCII grid, Surfer ASCII grid"},
                {"extent", "plain matrix"},
                {"row_length", "plain matrix"},
                {"column", "profile, XYZ"},
                {"x_column", "profile, XYZ"},
                {"y_column", "XYZ"},
                {"format", "profile, XYZ, plain matrix"}};
    for (size_t i = 0; i < sizeof USES / sizeof *USES; i++)
        if (option_given(reading, USES[i].key) && !strstr(USES[i].formats, format))
            return REFUSE(reading, "\"%s\" does not apply to its format (%s), only to: %s", USES[i].key, format,
                          USES[i].formats);
    return true;
}

bool field_file_open(Reading *reading, const char *path, const FieldRequest *request, bool in_time, FieldFile *file) {
    *file = (FieldFile){0};
    Source *source = &file->source;
    Placement *placement = &file->placement;
    if (!source_open(reading, path, source, (Opening){.in_time = in_time}) ||
        (source->is_table && !read_table(reading, request, in_time, file)))
        return false;
    table_free(&source->table);
    file->extent = file->scatter.count ? scatter_extent(&file->scatter) : raster_extent(&source->raster);
    if (!check_options_apply(reading, source->statements.format) ||
        !placement_choose(reading, file->extent, &source->statements, source->crs.size ? source->crs.data : NULL,
                          &request->to, placement))
        return false;
    if (file->scatter.count) return true;
    if (placement->degrees || (placement->crs && placement->crs->is_geographic)) source_wrap(source);
    file->extent = raster_extent(&source->raster);
    int dims = request->to.grid->dims;
    if (dims == 1 && source->raster.axis[1].count > 1)
        reading_note(reading, "The job is 1-D, so it takes the section of this 2-D file along y = 0.");
    if (dims > 1 && source->raster.axis[1].count == 1)
        reading_note(reading, "It varies along x alone, and is repeated along y.");
    return true;
}

void field_file_close(FieldFile *file) {
    source_close(&file->source);
    placement_close(&file->placement);
    free(file->scatter.points);
}

static bool convert(Reading *reading, const FieldFile *file, Quantity quantity, const Screen *screen, Raster *raster) {
    if (!values_convert(reading, &file->source.statements, quantity, screen, raster->values, raster_size(raster)))
        return false;
    double fill = option_number(reading, "fill", NAN);
    for (size_t i = 0; !isnan(fill) && i < raster_size(raster); i++)
        if (isnan(raster->values[i])) raster->values[i] = fill;
    return true;
}

bool field_file_crop(Reading *reading, const FieldFile *file, size_t level, const FieldRequest *request,
                     Raster *raster) {
    Screen screen = screen_start(reading);
    return crop_to_grid(reading, &file->source, level, &file->placement, request->to.grid, &screen, raster) &&
           convert(reading, file, request->quantity, &screen, raster);
}

bool field_file_sample(Reading *reading, FieldFile *file, size_t level, Quantity quantity, Raster *lattice) {
    Screen screen = screen_start(reading);
    for (size_t i = 0; i < file->scatter.count; i++) screen_values(&screen, &file->scatter.points[i].value, 1);
    return (file->scatter.count ? scatter_interpolate(reading, &file->scatter, &file->placement, lattice)
                                : resample(reading, &file->source, level, &file->placement, &screen, lattice)) &&
           convert(reading, file, quantity, &screen, lattice);
}

bool check_no_holes(Reading *reading, const Raster *raster, const Placement *placement) {
    size_t columns = raster->axis[0].count, rows = raster->axis[1].count;
    Range range = values_range(raster->values, columns * rows, 1);
    if (range.holes == 0) return true;
    size_t column = range.first_hole % columns, row = range.first_hole / columns;
    double point[2] = {raster->axis[0].at[column], raster->axis[1].at[row]};
    if (placement) placement_to_file(placement, point);
    Buffer where = {0};
    buffer_printf(&where, "x = %.10g", point[0]);
    if (rows > 1) buffer_printf(&where, ", y = %.10g", point[1]);
    if (raster->lines)
        buffer_printf(&where, " (%sline %zu)", rows > 1 ? "the row from " : "", raster->lines[rows > 1 ? row : column]);
    error_set(
        &reading->error, ERROR_BAD_INPUT,
        "it has %zu hole%s (no data) in the domain, %s %s; mend the file, change the grid, or set \"fill\" to the "
        "value to use there",
        range.holes, range.holes == 1 ? "" : "s", range.holes == 1 ? "at" : "one of them at", where.data);
    buffer_free(&where);
    return false;
}
