#include "server/formats/results/zarr.h"

#include "server/base/json.h"
#include "server/base/memory.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool write_coordinate(const char *store, const Catalogue *catalogue, int axis, ChunkCoder *coder, Error *error) {
    const UndGrid *grid = &catalogue->grid;
    ArrayShape array = coordinate_shape(catalogue, axis);
    double *values = allocate(array.chunk_cells[0], sizeof *values);
    bool ok = folder_create(path_join(store, array.name).text, error);
    for (int64_t first = 0; ok && first < array.cells[0]; first += array.chunk_cells[0]) {
        for (int64_t i = 0; i < array.chunk_cells[0]; i++)
            values[i] = first + i < array.cells[0] ? cell_centre(&grid->axis[axis], first + i) : NAN;
        chunk_encode(coder, &array, values);
        ok = file_write(chunk_path(store, &array, 0, (int64_t[3]){first}).text, coder->packed.data, coder->packed.size,
                        error);
    }
    free(values);
    return ok;
}

static bool create(const char *store, const Catalogue *catalogue, Error *error) {
    unlink(path_join(store, ".zmetadata").text); /* first, so that no reader meets half a store */
    ChunkCoder coder = {0};
    bool ok = tree_remove(store, error) && folder_create(path_join(store, catalogue->time.name).text, error);
    for (int axis = 0; ok && axis < catalogue->grid.dims; axis++)
        ok = write_coordinate(store, catalogue, axis, &coder, error);
    for (int i = 0; ok && i < catalogue->field_count; i++)
        ok = folder_create(path_join(store, catalogue->fields[i].array.name).text, error);
    ok = ok && (!catalogue->grid_mapping || folder_create(path_join(store, GRID_MAPPING).text, error));
    chunk_coder_free(&coder);
    return ok;
}

static bool drop_later_chunks(const char *store, const ArrayShape *array, int64_t frames, Error *error) {
    Path path = path_join(store, array->name);
    DIR *folder = opendir(path.text);
    if (!folder) return FAIL_ERRNO(error, "cannot read %s", path.text);
    bool ok = true;
    for (struct dirent *entry; ok && (entry = readdir(folder));) {
        bool later = array->timed && strtoll(entry->d_name, NULL, 10) >= divide_up(frames, array->chunk_frames);
        if (later || strstr(entry->d_name, ".part")) ok = tree_remove(path_join(path.text, entry->d_name).text, error);
    }
    closedir(folder);
    return ok;
}

bool zarr_drop_unfinished(const char *store, const Catalogue *catalogue, Error *error) {
    bool ok = drop_later_chunks(store, &catalogue->time, catalogue->frames, error);
    for (int i = 0; ok && i < catalogue->field_count; i++)
        ok = drop_later_chunks(store, &catalogue->fields[i].array, catalogue->frames, error);
    return ok;
}

bool zarr_prepare(const char *store, const Catalogue *catalogue, Error *error) {
    if (catalogue->frames == 0) return create(store, catalogue, error);
    json_t *published = NULL;
    bool ok = zarr_publish(store, catalogue, &published, error) && zarr_drop_unfinished(store, catalogue, error);
    json_decref(published);
    return ok;
}

/* zarr-python reads metadata as ASCII, so other characters go in as escapes. */
static bool write_metadata(const char *path, const json_t *contents, Error *error) {
    Buffer text = {0}, ascii = {0};
    json_add_to_buffer(&text, contents, true);
    for (const char *at = text.data, *end; *at; at = end) {
        for (end = at; *end && (*end & 0x80) == (*at & 0x80);) end++;
        json_t *characters = *at & 0x80 ? json_stringn(at, (size_t)(end - at)) : NULL;
        char *quoted = characters ? json_dumps(characters, JSON_ENSURE_ASCII | JSON_ENCODE_ANY) : NULL;
        buffer_add(&ascii, quoted ? quoted + 1 : at, quoted ? strlen(quoted) - 2 : (size_t)(end - at));
        free(quoted);
        json_decref(characters);
    }
    bool ok = file_replace(path, ascii.data, ascii.size, error);
    buffer_free(&text);
    buffer_free(&ascii);
    return ok;
}

bool zarr_publish(const char *store, const Catalogue *catalogue, json_t **published, Error *error) {
    json_t *metadata = catalogue_to_metadata(catalogue), *files = json_object_get(metadata, "metadata"), *contents;
    const json_t *before = json_object_get(*published, "metadata");
    const char *name;
    bool ok = true;
    json_object_foreach(files, name, contents) {
        if (ok && !json_equal(contents, json_object_get(before, name)))
            ok = write_metadata(path_join(store, name).text, contents, error);
    }
    ok = ok && (json_equal(files, before) || write_metadata(path_join(store, ".zmetadata").text, metadata, error));
    json_decref(ok ? *published : metadata);
    if (ok) *published = metadata;
    return ok;
}
