/* The ghosts beyond the mesh: mirrored in a wall, wrapped round a period, sent by another rank, or else copies of the
 * outermost cells, which a sponge keeps calm. */
#include "solver/staggered/staggered.h"

#include <string.h>

enum { THREADED_ROWS = 256 };

/* Where the values at index `to` along an axis come from. */
typedef struct {
    int64_t to, from;
    float sign;
} Copy;

/* Lists them for one edge, and returns their number. A wall lies on a face, which is 0 there if it is odd. */
static int list_copies(const Staggered *run, int axis, int side, Layout layout, Copy copies[REACH + 1]) {
    const UndBoundaryKind kind = run->problem->setup.boundary[axis][side].kind;
    const int64_t cells = run->mesh.count[axis], shift = layout.face_axis != axis;
    const float sign = layout.odd_axis == axis ? -1 : 1;
    int count = 0;
    if (axis == dims_of(run) - 1 && run->halo.neighbour[side] >= 0) return 0;
    if (kind == UND_WALL && !shift && sign < 0) copies[count++] = (Copy){side * cells, side * cells, 0};
    for (int64_t n = 0; n < REACH; n++) {
        int64_t to = side ? cells + n : -1 - n, mirrored = 2 * side * cells - to - shift;
        if (kind == UND_PERIODIC)
            copies[count++] = (Copy){to, side ? n : cells + to, 1};
        else if (kind != UND_WALL)
            copies[count++] = (Copy){to, side * (cells - 1), 1};
        else if (mirrored != to)
            copies[count++] = (Copy){to, mirrored, sign};
    }
    return count;
}

/* Adding 0 leaves no -0 behind. */
static inline void copy_values(const Planes *planes, ptrdiff_t row, const Copy *copies, int count) {
    float *singles = (float *)planes->origin + row;
    double *doubles = (double *)planes->origin + row;
    for (int n = 0; n < count && planes->shape.single; n++)
        singles[copies[n].to] = copies[n].sign * singles[copies[n].from] + 0.0F;
    for (int n = 0; n < count && !planes->shape.single; n++)
        doubles[copies[n].to] = copies[n].sign * doubles[copies[n].from] + 0.0;
}

/* The ends of a row lie in two cache lines a plane, which the sweep has long left. */
static void fill_along_x(const Staggered *run, const Planes *planes, const Layout *layouts, int64_t first,
                         int64_t end) {
    enum { ROWS_AHEAD = 8 };
    const Planes local = *planes;
    const ptrdiff_t size = (ptrdiff_t)value_size(&local.shape), width = run->mesh.count[0];
    for (int plane = 0; plane < local.count; plane++) {
        Copy copies[2 * (REACH + 1)];
        int count = list_copies(run, 0, 0, layouts[plane], copies);
        count += list_copies(run, 0, 1, layouts[plane], copies + count);
        for (int64_t j = first; j < end; j++) {
            ptrdiff_t row = offset_of(&local, plane, 0, j, 0);
            for (int n = 0; n < 4 && j + ROWS_AHEAD < end; n++)
                __builtin_prefetch(
                    (char *)local.origin + size * (row + ROWS_AHEAD * local.stride[1] + n / 2 * width - n % 2), 1);
            copy_values(&local, row, copies, count);
        }
    }
}

static void fill_along_y(const Staggered *run, const Planes *planes, const Layout *layouts, int side) {
    const int64_t width = run->mesh.count[0] + 2 * REACH;
    const ptrdiff_t size = (ptrdiff_t)value_size(&planes->shape);
    const Planes local = *planes;
    for (int plane = 0; plane < planes->count; plane++) {
        Copy copies[REACH + 1];
        for (int n = 0, count = list_copies(run, 1, side, layouts[plane], copies); n < count; n++) {
            ptrdiff_t to = offset_of(&local, plane, -REACH, copies[n].to, 0),
                      from = offset_of(&local, plane, -REACH, copies[n].from, 0);
            if (copies[n].sign > 0)
                memcpy((char *)local.origin + to * size, (char *)local.origin + from * size, width * size);
            else
                for (int64_t i = 0; i < width; i++) copy_values(&local, i, &(Copy){to, from, copies[n].sign}, 1);
        }
    }
}

void und_fill_ghosts(Staggered *run, const Planes *planes, const Layout *layouts) {
    enum { BAND = 64 };
    /* One row more than the mesh has, for the faces in its last wall. */
    const int64_t rows = run->mesh.count[1] + (dims_of(run) == 2);
    if (run->problem->options.threads == 1 || rows < THREADED_ROWS) {
        fill_along_x(run, planes, layouts, 0, rows);
    } else {
#pragma omp parallel for schedule(static) num_threads(run->problem->options.threads)
        for (int64_t j = 0; j < rows; j += BAND)
            fill_along_x(run, planes, layouts, j, j + BAND < rows ? j + BAND : rows);
    }
    und_halo_begin(&run->halo, planes);
    for (int side = 0; side < 2 && dims_of(run) == 2; side++) fill_along_y(run, planes, layouts, side);
    und_halo_finish(&run->halo, planes);
}

void und_fill_state_ghosts(Staggered *run) {
    Layout layouts[VELOCITY + 3];
    for (int plane = 0; plane < run->state.count; plane++) {
        int axis = plane >= VELOCITY && plane < breaking_plane(dims_of(run)) ? plane - VELOCITY : -1;
        layouts[plane] = (Layout){axis, axis};
    }
    und_fill_ghosts(run, &run->state, layouts);
}

void und_fill_calm_ghosts(Staggered *run) {
    static const Layout LAYOUTS[] = {[CALM_SURFACE] = {-1, -1}, [CALM_VELOCITY] = {0, 0}, [CALM_VELOCITY + 1] = {1, 1}};
    und_fill_ghosts(run, &run->basin.calm, LAYOUTS);
}
