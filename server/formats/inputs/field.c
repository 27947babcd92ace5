#include "server/formats/inputs/field.h"

#include "server/base/memory.h"
#include "server/formats/inputs/layouts.h"
#include "server/formats/inputs/source.h"
#include "server/formats/inputs/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool read_table(Reading *reading, Source *source, const UndGrid *grid, Scatter *scatter) {
    const Table *table = &source->table;
    long named = table_find(table, " x r distance chainage position ");
    switch (layout_of(reading, table, grid->dims)) {
    case LAYOUT_XYZ: return xyz_read(reading, table, &source->raster, scatter, &source->statements);
    case LAYOUT_MATRIX: return matrix_read(reading, table, grid, &source->raster, &source->statements);
    default: return profile_read(reading, table, named < 0 ? 0 : (size_t)named, &source->raster, &source->statements);
    }
}

/* An option that this format ignores would leave the user believing that it had been applied. */
static bool check_options_apply(Reading *reading, const char *format) {
    static const struct {
        const char *key, *formats;
    } USES[] = {{"variable", "NetCDF"},
                {"registration", "ESRI ASCII grid, GeoClaw topo type 2, GeoClaw topo type 3"},
                {"first_row", "plain matrix, ESRI ASCII grid, GeoClaw topo type 2, GeoClaw topo type 3"},
                {"extent", "plain matrix"},
                {"column", "profile, XYZ"},
                {"format", "profile, XYZ, plain matrix"}};
    for (size_t i = 0; i < sizeof USES / sizeof *USES; i++)
        if (json_object_get(reading->options, USES[i].key) && !strstr(USES[i].formats, format))
            return REFUSE(reading, "\"%s\" does not apply to its format (%s), only to: %s", USES[i].key, format,
                          USES[i].formats);
    return true;
}

/* Moves the raster to the job's coordinates, and keeps just the points around the job's cells. */
static bool place_raster(Reading *reading, Source *source, const Placement *placement, const UndGrid *grid) {
    Extent centres = extent_of_centres(grid);
    size_t first[2], count[2];
    for (int which = 0; which < 2; which++) {
        Axis *axis = &source->raster.axis[which];
        for (size_t i = 0; i < axis->count; i++) axis->at[i] = placed(placement, which, axis->at[i]);
        double fraction;
        first[which] = axis_locate(axis, centres.low[which], &fraction);
        count[which] = axis_locate(axis, centres.high[which], &fraction) - first[which] + 1;
        count[which] += fraction > 0;
    }
    if (grid->dims == 1 && source->raster.axis[1].count > 1)
        reading_note(reading, "The job is 1-D, so it takes the section of this 2-D file along y = 0.");
    if (grid->dims > 1 && source->raster.axis[1].count == 1)
        reading_note(reading, "It varies along x alone, and is repeated along y.");
    raster_crop(&source->raster, first, count);
    return !source->netcdf || netcdf_grid_read(reading, source->netcdf, first, &source->raster);
}

static bool fill_holes(Reading *reading, Raster *raster, const Placement *placement) {
    size_t columns = raster->axis[0].count, rows = raster->axis[1].count;
    Range range = values_range(raster->values, columns * rows, 1);
    if (range.holes == 0) return true;
    double fill = option_number(reading, "fill", NAN);
    if (!isnan(fill)) {
        for (size_t i = 0; i < columns * rows; i++)
            if (isnan(raster->values[i])) raster->values[i] = fill;
        return true;
    }
    size_t column = range.first_hole % columns, row = range.first_hole / columns;
    Buffer where = {0};
    buffer_printf(&where, "x = %.10g", unplaced(placement, 0, raster->axis[0].at[column]));
    if (rows > 1) buffer_printf(&where, ", y = %.10g", unplaced(placement, 1, raster->axis[1].at[row]));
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

static bool convert_scatter(Reading *reading, const Statements *statements, Quantity quantity, Scatter *scatter) {
    double *values = allocate(scatter->count, sizeof *values);
    for (size_t i = 0; i < scatter->count; i++) values[i] = scatter->points[i].value;
    bool converted = values_convert(reading, statements, quantity, values, scatter->count);
    for (size_t i = 0; i < scatter->count; i++) scatter->points[i].value = values[i];
    free(values);
    return converted;
}

static bool read_source(Reading *reading, Source *source, Scatter *scatter, const FieldRequest *request,
                        Placement *placement) {
    const UndGrid *grid = request->grid;
    Raster *raster = &source->raster;
    if (source->is_table && !read_table(reading, source, grid, scatter)) return false;
    table_free(&source->table);
    Extent extent = scatter->count ? scatter_extent(scatter) : raster_extent(raster);
    if (!check_options_apply(reading, source->statements.format) ||
        !placement_choose(reading, extent, source->statements.coordinate_unit, grid, &request->earlier, placement))
        return false;
    if (scatter->count) {
        if (!convert_scatter(reading, &source->statements, request->quantity, scatter) ||
            !scatter_to_raster(reading, scatter, placement, grid, raster))
            return false;
    } else if (!place_raster(reading, source, placement, grid) ||
               !values_convert(reading, &source->statements, request->quantity, raster->values, raster_size(raster))) {
        return false;
    }
    if (!fill_holes(reading, raster, placement)) return false;
    if (request->is_bed && !option_text(reading, "positive") &&
        values_range(raster->values, raster_size(raster), 1).min > 0)
        reading_note(reading, "The bed is above 0 everywhere. If the file holds depths, set \"positive\" to \"down\".");
    return true;
}

bool field_read(Reading *reading, const char *path, const FieldRequest *request, Raster *raster, Placement *placement) {
    Source source;
    Scatter scatter = {0};
    bool done =
        source_open(reading, path, &source, NULL) && read_source(reading, &source, &scatter, request, placement);
    *raster = source.raster;
    source.raster = (Raster){0};
    free(scatter.points);
    source_close(&source);
    return done;
}
