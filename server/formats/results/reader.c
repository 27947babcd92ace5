#include "server/formats/results/reader.h"

#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/formats/results/folder.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { CACHED_CHUNKS = 8 }; /* a point's neighbours can lie in so many */

typedef struct {
    const ArrayShape *array;
    int64_t first_frame;
    UndBox box;
    void *values;
    uint64_t last_use;
} CachedChunk;

struct Reader {
    Path store;
    json_t *metadata;
    Catalogue catalogue;
    ChunkCoder coder;
    CachedChunk cache[CACHED_CHUNKS];
    uint64_t uses;
};

Reader *reader_open(const char *folder, Error *error) {
    Reader *reader = allocate(1, sizeof *reader);
    reader->store = path_join(folder, RESULT_FIELDS);
    Path path = path_join(reader->store.text, ".zmetadata");
    if (!path_exists(path.text))
        error_set(error, ERROR_NOT_FOUND, "there are no frames yet");
    else if ((reader->metadata = json_read_file(path.text, error)) &&
             catalogue_from_metadata(reader->metadata, path.text, &reader->catalogue, error))
        return reader;
    reader_close(reader);
    return NULL;
}

void reader_close(Reader *reader) {
    if (!reader) return;
    for (int i = 0; i < CACHED_CHUNKS; i++) free(reader->cache[i].values);
    chunk_coder_free(&reader->coder);
    json_decref(reader->metadata);
    free(reader);
}

const Catalogue *reader_catalogue(const Reader *reader) { return &reader->catalogue; }

bool reader_find_frame(const Reader *reader, int64_t *frame, Error *error) {
    int64_t frames = reader->catalogue.frames;
    if (*frame >= frames || *frame < -frames)
        return FAIL(error, ERROR_NOT_FOUND, "there is no frame %" PRId64 ": the frames are 0 to %" PRId64, *frame,
                    frames - 1);
    if (*frame < 0) *frame += frames;
    return true;
}

const StoredField *reader_find_field(const Reader *reader, const char *name, Error *error) {
    const Catalogue *catalogue = &reader->catalogue;
    for (int i = 0; i < catalogue->field_count; i++)
        if (strcmp(catalogue->fields[i].array.name, name) == 0) return &catalogue->fields[i];
    Buffer names = {0};
    for (int i = 0; i < catalogue->field_count; i++)
        buffer_printf(&names, "%s%s", i ? ", " : "", catalogue->fields[i].array.name);
    error_set(error, ERROR_NOT_FOUND, "there is no field \"%.60s\": the run stored %s", name,
              names.data ? names.data : "none");
    buffer_free(&names);
    return NULL;
}

bool reader_find_fields(const Reader *reader, const char *names, FieldList *list, Error *error) {
    list->count = 0;
    if (!names) {
        for (int i = 0; i < reader->catalogue.field_count; i++)
            list->field[list->count++] = &reader->catalogue.fields[i];
        return true;
    }
    char *copy = format_text("%s", names), *rest;
    bool ok = true;
    for (char *name = strtok_r(copy, ", ", &rest); ok && name; name = strtok_r(NULL, ", ", &rest)) {
        const StoredField *field = reader_find_field(reader, name, error);
        bool listed = false;
        for (int i = 0; i < list->count; i++) listed |= list->field[i] == field;
        ok = field != NULL;
        if (ok && !listed) list->field[list->count++] = field;
    }
    free(copy);
    return ok && (list->count > 0 || FAIL(error, ERROR_BAD_INPUT, "the list of fields is empty"));
}

static const CachedChunk *chunk_holding(Reader *reader, const ArrayShape *array, int64_t frame, const int64_t cell[3],
                                        Error *error) {
    CachedChunk wanted = {.array = array, .first_frame = frame - frame % array->chunk_frames}, *oldest = reader->cache;
    for (int axis = 0; axis < 3; axis++) {
        wanted.box.first[axis] = cell[axis] - cell[axis] % array->chunk_cells[axis];
        wanted.box.count[axis] = array->chunk_cells[axis];
    }
    for (CachedChunk *chunk = reader->cache; chunk < reader->cache + CACHED_CHUNKS; chunk++) {
        if (chunk->array == array && chunk->first_frame == wanted.first_frame &&
            memcmp(&chunk->box, &wanted.box, sizeof wanted.box) == 0) {
            chunk->last_use = ++reader->uses;
            return chunk;
        }
        if (chunk->last_use < oldest->last_use) oldest = chunk;
    }
    wanted.values = reallocate(oldest->values, chunk_bytes(array), 1);
    wanted.last_use = ++reader->uses;
    *oldest = wanted;
    if (chunk_read(&reader->coder, chunk_path(reader->store.text, array, frame, cell).text, array, oldest->values,
                   error))
        return oldest;
    oldest->array = NULL;
    return NULL;
}

/* Copies the lattice's points that have the indices in `part`, all of which lie in one chunk. */
static bool read_part(Reader *reader, const ArrayShape *array, int64_t frame, const Lattice *cells, const UndBox *part,
                      double *values, Error *error) {
    const int64_t *stride = cells->stride, *count = cells->box.count;
    int64_t corner[3];
    for (int axis = 0; axis < 3; axis++) corner[axis] = cells->box.first[axis] + part->first[axis] * stride[axis];
    const CachedChunk *chunk = chunk_holding(reader, array, frame, corner, error);
    if (!chunk) return false;
    for (int64_t k = 0; k < part->count[2]; k++)
        for (int64_t j = 0; j < part->count[1]; j++) {
            int64_t from = (frame - chunk->first_frame) * box_cells(&chunk->box) +
                           box_offset(&chunk->box, corner[0], corner[1] + j * stride[1], corner[2] + k * stride[2]);
            double *to = values + part->first[0] + count[0] * (part->first[1] + j + count[1] * (part->first[2] + k));
            for (int64_t i = 0; i < part->count[0]; i++, from += stride[0])
                to[i] = array->value_bytes == sizeof(float) ? ((const float *)chunk->values)[from]
                                                            : ((const double *)chunk->values)[from];
        }
    return true;
}

/* Moves `part` on along an axis, to the lattice's points in the next chunk. After the last, rewinds. */
static bool next_along(const ArrayShape *array, const Lattice *cells, int axis, UndBox *part) {
    int64_t index = part->first[axis] + part->count[axis], left = cells->box.count[axis] - index;
    int64_t cell = cells->box.first[axis] + index * cells->stride[axis], side = array->chunk_cells[axis];
    part->first[axis] = left ? index : 0;
    part->count[axis] = smaller(divide_up(side - cell % side, cells->stride[axis]), left);
    return left > 0;
}

bool reader_read(Reader *reader, const ArrayShape *array, int64_t frame, const Lattice *cells, double *values,
                 Error *error) {
    UndBox part = {0};
    while (next_along(array, cells, 2, &part))
        while (next_along(array, cells, 1, &part))
            while (next_along(array, cells, 0, &part))
                if (!read_part(reader, array, array->timed ? frame : 0, cells, &part, values, error)) return false;
    return true;
}

bool reader_time(Reader *reader, int64_t frame, double *time, Error *error) {
    Lattice one = lattice_of((UndBox){.count = {1, 1, 1}});
    return reader_read(reader, &reader->catalogue.time, frame, &one, time, error);
}

bool reader_next_band(const Reader *reader, UndBox *band) {
    const Catalogue *catalogue = &reader->catalogue;
    UndBox whole = whole_grid(&catalogue->grid);
    int last = catalogue->grid.dims - 1;
    int64_t thickness = catalogue->field_count ? catalogue->fields[0].array.chunk_cells[last] : 1;
    return next_part(&whole, box_cells(&whole) / whole.count[last] * thickness, band);
}
