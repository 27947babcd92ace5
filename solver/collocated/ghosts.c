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
        if (constants_of(&run->problem->setup)->has_bed && run->problem->survey.edge_depth[axis][side] > 0)
            speed = sqrt(run->problem->setup.water.gravity * run->problem->survey.edge_depth[axis][side]);
        for (int64_t i = 0; boundary->kind == UND_SPONGE && i < run->problem->slab.count[axis]; i++) {
            double depth =
                fmax(1 - fabs(centre_of(grid, axis, run->problem->slab.first[axis] + i) - wall) / boundary->width, 0);
            rate[i] += 12 * speed / boundary->width * depth * depth;
        }
    }
    return rate;
}

/* The initial state by an edge is what it takes for calm. In 2-D a fused step reads lines beyond the slab's too. */
static void note_calm(const Collocated *run, int64_t margin, const OpenEdge *edge) {
    const UndSetup *setup = &run->problem->setup;
    const UndBox *slab = &run->problem->slab;
    const int across = across_of(edge->axis), other = other_of(edge->axis);
    const int64_t lines = slab->count[across], all = cells_along(&setup->grid, across);
    double point[3];
    point[edge->axis] = centre_of(&setup->grid, edge->axis, edge->side * (setup->grid.axis[edge->axis].cells - 1));
    for (int64_t k = 0; k < slab->count[other]; k++)
        for (int64_t line = -margin; line < lines + margin; line++) {
            point[across] = centre_of(&setup->grid, across, (slab->first[across] + line + margin * all) % all);
            point[other] = centre_of(&setup->grid, other, slab->first[other] + k);
            Sample sample = und_sample_point(setup, point);
            edge->level[k * lines + line] = sample.level;
            edge->velocity[k * lines + line] = sample.velocity[edge->axis];
        }
}

static bool prepare_outlet(Collocated *run, int axis, int side) {
    UndBoundaryKind kind = run->problem->setup.boundary[axis][side].kind;
    if (kind == UND_WALL || kind == UND_PERIODIC) return true;
    int64_t margin = run->problem->setup.grid.dims == 2 ? REACH : 0;
    int64_t lines = 2 * margin + run->problem->slab.count[across_of(axis)] * run->problem->slab.count[other_of(axis)];
    Outlet *outlet = &run->outlets[axis][side];
    double *calm = outlet->calm = calloc(2 * lines, sizeof *calm);
    if (!calm) return false;
    outlet->is_open = true;
    outlet->edge =
        (OpenEdge){axis, side, calm + margin, calm + margin + lines, .driven = kind == UND_PRESSURE, .slowness = 1};
    note_calm(run, margin, &outlet->edge);
    return kind != UND_WAVES || und_prepare_incident(run, outlet);
}

bool und_prepare_boundaries(Collocated *run) {
    for (int axis = 0; axis < 3 && run->domain.calm.origin; axis++)
        if (!prepare_sponge(run, axis)) return false;
    for (int edge = 0; edge < 2 * run->problem->setup.grid.dims; edge++)
        if (!prepare_outlet(run, edge / 2, edge % 2)) return false;
    return true;
}

static void copy_line(const Planes *planes, ptrdiff_t to, ptrdiff_t from, ptrdiff_t apart, int64_t count, double sign) {
    double *values = planes->origin;
    for (ptrdiff_t n = 0; n != count * apart; n += apart) values[to + n] = sign * values[from + n];
}

void und_copy_ghosts(const Collocated *run, const Planes *planes, bool is_state, int axis, int side,
                     const int64_t at[3], int64_t count) {
    const UndBoundaryKind kind = run->problem->setup.boundary[axis][side].kind;
    const bool periodic = kind == UND_PERIODIC;
    const ptrdiff_t outward = (side ? 1 : -1) * planes->stride[axis], apart = planes->stride[across_of(axis)];
    const ptrdiff_t step = periodic ? outward : -outward,
                    source = periodic ? (1 - run->problem->slab.count[axis]) * outward : 0;
    for (int n = 0; n < planes->count; n++) {
        const ptrdiff_t edge = offset_of(planes, n, at[0], at[1], at[2]);
        const double sign = is_state && kind == UND_WALL && n == MOMENTUM + axis ? -1 : 1;
        for (int g = 0; g < GHOST; g++)
            copy_line(planes, edge + (g + 1) * outward, edge + source + g * step, apart, count, sign);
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
    und_copy_ghosts(run, planes, is_state, axis, side, at, before + count + after);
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

OpenEdge und_edge_at(Collocated *run, int axis, int side, double time) {
    Outlet *outlet = &run->outlets[axis][side];
    OpenEdge edge = outlet->edge;
    if (edge.driven) edge.signal = signal_at(&run->problem->setup.boundary[axis][side].pressure, time);
    if (outlet->maker) und_find_incident(run, outlet->maker, time, &edge.incident);
    return edge;
}

void und_fill_boundaries(Collocated *run, const Planes *state, double time) {
    for (int axis = 0; axis < run->problem->setup.grid.dims; axis++) {
        for (int side = 0; side < 2; side++)
            if (run->outlets[axis][side].is_open) run->outlets[axis][side].edge = und_edge_at(run, axis, side, time);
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
