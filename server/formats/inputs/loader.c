#include "server/formats/inputs/loader.h"

#include "api/text.h"
#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/formats/inputs/cell.h"
#include "server/formats/inputs/field.h"
#include "server/formats/inputs/series.h"

#include <stdlib.h>
#include <string.h>

static Quantity quantity_at(const char *pointer) {
    const char *key = path_name(pointer);
    Span span = {key, key + strlen(key)};
    return span_is_one_of(span, " bed surface elevation bubble_radius ") ? QUANTITY_LENGTH
           : span_is_one_of(span, " pressure rest_pressure ")            ? QUANTITY_PRESSURE
           : span_is_one_of(span, " u v w ")                             ? QUANTITY_SPEED
                                                                         : QUANTITY_NONE;
}

static void sample_field(void *raster, const double *x, double y, double z, size_t count, double *values) {
    (void)z;
    raster_sample(raster, x, y, count, values);
}

static double pressure_at(void *series, double time) {
    double value;
    raster_sample(series, &time, 0, 1, &value);
    return value;
}

/* Before and after its record, a wave maker is still. */
static double elevation_at(void *series, double time) {
    Extent span = raster_extent(series);
    return time < span.low[0] || time > span.high[0] ? 0 : pressure_at(series, time);
}

static void close_raster(void *raster) {
    raster_free(raster);
    free(raster);
}

static bool find_file(const InputLoader *loader, Reading *reading, Path *path) {
    return loader->finder.find(loader->finder.context, option_text(reading, "file"), path, &reading->error);
}

/* Hands over the raster and the notes, or the error, each under the file's name. */
static bool finish(bool done, Reading *reading, Raster *raster, JobInput *input) {
    const char *name = path_name(option_text(reading, "file"));
    Excerpt shown = span_excerpt((Span){name, name + strlen(name)});
    for (char *next = reading->notes.data, *note; done && (note = strsep(&next, "\n")) && *note;) {
        char *named = format_text("%s: %s", shown.text, note);
        json_array_append_new(input->notes, json_text(named));
        free(named);
    }
    buffer_free(&reading->notes);
    if (done) {
        input->close = close_raster;
        input->handle = raster;
        return true;
    }
    close_raster(raster);
    char *message = format_text("%s: %s", shown.text, reading->error.message);
    snprintf(input->message, sizeof input->message, "%.*s", (int)text_prefix(message, sizeof input->message - 1),
             message);
    free(message);
    return false;
}

static bool open_field(void *context, json_t *source, const char *pointer, const UndGrid *grid, JobInput *input) {
    InputLoader *loader = context;
    Reading reading = {.options = source};
    FieldRequest request = {grid, quantity_at(pointer), strcmp(pointer, "/model/bed") == 0, loader->projection};
    Raster *raster = allocate(1, sizeof *raster);
    Placement placement;
    Path path;
    bool done = find_file(loader, &reading, &path) && field_read(&reading, path.text, &request, raster, &placement);
    if (done && placement.degrees) {
        if (!loader->projection.degrees) loader->projection = placement;
        json_object_set_new(source, "coordinate_units", json_string("degrees"));
        json_object_set_new(source, "origin", json_pack("[ff]", placement.origin[0], placement.origin[1]));
    }
    if (done) input->field = (UndField){.sample = sample_field, .context = raster};
    return finish(done, &reading, raster, input);
}

static bool open_series(void *context, json_t *source, const char *pointer, JobInput *input) {
    Reading reading = {.options = source};
    Quantity quantity = quantity_at(pointer);
    Raster *series = allocate(1, sizeof *series);
    Path path;
    bool done = find_file(context, &reading, &path) && series_read(&reading, path.text, quantity, series);
    if (done) {
        input->signal = (UndSignal){.at = quantity == QUANTITY_LENGTH ? elevation_at : pressure_at, .context = series};
        input->first_time = raster_extent(series).low[0];
        input->last_time = raster_extent(series).high[0];
        double run_end = ((InputLoader *)context)->end_time;
        if (input->first_time > 0 || input->last_time < run_end)
            reading_note(&reading, "Its times span only %.8g to %.8g s. Outside them, %s.", input->first_time,
                         input->last_time,
                         quantity == QUANTITY_LENGTH ? "no waves are made" : "the nearest value holds");
    }
    return finish(done, &reading, series, input);
}

JobFiles input_files(InputLoader *loader) {
    return (JobFiles){.open_field = open_field, .open_series = open_series, .context = loader};
}
