/* Cuts a rank's mesh into tiles, and sweeps them on all threads. Dry land is passed over, which changes no bit. */
#include "solver/simd/isa.h"
#include "solver/staggered/staggered.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum {
    TILE_ROWS = 256, /* enough to make little of the rows that a tile computes beyond its own */
    WETTING = 2      /* in one sweep, water changes nothing further away than this */
};

static int64_t parts_of(int64_t cells, int64_t most) { return (cells + most - 1) / most; }

bool und_cut_patches(Staggered *run) {
    const int last = dims_of(run) - 1, threads = run->problem->options.threads;
    const int64_t units[2] = {parts_of(run->mesh.count[0], TILE_UNIT), run->mesh.count[1]};
    int64_t parts[2] = {parts_of(units[0], TILE_WIDTH / TILE_UNIT), parts_of(units[1], TILE_ROWS)};
    while (parts[last] % threads && parts[last] < units[last]) parts[last]++;
    run->tile_count = parts[0] * parts[1];
    run->tiles = calloc(run->tile_count, sizeof *run->tiles);
    run->scratch = aligned_alloc(CACHE_LINE, threads * run->kernel->scratch_bytes);
    if (!run->tiles || !run->scratch) return false;
    memset(run->scratch, 0, threads * run->kernel->scratch_bytes);
    for (size_t n = 0; n < run->tile_count; n++) {
        UndBox cells = {.count[2] = 1}, mesh = mesh_cells(run);
        for (int64_t axis = 0, rest = (int64_t)n; axis < 2; rest /= parts[axis++]) {
            int64_t part = rest % parts[axis], unit = axis ? 1 : TILE_UNIT;
            cells.first[axis] = unit * (units[axis] * part / parts[axis]);
            cells.count[axis] = unit * (units[axis] * (part + 1) / parts[axis]) - cells.first[axis];
        }
        run->tiles[n].patch.cells = und_overlap(&cells, &mesh);
    }
    return true;
}

static void find_sponges(const Staggered *run, Patch *patch) {
    const int64_t *first = patch->cells.first, *count = patch->cells.count;
    int64_t from = first[0] + count[0] + REACH, to = first[0] - REACH;
    for (int axis = 0; axis < dims_of(run); axis++)
        for (int64_t i = first[axis] - REACH; i < first[axis] + count[axis] + REACH; i++) {
            const Planes *rates = &run->basin.sponge[axis];
            if (!(value_in(rates, CELL_RATE, i, 0) + value_in(rates, FACE_RATE, i, 0) > 0)) continue;
            from = axis ? first[0] - REACH : patch->has_sponge ? from : i;
            to = axis ? first[0] + count[0] + REACH : i + 1;
            patch->has_sponge = true;
        }
    if (!patch->has_sponge) return;
    patch->sponge_columns[0] = (from + TILE_UNIT) / TILE_UNIT * TILE_UNIT - TILE_UNIT;
    patch->sponge_columns[1] = parts_of(to + TILE_UNIT, TILE_UNIT) * TILE_UNIT - TILE_UNIT;
}

void und_note_patches(Staggered *run) {
    const Basin *basin = &run->basin;
    for (Tile *tile = run->tiles; tile < run->tiles + run->tile_count; tile++) {
        Patch *patch = &tile->patch;
        const int64_t *first = patch->cells.first, *count = patch->cells.count;
        find_sponges(run, patch);
        for (const Margin *margin = run->edges; margin < run->edges + 4; margin++) { /* it can wet a dry tile */
            UndBox held = und_overlap(&margin->cells, &patch->cells);
            patch->has_sponge |= is_held(margin->kind) && held.count[0] > 0 && held.count[1] > 0;
        }
        patch->has_land = has_bed_motion(&run->problem->setup);
        for (int64_t j = first[1]; j < first[1] + count[1] && !patch->has_land; j++)
            for (int64_t i = first[0]; i < first[0] + count[0]; i++)
                patch->has_land |= value_in(&basin->calm, CALM_SURFACE, i, j) - value_in(&basin->ground, FLOOR, i, j) <=
                                   2 * basin->dry_depth;
    }
    und_wake_tiles(run);
}

void und_wake_tiles(Staggered *run) {
    for (Tile *tile = run->tiles; tile < run->tiles + run->tile_count; tile++)
        tile->active[0] = tile->active[1] = tile->patch.cells;
}

static UndBox widened(const Staggered *run, UndBox box) {
    for (int axis = 0; axis < dims_of(run) && !is_empty(&box); axis++) {
        box.first[axis] -= WETTING;
        box.count[axis] += 2 * WETTING;
    }
    return box;
}

/* The limit is a little low, so that no rounding in the kernel can find a cell wet that is dry here. */
static bool holds_water(const Staggered *run, const UndBox *box) {
    for (int64_t j = box->first[1]; j < box->first[1] + box->count[1]; j++)
        for (int64_t i = box->first[0]; i < box->first[0] + box->count[0]; i++)
            if (!(depth_in(run, i, j) <= run->basin.dry_depth * (1 - 1e-6))) return true;
    return false;
}

static UndBox outermost(UndBox box, int axis, int side, int64_t layers) {
    box.first[axis] += side * (box.count[axis] - layers);
    box.count[axis] = layers;
    return box;
}

static UndBox wet_part(const Staggered *run, UndBox box) {
    for (int edge = 2 * dims_of(run) - 1; edge >= 0; edge--)
        for (int axis = edge / 2, side = edge % 2; !is_empty(&box);) {
            UndBox line = outermost(box, axis, side, 1);
            if (holds_water(run, &line)) break;
            box = outermost(box, axis, !side, box.count[axis] - 1);
        }
    return box;
}

/* What this sweep may change: the cells near the water in the tile, and near that just outside it. */
static UndBox active_part(const Staggered *run, const Tile *tile) {
    const UndBox *cells = &tile->patch.cells;
    if (tile->patch.has_sponge) return *cells;
    UndBox near = widened(run, wet_part(run, tile->active[0])), active = und_overlap(&near, cells);
    for (int edge = 0; edge < 2 * dims_of(run) && memcmp(&active, cells, sizeof active) != 0; edge++) {
        near = widened(run, wet_part(run, outermost(widened(run, *cells), edge / 2, edge % 2, WETTING)));
        active = und_hull(active, und_overlap(&near, cells));
    }
    return active;
}

/* The new state overwrites the one before last, so what changed in the last sweep is swept again. */
static void sweep_tile(const Staggered *run, const Step *step, Tile *tile, int thread) {
    tile->active[1] = tile->active[0];
    tile->active[0] = active_part(run, tile);
    Patch patch = tile->patch;
    UndBox cells = und_hull(tile->active[0], tile->active[1]);
    tile->extremes = (Extremes){.run_up = -INFINITY};
    if (is_empty(&cells)) return;
    cells.count[0] = parts_of(cells.count[0] + cells.first[0] % TILE_UNIT, TILE_UNIT) * TILE_UNIT;
    cells.first[0] -= cells.first[0] % TILE_UNIT;
    patch.cells = und_overlap(&cells, &patch.cells);
    run->kernel->sweep(step, &patch, run->scratch + thread * run->kernel->scratch_bytes, &tile->extremes);
}

Extremes und_sweep_tiles(Staggered *run, const Step *step) {
    const int threads = run->problem->options.threads;
    for (size_t n = 0; n < run->tile_count && threads == 1; n++) sweep_tile(run, step, &run->tiles[n], 0);
    if (threads > 1) {
#pragma omp parallel num_threads(threads)
        {
            unsigned mode = und_flush_denormals();
#pragma omp for schedule(dynamic, dims_of(run) == 1 ? 8 : 1) nowait
            for (size_t n = 0; n < run->tile_count; n++) sweep_tile(run, step, &run->tiles[n], omp_get_thread_num());
            und_restore_denormals(mode);
        }
    }
    Extremes all = {.run_up = -INFINITY};
    for (const Tile *tile = run->tiles; tile < run->tiles + run->tile_count; tile++)
        all = (Extremes){fmax(all.deepest, tile->extremes.deepest), fmax(all.fastest, tile->extremes.fastest),
                         fmax(all.run_up, tile->extremes.run_up)};
    return all;
}
