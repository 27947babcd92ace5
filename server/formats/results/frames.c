#include "server/formats/results/frames.h"

#include "server/base/memory.h"
#include "server/formats/results/sampler.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A place in space that has a chunk in every frame and field. */
typedef struct {
    UndBox layout;             /* the chunk's full shape, which may pass the grid's edge */
    int first_rank, last_rank; /* whose slabs it crosses */
    int writer;
} Tile;

/* The chunk being filled, of an array with several frames a chunk. */
typedef struct {
    const ArrayShape *array;
    char *values;
    int64_t frame; /* the last put in */
    bool unwritten;
} OpenChunk;

typedef struct {
    ChunkCoder coder;
    char *values; /* a tile's cells, of each field in turn */
} Scratch;

struct FrameWriter {
    const char *store;
    Catalogue *catalogue;
    const UndOutput *outputs;
    const UndSolver *solver;
    const Team *team;
    Tile *tiles; /* those that cross this rank's slab */
    int64_t tile_count;
    Scratch *scratch; /* one a thread */
    int threads;
    OpenChunk open[MOST_FIELDS + 1]; /* by field, and then the times; `array` is NULL where unused */
};

static const int64_t ORIGIN[3] = {0};

static UndBox piece_of(const FrameWriter *writer, const Tile *tile, int rank) {
    UndBox slab = und_slab(&writer->catalogue->grid, rank, writer->team->ranks.count);
    return box_overlap(&tile->layout, &slab);
}

static bool crosses(const FrameWriter *writer, const Tile *tile, int rank) {
    if (rank < 0 || rank >= writer->team->ranks.count) return false;
    UndBox piece = piece_of(writer, tile, rank);
    return box_cells(&piece) > 0;
}

static void list_tiles(FrameWriter *writer) {
    const int64_t *side = writer->catalogue->fields[0].array.chunk_cells;
    int rank = writer->team->ranks.rank;
    UndBox slab = und_slab(&writer->catalogue->grid, rank, writer->team->ranks.count), indices;
    for (int axis = 0; axis < 3; axis++) {
        indices.first[axis] = slab.first[axis] / side[axis];
        indices.count[axis] = divide_up(slab.first[axis] + slab.count[axis], side[axis]) - indices.first[axis];
    }
    writer->tiles = allocate(box_cells(&indices), sizeof *writer->tiles);
    for (UndBox index = {0}; next_part(&indices, 1, &index);) {
        Tile *tile = &writer->tiles[writer->tile_count++];
        for (int axis = 0; axis < 3; axis++) {
            tile->layout.first[axis] = index.first[axis] * side[axis];
            tile->layout.count[axis] = side[axis];
        }
        for (tile->first_rank = rank; crosses(writer, tile, tile->first_rank - 1);) tile->first_rank--;
        for (tile->last_rank = rank; crosses(writer, tile, tile->last_rank + 1);) tile->last_rank++;
        /* The ranks take turns along a layer of tiles. A grid of one tile falls to the leader. */
        int64_t turn = index.first[0] + index.first[1] * divide_up(slab.count[0], side[0]);
        tile->writer = tile->first_rank + (int)(turn % (tile->last_rank - tile->first_rank + 1));
    }
}

/* ---- Chunks of several frames ---- */

static size_t frame_bytes(const ArrayShape *array) { return chunk_frame_values(array) * array->value_bytes; }

static bool reopen_chunk(FrameWriter *writer, const ArrayShape *array, OpenChunk *chunk, Error *error) {
    if (array->chunk_frames == 1) return true;
    int64_t frames = writer->catalogue->frames, held = frames % array->chunk_frames;
    *chunk = (OpenChunk){array, allocate(chunk_bytes(array), 1), frames - 1, held > 0};
    return !held || chunk_read(&writer->scratch->coder, chunk_path(writer->store, array, frames, ORIGIN).text, array,
                               chunk->values, error);
}

static bool write_open_chunk(FrameWriter *writer, OpenChunk *chunk, Error *error) {
    if (!chunk->unwritten) return true;
    const ArrayShape *array = chunk->array;
    ChunkCoder *coder = &writer->scratch->coder;
    int64_t held = chunk->frame % array->chunk_frames + 1;
    fill_with_nan(chunk->values + held * frame_bytes(array), (array->chunk_frames - held) * chunk_frame_values(array),
                  array->value_bytes);
    chunk_encode(coder, array, chunk->values);
    chunk->unwritten = !file_replace(chunk_path(writer->store, array, chunk->frame, ORIGIN).text, coder->packed.data,
                                     coder->packed.size, error);
    return !chunk->unwritten;
}

static bool add_to_open_chunk(FrameWriter *writer, OpenChunk *chunk, const void *values, Error *error) {
    chunk->frame = writer->catalogue->frames;
    chunk->unwritten = true;
    int64_t slot = chunk->frame % chunk->array->chunk_frames;
    memcpy(chunk->values + slot * frame_bytes(chunk->array), values, frame_bytes(chunk->array));
    return slot + 1 < chunk->array->chunk_frames || write_open_chunk(writer, chunk, error);
}

bool frames_flush(FrameWriter *writer, Error *error) {
    for (int i = 0; i <= MOST_FIELDS; i++)
        if (!write_open_chunk(writer, &writer->open[i], error)) return false;
    return true;
}

/* ---- One frame ---- */

static size_t cell_bytes(const FrameWriter *writer) {
    return (size_t)writer->catalogue->field_count * writer->catalogue->fields[0].array.value_bytes;
}

/* Returns the memory that the messages use. */
static char *send_pieces(FrameWriter *writer, Range *ranges) {
    int rank = writer->team->ranks.rank;
    size_t cells = 0;
    for (const Tile *tile = writer->tiles; tile < writer->tiles + writer->tile_count; tile++) {
        UndBox piece = piece_of(writer, tile, rank);
        if (tile->writer != rank) cells += box_cells(&piece);
    }
    char *messages = allocate(cells, cell_bytes(writer)), *next = messages;
    for (const Tile *tile = writer->tiles; tile < writer->tiles + writer->tile_count; tile++) {
        if (tile->writer == rank) continue;
        UndBox piece = piece_of(writer, tile, rank);
        sample_cells(writer->solver, writer->catalogue, writer->outputs, &piece, &piece, next, ranges);
        writer->team->begin_send(tile->writer, next, box_cells(&piece) * cell_bytes(writer));
        next += box_cells(&piece) * cell_bytes(writer);
    }
    return messages;
}

static void receive_piece(const FrameWriter *writer, const Tile *tile, int rank, char *values) {
    UndBox piece = piece_of(writer, tile, rank);
    size_t width = writer->catalogue->fields[0].array.value_bytes, row_bytes = piece.count[0] * width;
    char *message = allocate(box_cells(&piece), cell_bytes(writer));
    writer->team->receive(rank, message, box_cells(&piece) * cell_bytes(writer));
    const char *next = message;
    for (int i = 0; i < writer->catalogue->field_count; i++, values += box_cells(&tile->layout) * width)
        for (UndBox row = {0}; next_part(&piece, piece.count[0], &row); next += row_bytes)
            memcpy(values + box_offset(&tile->layout, row.first[0], row.first[1], row.first[2]) * width, next,
                   row_bytes);
    free(message);
}

static void assemble(const FrameWriter *writer, const Tile *tile, Scratch *scratch, Range *ranges) {
    const Catalogue *catalogue = writer->catalogue;
    if (!scratch->values) scratch->values = allocate(box_cells(&tile->layout), cell_bytes(writer));
    UndBox whole = whole_grid(&catalogue->grid), inside = box_overlap(&tile->layout, &whole),
           own = piece_of(writer, tile, tile->writer);
    if (box_cells(&inside) < box_cells(&tile->layout))
        fill_with_nan(scratch->values, catalogue->field_count * box_cells(&tile->layout),
                      catalogue->fields[0].array.value_bytes);
    sample_cells(writer->solver, catalogue, writer->outputs, &own, &tile->layout, scratch->values, ranges);
    for (int rank = tile->first_rank; rank <= tile->last_rank; rank++)
        if (rank != tile->writer) receive_piece(writer, tile, rank, scratch->values);
}

static Path path_of(const FrameWriter *writer, const Tile *tile, int field) {
    return chunk_path(writer->store, &writer->catalogue->fields[field].array, writer->catalogue->frames,
                      tile->layout.first);
}

static bool write_field(FrameWriter *writer, const Tile *tile, int field, Scratch *scratch, Error *error) {
    const ArrayShape *array = &writer->catalogue->fields[field].array;
    size_t size = frame_bytes(array);
    const char *values = scratch->values + field * size;
    if (writer->open[field].array) return add_to_open_chunk(writer, &writer->open[field], values, error);
    Path path = path_of(writer, tile, field);
    /* Over a bed at level 0, surface equals h, and one file serves both. */
    if (field > 0 && is_due(writer->catalogue, field - 1) && !writer->open[field - 1].array &&
        memcmp(values, values - size, size) == 0 && link(path_of(writer, tile, field - 1).text, path.text) == 0)
        return true;
    chunk_encode(&scratch->coder, array, values);
    return file_write(path.text, scratch->coder.packed.data, scratch->coder.packed.size, error);
}

/* After a failure, which `ok` remembers, it still receives every piece so that no rank is left waiting. */
static void write_tile(FrameWriter *writer, const Tile *tile, Scratch *scratch, Range *ranges, bool *ok, Error *error) {
    assemble(writer, tile, scratch, ranges);
    for (int i = 0; *ok && i < writer->catalogue->field_count; i++)
        if (is_due(writer->catalogue, i)) *ok = write_field(writer, tile, i, scratch, error);
}

static bool write_unshared_tiles(FrameWriter *writer, Range *ranges, Error *error) {
    bool all_ok = true;
#pragma omp parallel num_threads(writer->threads) if (writer->tile_count > 1)
    {
        Range own[MOST_FIELDS];
        Error own_error;
        bool ok = true;
        for (int i = 0; i < MOST_FIELDS; i++) own[i] = EMPTY_RANGE;
#pragma omp for schedule(dynamic) nowait
        for (int64_t i = 0; i < writer->tile_count; i++)
            if (writer->tiles[i].first_rank == writer->tiles[i].last_rank)
                write_tile(writer, &writer->tiles[i], &writer->scratch[omp_get_thread_num()], own, &ok, &own_error);
#pragma omp critical
        {
            for (int i = 0; i < MOST_FIELDS; i++) range_include(&ranges[i], own[i].min, own[i].max);
            if (!ok) *error = own_error;
            all_ok &= ok;
        }
    }
    return all_ok;
}

static void include_ranges(FrameWriter *writer, const Range *ranges) {
    double extremes[MOST_FIELDS][2];
    for (int i = 0; i < MOST_FIELDS; i++) {
        extremes[i][0] = -ranges[i].min;
        extremes[i][1] = ranges[i].max;
    }
    team_reduce(writer->team, (double *)extremes, 2 * (size_t)MOST_FIELDS, UND_MAX);
    for (int i = 0; i < MOST_FIELDS; i++)
        range_include(&writer->catalogue->fields[i].range, -extremes[i][0], extremes[i][1]);
}

bool frames_append(FrameWriter *writer, Error *error) {
    const Team *team = writer->team;
    Range ranges[MOST_FIELDS];
    for (int i = 0; i < MOST_FIELDS; i++) ranges[i] = EMPTY_RANGE;

    char *messages = send_pieces(writer, ranges);
    bool ok = write_unshared_tiles(writer, ranges, error);
    for (const Tile *tile = writer->tiles; tile < writer->tiles + writer->tile_count; tile++)
        if (tile->first_rank != tile->last_rank && tile->writer == team->ranks.rank)
            write_tile(writer, tile, writer->scratch, ranges, &ok, error);
    if (team->ranks.count > 1) team->finish_sends();
    free(messages);

    double time = und_progress(writer->solver).time;
    ok = ok && (!is_leader(team) || add_to_open_chunk(writer, &writer->open[MOST_FIELDS], &time, error));
    if (!team_agree(team, ok, error)) return false;
    include_ranges(writer, ranges);
    writer->catalogue->frames++;
    return true;
}

FrameWriter *frames_open(const char *store, Catalogue *catalogue, const UndOutput *outputs, const UndSolver *solver,
                         const Team *team, Error *error) {
    FrameWriter *writer = allocate(1, sizeof *writer);
    *writer = (FrameWriter){store, catalogue, outputs, solver, team, .threads = und_threads_of(solver)};
    writer->scratch = allocate(writer->threads, sizeof *writer->scratch);
    if (catalogue->field_count) list_tiles(writer);
    bool ok = !is_leader(team) || reopen_chunk(writer, &catalogue->time, &writer->open[MOST_FIELDS], error);
    for (int i = 0; ok && is_leader(team) && i < catalogue->field_count; i++)
        ok = reopen_chunk(writer, &catalogue->fields[i].array, &writer->open[i], error);
    if (team_agree(team, ok, error)) return writer;
    frames_close(writer);
    return NULL;
}

void frames_close(FrameWriter *writer) {
    if (!writer) return;
    for (int i = 0; i <= MOST_FIELDS; i++) free(writer->open[i].values);
    for (int i = 0; i < writer->threads; i++) {
        chunk_coder_free(&writer->scratch[i].coder);
        free(writer->scratch[i].values);
    }
    free(writer->scratch);
    free(writer->tiles);
    free(writer);
}
