#include "server/formats/inputs/scatter.h"

#include "server/base/memory.h"
#include "server/formats/inputs/delaunay.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SCATTERED_POINTS = 5000000 };

Extent scatter_extent(const Scatter *scatter) {
    Extent extent = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < scatter->count; i++) {
        for (int axis = 0; axis < 2; axis++) {
            extent.low[axis] = fmin(extent.low[axis], scatter->points[i].at[axis]);
            extent.high[axis] = fmax(extent.high[axis], scatter->points[i].at[axis]);
        }
    }
    return extent;
}

typedef struct {
    const Point *points;
    Raster *lattice;
} Filling;

/* The lattice's points from `low` to `high` along an axis, and those within rounding of them. */
static void points_between(const Axis *axis, double low, double high, size_t *first, size_t *end) {
    double step = axis->count > 1 ? 2 * axis->reach : 1, count = (double)axis->count;
    *first = (size_t)fmin(fmax(ceil((low - axis->at[0]) / step - 1e-6), 0), count);
    *end = (size_t)fmin(fmax(floor((high - axis->at[0]) / step + 1e-6) + 1, 0), count);
}

/* Where the line at `y`, or the nearest that does, crosses the triangle. */
static void cross_triangle(const Point *const corner[3], double y, double *low, double *high) {
    *low = INFINITY;
    *high = -INFINITY;
    for (int i = 0; i < 3; i++) {
        const double *from = corner[i]->at, *to = corner[(i + 1) % 3]->at;
        if (y < fmin(from[1], to[1]) || y > fmax(from[1], to[1])) continue;
        double x = y == from[1] ? from[0] : from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0]);
        *low = fmin(*low, x);
        *high = fmax(*high, x);
    }
}

/* Row by row, since the box around a thin slanting triangle holds far more cells than the triangle does. */
static void fill_triangle(void *context, const uint32_t ids[3]) {
    const Filling *filling = context;
    Raster *lattice = filling->lattice;
    const Point *const corner[3] = {filling->points + ids[0], filling->points + ids[1], filling->points + ids[2]};
    const double *a = corner[0]->at;
    double b[2] = {corner[1]->at[0] - a[0], corner[1]->at[1] - a[1]},
           c[2] = {corner[2]->at[0] - a[0], corner[2]->at[1] - a[1]};
    double south = fmin(a[1], fmin(corner[1]->at[1], corner[2]->at[1]));
    double north = fmax(a[1], fmax(corner[1]->at[1], corner[2]->at[1])), area = b[0] * c[1] - b[1] * c[0];
    size_t first[2], end[2];
    points_between(&lattice->axis[1], south, north, &first[1], &end[1]);
    if (first[1] >= end[1] || fabs(area) <= 1e-12 * hypot(b[0], b[1]) * hypot(c[0], c[1])) return;
    for (size_t j = first[1]; j < end[1]; j++) {
        double west, east, y = lattice->axis[1].at[j] - a[1];
        cross_triangle(corner, fmin(fmax(lattice->axis[1].at[j], south), north), &west, &east);
        points_between(&lattice->axis[0], west, east, &first[0], &end[0]);
        for (size_t i = first[0]; i < end[0]; i++) {
            double x = lattice->axis[0].at[i] - a[0];
            /* Beside a sliver, a point that is outside by rounding would have huge weights. */
            double to_b = fmin(fmax((x * c[1] - y * c[0]) / area, 0), 1);
            double to_c = fmin(fmax((y * b[0] - x * b[1]) / area, 0), 1 - to_b);
            lattice->values[j * lattice->axis[0].count + i] = corner[0]->value +
                                                              to_b * (corner[1]->value - corner[0]->value) +
                                                              to_c * (corner[2]->value - corner[0]->value);
        }
    }
}

static void place_points(const Placement *placement, Scatter *scatter) {
    size_t kept = 0;
    for (size_t i = 0; i < scatter->count; i++)
        if (placement_to_job(placement, scatter->points[i].at)) scatter->points[kept++] = scatter->points[i];
    scatter->count = kept;
}

bool scatter_interpolate(Reading *reading, Scatter *scatter, const Placement *placement, Raster *lattice) {
    if (scatter->count > MOST_SCATTERED_POINTS)
        return REFUSE(reading, "its %zu scattered points are more than the limit of %d; grid or thin them first",
                      scatter->count, MOST_SCATTERED_POINTS);
    place_points(placement, scatter);
    Extent extent = scatter_extent(scatter);
    double scale = DELAUNAY_REACH / fmax(extent.high[0] - extent.low[0], extent.high[1] - extent.low[1]);
    Vertex *vertices = allocate(scatter->count, sizeof *vertices);
    for (size_t i = 0; isfinite(scale) && scale > 0 && i < scatter->count; i++) {
        const double *at = scatter->points[i].at;
        vertices[i] = (Vertex){(int32_t)round((at[0] - extent.low[0]) * scale),
                               (int32_t)round((at[1] - extent.low[1]) * scale), (uint32_t)i};
    }
    size_t triangles =
        delaunay_triangulate(vertices, scatter->count, fill_triangle, &(Filling){scatter->points, lattice});
    free(vertices);
    reading->working_bytes += (double)scatter->count * DELAUNAY_BYTES_PER_POINT;
    if (triangles == 0)
        return REFUSE(reading,
                      "its points lie on one line; for a profile, set \"format\" to \"profile\" and \"column\" "
                      "to the one with the values");
    reading_note(reading, "Its %zu points lie on no lattice, and were joined by triangles.", scatter->count);
    return true;
}
