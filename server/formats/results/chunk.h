/* The chunks of a Zarr v2 array: their shape, their file names, and their coding, which is a byte
 * shuffle and then zstd. Every chunk has the full shape, with NaN beyond the array's edges. */
#ifndef SERVER_FORMATS_RESULTS_CHUNK_H
#define SERVER_FORMATS_RESULTS_CHUNK_H

#include "server/base/files.h"
#include "server/formats/results/cells.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Results, checkpoints and display frames are written in the machine's byte order, as little-endian."
#endif

enum { MOST_CHUNK_BYTES = 1 << 26 }; /* that a reader accepts */

typedef struct {
    const char *name;
    int value_bytes;                                /* 4 or 8 */
    int dims;                                       /* in space, 0 to 3 */
    bool timed;                                     /* has time as its first dimension */
    int64_t cells[3], chunk_cells[3], chunk_frames; /* 1 where absent */
    bool pack_tightly;                              /* size matters more than speed */
    bool in_blosc; /* the same coding, in the form that GDAL reads: it lacks Zarr's shuffle filter */
} ArrayShape;

/* Chunks depend on the grid alone, so that ranks, restarts and the end time leave no trace in them.
 * A small grid gets several frames a chunk, since a file costs more than its bytes do. */
ArrayShape array_shape(const char *name, const UndGrid *grid, bool timed, int value_bytes);

static inline size_t chunk_frame_values(const ArrayShape *array) {
    return array->chunk_cells[0] * array->chunk_cells[1] * array->chunk_cells[2];
}

static inline size_t chunk_values(const ArrayShape *array) { return array->chunk_frames * chunk_frame_values(array); }
static inline size_t chunk_bytes(const ArrayShape *array) { return chunk_values(array) * array->value_bytes; }

/* Of the chunk that holds this frame and cell. */
Path chunk_path(const char *store, const ArrayShape *array, int64_t frame, const int64_t cell[3]);

/* Scratch space for one thread. Start from {0}. */
typedef struct {
    void *compressor, *decompressor;
    Buffer planes, packed;
} ChunkCoder;

void chunk_encode(ChunkCoder *coder, const ArrayShape *array, const void *values); /* into coder->packed */
bool chunk_read(ChunkCoder *coder, const char *path, const ArrayShape *array, void *values, Error *error);
void chunk_coder_free(ChunkCoder *coder);

void fill_with_nan(void *values, size_t count, int value_bytes);

/* Byte b of value i goes to planes[b * count + i]. */
void shuffle_bytes(const void *values, size_t count, int value_bytes, void *planes);

#endif
