#include "server/formats/inputs/scatter.h"

#include "server/base/memory.h"

#include <libqhull_r/qhull_ra.h>
#include <math.h>
#include <stdlib.h>

/* Larger grids are filled from a lattice this fine. */
enum { MOST_LATTICE_POINTS = 1 << 24, MOST_SCATTERED_POINTS = 5000000 };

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

static void lay_lattice(const UndGrid *grid, Raster *raster) {
    Extent centres = extent_of_centres(grid);
    double cells[2] = {(double)grid->axis[0].cells, grid->dims > 1 ? (double)grid->axis[1].cells : 1};
    double thinning = fmax(1, pow(cells[0] * cells[1] / MOST_LATTICE_POINTS, grid->dims > 1 ? 0.5 : 1));
    for (int axis = 0; axis < 2; axis++) {
        double count = fmax(fmin(cells[axis], 2), floor(cells[axis] / thinning));
        double step = (centres.high[axis] - centres.low[axis]) / fmax(count - 1, 1);
        raster->axis[axis] = axis_even(centres.low[axis], step, (size_t)count);
    }
}

static void fill_triangle(Raster *raster, const Point corner[3]) {
    double b[2], c[2], unused;
    size_t first[2], last[2];
    for (int axis = 0; axis < 2; axis++) {
        double at[3] = {corner[0].at[axis], corner[1].at[axis], corner[2].at[axis]};
        b[axis] = at[1] - at[0];
        c[axis] = at[2] - at[0];
        first[axis] = axis_locate(&raster->axis[axis], fmin(at[0], fmin(at[1], at[2])), &unused);
        last[axis] = axis_locate(&raster->axis[axis], fmax(at[0], fmax(at[1], at[2])), &unused);
    }
    const double area = b[0] * c[1] - b[1] * c[0], rounding = 1e-9;
    if (fabs(area) <= 1e-12 * hypot(b[0], b[1]) * hypot(c[0], c[1])) return;
    for (size_t j = first[1]; j <= last[1]; j++) {
        for (size_t i = first[0]; i <= last[0]; i++) {
            double x = raster->axis[0].at[i] - corner[0].at[0], y = raster->axis[1].at[j] - corner[0].at[1];
            double to_b = (x * c[1] - y * c[0]) / area, to_c = (y * b[0] - x * b[1]) / area;
            if (to_b < -rounding || to_c < -rounding || to_b + to_c > 1 + rounding) continue;
            raster->values[j * raster->axis[0].count + i] = corner[0].value +
                                                            to_b * (corner[1].value - corner[0].value) +
                                                            to_c * (corner[2].value - corner[0].value);
        }
    }
}

static void fill_triangles(qhT *qh, const Point *points, size_t count, Raster *raster) {
    for (facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
        if (facet->upperdelaunay || qh_setsize(qh, facet->vertices) != 3) continue;
        Point corner[3];
        int found = 0;
        for (int i = 0; i < 3; i++) {
            int id = qh_pointid(qh, SETelemt_(facet->vertices, i, vertexT)->point);
            if (id >= 0 && (size_t)id < count) corner[found++] = points[id];
        }
        if (found == 3) fill_triangle(raster, corner);
    }
}

static bool triangulate(Reading *reading, const Point *points, size_t count, Raster *raster) {
    /* Qhull squares the coordinates, so large ones such as UTM's would lose their last digits. */
    coordT *coordinates = allocate(2 * count, sizeof *coordinates);
    for (size_t i = 0; i < 2 * count; i++) coordinates[i] = points[i / 2].at[i % 2] - points[0].at[i % 2];
    FILE *silence = fopen("/dev/null", "we");
    qhT *qh = allocate(1, sizeof *qh);
    char command[] = "qhull d Qt Qbb Qz Q12";
    qh_zero(qh, silence);
    bool done = count >= 3 && qh_new_qhull(qh, 2, (int)count, coordinates, False, command, NULL, silence) == 0;
    if (done) fill_triangles(qh, points, count, raster);
    int leaked_count, leaked_bytes;
    qh_freeqhull(qh, !qh_ALL);
    qh_memfreeshort(qh, &leaked_count, &leaked_bytes);
    if (silence) fclose(silence);
    free(qh);
    free(coordinates);
    return done ||
           REFUSE(reading, "its points lie on one line; for a profile, set \"column\" to the one with the values");
}

/* Spreads values into the cells that have none, ring by ring. */
static void spread_outwards(Raster *raster) {
    size_t columns = raster->axis[0].count, size = columns * raster->axis[1].count, end = 0;
    size_t *queue = allocate(size, sizeof *queue);
    for (size_t i = 0; i < size; i++)
        if (!isnan(raster->values[i])) queue[end++] = i;
    for (size_t next = 0; next < end; next++) {
        size_t from = queue[next], column = from % columns;
        size_t neighbours[] = {column ? from - 1 : size, column + 1 < columns ? from + 1 : size,
                               from >= columns ? from - columns : size, from + columns};
        for (int i = 0; i < 4; i++) {
            if (neighbours[i] >= size || !isnan(raster->values[neighbours[i]])) continue;
            raster->values[neighbours[i]] = raster->values[from];
            queue[end++] = neighbours[i];
        }
    }
    free(queue);
}

bool scatter_to_raster(Reading *reading, const Scatter *scatter, const Placement *placement, const UndGrid *grid,
                       Raster *raster) {
    if (scatter->count > MOST_SCATTERED_POINTS)
        return REFUSE(reading, "its %zu scattered points are more than the limit of %d; grid or thin them first",
                      scatter->count, MOST_SCATTERED_POINTS);
    lay_lattice(grid, raster);
    if (!raster_allocate_values(reading, raster)) return false;
    size_t columns = raster->axis[0].count, size = columns * raster->axis[1].count;
    for (size_t i = 0; i < size; i++) raster->values[i] = NAN;

    Point *points = allocate(scatter->count, sizeof *points);
    for (size_t i = 0; i < scatter->count; i++) {
        points[i] = scatter->points[i];
        for (int axis = 0; axis < 2; axis++) points[i].at[axis] = placed(placement, axis, points[i].at[axis]);
    }
    bool triangulated = triangulate(reading, points, scatter->count, raster);
    free(points);
    if (!triangulated) return false;
    reading_note(reading, "Its %zu points lie on no lattice, and were joined by triangles.", scatter->count);

    if (option_is(reading, "outside", "nearest")) spread_outwards(raster);
    for (size_t i = 0; i < size && !json_object_get(reading->options, "fill"); i++)
        if (isnan(raster->values[i]))
            return REFUSE(reading,
                          "it does not cover the domain: the cell at x = %.8g, y = %.8g m lies outside the outline of "
                          "its points; change the grid, or set \"fill\" or \"outside\": \"nearest\"",
                          raster->axis[0].at[i % columns], raster->axis[1].at[i / columns]);
    return true;
}
