/* A high-order step in one sweep of the grid. A thread copies a tile and the REACH cells around it, and takes the
 * copy through all four stages while it is in the cache, over a box that shrinks by GHOST cells with each. So the
 * grid is read once and written once, and threads and ranks meet once. Cells near a tile's border are computed by
 * both neighbours, with the same bits. Flat water goes through a faster kernel first, and only the cells that it
 * gives up go this way. */
#include "solver/collocated/collocated.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum { COPIES = 3 };

struct Workspace {
    Planes copies[COPIES];
};

/* What one thread needs for a step. */
typedef struct {
    const Collocated *run;
    const Workspace *workspace;
    double *scratch;
    double time, step;
    OpenEdge (*edges)[2][2]; /* by stage, axis and side */
} Stepper;

/* A box of cells on its way through a step, and the bounds beyond which it has ghosts in place of cells. */
typedef struct {
    UndBox cells;
    int64_t bound[2][2];
} Region;

static Shape copy_shape(const Collocated *run) {
    const int dims = run->problem->setup.grid.dims;
    Shape shape = {dims, {0, 1, 1}, REACH + GHOST, false};
    for (const UndBox *tile = run->tiles; tile < run->tiles + run->tile_count; tile++)
        for (int axis = 0; axis < dims; axis++)
            if (tile->count[axis] > shape.cells[axis]) shape.cells[axis] = tile->count[axis];
    return shape;
}

double und_fused_bytes(const Kernel *kernel, const Shape *grid) {
    const int64_t width = kernel->tile_width;
    const Shape tile = {grid->dims,
                        {grid->cells[0] < width ? grid->cells[0] : width,
                         grid->cells[1] < FUSED_LAYERS ? grid->cells[1] : FUSED_LAYERS, 1},
                        REACH + GHOST,
                        false};
    return und_planes_bytes(&tile, kernel->planes) * COPIES;
}

bool und_prepare_fused(Collocated *run) {
    const Shape shape = copy_shape(run);
    const int threads = run->problem->options.threads, planes = run->kernel->planes;
    bool ready = (run->workspaces = calloc(threads, sizeof *run->workspaces));
    for (int n = 0; ready && n < threads * COPIES; n++)
        ready = und_planes_create(&run->workspaces[n / COPIES].copies[n % COPIES], &shape, planes);
    return ready && und_deep_halo_create(&run->deep_halo, run->problem, run->halo.neighbour, planes);
}

void und_destroy_fused(Collocated *run) {
    for (int thread = 0; run->workspaces && thread < run->problem->options.threads; thread++)
        for (int n = 0; n < COPIES; n++) und_planes_destroy(&run->workspaces[thread].copies[n]);
    free(run->workspaces);
    und_deep_halo_destroy(&run->deep_halo);
}

/* A box that spans a periodic axis wraps its own ghosts; one that does not reads on around it. */
static Region region_of(const Collocated *run, const UndBox *cells) {
    const UndSetup *setup = &run->problem->setup;
    Region region = {*cells, {{0}}};
    for (int axis = 0; axis < setup->grid.dims; axis++) {
        int64_t all = setup->grid.axis[axis].cells;
        int64_t beyond = setup->boundary[axis][0].kind == UND_PERIODIC && cells->count[axis] < all ? 2 * REACH : 0;
        region.bound[axis][0] = -run->problem->slab.first[axis] - beyond;
        region.bound[axis][1] = all - run->problem->slab.first[axis] + beyond;
    }
    return region;
}

static UndBox grown(const Region *region, int dims, int cells) {
    UndBox box = region->cells;
    for (int axis = 0; axis < dims; axis++) {
        int64_t first = box.first[axis] - cells, end = box.first[axis] + box.count[axis] + cells;
        box.first[axis] = first > region->bound[axis][0] ? first : region->bound[axis][0];
        box.count[axis] = (end < region->bound[axis][1] ? end : region->bound[axis][1]) - box.first[axis];
    }
    return box;
}

/* The copies, indexed as the slab is. */
static void place_copies(const Planes copies[COPIES], const UndBox *cells, Planes placed[COPIES]) {
    for (int n = 0; n < COPIES; n++) {
        placed[n] = copies[n];
        placed[n].origin = row_at(&copies[n], (int64_t[3]){-cells->first[0], -cells->first[1]});
    }
}

static void copy_in(const Collocated *run, const UndBox *box, const Planes *copy) {
    for (int64_t j = box->first[1]; j < box->first[1] + box->count[1]; j++)
        for (int64_t i = box->first[0], end = i + box->count[0], count; i < end; i += count) {
            CellRun from = und_cells_from(&run->deep_halo, &run->state, i, j);
            ptrdiff_t at = offset_of(copy, 0, i, j, 0);
            count = from.count < end - i ? from.count : end - i;
            for (int n = 0; n < copy->count; n++)
                memcpy((double *)copy->origin + at + n * copy->pitch, from.values + n * from.pitch,
                       count * sizeof(double));
        }
}

static void fill_ghosts(const Stepper *stepper, const Region *region, const Planes *copy, int stage) {
    const Collocated *run = stepper->run;
    const int dims = copy->shape.dims;
    const UndBox box = grown(region, dims, REACH - stage * GHOST);
    for (int edge = 0; edge < 2 * dims; edge++) {
        const int axis = edge / 2, side = edge % 2, corners = axis ? GHOST : 0;
        int64_t at[3] = {box.first[0] - corners, box.first[1]};
        at[axis] += side * (box.count[axis] - 1);
        if (at[axis] + side != region->bound[axis][side]) continue;
        und_copy_ghosts(run, copy, true, axis, side, at, box.count[!axis] + 2 * corners);
        at[0] += corners;
        if (run->outlets[axis][side].is_open)
            run->kernel->open_ghosts(&run->domain, copy, &stepper->edges[stage][axis][side], at, !axis, at[!axis],
                                     box.count[!axis]);
    }
}

/* From copies[0] to `out`, which is another of the copies or else the grid's next state. */
static void take_stages(const Stepper *stepper, const Region *region, const Planes copies[COPIES], const Planes *out,
                        Tally *tally) {
    const Collocated *run = stepper->run;
    for (int n = 0; n < STAGES; n++) {
        const UndBox box = grown(region, out->shape.dims, REACH - (n + 1) * GHOST);
        Stage stage = stage_of(run, RUNGE_KUTTA, n, STAGES, (const Planes *[]){&copies[0], &copies[1], &copies[2]},
                               stepper->time, stepper->step);
        if (stage.last) stage.out = out;
        stage.finishes = stage.out == &run->stages[0];
        fill_ghosts(stepper, region, stage.in, n);
        run->kernel->sweep(&stage, &box, stepper->scratch, tally);
    }
}

static void step_with_safeguards(const Stepper *stepper, const UndBox *cells, Planes copies[COPIES], const Planes *out,
                                 Tally *tally) {
    const Region region = region_of(stepper->run, cells);
    const UndBox read = grown(&region, stepper->run->state.shape.dims, REACH);
    place_copies(stepper->workspace->copies, cells, copies);
    copy_in(stepper->run, &read, &copies[0]);
    take_stages(stepper, &region, copies, out, tally);
}

/* Computes the cells of a box that the kernel for smooth water gave up. */
static void mend(const Stepper *stepper, const UndBox *box, Tally *tally) {
    const Planes *next = &stepper->run->stages[0];
    const int64_t width = stepper->run->kernel->tile_width - 2 * (REACH - GHOST), end = box->first[0] + box->count[0];
    for (int64_t first = box->first[0]; first < end; first += width) {
        const UndBox cells = {{first, box->first[1]}, {end - first < width ? end - first : width, box->count[1], 1}};
        Planes copies[COPIES];
        step_with_safeguards(stepper, &cells, copies, &copies[0], tally);
        for (int64_t j = 0; j < cells.count[1]; j++) {
            const int64_t at[3] = {cells.first[0], cells.first[1] + j};
            const double *from = row_at(&copies[0], at);
            double *to = row_at(next, at);
            for (int n = next->count - 1; n >= DENSITY; n--)
                for (int64_t i = 0; i < cells.count[0]; i++)
                    if (isnan(to[i])) to[n * next->pitch + i] = from[n * copies[0].pitch + i];
        }
    }
}

/* From the first cell of a tile's row that is NaN to the last. */
static UndBox spoilt_part(const Planes *next, const UndBox *tile, int64_t j) {
    UndBox part = {{tile->first[0], tile->first[1] + j}, {tile->count[0], 1, 1}};
    while (!isnan(*row_at(next, part.first))) part.first[0]++, part.count[0]--;
    while (!isnan(row_at(next, part.first)[part.count[0] - 1])) part.count[0]--;
    return part;
}

/* Every box pays for its margins, so rows are mended together until their width changes twofold. */
static bool join_row(UndBox *box, const UndBox *row) {
    const UndBox both = und_hull(*box, *row);
    const int64_t narrower = row->count[0] < box->count[0] ? row->count[0] : box->count[0];
    if (box->count[1] >= REACH && both.count[0] > 2 * narrower + REACH) return false;
    *box = both;
    return true;
}

static void step_smooth_first(const Stepper *stepper, const UndBox *tile, Tally *tally) {
    const Planes *next = &stepper->run->stages[0];
    bool spoilt[FUSED_LAYERS + 1] = {0};
    und_step_smoothly(stepper->run, tile, stepper->time, stepper->step, stepper->scratch, tally, spoilt);
    for (int64_t j = 0; j < tile->count[1]; j++) {
        if (!spoilt[j]) continue;
        UndBox box = spoilt_part(next, tile, j);
        for (; spoilt[j + 1]; j++) {
            const UndBox row = spoilt_part(next, tile, j + 1);
            if (!join_row(&box, &row)) break;
        }
        mend(stepper, &box, tally);
        for (int64_t row = box.first[1]; row < box.first[1] + box.count[1]; row++)
            finish_fused_row(stepper->run, tile, row, stepper->time, stepper->step, tally);
    }
}

static bool same_bits(const void *a, const void *b, int64_t count) { return !memcmp(a, b, count * sizeof(double)); }

/* Whether every cell that the tile's step reads has the same bits, with no motion and no open edge. */
static bool is_at_rest(const Collocated *run, const UndBox *tile) {
    const int dims = run->state.shape.dims;
    const Region region = region_of(run, tile);
    const UndBox box = grown(&region, dims, REACH);
    const double *model = row_at(&run->state, tile->first), still = 0;
    for (int edge = 0; edge < 2 * dims; edge++) {
        const int axis = edge / 2, side = edge % 2;
        if (run->outlets[axis][side].is_open && box.first[axis] + side * box.count[axis] == region.bound[axis][side])
            return false;
        if (!same_bits(model + (MOMENTUM + axis) * run->state.pitch, &still, 1)) return false;
    }
    for (int64_t j = box.first[1]; j < box.first[1] + box.count[1]; j++)
        for (int64_t i = box.first[0], end = i + box.count[0], count; i < end; i += count) {
            CellRun cells = und_cells_from(&run->deep_halo, &run->state, i, j);
            count = cells.count < end - i ? cells.count : end - i;
            for (int n = 0; n < run->state.count; n++) {
                const double *values = cells.values + n * cells.pitch;
                if (!same_bits(values, model + n * run->state.pitch, 1) || !same_bits(values, values + 1, count - 1))
                    return false;
            }
        }
    return true;
}

/* Cells that read the same values get the same values, so one cell's step serves for all. Returns false if a
 * safeguard stands in the way. */
static bool step_at_rest(const Stepper *stepper, const UndBox *tile, Tally *tally) {
    const Planes *next = &stepper->run->stages[0];
    const UndBox cell = {{tile->first[0], tile->first[1]}, {1, 1, 1}};
    Planes copies[COPIES];
    const Planes *result = stepper->run->smooth ? next : &copies[0];
    Tally own = {0};
    bool spoilt = false;
    if (stepper->run->smooth)
        und_step_smoothly(stepper->run, &cell, stepper->time, stepper->step, stepper->scratch, NULL, &spoilt);
    else
        step_with_safeguards(stepper, &cell, copies, result, &own);
    if (spoilt || own.fallback_cells) return false;
    const double *values = row_at(result, cell.first);
    for (int64_t j = tile->count[1] - 1; j >= 0; j--) { /* the first row last, since it may hold the values */
        const int64_t at[3] = {tile->first[0], tile->first[1] + j};
        for (int n = 0; n < next->count; n++) {
            double *row = row_at(next, at) + n * next->pitch, value = values[n * result->pitch];
#pragma omp simd
            for (int64_t i = 0; i < tile->count[0]; i++) row[i] = value;
        }
        finish_fused_row(stepper->run, tile, at[1], stepper->time, stepper->step, tally);
    }
    return true;
}

static void step_tile(Stepper stepper, size_t index, int thread) {
    const Collocated *run = stepper.run;
    const UndBox *tile = &run->tiles[index];
    Tally tally = {.run_up = -INFINITY};
    Planes copies[COPIES];
    stepper.workspace = &run->workspaces[thread];
    stepper.scratch = run->scratch + thread * run->scratch_size;
    if (!is_at_rest(run, tile) || !step_at_rest(&stepper, tile, &tally)) {
        if (run->smooth)
            step_smooth_first(&stepper, tile, &tally);
        else
            step_with_safeguards(&stepper, tile, copies, &run->stages[0], &tally);
    }
    run->tallies[index] = tally;
}

void und_take_fused_step(Collocated *run, double time, double step) {
    OpenEdge edges[STAGES][2][2];
    for (int edge = 0; edge < 2 * run->state.shape.dims; edge++)
        for (int n = 0; n < STAGES && run->outlets[edge / 2][edge % 2].is_open; n++)
            edges[n][edge / 2][edge % 2] = und_edge_at(run, edge / 2, edge % 2, time + RUNGE_KUTTA[n].time * step);
    const Stepper stepper = {.run = run, .time = time, .step = step, .edges = edges};
    und_deep_halo_exchange(&run->deep_halo, &run->state);
    if (run->problem->options.threads == 1) {
        for (size_t tile = 0; tile < run->tile_count; tile++) step_tile(stepper, tile, 0);
        return;
    }
#pragma omp parallel num_threads(run->problem->options.threads)
    {
        unsigned mode = und_flush_denormals();
#pragma omp for schedule(dynamic) nowait
        for (size_t tile = 0; tile < run->tile_count; tile++) step_tile(stepper, tile, omp_get_thread_num());
        und_restore_denormals(mode);
    }
}
