/* A field of a job, from one file or a list of them. */
#include "server/formats/inputs/loader.h"

#include "api/text.h"
#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/formats/inputs/field_cache.h"
#include "server/formats/inputs/job_map.h"

#include <stdlib.h>
#include <string.h>

FieldRequest field_request(const InputLoader *loader, const char *pointer, const UndGrid *grid) {
    Destination to = {grid, loader->map, loader->map ? job_map_crs(loader->map) : NULL, .earlier = loader->projection};
    return (FieldRequest){to, quantity_at(pointer), strcmp(pointer, "/model/bed") == 0};
}

void record_placement(InputLoader *loader, json_t *source, const Placement *placement) {
    if (!placement->degrees) return;
    if (!loader->projection.degrees) loader->projection = *placement;
    json_object_set_new(source, "coordinate_units", json_string("degrees"));
    json_object_set_new(source, "origin", json_pack("[ff]", placement->origin[0], placement->origin[1]));
}

static json_t *item_of(json_t *source, size_t index) {
    return json_is_array(source) ? json_array_get(source, index) : source;
}

/* GIS programs put the system of bed.asc into bed.prj. As an option, it stays with the job. */
static void adopt_projection_file(const char *path, json_t *source) {
    enum { LONGEST_SYSTEM = 10000 };
    const char *dot = strrchr(path_name(path), '.');
    Buffer bytes = {0};
    size_t length;
    if (json_object_get(source, "crs") || !dot || strcasestr(" .tif .tiff .nc ", dot)) return;
    char *text = file_read(path_format("%.*s.prj", (int)(dot - path), path).text, LONGEST_SYSTEM, &bytes, NULL)
                     ? text_decode(bytes.data, bytes.size, &length, &(TextError){0})
                     : NULL;
    if (text && *text) json_object_set_new(source, "crs", json_string(text));
    free(text);
    buffer_free(&bytes);
}

static bool find_files(const InputLoader *loader, json_t *source, Path *paths, size_t count, JobInput *input) {
    for (size_t i = 0; i < count; i++) {
        Reading reading = {.options = item_of(source, i)};
        input->item = json_is_array(source) ? i + 1 : 0;
        if (!hand_over(find_input(loader, &reading, &paths[i]), &reading, input)) return false;
        if (loader->map) adopt_projection_file(paths[i].text, item_of(source, i));
    }
    return true;
}

static bool read_layers(InputLoader *loader, json_t *list, const Path *paths, FieldRequest *request, Field *field,
                        JobInput *input) {
    bool extends = false;
    for (size_t i = 0; i < json_array_size(list); i++) {
        Reading reading = {.options = json_array_get(list, i)};
        Placement placement;
        input->item = i + 1;
        extends |= option_is(&reading, "outside", "nearest");
        if (!hand_over(field_add_layer(&reading, paths[i].text, request, field, &placement), &reading, input))
            return false;
        record_placement(loader, json_array_get(list, i), &placement);
        request->to.earlier = loader->projection;
    }
    Reading reading = {.options = json_array_get(list, 0), .name = "The files together"};
    input->item = 0;
    return hand_over(field_finish_layers(&reading, request, extends, field), &reading, input);
}

static bool read_files(InputLoader *loader, json_t *source, const Path *paths, FieldRequest *request, Field *field,
                       JobInput *input) {
    Reading reading = {.options = source};
    if (json_is_array(source) ? !read_layers(loader, source, paths, request, field, input)
                              : !hand_over(field_read(&reading, paths->text, request, field), &reading, input))
        return false;
    if (field->extended) json_object_set_new(item_of(source, 0), "outside", json_string("nearest"));
    return true;
}

static bool read_or_recall(InputLoader *loader, json_t *source, const Path *paths, size_t count, FieldRequest *request,
                           Field *field, JobInput *input) {
    CacheEntry entry = field_cache_entry(source, paths, count, request);
    FieldOutcome outcome = {source, .notes = input->notes};
    if (field_load(&entry, field, &outcome)) {
        input->working_bytes = outcome.working_bytes;
        return true;
    }
    if (!read_files(loader, source, paths, request, field, input)) return false;
    outcome.working_bytes = input->working_bytes;
    field_save(&entry, field, &outcome);
    return true;
}

static void sample_field(void *raster, const double *x, double y, double z, size_t count, double *values) {
    (void)z;
    raster_sample(raster, x, y, count, values);
}

bool load_field(void *context, json_t *source, const char *pointer, const UndGrid *grid, JobInput *input) {
    InputLoader *loader = context;
    size_t count = json_is_array(source) ? json_array_size(source) : 1;
    Path *paths = allocate(count, sizeof *paths);
    FieldRequest request = field_request(loader, pointer, grid);
    Field field = {0};
    bool done = find_files(loader, source, paths, count, input) &&
                read_or_recall(loader, source, paths, count, &request, &field, input);
    free(paths);
    Raster *raster = allocate(1, sizeof *raster);
    *raster = field.raster;
    keep_raster(raster, input);
    if (!done) return false;
    record_placement(loader, item_of(source, 0), &field.placement);
    input->field = (UndField){.sample = sample_field, .context = raster};
    return true;
}
