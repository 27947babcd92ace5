/* NetCDF-4 by the CF conventions, with the Zarr store's names, attributes and chunks. */
#include "server/formats/export/formats.h"

#include "server/base/memory.h"
#include "server/base/netcdf.h"

#include <stdlib.h>
#include <string.h>

enum { DEFLATE_LEVEL = 2, TIME = 3 };

typedef struct {
    const Export *export;
    const Netcdf *library;
    int status; /* the first failure, after which calls are skipped */
    int file, dimensions[4], coordinates[4], variables[MOST_FIELDS]; /* x, y, z and TIME */
    int64_t first_frame, frames;
} Writer;

#define CALL(writer, function, ...)                                                                                    \
    ((writer)->status = (writer)->status ? (writer)->status : (writer)->library->function((writer)->file, __VA_ARGS__))

/* Takes over `attributes`. Lists say only what the file's own structure does, but for a map's parallels. */
static void put_attributes(Writer *writer, int variable, json_t *attributes) {
    const char *name;
    json_t *value;
    json_object_foreach(attributes, name, value) {
        double number = json_number_value(value);
        if (json_is_string(value))
            CALL(writer, nc_put_att_text, variable, name, json_string_length(value), json_string_value(value));
        else if (json_is_number(value))
            CALL(writer, nc_put_att_double, variable, name, json_is_integer(value) ? NC_INT : NC_DOUBLE, 1, &number);
        else if (strcmp(name, "standard_parallel") == 0)
            CALL(writer, nc_put_att_double, variable, name, NC_DOUBLE, smaller((int64_t)json_array_size(value), 2),
                 (double[]){json_number_value(json_array_get(value, 0)), json_number_value(json_array_get(value, 1))});
    }
    json_decref(attributes);
}

static void define_coordinate(Writer *writer, int index, const char *name, size_t length, json_t *attributes) {
    CALL(writer, nc_def_dim, name, length, &writer->dimensions[index]);
    CALL(writer, nc_def_var, name, NC_DOUBLE, 1, &writer->dimensions[index], &writer->coordinates[index]);
    put_attributes(writer, writer->coordinates[index], attributes);
}

/* Lists a time and the axes' values in the order of the array's dimensions, and returns their number. */
static int in_file_order(const ArrayShape *array, int64_t time, const int64_t space[3], size_t ordered[4]) {
    int count = 0;
    if (array->timed) ordered[count++] = time;
    for (int axis = array->dims - 1; axis >= 0; axis--) ordered[count++] = space[axis];
    return count;
}

static void define_field(Writer *writer, const StoredField *field, int *variable) {
    const ArrayShape *array = &field->array;
    size_t chunks[4] = {0}, order[4];
    int dimensions[4], rank = in_file_order(array, TIME, (int64_t[]){0, 1, 2}, order);
    for (int i = 0; i < rank; i++) dimensions[i] = writer->dimensions[order[i]];
    in_file_order(array, smaller(array->chunk_frames, writer->frames), array->chunk_cells, chunks);
    nc_type type = array->value_bytes == sizeof(float) ? NC_FLOAT : NC_DOUBLE;
    CALL(writer, nc_def_var, array->name, type, rank, dimensions, variable);
    CALL(writer, nc_def_var_chunking, *variable, NC_CHUNKED, chunks);
    CALL(writer, nc_def_var_deflate, *variable, NC_SHUFFLE, 1, DEFLATE_LEVEL);
    CALL(writer, nc_put_att_double, *variable, "_FillValue", type, 1, &(double){NAN});
    put_attributes(writer, *variable, field_attributes(reader_catalogue(writer->export->reader), field));
}

static void define(Writer *writer, const Catalogue *catalogue) {
    json_t *global = global_attributes(catalogue);
    json_object_del(global, "planned_frames");
    put_attributes(writer, NC_GLOBAL, global);
    define_coordinate(writer, TIME, "time", NC_UNLIMITED, time_attributes());
    for (int axis = catalogue->grid.dims - 1; axis >= 0; axis--)
        define_coordinate(writer, axis, axis_name(axis), catalogue->grid.axis[axis].cells,
                          coordinate_attributes(catalogue, axis));
    if (catalogue->grid_mapping) {
        int variable = 0;
        CALL(writer, nc_def_var, GRID_MAPPING, NC_INT, 0, NULL, &variable);
        put_attributes(writer, variable, json_deep_copy(catalogue->grid_mapping));
    }
    for (int i = 0; i < writer->export->fields.count; i++)
        define_field(writer, writer->export->fields.field[i], &writer->variables[i]);
    if (!writer->status) writer->status = writer->library->nc_enddef(writer->file);
}

static bool put_coordinates(Writer *writer, const UndGrid *grid, Error *error) {
    for (int axis = 0; axis < grid->dims; axis++) {
        double *centres = allocate(grid->axis[axis].cells, sizeof *centres);
        for (int64_t i = 0; i < grid->axis[axis].cells; i++) centres[i] = cell_centre(&grid->axis[axis], i);
        CALL(writer, nc_put_var_double, writer->coordinates[axis], centres);
        free(centres);
    }
    double *times = allocate(writer->frames, sizeof *times);
    bool ok = true;
    for (int64_t i = 0; ok && i < writer->frames; i++)
        ok = reader_time(writer->export->reader, writer->first_frame + i, &times[i], error);
    CALL(writer, nc_put_vara_double, writer->coordinates[TIME], &(size_t){0}, &(size_t){writer->frames}, times);
    free(times);
    return ok;
}

static bool put_field(Writer *writer, const ArrayShape *array, int variable, Error *error) {
    Reader *reader = writer->export->reader;
    double *values = NULL;
    bool ok = true;
    for (int64_t frame = 0; frame < (array->timed ? writer->frames : 1); frame++)
        for (UndBox band = {0}; ok && !writer->status && reader_next_band(reader, &band);) {
            if (!values) values = allocate(box_cells(&band), sizeof *values);
            Lattice cells = lattice_of(band);
            size_t start[4], count[4];
            in_file_order(array, frame, band.first, start);
            in_file_order(array, 1, band.count, count);
            ok = reader_read(reader, array, writer->first_frame + frame, &cells, values, error);
            CALL(writer, nc_put_vara_double, variable, start, count, values);
        }
    free(values);
    return ok;
}

static bool put_all(Writer *writer, const Catalogue *catalogue, Error *error) {
    const FieldList *fields = &writer->export->fields;
    define(writer, catalogue);
    bool ok = put_coordinates(writer, &catalogue->grid, error);
    for (int i = 0; ok && i < fields->count; i++)
        ok = put_field(writer, &fields->field[i]->array, writer->variables[i], error);
    int closed = writer->library->nc_close(writer->file);
    if (!writer->status) writer->status = closed;
    return ok;
}

bool write_netcdf(const Export *export, Error *error) {
    const Catalogue *catalogue = reader_catalogue(export->reader);
    bool one = export->request->has_frame;
    Writer writer = {export, netcdf_acquire(error), .first_frame = one ? export->frame : 0,
                     .frames = one ? 1 : catalogue->frames};
    if (!writer.library) return false;
    /* By its descriptor, since the library would read some file names as URLs. */
    writer.status = writer.library->nc_create(path_format("/proc/self/fd/%d", fileno(export->file)).text,
                                              NC_NETCDF4 | NC_CLOBBER, &writer.file);
    bool ok = writer.status || put_all(&writer, catalogue, error);
    if (ok && writer.status)
        ok = FAIL(error, ERROR_SYSTEM, "cannot write the NetCDF file: %s", writer.library->nc_strerror(writer.status));
    netcdf_release();
    return ok;
}
