#include "server/formats/inputs/lattice.h"

#include "server/base/memory.h"

#include <stdlib.h>

bool lattice_create(Reading *reading, const UndGrid *grid, double most_points, Raster *lattice) {
    Extent centres = extent_of_centres(grid);
    double cells[2] = {(double)grid->axis[0].cells, grid->dims > 1 ? (double)grid->axis[1].cells : 1};
    double thinning = fmax(1, pow(cells[0] * cells[1] / most_points, grid->dims > 1 ? 0.5 : 1));
    for (int axis = 0; axis < 2; axis++) {
        double count = fmax(fmin(cells[axis], 2), floor(cells[axis] / thinning));
        double step = (centres.high[axis] - centres.low[axis]) / fmax(count - 1, 1);
        lattice->axis[axis] = axis_even(centres.low[axis], step, (size_t)count);
    }
    if (!raster_allocate_values(reading, lattice)) return false;
    for (size_t i = 0; i < raster_size(lattice); i++) lattice->values[i] = UNCOVERED;
    if (thinning > 1)
        reading_note(reading, "It was interpolated by way of %zu by %zu points, fewer than the grid has cells.",
                     lattice->axis[0].count, lattice->axis[1].count);
    return true;
}

size_t lattice_count_uncovered(const Raster *lattice, size_t *first) {
    size_t count = 0;
    for (size_t i = 0; i < raster_size(lattice); i++)
        if (lattice->values[i] == UNCOVERED && count++ == 0) *first = i;
    return count;
}

void lattice_replace_uncovered(Raster *lattice, double value) {
    for (size_t i = 0; i < raster_size(lattice); i++)
        if (lattice->values[i] == UNCOVERED) lattice->values[i] = value;
}

/* Ring by ring, outwards. */
void lattice_extend(Raster *lattice) {
    size_t columns = lattice->axis[0].count, size = columns * lattice->axis[1].count, end = 0;
    size_t *queue = allocate(size, sizeof *queue);
    for (size_t i = 0; i < size; i++)
        if (lattice->values[i] != UNCOVERED) queue[end++] = i;
    for (size_t next = 0; next < end; next++) {
        size_t from = queue[next], column = from % columns;
        size_t neighbours[] = {column ? from - 1 : size, column + 1 < columns ? from + 1 : size,
                               from >= columns ? from - columns : size, from + columns};
        for (int i = 0; i < 4; i++) {
            if (neighbours[i] >= size || lattice->values[neighbours[i]] != UNCOVERED) continue;
            lattice->values[neighbours[i]] = lattice->values[from];
            queue[end++] = neighbours[i];
        }
    }
    free(queue);
}

bool lattice_covers_box(const Raster *lattice, const JobMap *map) {
    const double metres_per_degree = 111e3;
    if (!map || !map->has_box) return false;
    /* A box that is typed from a file's extent may pass it by rounding. */
    double margin = 2 * lattice->axis[0].reach / metres_per_degree, half_width = (map->box.east - map->box.west) / 2;
    for (size_t i = 0, columns = lattice->axis[0].count; i < raster_size(lattice); i++) {
        if (lattice->values[i] != UNCOVERED) continue;
        double point[2] = {lattice->axis[0].at[i % columns], lattice->axis[1].at[i / columns]};
        if (map->to_degrees(map->handle, point) && point[1] > map->box.south + margin &&
            point[1] < map->box.north - margin &&
            fabs(remainder(point[0] - map->box.west - half_width, 360)) <
                half_width - margin / cos(point[1] * M_PI / 180))
            return false;
    }
    return true;
}
