#include "server/formats/results/catalogue.h"

#include "server/base/json.h"
#include "server/base/version.h"
#include "server/formats/results/folder.h"

#include <string.h>

const char *geometry_name(UndGeometry geometry) {
    return geometry == UND_RADIAL_2D ? "radial-2d" : geometry == UND_RADIAL_3D ? "radial-3d" : "cartesian";
}

static Range range_named(const Catalogue *catalogue, const char *name) {
    for (int i = 0; i < catalogue->field_count; i++)
        if (strcmp(catalogue->fields[i].array.name, name) == 0) return catalogue->fields[i].range;
    return EMPTY_RANGE;
}

double catalogue_film_depth(const Catalogue *catalogue) {
    if (catalogue->dry_depth > 0) return 0;
    double deepest = range_named(catalogue, "h").max;
    if (!isfinite(deepest)) deepest = range_named(catalogue, "surface").max - range_named(catalogue, "bed").min;
    return deepest > 0 ? fmin(2e-4 * deepest, 0.01) : 0;
}

ArrayShape coordinate_shape(const Catalogue *catalogue, int axis) {
    ArrayShape array = array_shape(axis_name(axis), &(UndGrid){.dims = 1, .axis = {catalogue->grid.axis[axis]}}, false,
                                   sizeof(double));
    array.in_blosc = catalogue->time.in_blosc;
    return array;
}

json_t *global_attributes(const Catalogue *catalogue) {
    json_t *names = json_array();
    for (int i = 0; i < catalogue->field_count; i++)
        json_array_append_new(names, json_string(catalogue->fields[i].array.name));
    return json_pack("{ss so ss si ss ss sI so so*}", "Conventions", "CF-1.8", "title", json_text(catalogue->title),
                     "source", "Undular " UNDULAR_VERSION, "format_version", RESULTS_FORMAT_VERSION, "model",
                     catalogue->model, "geometry", geometry_name(catalogue->grid.geometry), "planned_frames",
                     (json_int_t)catalogue->planned_frames, "fields", names, "dry_depth",
                     catalogue->dry_depth > 0 ? json_real(catalogue->dry_depth) : NULL);
}

/* xarray leaves "s" a number, where it would turn "seconds" into a timedelta. */
json_t *time_attributes(void) { return json_pack("{ss ss ss}", "units", "s", "long_name", "time", "axis", "T"); }

json_t *coordinate_attributes(const Catalogue *catalogue, int axis) {
    static const char *const PROJECTED[] = {"projection_x_coordinate", "projection_y_coordinate", NULL};
    const UndGrid *grid = &catalogue->grid;
    return json_pack("{ss ss* ss ss# s[ff]}", "units", "m", "standard_name",
                     catalogue->grid_mapping ? PROJECTED[axis] : NULL, "long_name",
                     grid->geometry == UND_CARTESIAN ? axis_name(axis) : "radius", "axis", &"XYZ"[axis], 1, "domain",
                     grid->axis[axis].min, grid->axis[axis].max);
}

json_t *field_attributes(const Catalogue *catalogue, const StoredField *field) {
    json_t *attributes = json_pack("{ss ss ss*}", "units", field->units, "long_name", field->long_name, "standard_name",
                                   field->standard_name);
    if (field->tolerance > 0) json_object_set_new(attributes, "error_bound", json_real(field->tolerance));
    if (catalogue->grid_mapping) json_object_set_new(attributes, "grid_mapping", json_string(GRID_MAPPING));
    return attributes;
}

static const char *range_name(const StoredField *field) {
    return field->range_is_of_water ? "wet_range" : "actual_range";
}

/* ---- Writing ---- */

/* `space` names a coordinate's own dimension, and is NULL for other arrays. Takes over `attributes`. */
static void add_array(json_t *files, const ArrayShape *array, int64_t frames, const char *space, json_t *attributes) {
    json_t *shape = json_array(), *chunks = json_array(), *dimensions = json_array();
    for (int axis = array->dims - !array->timed; axis >= 0; axis--) {
        bool time = axis == array->dims;
        json_array_append_new(shape, json_integer(time ? frames : array->cells[axis]));
        json_array_append_new(chunks, json_integer(time ? array->chunk_frames : array->chunk_cells[axis]));
        json_array_append_new(dimensions, json_string(time ? "time" : space ? space : axis_name(axis)));
    }
    bool is_coordinate = space || array->dims == 0;
    json_object_set_new(attributes, "_ARRAY_DIMENSIONS", dimensions);
    json_object_set_new(files, path_join(array->name, ".zattrs").text, attributes);
    json_t *stored = json_pack("{si so so ss ss? ss}", "zarr_format", 2, "shape", shape, "chunks", chunks, "dtype",
                               array->value_bytes == sizeof(float) ? "<f4" : "<f8", "fill_value",
                               is_coordinate ? NULL : "NaN", "order", "C");
    json_object_update_new(stored, array->in_blosc
                                       ? json_pack("{sn s{ss ss si si si}}", "filters", "compressor", "id", "blosc",
                                                   "cname", "zstd", "clevel", 1, "shuffle", 1, "blocksize", 0)
                                       : json_pack("{s[{ss si}] s{ss si}}", "filters", "id", "shuffle", "elementsize",
                                                   array->value_bytes, "compressor", "id", "zstd", "level", 1));
    json_object_set_new(files, path_join(array->name, ".zarray").text, stored);
}

/* It has no chunk, and so reads as its fill value. */
static void add_grid_mapping(json_t *files, const Catalogue *catalogue) {
    json_t *attributes = json_deep_copy(catalogue->grid_mapping);
    json_object_set_new(attributes, "_ARRAY_DIMENSIONS", json_array());
    json_object_set_new(files, GRID_MAPPING "/.zattrs", attributes);
    json_object_set_new(files, GRID_MAPPING "/.zarray",
                        json_pack("{si s[] s[] ss si ss sn sn}", "zarr_format", 2, "shape", "chunks", "dtype", "<i4",
                                  "fill_value", 0, "order", "C", "filters", "compressor"));
    json_object_set_new(json_object_get(files, ".zattrs"), "place", json_deep_copy(catalogue->place));
}

json_t *catalogue_to_metadata(const Catalogue *catalogue) {
    json_t *files = json_pack("{s{si} so}", ".zgroup", "zarr_format", 2, ".zattrs", global_attributes(catalogue));
    for (int axis = 0; axis < catalogue->grid.dims; axis++) {
        ArrayShape array = coordinate_shape(catalogue, axis);
        add_array(files, &array, 0, array.name, coordinate_attributes(catalogue, axis));
    }
    if (catalogue->grid_mapping) add_grid_mapping(files, catalogue);
    add_array(files, &catalogue->time, catalogue->frames, NULL, time_attributes());
    for (int i = 0; i < catalogue->field_count; i++) {
        const StoredField *field = &catalogue->fields[i];
        json_t *attributes = field_attributes(catalogue, field);
        if (catalogue->grid_mapping) /* where GDAL looks */
            json_object_set_new(attributes, "_CRS",
                                json_pack("{ss}", "wkt", json_string_at(catalogue->grid_mapping, "crs_wkt", "")));
        if (isfinite(field->range.min) && isfinite(field->range.max))
            json_object_set_new(attributes, range_name(field), json_pack("[ff]", field->range.min, field->range.max));
        add_array(files, &field->array, catalogue->frames, NULL, attributes);
    }
    return json_pack("{si so}", "zarr_consolidated_format", 1, "metadata", files);
}

/* ---- Reading ---- */

static const json_t *file_of(const json_t *files, const char *array, const char *name) {
    return json_object_get(files, path_join(array, name).text);
}

static int64_t integer_in(const json_t *object, const char *list, size_t index) {
    return json_integer_value(json_array_get(json_object_get(object, list), index));
}

static Range pair_in(const json_t *object, const char *key) {
    Range range;
    return json_unpack(json_object_get(object, key), "[FF]", &range.min, &range.max) == 0 ? range : EMPTY_RANGE;
}

static bool read_shape(const json_t *files, const char *name, const UndGrid *grid, ArrayShape *array) {
    const json_t *stored = file_of(files, name, ".zarray");
    const char *type = json_string_at(stored, "dtype", "");
    int rank = (int)json_array_size(json_object_get(stored, "shape"));
    *array = (ArrayShape){
        name, strcmp(type, "<f4") == 0 ? 4 : 8, grid->dims, rank > grid->dims, {1, 1, 1}, {1, 1, 1}, .chunk_frames = 1};
    if (rank != grid->dims + array->timed || (array->value_bytes == 8 && strcmp(type, "<f8") != 0)) return false;
    array->in_blosc = strcmp(json_string_at(json_object_get(stored, "compressor"), "id", ""), "blosc") == 0;
    if (array->timed) array->chunk_frames = integer_in(stored, "chunks", 0);
    double bytes = (double)array->chunk_frames * array->value_bytes;
    for (int axis = 0; axis < grid->dims; axis++) {
        array->cells[axis] = integer_in(stored, "shape", rank - 1 - axis);
        array->chunk_cells[axis] = integer_in(stored, "chunks", rank - 1 - axis);
        if (array->cells[axis] != grid->axis[axis].cells || array->chunk_cells[axis] < 1) return false;
        bytes *= (double)array->chunk_cells[axis];
    }
    return bytes > 0 && bytes <= MOST_CHUNK_BYTES;
}

static bool read_grid(const json_t *files, const char *geometry, UndGrid *grid) {
    for (UndGeometry kind = UND_CARTESIAN; kind <= UND_RADIAL_3D; kind++)
        if (strcmp(geometry, geometry_name(kind)) == 0) grid->geometry = kind;
    double cells = 1;
    for (int axis = 0; axis < 3 && file_of(files, axis_name(axis), ".zarray"); axis++) {
        Range domain = pair_in(file_of(files, axis_name(axis), ".zattrs"), "domain");
        grid->axis[grid->dims++] =
            (UndAxis){domain.min, domain.max, integer_in(file_of(files, axis_name(axis), ".zarray"), "shape", 0)};
        if (domain.min >= domain.max || grid->axis[axis].cells < 1) return false;
        cells *= (double)grid->axis[axis].cells;
    }
    return grid->dims > 0 && cells < 1e15;
}

static bool read_field(const json_t *files, const char *name, const UndGrid *grid, StoredField *field) {
    if (!name || strchr(name, '/')) return false;
    const json_t *attributes = file_of(files, name, ".zattrs");
    field->units = json_string_at(attributes, "units", "1");
    field->long_name = json_string_at(attributes, "long_name", name);
    field->standard_name = json_string_at(attributes, "standard_name", NULL);
    field->tolerance = json_number_at(attributes, "error_bound", 0);
    field->range_is_of_water = json_object_get(attributes, "wet_range") != NULL;
    field->range = pair_in(attributes, range_name(field));
    return read_shape(files, name, grid, &field->array);
}

bool catalogue_from_metadata(const json_t *consolidated, const char *path, Catalogue *catalogue, Error *error) {
    const json_t *files = json_object_get(consolidated, "metadata"), *global = json_object_get(files, ".zattrs");
    const json_t *names = json_object_get(global, "fields");
    if (!format_is_known(global, RESULTS_FORMAT_VERSION, path, error)) return false;
    *catalogue = (Catalogue){.title = json_string_at(global, "title", ""),
                             .model = json_string_at(global, "model", ""),
                             .dry_depth = json_number_at(global, "dry_depth", 0),
                             .grid_mapping = file_of(files, GRID_MAPPING, ".zattrs"),
                             .place = json_object_get(global, "place"),
                             .frames = integer_in(file_of(files, "time", ".zarray"), "shape", 0),
                             .planned_frames = json_integer_value(json_object_get(global, "planned_frames")),
                             .field_count = (int)json_array_size(names)};
    bool ok = json_array_size(names) <= MOST_FIELDS && catalogue->frames >= 0 && catalogue->frames <= INT32_MAX &&
              read_grid(files, json_string_at(global, "geometry", ""), &catalogue->grid) &&
              read_shape(files, "time", &(UndGrid){0}, &catalogue->time);
    for (int i = 0; ok && i < catalogue->field_count; i++)
        ok = read_field(files, json_string_value(json_array_get(names, i)), &catalogue->grid, &catalogue->fields[i]);
    return ok || FAIL(error, ERROR_BAD_INPUT, "%s is damaged, or was not written by Undular", path);
}
