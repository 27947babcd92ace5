#include "server/formats/results/display.h"

#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/formats/results/history.h"
#include "server/formats/results/picture.h"

#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

enum { MOST_FLOATS = 1 << 18, NAN_CODE = 65535, TOP_CODE = 65534 };

static json_t *describe(const Catalogue *catalogue, json_t *times) {
    json_t *axes = json_array(), *fields = json_array();
    for (int i = 0; i < catalogue->grid.dims; i++) {
        const UndAxis *axis = &catalogue->grid.axis[i];
        json_array_append_new(axes, json_pack("{ss sf sf sI}", "name", axis_name(i), "min", axis->min, "max", axis->max,
                                              "cells", (json_int_t)axis->cells));
    }
    for (const StoredField *field = catalogue->fields; field < catalogue->fields + catalogue->field_count; field++)
        json_array_append_new(fields, json_pack("{ss ss ss sb so so}", "name", field->array.name, "units", field->units,
                                                "long_name", field->long_name, "steady", !field->array.timed, "min",
                                                json_finite(field->range.min), "max", json_finite(field->range.max)));
    return json_pack("{ss ss ss sI sI sO so so sf}", "name", catalogue->title, "model", catalogue->model, "geometry",
                     geometry_name(catalogue->grid.geometry), "frames", (json_int_t)catalogue->frames, "planned_frames",
                     (json_int_t)catalogue->planned_frames, "times", times, "axes", axes, "fields", fields, "dry_depth",
                     catalogue_film_depth(catalogue));
}

json_t *display_describe(const char *folder, Error *error) {
    Reader *reader = reader_open(folder, error);
    if (!reader) return NULL;
    const Catalogue *catalogue = reader_catalogue(reader);
    json_t *times = json_array();
    double time;
    int64_t frame = 0;
    for (; frame < catalogue->frames && reader_time(reader, frame, &time, error); frame++)
        json_array_append_new(times, json_finite(time));
    json_t *description = frame == catalogue->frames ? describe(catalogue, times) : NULL;
    if (description) history_describe(folder, catalogue->frames, description);
    json_object_update_new(description, json_deep_copy(catalogue->place));
    json_decref(times);
    reader_close(reader);
    return description;
}

static void add_header(Buffer *body, const Picture *picture, int bits) {
    json_t *axes = json_array();
    for (const PictureAxis *axis = picture->axes; axis < picture->axes + picture->dims; axis++)
        json_array_append_new(axes,
                              json_pack("{ss sI sf sf sI}", "name", axis->name, "count", (json_int_t)axis->count,
                                        "first", axis->first, "step", axis->step, "stride", (json_int_t)axis->stride));
    json_t *header = json_pack("{ss ss sI so ss so so so}", "field", picture->field, "units", picture->units, "frame",
                               (json_int_t)picture->frame, "time", json_finite(picture->time), "type",
                               bits == 16 ? "uint16" : "float32", "min", json_finite(picture->range.min), "max",
                               json_finite(picture->range.max), "axes", axes);
    if (picture->slice_axis)
        json_object_set_new(header, "slice",
                            json_pack("{ss sf}", "axis", picture->slice_axis, "position", picture->slice_position));
    Buffer text = {0};
    json_add_to_buffer(&text, header, false);
    while (text.size % 4) buffer_add_text(&text, " ");
    uint32_t length = (uint32_t)text.size;
    buffer_add(body, &length, sizeof length);
    buffer_add(body, text.data, text.size);
    buffer_free(&text);
    json_decref(header);
}

static uint16_t code_of(double value, const Range *range) {
    if (!isfinite(value)) return NAN_CODE;
    if (value == range->min) return 0;
    uint16_t code = (uint16_t)((value - range->min) / (range->max - range->min) * TOP_CODE +
                               0.5); // NOLINT(bugprone-incorrect-roundings)
    return code ? code : 1;
}

static void add_values(Buffer *body, const Picture *picture, int bits) {
    int64_t count = picture_size(picture);
    void *narrowed = allocate(count, bits / 8);
    for (int64_t i = 0; i < count; i++)
        if (bits == 16)
            ((uint16_t *)narrowed)[i] = code_of(picture->values[i], &picture->range);
        else
            ((float *)narrowed)[i] = (float)picture->values[i];
    shuffle_bytes(narrowed, count, bits / 8, buffer_extend(body, count * bits / 8));
    free(narrowed);
}

static void add_gzipped(Buffer *body, const Buffer *plain) {
    enum { GZIP_WINDOW = 15 + 16, MEMORY_LEVEL = 8 };
    z_stream stream = {.next_in = (const Bytef *)plain->data, .avail_in = plain->size};
    if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW, MEMORY_LEVEL, Z_DEFAULT_STRATEGY) != Z_OK)
        out_of_memory();
    stream.avail_out = deflateBound(&stream, plain->size);
    stream.next_out = (Bytef *)buffer_extend(body, stream.avail_out);
    deflate(&stream, Z_FINISH);
    buffer_truncate(body, body->size - stream.avail_out);
    deflateEnd(&stream);
}

static bool encode(const Picture *picture, const DisplayRequest *request, Buffer *body, Error *error) {
    int bits = request->bits ? request->bits : picture_size(picture) <= MOST_FLOATS ? 32 : 16;
    if (bits != 16 && bits != 32) return FAIL(error, ERROR_BAD_INPUT, "bits is 16 or 32, not %d", bits);
    Buffer plain = {0}, *target = request->gzip ? &plain : body;
    add_header(target, picture, bits);
    add_values(target, picture, bits);
    if (request->gzip) add_gzipped(body, &plain);
    buffer_free(&plain);
    return true;
}

bool display_frame(const char *folder, const DisplayRequest *request, Buffer *body, Error *error) {
    Reader *reader = reader_open(folder, error);
    if (!reader) return false;
    Picture picture;
    bool ok = picture_read(reader, request, &picture, error) && encode(&picture, request, body, error);
    free(picture.values);
    reader_close(reader);
    return ok;
}

bool display_solver(const UndSolver *solver, const UndGrid *grid, const DisplayRequest *request, Buffer *body,
                    Error *error) {
    Picture picture;
    bool ok = picture_of_solver(solver, grid, request, &picture, error) && encode(&picture, request, body, error);
    free(picture.values);
    return ok;
}
