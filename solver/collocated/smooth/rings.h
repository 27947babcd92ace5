/* Where kernel.c keeps a strip on its way through a step. Each stage reads a ring of blocks. A block is a few rows, and
 * holds a column (one vector of each row) with all its planes together, so that a stage reads memory in order. */
#ifndef SOLVER_COLLOCATED_SMOOTH_RINGS_H
#define SOLVER_COLLOCATED_SMOOTH_RINGS_H

#include "solver/collocated/fused.h"
#include "solver/collocated/kernel/differences.h"

/* The variables are departures from water at rest of depth h0: d = h - h0, h u, h eta - h0 (h0 + 2 d) and h w. A ring
 * holds phi = h eta - h^2 in place of the third, and what is derived from them. A change has one more plane, -div u. */
enum { RELAXED = MOMENTUM + DIMS, RELAXED_RATE, VARIABLES, CONVERGENCE = VARIABLES, CHANGES };
enum { VELOCITY = VARIABLES, PRESSURE = VELOCITY + DIMS, FORCE, PSI, PLANES };

enum {
    STRIP = DIMS == 1 ? 512
            : SINGLE  ? 208
                      : 104, /* most cells along x: the rings must fit the second cache */
    ROWS = DIMS == 2 ? BLOCK : 1,
    SIDE = (GHOST + LANES - 1) / LANES, /* columns that a stencil reads to each side */
    FIRST_COLUMN = -REACH / LANES - SIDE,
    COLUMNS = STRIP / LANES - 2 * FIRST_COLUMN,
    COLUMN = ROWS * PLANES,
    SUM_COLUMN = ROWS * VARIABLES,
    /* Blocks in a ring. The first is every stage's base, and lasts until the last stage has passed. */
    FIRST_RING = DIMS == 2 ? STAGES + 1 : 1,
    LATER_RING = DIMS == 2 ? 3 : 1,
    SUM_RING = DIMS == 2 ? STAGES : 1,
    SPARE_PITCH = STRIP + 2 * REACH
};

typedef struct {
    Vec vectors[COLUMNS * COLUMN];
    Real lowest, steepest; /* of d, and of its change from cell to cell */
} Block;

typedef struct {
    Block blocks[FIRST_RING + (STAGES - 1) * LATER_RING];
    Vec sums[SUM_RING][COLUMNS * SUM_COLUMN]; /* the step's change so far */
    double spare[VARIABLES * SPARE_PITCH];
} Rings;

/* Blocks and columns are counted from the strip's corner, so both may be negative. */
INLINE int slot_of(int block, int slots) { return (block + STAGES * slots) % slots; }

INLINE Block *block_of(Rings *rings, int stage, int block) {
    return &rings->blocks[stage ? FIRST_RING + (stage - 1) * LATER_RING + slot_of(block, LATER_RING)
                                : slot_of(block, FIRST_RING)];
}

INLINE Vec *column_of(Block *block, int column) { return block->vectors + (ptrdiff_t)(column - FIRST_COLUMN) * COLUMN; }

INLINE Vec *sums_of(Rings *rings, int block, int column) {
    return rings->sums[slot_of(block, SUM_RING)] + (ptrdiff_t)(column - FIRST_COLUMN) * SUM_COLUMN;
}

/* One column of a block, and of those below and above it. */
typedef struct {
    const Vec *blocks[3];
} Around;

/* The planes of a row, counted from the middle block's first. */
INLINE const Vec *row_in(const Around *around, int row) {
    return around->blocks[(row + ROWS) / ROWS] + (ptrdiff_t)(row + ROWS) % ROWS * PLANES;
}

/* The vector that starts `lanes` into `low`, and goes on in `high`. With AVX, gcc's own shuffles are slower. */
INLINE Vec straddling(Vec low, Vec high, int lanes) {
    const int words = lanes * (int)sizeof(Real) / 4;
    if (!words) return low;
        // clang-format off
#if VECTOR_BYTES == 64
#define SHIFTED(by) if (words == (by)) return (Vec)_mm512_alignr_epi32((__m512i)high, (__m512i)low, by);
    SHIFTED(1) SHIFTED(2) SHIFTED(3) SHIFTED(4) SHIFTED(6) SHIFTED(8)
    SHIFTED(10) SHIFTED(12) SHIFTED(13) SHIFTED(14) SHIFTED(15)
#elif VECTOR_BYTES == 32
    const __m256i middle = _mm256_permute2x128_si256((__m256i)low, (__m256i)high, 0x21);
    const __m256i from = words < 4 ? (__m256i)low : middle, to = words < 4 ? middle : (__m256i)high;
#define SHIFTED(by) if (words % 4 == (by)) return (Vec)_mm256_alignr_epi8(to, from, 4 * (by));
    SHIFTED(1) SHIFTED(2) SHIFTED(3)
    if (words == 4) return (Vec)middle;
#elif !defined(__clang__)
    Bits order;
    EACH(lane, LANES) order[lane] = lane + lanes;
    return __builtin_shuffle(low, high, order);
#endif
        // clang-format on
        Vec joined = low;
    EACH(lane, LANES) joined[lane] = lane + lanes < LANES ? low[lane + lanes] : high[lane + lanes - LANES];
    return joined;
}

/* From the vectors of neighbouring columns. */
INLINE void spread(const Vec columns[2 * SIDE + 1], Vec v[STENCIL]) {
    EACH(s, STENCIL) {
        const int start = SIDE * LANES + s - GHOST, column = start / LANES;
        v[s] = straddling(columns[column], columns[column + (start % LANES > 0)], start % LANES);
    }
}

INLINE void stencil_of(const Around *around, int row, int plane, int axis, Vec v[STENCIL]) {
    Vec columns[2 * SIDE + 1];
    EACH(c, 2 * SIDE + 1) columns[c] = row_in(around, row)[(c - SIDE) * COLUMN + plane];
    spread(columns, v);
    EACH(s, axis * STENCIL) v[s] = row_in(around, row + s - GHOST)[plane];
}

#endif
