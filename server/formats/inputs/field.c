#include "server/formats/inputs/field.h"

#include "server/base/memory.h"
#include "server/formats/inputs/lattice.h"
#include "server/formats/inputs/values.h"

#include <stdlib.h>

static void note_if_all_dry(Reading *reading, const FieldRequest *request, const Raster *raster) {
    if (request->is_bed && !option_given(reading, "positive") &&
        values_range(raster->values, raster_size(raster), 1).min > 0)
        reading_note(reading, "The bed is above 0 everywhere. If the file holds depths, set \"positive\" to \"down\".");
}

/* Returns false if cells stay uncovered. */
static bool extend_if_allowed(Reading *reading, const FieldRequest *request, bool asked, Field *field) {
    size_t first, uncovered = lattice_count_uncovered(&field->raster, &first), size = raster_size(&field->raster);
    if (uncovered == 0 || uncovered == size) return uncovered == 0;
    field->extended = !asked && lattice_covers_box(&field->raster, request->to.map);
    if (!asked && !field->extended) return false;
    lattice_extend(&field->raster);
    reading->working_bytes += sizeof(size_t) * (double)size;
    reading_note(reading, "%zu cells (%.2g %% of the grid) lie beyond the data's edge, and took the nearest values.",
                 uncovered, 100 * (double)uncovered / (double)size);
    return true;
}

static bool refuse_uncovered(Reading *reading, const Raster *lattice, const char *problem, const char *place,
                             const char *options) {
    size_t first = 0, columns = lattice->axis[0].count;
    lattice_count_uncovered(lattice, &first);
    return REFUSE(reading, "%s: the cell at x = %.8g, y = %.8g m lies outside %s; change the grid, or set %s", problem,
                  lattice->axis[0].at[first % columns], lattice->axis[1].at[first / columns], place, options);
}

/* ---- One file ---- */

static bool read_by_lattice(Reading *reading, FieldFile *file, size_t level, const FieldRequest *request,
                            Field *field) {
    Raster *lattice = &field->raster;
    bool is_scatter = file->scatter.count, nearest = option_is(reading, "outside", "nearest");
    if (!lattice_create(reading, request->to.grid, MOST_LATTICE_POINTS, lattice) ||
        !field_file_sample(reading, file, level, request->quantity, lattice))
        return false;
    size_t first;
    bool touches = lattice_count_uncovered(lattice, &first) < raster_size(lattice);
    if (touches && file->source.times.count && !nearest) lattice_replace_uncovered(lattice, 0);
    if (is_scatter && option_given(reading, "fill") && (touches ? !nearest : nearest))
        lattice_replace_uncovered(lattice, option_number(reading, "fill", 0));
    if (extend_if_allowed(reading, request, nearest, field))
        return check_no_holes(reading, lattice, file->placement.transform ? &file->placement : NULL);
    return is_scatter && touches ? refuse_uncovered(reading, lattice, "it does not cover the domain",
                                                    "the outline of its points", "\"fill\" or \"outside\": \"nearest\"")
                                 : placement_refuse_extent(reading, file->extent, &file->placement, request->to.grid);
}

static bool read_file(Reading *reading, FieldFile *file, const FieldRequest *request, Field *field) {
    const Placement *placement = &file->placement;
    size_t levels = file->source.times.count, last = levels ? levels - 1 : 0;
    if (levels)
        reading_note(
            reading,
            "It holds a displacement, of which that at its last time, %g s, was read. Beyond its edges that is 0.",
            file->source.times.at[last]);
    bool covers = !placement->transform && placement_covers(file->extent, placement, request->to.grid);
    /* On a map a lattice does the extending, since it does so for a box of longitudes and latitudes too. */
    bool crops = covers || (!placement->is_on_map && option_is(reading, "outside", "nearest"));
    if (!crops && !placement->is_on_map && !levels)
        return placement_refuse_extent(reading, file->extent, placement, request->to.grid);
    if (file->scatter.count || !crops) return read_by_lattice(reading, file, last, request, field);
    return field_file_crop(reading, file, last, request, &field->raster) &&
           check_no_holes(reading, &field->raster, placement);
}

bool field_read(Reading *reading, const char *path, const FieldRequest *request, Field *field) {
    FieldFile file;
    bool done = field_file_open(reading, path, request, false, &file) && read_file(reading, &file, request, field);
    if (done) note_if_all_dry(reading, request, &field->raster);
    field_file_close(&file);
    field->placement = file.placement;
    return done;
}

/* ---- A list of files ---- */

/* Files that differ in their vertical datum, unit or sign would leave a step at the seam. */
static void lay_over(Reading *reading, const Raster *layer, bool is_first, Raster *bed) {
    size_t own = 0, shared = 0, showing = 0;
    double rise = 0, squares = 0;
    for (size_t i = 0; i < raster_size(bed); i++) {
        double above = layer->values[i], below = bed->values[i];
        own += isfinite(above);
        showing += isfinite(below) && !isfinite(above);
        if (isfinite(above) && isfinite(below)) {
            shared++;
            rise += above - below;
            squares += (above - below) * (above - below);
        }
        if (isfinite(above) || below == UNCOVERED) bed->values[i] = above;
    }
    if (own == 0)
        reading_note(reading, "It has no value at any cell of the grid.");
    else if (!is_first && shared && !showing)
        reading_note(reading, "It hides the files before it wholly. In a list, the finest file comes last.");
    double mean = shared ? rise / (double)shared : 0;
    if (fabs(mean) > 0.2 && 2 * mean * mean > squares / (double)shared)
        reading_note(
            reading,
            "It lies on average %.3g m %s the files before it. If their vertical datums differ, set \"offset\".",
            fabs(mean), mean > 0 ? "above" : "below");
}

bool field_add_layer(Reading *reading, const char *path, const FieldRequest *request, Field *field,
                     Placement *placement) {
    bool is_first = !field->raster.values;
    FieldRequest own = *request;
    own.to.below = is_first ? NULL : &field->placement;
    FieldFile file;
    Raster layer = {0};
    bool done = field_file_open(reading, path, &own, false, &file) &&
                (!is_first || lattice_create(reading, own.to.grid, MOST_LATTICE_POINTS, &field->raster)) &&
                lattice_create(reading, own.to.grid, MOST_LATTICE_POINTS, &layer) &&
                field_file_sample(reading, &file, file.source.times.count ? file.source.times.count - 1 : 0,
                                  own.quantity, &layer);
    if (done) lay_over(reading, &layer, is_first, &field->raster);
    reading->working_bytes += raster_bytes(&layer);
    raster_free(&layer);
    field_file_close(&file);
    *placement = file.placement;
    if (is_first) field->placement = file.placement;
    return done;
}

bool field_finish_layers(Reading *reading, const FieldRequest *request, bool extends, Field *field) {
    if (!extend_if_allowed(reading, request, extends, field))
        return refuse_uncovered(reading, &field->raster, "they do not cover the domain", "all of them",
                                "\"outside\": \"nearest\" for one");
    note_if_all_dry(reading, request, &field->raster);
    return check_no_holes(reading, &field->raster, NULL);
}

/* ---- Several times ---- */

static bool read_level(Reading *reading, FieldFile *file, size_t level, const FieldRequest *request, Raster *raster) {
    const double most_points = (double)MOST_LATTICE_POINTS / 4 / fmax((double)file->source.times.count, 1);
    const UndGrid *grid = request->to.grid;
    if (!file->placement.transform && placement_covers(file->extent, &file->placement, grid))
        return field_file_crop(reading, file, level, request, raster) &&
               check_no_holes(reading, raster, &file->placement);
    size_t first;
    if (!lattice_create(reading, grid, most_points, raster) ||
        !field_file_sample(reading, file, level, request->quantity, raster))
        return false;
    if (lattice_count_uncovered(raster, &first) == raster_size(raster))
        return placement_refuse_extent(reading, file->extent, &file->placement, grid);
    if (option_is(reading, "outside", "nearest")) lattice_extend(raster);
    lattice_replace_uncovered(raster, 0);
    return check_no_holes(reading, raster, NULL);
}

bool field_read_levels(Reading *reading, const char *path, const FieldRequest *request, Levels *levels) {
    FieldFile file;
    double factor = 1;
    bool done = field_file_open(reading, path, request, true, &file);
    const Axis *times = &file.source.times;
    if (done && !times->count) reading_note(reading, "It has no times, so the bed moves at once.");
    /* A NetCDF file's times have had their unit applied. */
    if (done && strcmp(file.source.statements.format, "NetCDF") != 0)
        done = unit_factor(reading, "time_units", NULL, QUANTITY_TIME, &factor);
    size_t count = !done ? 0 : times->count ? times->count : 1;
    *levels = (Levels){
        .count = count, .times = allocate(count + 1, sizeof(double)), .rasters = allocate(count + 1, sizeof(Raster))};
    for (size_t level = 0; done && level < count; level++) {
        levels->times[level] =
            (times->count ? times->at[level] * factor : 0) + option_number(reading, "time_offset", 0);
        done = read_level(reading, &file, level, request, &levels->rasters[level]);
    }
    field_file_close(&file);
    levels->placement = file.placement;
    return done;
}

void levels_free(Levels *levels) {
    for (size_t level = 0; level < levels->count; level++) raster_free(&levels->rasters[level]);
    free(levels->rasters);
    free(levels->times);
    *levels = (Levels){0};
}
