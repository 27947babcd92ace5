#include "server/formats/results/chunk.h"

#include "server/base/memory.h"
#include "server/formats/results/vectorised.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>

enum { SMALL_CHUNK_BYTES = 1 << 16, MOST_CHUNK_FRAMES = 64, SERIES_CHUNK_FRAMES = 1024 };

/* The low bytes of exact values are noise. On them level 1 takes three times as long as the fast level, to
 * save a seventh of the size. */
enum { FAST_LEVEL = -20, TIGHT_LEVEL = 1 };

/* The start of a Blosc 1 frame of one block, whose bytes follow. */
typedef struct {
    uint8_t version, zstd_version, flags, value_bytes;
    uint32_t plain_bytes, block_bytes, frame_bytes, block_offset, packed_bytes;
} BloscHeader;

enum { BLOSC_SHUFFLED = 1, BLOSC_UNSPLIT = 1 << 4, BLOSC_ZSTD = 4 << 5 };

ArrayShape array_shape(const char *name, const UndGrid *grid, bool timed, int value_bytes) {
    ArrayShape array = {name, value_bytes, grid->dims, timed, {1, 1, 1}, {1, 1, 1}, .chunk_frames = 1};
    /* About 2^18 values, as near a cube as the grid allows: short axes leave their share to the rest. */
    double room = 1 << 18;
    bool done[3] = {false};
    for (int left = grid->dims; left > 0; left--) {
        int axis = -1;
        for (int other = 0; other < grid->dims; other++)
            if (!done[other] && (axis < 0 || grid->axis[other].cells < grid->axis[axis].cells)) axis = other;
        int64_t cells = grid->axis[axis].cells, side = llround(left == 1 ? room : left == 2 ? sqrt(room) : cbrt(room));
        array.cells[axis] = cells;
        array.chunk_cells[axis] = divide_up(cells, divide_up(cells, side));
        room /= (double)smaller(cells, side);
        done[axis] = true;
    }
    if (timed && grid->dims == 0)
        array.chunk_frames = SERIES_CHUNK_FRAMES;
    else if (timed && (int64_t)chunk_values(&array) == array.cells[0] * array.cells[1] * array.cells[2])
        array.chunk_frames = larger(smaller(SMALL_CHUNK_BYTES / (int64_t)chunk_bytes(&array), MOST_CHUNK_FRAMES), 1);
    return array;
}

Path chunk_path(const char *store, const ArrayShape *array, int64_t frame, const int64_t cell[3]) {
    char key[96] = "";
    int length = array->timed ? snprintf(key, sizeof key, ".%" PRId64, frame / array->chunk_frames) : 0;
    for (int axis = array->dims - 1; axis >= 0; axis--)
        length += snprintf(key + length, sizeof key - length, ".%" PRId64, cell[axis] / array->chunk_cells[axis]);
    return path_format("%s/%s/%s", store, array->name, key + 1);
}

void fill_with_nan(void *values, size_t count, int value_bytes) {
    if (value_bytes == sizeof(float))
        for (size_t i = 0; i < count; i++) ((float *)values)[i] = NAN;
    else
        for (size_t i = 0; i < count; i++) ((double *)values)[i] = NAN;
}

static inline void shuffle(const uint8_t *restrict values, size_t count, size_t width, uint8_t *restrict planes) {
#pragma omp simd
    for (size_t i = 0; i < count; i++)
#pragma GCC unroll 8
        for (size_t byte = 0; byte < width; byte++) planes[byte * count + i] = values[i * width + byte];
}

static inline void unshuffle(const uint8_t *restrict planes, size_t count, size_t width, uint8_t *restrict values) {
#pragma omp simd
    for (size_t i = 0; i < count; i++)
#pragma GCC unroll 8
        for (size_t byte = 0; byte < width; byte++) values[i * width + byte] = planes[byte * count + i];
}

VECTORISED static void shuffle_any(const void *values, size_t count, int value_bytes, void *planes) {
    switch (value_bytes) { /* constant widths let the loops vectorise */
    case 2: shuffle(values, count, 2, planes); break;
    case 4: shuffle(values, count, 4, planes); break;
    default: shuffle(values, count, 8, planes);
    }
}

void shuffle_bytes(const void *values, size_t count, int value_bytes, void *planes) {
    shuffle_any(values, count, value_bytes, planes);
}

static char *resize(Buffer *buffer, size_t size) {
    buffer_truncate(buffer, 0);
    return buffer_extend(buffer, size);
}

void chunk_encode(ChunkCoder *coder, const ArrayShape *array, const void *values) {
    size_t size = chunk_bytes(array), room = ZSTD_compressBound(size),
           start = array->in_blosc ? sizeof(BloscHeader) : 0;
    shuffle_bytes(values, chunk_values(array), array->value_bytes, resize(&coder->planes, size));
    if (!coder->compressor) coder->compressor = ZSTD_createCCtx();
    if (coder->compressor)
        size = ZSTD_compressCCtx(coder->compressor, resize(&coder->packed, start + room) + start, room,
                                 coder->planes.data, size, array->pack_tightly ? TIGHT_LEVEL : FAST_LEVEL);
    if (!coder->compressor || ZSTD_isError(size)) out_of_memory(); /* the only way to fail, given that room */
    if (array->in_blosc) {
        uint32_t plain = (uint32_t)chunk_bytes(array);
        if (size >= plain)
            memcpy(coder->packed.data + start, coder->planes.data, size = plain); /* as Blosc stores it */
        BloscHeader header = {2,
                              1,
                              BLOSC_SHUFFLED | BLOSC_UNSPLIT | BLOSC_ZSTD,
                              (uint8_t)array->value_bytes,
                              plain,
                              plain,
                              (uint32_t)(start + size),
                              offsetof(BloscHeader, packed_bytes),
                              (uint32_t)size};
        memcpy(coder->packed.data, &header, sizeof header);
    }
    buffer_truncate(&coder->packed, start + size);
}

bool chunk_read(ChunkCoder *coder, const char *path, const ArrayShape *array, void *values, Error *error) {
    size_t size = chunk_bytes(array), start = array->in_blosc ? sizeof(BloscHeader) : 0;
    buffer_truncate(&coder->packed, 0);
    if (!file_read(path, ZSTD_compressBound(size), &coder->packed, error)) return false;
    if (!coder->decompressor && !(coder->decompressor = ZSTD_createDCtx())) out_of_memory();
    uint8_t *planes = (uint8_t *)resize(&coder->planes, size);
    if (array->in_blosc && coder->packed.size == start + size)
        memcpy(planes, coder->packed.data + start, size);
    else if (coder->packed.size <= start ||
             ZSTD_decompressDCtx(coder->decompressor, planes, size, coder->packed.data + start,
                                 coder->packed.size - start) != size)
        return FAIL(error, ERROR_SYSTEM, "%s is damaged", path);
    if (array->value_bytes == sizeof(float))
        unshuffle(planes, chunk_values(array), sizeof(float), values);
    else
        unshuffle(planes, chunk_values(array), sizeof(double), values);
    return true;
}

void chunk_coder_free(ChunkCoder *coder) {
    ZSTD_freeCCtx(coder->compressor);
    ZSTD_freeDCtx(coder->decompressor);
    buffer_free(&coder->planes);
    buffer_free(&coder->packed);
    *coder = (ChunkCoder){0};
}
