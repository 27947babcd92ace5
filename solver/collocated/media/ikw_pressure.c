/* Rayleigh's equation, with the bubbles' acceleration taken from the balance of momentum, is
 *   p - l^2 laplacian(p) = p_coasting - rho l^2 ((div u)^2 - trace(grad u grad u)),   l^2 = rho_l R^2/(3 alpha rho)
 * up to terms that are smaller by the void fraction. Chebyshev iteration solves it with no sums over the grid, so
 * its bits do not depend on threads or ranks. The differences are of eighth order. */
#include "solver/collocated/media/ikw_pressure.h"

#include "solver/collocated/kernel.h"
#include "solver/grid/halo.h"
#include "solver/plan/samples.h"
#include "solver/simd/isa.h"

#include <math.h>

enum { REACH = 4, MOST_SWEEPS = 8000 };
enum { SOURCE, LENGTH_SQUARED, TERMS };

typedef struct {
    const Readings *run;
    double time;
    Halo halo;
    Planes terms, velocity, iterates[2];
    double longest_squared;
} Solve;

static inline double first_difference(const double *p, ptrdiff_t s) {
    return 0.8 * (p[s] - p[-s]) - 0.2 * (p[2 * s] - p[-2 * s]) + 4.0 / 105 * (p[3 * s] - p[-3 * s]) -
           1.0 / 280 * (p[4 * s] - p[-4 * s]);
}

static inline double second_difference(const double *p, ptrdiff_t s) {
    double twice = 2 * p[0];
    return 1.6 * (p[s] + p[-s] - twice) - 0.2 * (p[2 * s] + p[-2 * s] - twice) +
           8.0 / 315 * (p[3 * s] + p[-3 * s] - twice) - 1.0 / 560 * (p[4 * s] + p[-4 * s] - twice);
}

/* Above every eigenvalue of minus the Laplacian. */
static double top_eigenvalue(const UndGrid *grid) {
    double top = 0;
    for (int axis = 0; axis < grid->dims; axis++)
        top += (6.6 + 2 * radial_power(grid)) / pow(spacing_along(grid, axis), 2);
    return top;
}

double und_pressure_sweeps(const UndGrid *grid, double longest_length, double tolerance) {
    return ceil(0.5 * log(2 / tolerance) * sqrt(1 + longest_length * longest_length * top_eigenvalue(grid)));
}

double und_pressure_bytes(const UndGrid *grid) {
    const Shape shape = {grid->dims, {cells_along(grid, 0), cells_along(grid, 1), cells_along(grid, 2)}, REACH, false};
    return und_planes_bytes(&shape, TERMS + 1 + grid->dims);
}

/* A wall turns the velocity across it, and a driven boundary mirrors the pressure about its own. */
static void fill_edge(const Solve *solve, const Planes *planes, int axis, int side) {
    const UndBoundary *boundary = &solve->run->problem->setup.boundary[axis][side];
    const int64_t *cells = planes->shape.cells;
    const int across = axis == 0 ? 1 : 0, other = axis == 2 ? 1 : 2;
    const bool is_velocity = planes == &solve->velocity, driven = !is_velocity && boundary->kind == UND_PRESSURE;
    const bool periodic = boundary->kind == UND_PERIODIC;
    const double offset = driven ? 2 * signal_at(&boundary->pressure, solve->time) : 0;
    const ptrdiff_t outward = (side ? 1 : -1) * planes->stride[axis];
    int64_t at[3];
    at[axis] = side ? cells[axis] - 1 : 0;
    for (at[other] = 0; at[other] < cells[other]; at[other]++)
        for (at[across] = 0; at[across] < cells[across]; at[across]++)
            for (int n = 0; n < planes->count; n++) {
                double *line = row_at(planes, at) + n * planes->pitch;
                double sign = driven || (is_velocity && n == axis && boundary->kind == UND_WALL) ? -1 : 1;
                for (int g = 0; g < REACH; g++)
                    line[(g + 1) * outward] = offset + sign * line[(periodic ? g + 1 - cells[axis] : -g) * outward];
            }
}

static void fill_ghosts(Solve *solve, const Planes *planes) {
    const int last = planes->shape.dims - 1;
    for (int edge = 0; edge < 2 * planes->shape.dims; edge++)
        if (edge / 2 < last || solve->halo.neighbour[edge % 2] < 0) fill_edge(solve, planes, edge / 2, edge % 2);
    und_halo_begin(&solve->halo, planes);
    und_halo_finish(&solve->halo, planes);
}

/* In sponges and by open edges the equations do not hold, and the pressure stays as it is. */
static bool is_pinned(const Problem *problem, int axis, int64_t cell) {
    const UndGrid *grid = &problem->setup.grid;
    for (int side = 0; side < 2 && axis < grid->dims; side++) {
        const UndBoundary *boundary = &problem->setup.boundary[axis][side];
        int64_t index = problem->slab.first[axis] + cell, inside = side ? cells_along(grid, axis) - 1 - index : index;
        double width = boundary->kind == UND_SPONGE ? boundary->width / spacing_along(grid, axis) : 0;
        if ((boundary->kind == UND_OPEN || boundary->kind == UND_SPONGE) && (double)inside < fmax(width, REACH))
            return true;
    }
    return false;
}

static void read_terms(void *context, const int64_t at[3], int count) {
    enum { PRESSURE, COASTING, BUBBLE, VOID, MIXTURE, READ };
    static const UndOutput OUTPUTS[READ] = {UND_MIXTURE_PRESSURE, COASTING_PRESSURE, UND_RADIUS, UND_VOID_FRACTION,
                                            UND_DENSITY};
    Solve *solve = context;
    const Problem *problem = solve->run->problem;
    const UndGrid *grid = &problem->setup.grid;
    double rows[READ][LONGEST_RUN + ROW_SLACK], *terms = row_at(&solve->terms, at),
                                                *pressure = row_at(&solve->iterates[0], at);
    for (int n = 0; n < READ; n++) solve->run->read(solve->run->state, OUTPUTS[n], at, count, rows[n]);
    const bool row_is_pinned = is_pinned(problem, 1, at[1]) || is_pinned(problem, 2, at[2]);
    const Planes *velocity = &solve->velocity;
    for (int i = 0; i < count; i++) {
        bool pinned = row_is_pinned || is_pinned(problem, 0, at[0] + i);
        double inertia =
            pinned ? 0
                   : problem->setup.bubbles.liquid_density * rows[BUBBLE][i] * rows[BUBBLE][i] / (3 * rows[VOID][i]);
        double source = rows[pinned ? PRESSURE : COASTING][i];
        for (int a = 1; a < grid->dims; a++)
            for (int b = 0; b < a; b++) {
                const double *u = row_at(velocity, at) + i + a * velocity->pitch, *v = u + (b - a) * velocity->pitch;
                ptrdiff_t along = velocity->stride[a], across = velocity->stride[b];
                source -= 2 * inertia / (spacing_along(grid, a) * spacing_along(grid, b)) *
                          (first_difference(u, along) * first_difference(v, across) -
                           first_difference(u, across) * first_difference(v, along));
            }
        pressure[i] = rows[PRESSURE][i];
        terms[SOURCE * solve->terms.pitch + i] = source;
        terms[LENGTH_SQUARED * solve->terms.pitch + i] = inertia / rows[MIXTURE][i];
        solve->longest_squared = fmax(solve->longest_squared, inertia / rows[MIXTURE][i]);
    }
}

static void read_velocity(void *context, const int64_t at[3], int count) {
    const Solve *solve = context;
    double values[LONGEST_RUN + ROW_SLACK];
    for (int axis = 0; axis < solve->velocity.count; axis++) {
        solve->run->read(solve->run->state, UND_U + axis, at, count, values);
        und_planes_unpack(&solve->velocity, axis, &(UndBox){{at[0], at[1], at[2]}, {count, 1, 1}}, values);
    }
}

/* One Jacobi step of length `stride` from `present`, extrapolated by `weight` from the iterate before, which it
 * replaces. */
ALSO_FOR_AVX2 static void sweep_run(const Solve *solve, const Planes *present, const Planes *before,
                                    const int64_t at[3], int count, double stride, double weight) {
    const UndGrid *grid = &solve->run->problem->setup.grid;
    const double *p = row_at(present, at), *source = row_at(&solve->terms, at), top = top_eigenvalue(grid);
    const double *length_squared = source + LENGTH_SQUARED * solve->terms.pitch;
    double laplacian[LONGEST_RUN], *next = row_at(before, at);
    for (int i = 0; i < count; i++) laplacian[i] = 0;
    for (int axis = 0; axis < grid->dims; axis++) {
        const double scale = 1 / (spacing_along(grid, axis) * spacing_along(grid, axis));
        const ptrdiff_t apart = present->stride[axis];
#pragma omp simd
        for (int i = 0; i < count; i++) laplacian[i] += scale * second_difference(p + i, apart);
    }
    for (int i = 0; i < count && radial_power(grid); i++)
        laplacian[i] += radial_power(grid) * first_difference(p + i, 1) /
                        (spacing_along(grid, 0) * centre_of(grid, 0, solve->run->problem->slab.first[0] + at[0] + i));
#pragma omp simd
    for (int i = 0; i < count; i++) {
        double correction = (source[i] - p[i] + length_squared[i] * laplacian[i]) / (1 + length_squared[i] * top);
        next[i] = p[i] + weight * stride * correction + (weight - 1) * (p[i] - next[i]);
    }
}

/* Returns which iterate holds the result. A grid too fine to afford it keeps the present pressure. */
static int iterate(Solve *solve, double tolerance) {
    const Problem *problem = solve->run->problem;
    const int64_t *cells = problem->slab.count, runs = (cells[0] + LONGEST_RUN - 1) / LONGEST_RUN;
    reduce_over_ranks(problem, &solve->longest_squared, 1, UND_MAX);
    const double sweeps = und_pressure_sweeps(&problem->setup.grid, sqrt(solve->longest_squared), tolerance);
    if (!(sweeps <= MOST_SWEEPS)) return 0;
    const double least = 1 / (1 + solve->longest_squared * top_eigenvalue(&problem->setup.grid));
    const double spread = (1 - least) / (1 + least);
    double weight = 1;
    for (int n = 0; n < (int)sweeps; n++) {
        fill_ghosts(solve, &solve->iterates[n % 2]);
#pragma omp parallel for num_threads(problem->options.threads) schedule(static)
        for (int64_t task = 0; task < runs * cells[1] * cells[2]; task++) {
            const int64_t row = task / runs, at[3] = {task % runs * LONGEST_RUN, row % cells[1], row / cells[1]};
            int count = (int)(cells[0] - at[0] < LONGEST_RUN ? cells[0] - at[0] : LONGEST_RUN);
            sweep_run(solve, &solve->iterates[n % 2], &solve->iterates[1 - n % 2], at, count, 2 / (1 + least), weight);
        }
        weight = 1 / (1 - spread * spread * (n ? weight / 4 : 0.5));
    }
    return (int)sweeps % 2;
}

static bool all_succeed(const Problem *problem, bool succeeded) {
    double failed = !succeeded;
    reduce_over_ranks(problem, &failed, 1, UND_MAX);
    return !failed;
}

bool und_true_pressure(const Readings *run, double time, double tolerance, Planes *pressure) {
    const Problem *problem = run->problem;
    const UndBox cells = own_cells(problem);
    const Shape shape = {problem->setup.grid.dims, {cells.count[0], cells.count[1], cells.count[2]}, REACH, false};
    const bool periodic = problem->setup.boundary[shape.dims - 1][0].kind == UND_PERIODIC;
    Solve solve = {.run = run, .time = time};
    bool ready = all_succeed(
        problem, und_planes_create(&solve.terms, &shape, TERMS) && und_planes_create(&solve.iterates[0], &shape, 1) &&
                     und_planes_create(&solve.velocity, &shape, shape.dims) &&
                     und_halo_create(&solve.halo, problem->options.ranks, periodic, &solve.velocity));
    if (ready) {
        und_each_run(&cells, LONGEST_RUN, read_velocity, &solve);
        fill_ghosts(&solve, &solve.velocity);
        und_each_run(&cells, LONGEST_RUN, read_terms, &solve);
    }
    und_planes_destroy(&solve.velocity);
    ready = ready && all_succeed(problem, und_planes_create(&solve.iterates[1], &shape, 1));
    int result = ready ? iterate(&solve, tolerance) : -1;
    for (int n = 0; n < 2; n++)
        if (n == result)
            *pressure = solve.iterates[n];
        else
            und_planes_destroy(&solve.iterates[n]);
    und_planes_destroy(&solve.terms);
    und_halo_destroy(&solve.halo);
    return ready;
}
