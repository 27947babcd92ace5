/* Boundaries: the ghost cells beyond the domain's edges, and the sponges within them. */
#include "solver/collocated/collocated.h"
#include "solver/plan/samples.h"

#include <math.h>
#include <stdlib.h>

enum { LINES_AT_ONCE = 64, THREADED_LINES = 512 };

static bool is_own_edge(const Collocated *run, int axis, int side) {
    return axis < run->problem->setup.grid.dims - 1 || run->halo.neighbour[side] < 0;
}

/* The lines of cells that end on a boundary are numbered along `across` first. */
static int across_of(int axis) { return axis == 0 ? 1 : 0; }
static int other_of(int axis) { return axis == 2 ? 1 : 2; }

/* The rate rises as the square of the distance into the sponge, and a long wave that crosses it keeps e^-4. */
static bool prepare_sponge(Collocated *run, int axis) {
    const UndGrid *grid = &run->problem->setup.grid;
    double *rate = run->domain.sponge[axis] = calloc(run->problem->slab.count[axis] + MOST_LANES, sizeof *rate);
    for (int side = 0; rate && side < 2 && axis < grid->dims; side++) {
        const UndBoundary *boundary = &run->problem->setup.boundary[axis][side];
        double wall = side ? grid->axis[axis].max : grid->axis[axis].min, speed = run->problem->survey.fastest;
        if (run->problem->setup.model == UND_SGN && run->problem->survey.edge_depth[axis][side] > 0)
            speed = sqrt(run->problem->setup.water.gravity * run->problem->survey.edge_depth[axis][side]);
        for (int64_t i = 0; boundary->kind == UND_SPONGE && i < run->problem->slab.count[axis]; i++) {
            double depth =
                fmax(1 - fabs(centre_of(grid, axis, run->problem->slab.first[axis] + i) - wall) / boundary->width, 0);
            rate[i] += 12 * speed / boundary->width * depth * depth;
        }
    }
    return rate;
}

static bool prepare_outlet(Collocated *run, int axis, int side) {
    UndBoundaryKind kind = run->problem->setup.boundary[axis][side].kind;
    if (kind == UND_WALL || kind == UND_PERIODIC || !is_own_edge(run, axis, side)) return true;
    int64_t lines = run->problem->slab.count[across_of(axis)] * run->problem->slab.count[other_of(axis)];
    Outlet *outlet = &run->outlets[axis][side];
    double *calm = calloc(2 * lines, sizeof *calm);
    if (!calm) return false;
    outlet->is_open = true;
    outlet->edge = (OpenEdge){axis, side, calm, calm + lines, .driven = kind == UND_PRESSURE, .slowness = 1};
    return kind != UND_WAVES || und_prepare_incident(run, outlet);
}

bool und_prepare_boundaries(Collocated *run) {
    for (int axis = 0; axis < 3 && run->domain.calm.origin; axis++)
        if (!prepare_sponge(run, axis)) return false;
    for (int edge = 0; edge < 2 * run->problem->setup.grid.dims; edge++)
        if (!prepare_outlet(run, edge / 2, edge % 2)) return false;
    return true;
}

/* Mirrors or wraps `count` lines from the cell `at` on the edge, negating the plane `odd` (or none, if -1). */
static void copy_ghosts(const Collocated *run, const Planes *planes, int axis, int side, const int64_t at[3],
                        int64_t count, int odd) {
    const bool periodic = run->problem->setup.boundary[axis][side].kind == UND_PERIODIC;
    const ptrdiff_t outward = (side ? 1 : -1) * planes->stride[axis], apart = planes->stride[across_of(axis)];
    const ptrdiff_t step = periodic ? outward : -outward,
                    source = periodic ? (1 - run->problem->slab.count[axis]) * outward : 0;
    double *edge = row_at(planes, at);
    for (int n = 0; n < planes->count; n++, edge += planes->pitch) {
        double sign = n == odd ? -1 : 1;
        for (double *line = edge; line != edge + count * apart; line += apart)
            for (int g = 0; g < GHOST; g++) line[(g + 1) * outward] = sign * line[source + g * step];
    }
}

/* Lines along y reach into the ghosts along x, to fill the corners. */
static void fill_batch(const Collocated *run, const Planes *planes, bool is_state, int axis, int side, int64_t batch) {
    const int across = across_of(axis), other = other_of(axis);
    const int64_t lines = run->problem->slab.count[across], batches = (lines + LINES_AT_ONCE - 1) / LINES_AT_ONCE;
    const Outlet *outlet = &run->outlets[axis][side];
    int64_t at[3], first = batches == 1 ? 0 : batch % batches * LINES_AT_ONCE;
    int64_t count = lines - first < LINES_AT_ONCE ? lines - first : LINES_AT_ONCE;
    int64_t before = axis == 1 && first == 0 ? GHOST : 0, after = axis == 1 && first + count == lines ? GHOST : 0;
    at[axis] = side ? run->problem->slab.count[axis] - 1 : 0;
    at[other] = batches == 1 ? batch : batch / batches;
    at[across] = first - before;
    bool reflects = is_state && run->problem->setup.boundary[axis][side].kind == UND_WALL;
    copy_ghosts(run, planes, axis, side, at, before + count + after, reflects ? MOMENTUM + axis : -1);
    at[across] = first;
    if (is_state && outlet->is_open)
        run->kernel->open_ghosts(&run->domain, planes, &outlet->edge, at, across, at[other] * lines + first, count);
}

static void fill_axis(const Collocated *run, const Planes *planes, bool is_state, int axis) {
    const int64_t lines = run->problem->slab.count[across_of(axis)], others = run->problem->slab.count[other_of(axis)];
    const int64_t batches = (lines + LINES_AT_ONCE - 1) / LINES_AT_ONCE * others;
    if (run->problem->options.threads == 1 || lines * others < THREADED_LINES) {
        for (int64_t n = 0; n < 2 * batches; n++)
            if (is_own_edge(run, axis, n % 2)) fill_batch(run, planes, is_state, axis, n % 2, n / 2);
        return;
    }
#pragma omp parallel num_threads(run->problem->options.threads)
    {
        unsigned mode = und_flush_denormals();
#pragma omp for schedule(static) nowait
        for (int64_t n = 0; n < 2 * batches; n++)
            if (is_own_edge(run, axis, n % 2)) fill_batch(run, planes, is_state, axis, n % 2, n / 2);
        und_restore_denormals(mode);
    }
}

void und_fill_boundaries(Collocated *run, const Planes *state, double time) {
    for (int axis = 0; axis < run->problem->setup.grid.dims; axis++) {
        for (int side = 0; side < 2; side++) {
            Outlet *outlet = &run->outlets[axis][side];
            if (outlet->edge.driven)
                outlet->edge.signal = signal_at(&run->problem->setup.boundary[axis][side].pressure, time);
            if (outlet->maker) und_find_incident(run, outlet->maker, time, &outlet->edge.incident);
        }
        fill_axis(run, state, true, axis);
    }
}

void und_refresh_ghosts(Collocated *run, double time) {
    und_fill_boundaries(run, &run->state, time);
    und_halo_begin(&run->halo, &run->state);
    und_halo_finish(&run->halo, &run->state);
}

void und_spread_ghosts(Collocated *run, const Planes *scalars) {
    for (int axis = 0; axis < run->problem->setup.grid.dims; axis++) fill_axis(run, scalars, false, axis);
    und_halo_begin(&run->halo, scalars);
    und_halo_finish(&run->halo, scalars);
}
