/* The bed moves just before the sweep, and takes the water over it along. It stretches the spring too, which gives the
 * dispersive terms of a moving bed:
 *
 *     surface_t = b_t + ...,      s_t = 3 K b_t/(2 alpha) + ... */
#include "solver/simd/isa.h"
#include "solver/staggered/staggered.h"

#include <stdlib.h>

bool und_create_moving_bed(Staggered *run) {
    MovingBed *bed = &run->bed;
    const int64_t count = run->mesh.count[0] * run->mesh.count[1];
    if (!has_bed_motion(&run->problem->setup)) return true;
    bed->start = calloc(count, sizeof *bed->start);
    bed->moved = calloc(count, sizeof *bed->moved);
    bed->change = calloc(count, sizeof *bed->change);
    bed->began_dry = calloc(count, sizeof *bed->began_dry);
    bed->row_work = calloc(run->mesh.count[1], sizeof *bed->row_work);
    return bed->start && bed->moved && bed->change && bed->began_dry && bed->row_work &&
           und_open_bed_motion(&bed->motion, run->problem, &run->mesh);
}

void und_destroy_moving_bed(Staggered *run) {
    MovingBed *bed = &run->bed;
    und_close_bed_motion(&bed->motion);
    free(bed->start);
    free(bed->moved);
    free(bed->change);
    free(bed->began_dry);
    free(bed->row_work);
}

void und_note_bed(Staggered *run) {
    MovingBed *bed = &run->bed;
    for (int64_t j = 0, n = 0; bed->start && j < run->mesh.count[1]; j++)
        for (int64_t i = 0; i < run->mesh.count[0]; i++, n++) {
            bed->start[n] = value_in(&run->basin.ground, FLOOR, i, j);
            bed->began_dry[n] = value_in(&run->basin.calm, CALM_SURFACE, i, j) == bed->start[n];
        }
}

/* The box that holds every rank's changes, in indices of this rank's mesh. */
static UndBox find_changes(Staggered *run, double time) {
    MovingBed *bed = &run->bed;
    double reach[4] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY}; /* minus the first, and the last, along each axis */
    und_find_displacement(&bed->motion, time, bed->change);
    for (int64_t j = 0, n = 0; j < run->mesh.count[1]; j++) {
        int64_t first = -1, last = -1;
        for (int64_t i = 0; i < run->mesh.count[0]; i++, n++) {
            double moved = bed->change[n];
            bed->change[n] = moved - bed->moved[n];
            bed->moved[n] = moved;
            if (bed->change[n] == 0) continue;
            if (first < 0) first = i;
            last = i;
        }
        const int64_t ends[4] = {-run->mesh.first[0] - first, run->mesh.first[0] + last, -run->mesh.first[1] - j,
                                 run->mesh.first[1] + j};
        for (int end = 0; end < 4 && first >= 0; end++) reach[end] = fmax(reach[end], (double)ends[end]);
    }
    reduce_over_ranks(run->problem, reach, 4, UND_MAX);
    UndBox box = {.count[2] = 1};
    for (ptrdiff_t axis = 0; axis < 2 && isfinite(reach[0]); axis++) {
        box.first[axis] = -(int64_t)reach[2 * axis] - run->mesh.first[axis];
        box.count[axis] = (int64_t)(reach[2 * axis] + reach[2 * axis + 1]) + 1;
    }
    return box;
}

static void set_floor(const Staggered *run, int64_t i, int64_t j) {
    const int64_t n = j * run->mesh.count[0] + i;
    set_value_in(&run->basin.ground, FLOOR, i, j, run->bed.start[n] + run->bed.moved[n]);
    if (run->bed.began_dry[n])
        set_value_in(&run->basin.calm, CALM_SURFACE, i, j, run->bed.start[n] + run->bed.moved[n]);
}

static double spring_change(const Staggered *run, double depth, double change) {
    if (!run->basin.dispersive || !(depth > run->basin.dry_depth)) return 0;
    WaterColumn column = und_column_of(run, depth);
    return 1.5 * sqrt(column.lambda / depth) / column.alpha * change;
}

/* Half of the step's work on a cell, from the energy's derivative before the move or after the sweep. The account
 * leaves out sponges and margins. */
static double half_work(const Staggered *run, int64_t i, int64_t j, double change, double stretch) {
    const Basin *basin = &run->basin;
    const int64_t at[2] = {i, j};
    for (int axis = 0; axis < 2; axis++) {
        int64_t inside = at[axis] - basin->grid_cells.first[axis];
        if (inside < 0 || inside >= basin->grid_cells.count[axis] ||
            value_in(&basin->sponge[axis], CELL_RATE, at[axis], 0) > 0)
            return 0;
    }
    double height = value_in(&run->state, SURFACE, i, j) - fmax(value_in(&basin->ground, FLOOR, i, j), 0);
    return (basin->gravity * height * change + value_in(&run->state, SPRING, i, j) * stretch / 3) / 2 *
           cell_volume(&run->problem->setup.grid, run->mesh.first[0] + i);
}

/* Returns half_work. */
static double move_cell(const Staggered *run, int64_t i, int64_t j, double change) {
    const double depth = depth_in(run, i, j), stretch = spring_change(run, depth, change);
    const double work = half_work(run, i, j, change, stretch), surface = value_in(&run->state, SURFACE, i, j) + change;
    set_floor(run, i, j);
    const double floor = value_in(&run->basin.ground, FLOOR, i, j);
    set_value_in(&run->state, SURFACE, i, j, depth > run->basin.dry_depth ? fmax(surface, floor) : floor + depth);
    set_value_in(&run->state, SPRING, i, j, value_in(&run->state, SPRING, i, j) + stretch);
    return work;
}

static double work_after_sweep(const Staggered *run, int64_t i, int64_t j, double change) {
    return half_work(run, i, j, change, spring_change(run, depth_in(run, i, j), change));
}

static double reset_cell(const Staggered *run, int64_t i, int64_t j, double change) {
    (void)change;
    set_floor(run, i, j);
    return 0;
}

static double sum_over_changes(Staggered *run,
                               double (*visit)(const Staggered *run, int64_t i, int64_t j, double change)) {
    const MovingBed *bed = &run->bed;
    const UndBox mesh = mesh_cells(run), box = und_overlap(&bed->changed, &mesh);
    double sum = 0;
#pragma omp parallel num_threads(run->problem->options.threads) if (box.count[1] > 1)
    {
        unsigned mode = und_flush_denormals();
#pragma omp for schedule(static, 4) nowait
        for (int64_t j = box.first[1]; j < box.first[1] + box.count[1]; j++) {
            const double *changes = bed->change + j * mesh.count[0];
            double work = 0;
            for (int64_t i = box.first[0]; i < box.first[0] + box.count[0]; i++)
                if (changes[i] != 0) work += visit(run, i, j, changes[i]);
            bed->row_work[j] = work;
        }
        und_restore_denormals(mode);
    }
    for (int64_t j = box.first[1]; j < box.first[1] + box.count[1]; j++) sum += bed->row_work[j];
    return sum;
}

static void reshape(Staggered *run) {
    und_shape_ground(run, &run->bed.changed);
    und_fill_calm_ghosts(run);
    und_fill_state_ghosts(run);
    und_wake_tiles(run);
}

void und_move_bed(Staggered *run, double from, double to) {
    MovingBed *bed = &run->bed;
    bed->work = 0;
    bed->changed = bed->start && und_bed_moves(&bed->motion, from, to) ? find_changes(run, to) : (UndBox){0};
    if (!bed->changed.count[0]) return;
    bed->work = sum_over_changes(run, move_cell);
    reshape(run);
}

void und_finish_bed_work(Staggered *run) {
    if (!run->bed.changed.count[0]) return;
    run->bed.work += sum_over_changes(run, work_after_sweep);
    reduce_over_ranks(run->problem, &run->bed.work, 1, UND_SUM);
}

void und_resume_bed(Staggered *run, double time) {
    if (!run->bed.start) return;
    run->bed.changed = find_changes(run, time);
    sum_over_changes(run, reset_cell);
    reshape(run);
}
