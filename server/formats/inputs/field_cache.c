#include "server/formats/inputs/field_cache.h"

#include "server/base/json.h"

#include <stdlib.h>

/* Each edit of a grid makes an entry, so large ones would crowd the disk. */
static const double MOST_BYTES = 64e6;

typedef struct {
    Field field; /* of which the pointers mean nothing */
    double working_bytes;
} Saved;

enum { SAVED, X, Y, VALUES, TEXTS, PIECE_COUNT };

CacheEntry field_cache_entry(const json_t *source, const Path *paths, size_t count, const FieldRequest *request) {
    const Destination *to = &request->to;
    const JobMap *map = to->map;
    double bytes = 0;
    json_t *key = json_pack("[o i b b f f]", json_deep_copy(source), request->quantity, request->is_bed,
                            to->earlier.degrees, to->earlier.origin[0], to->earlier.origin[1]);
    for (size_t i = 0; i < count; i++) json_array_append_new(key, cache_stamp(paths[i].text, &bytes));
    for (const UndAxis *axis = to->grid->axis; axis < to->grid->axis + to->grid->dims; axis++)
        json_array_append_new(key, json_pack("[ffI]", axis->min, axis->max, (json_int_t)axis->cells));
    if (map)
        json_array_append_new(
            key, json_pack("[sffff]", map->crs, map->box.west, map->box.east, map->box.south, map->box.north));
    return cache_entry(key, bytes);
}

void field_save(const CacheEntry *entry, Field *field, const FieldOutcome *outcome) {
    Raster *raster = &field->raster;
    if (!*entry->path.text || raster_bytes(raster) > MOST_BYTES) return;
    Saved saved = {*field, outcome->working_bytes};
    json_t *texts = json_pack("[OO]", outcome->source, outcome->notes);
    Buffer text = {0};
    json_add_to_buffer(&text, texts, false);
    Piece pieces[PIECE_COUNT] = {{&saved, sizeof saved},
                                 {raster->axis[0].at, raster->axis[0].count * sizeof(double)},
                                 {raster->axis[1].at, raster->axis[1].count * sizeof(double)},
                                 {raster->values, raster_size(raster) * sizeof(double)},
                                 {text.data, text.size}};
    cache_save(entry, pieces, PIECE_COUNT);
    buffer_free(&text);
    json_decref(texts);
}

bool field_load(const CacheEntry *entry, Field *field, FieldOutcome *outcome) {
    Piece pieces[PIECE_COUNT];
    if (!cache_load(entry, pieces, PIECE_COUNT)) return false;
    const Saved *saved = pieces[SAVED].bytes;
    *field = saved->field;
    field->raster.axis[0].at = pieces[X].bytes;
    field->raster.axis[1].at = pieces[Y].bytes;
    field->raster.values = pieces[VALUES].bytes;
    field->raster.lines = NULL;
    outcome->working_bytes = saved->working_bytes;
    json_t *texts = json_loads(pieces[TEXTS].bytes, 0, NULL), *source = json_array_get(texts, 0);
    json_object_update(outcome->source, source);
    for (size_t i = 0; i < json_array_size(source); i++)
        json_object_update(json_array_get(outcome->source, i), json_array_get(source, i));
    json_array_extend(outcome->notes, json_array_get(texts, 1));
    json_decref(texts);
    free(pieces[SAVED].bytes);
    free(pieces[TEXTS].bytes);
    return true;
}
