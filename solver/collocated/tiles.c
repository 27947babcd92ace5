/* Cuts a rank's cells into tiles, and runs a stage over them on all threads. */
#include "solver/collocated/collocated.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Enough to make little of the rows that a tile computes again. */
enum { TILE_LAYERS = 100 };
enum { HUGE_PAGE = 2 << 20 };

static int64_t parts_of(int64_t cells, int64_t most) { return (cells + most - 1) / most; }

/* Appends the tiles of a region, or only counts them if there is no list yet. Cuts along x fall on whole vectors. */
static void cut_region(Collocated *run, const UndBox *region) {
    int dims = run->problem->setup.grid.dims, last = dims - 1, threads = run->problem->options.threads;
    int64_t units[3] = {parts_of(region->count[0], MOST_LANES), region->count[1], region->count[2]};
    int width = run->smooth ? run->smooth->tile_width : run->kernel->tile_width - run->fused * 2 * (REACH - GHOST);
    int layers = dims == 3 ? TILE_DEPTH : run->fused ? FUSED_LAYERS : TILE_LAYERS;
    int64_t parts[3] = {parts_of(units[0], width / MOST_LANES), parts_of(units[1], layers),
                        parts_of(units[2], TILE_LAYERS)};
    if (units[last] <= 0) return;
    while (parts[last] * (run->fused && last ? parts[0] : 1) % threads && parts[last] < units[last]) parts[last]++;
    for (int64_t n = 0; n < parts[0] * parts[1] * parts[2]; n++, run->tile_count++)
        for (int64_t axis = 0, rest = n; axis < 3 && run->tiles; rest /= parts[axis++]) {
            int64_t part = rest % parts[axis], unit = axis ? 1 : MOST_LANES;
            int64_t start = unit * (units[axis] * part / parts[axis]),
                    end = unit * (units[axis] * (part + 1) / parts[axis]);
            run->tiles[run->tile_count].first[axis] = region->first[axis] + start;
            run->tiles[run->tile_count].count[axis] = (end < region->count[axis] ? end : region->count[axis]) - start;
        }
}

static void cut_slab(Collocated *run) {
    int last = run->problem->setup.grid.dims - 1;
    int64_t cells = run->problem->slab.count[last], unit = last ? 1 : MOST_LANES;
    int64_t low = run->halo.neighbour[0] < 0 ? 0 : parts_of(GHOST, unit) * unit;
    int64_t high = run->halo.neighbour[1] < 0 ? cells : (cells - GHOST) / unit * unit;
    if (high < low) high = low;
    if (run->fused) low = 0, high = cells; /* thin tiles by the halo would be nearly all margin */
    const int64_t ranges[3][2] = {{low, high}, {0, low}, {high, cells}};
    run->tile_count = 0;
    for (int n = 0; n < 3; n++) {
        UndBox region = own_cells(run->problem);
        region.first[last] = ranges[n][0];
        region.count[last] = ranges[n][1] - ranges[n][0];
        cut_region(run, &region);
        if (n == 0) run->inner_tiles = run->tile_count;
    }
}

bool und_cut_tiles(Collocated *run) {
    cut_slab(run);
    size_t size =
        run->smooth && run->smooth->scratch > run->kernel->scratch ? run->smooth->scratch : run->kernel->scratch;
    run->scratch_size = size;
    size_t scratch_bytes = run->problem->options.threads * size * sizeof(double);
    run->tiles = calloc(run->tile_count + 1, sizeof *run->tiles);
    run->tallies = calloc(run->tile_count + 1, sizeof *run->tallies);
    bool large = scratch_bytes > HUGE_PAGE / 4; /* a sweep touches more small pages than the processor can map */
    if (large) scratch_bytes = parts_of((int64_t)scratch_bytes, HUGE_PAGE) * HUGE_PAGE;
    run->scratch = aligned_alloc(large ? HUGE_PAGE : CACHE_LINE, scratch_bytes);
    if (!run->tiles || !run->tallies || !run->scratch) return false;
#ifdef MADV_HUGEPAGE
    if (large) madvise(run->scratch, scratch_bytes, MADV_HUGEPAGE);
#endif
    memset(run->scratch, 0, scratch_bytes);
    cut_slab(run);
    return true;
}

static void sweep_tile(Collocated *run, const Stage *stage, size_t tile, int thread) {
    Tally tally = {.run_up = -INFINITY};
    run->kernel->sweep(stage, &run->tiles[tile], run->scratch + thread * run->scratch_size, &tally);
    if (stage->last) run->tallies[tile] = tally;
}

static void sweep_tiles(Collocated *run, const Stage *stage, size_t first, size_t end) {
    if (run->problem->options.threads == 1 || end - first < 2) {
        for (size_t tile = first; tile < end; tile++) sweep_tile(run, stage, tile, 0);
        return;
    }
    /* Each thread keeps one block of tiles. Neighbouring strips on two threads would share cache lines. */
#pragma omp parallel num_threads(run->problem->options.threads)
    {
        unsigned mode = und_flush_denormals();
#pragma omp for schedule(static) nowait
        for (size_t tile = first; tile < end; tile++) sweep_tile(run, stage, tile, omp_get_thread_num());
        und_restore_denormals(mode);
    }
}

void und_run_stage(Collocated *run, const Stage *stage, double time) {
    und_fill_boundaries(run, stage->in, time);
    und_halo_begin(&run->halo, stage->in);
    sweep_tiles(run, stage, 0, run->inner_tiles);
    und_halo_finish(&run->halo, stage->in);
    sweep_tiles(run, stage, run->inner_tiles, run->tile_count);
}
