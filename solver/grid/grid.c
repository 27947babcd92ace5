#include "solver/grid/grid.h"

#include <math.h>

UndBox und_slab(const UndGrid *grid, int rank, int ranks) {
    UndBox box = {.count = {cells_along(grid, 0), cells_along(grid, 1), cells_along(grid, 2)}};
    int last = grid->dims - 1;
    box.first[last] = box.count[last] * rank / ranks;
    box.count[last] = box.count[last] * (rank + 1) / ranks - box.first[last];
    return box;
}

Taps und_taps(const UndGrid *grid, int axis, double coordinate, int count) {
    if (axis >= grid->dims) return (Taps){.count = 1, .weight = {1}};
    double position = (coordinate - grid->axis[axis].min) / spacing_along(grid, axis) - 0.5;
    double first = fmin(fmax(floor(position + 1 - 0.5 * count), 0), (double)(grid->axis[axis].cells - count));
    Taps taps = {.first = (int64_t)first, .count = count};
    for (int n = 0; n < count; n++) {
        taps.weight[n] = 1;
        for (int other = 0; other < count; other++)
            if (other != n) taps.weight[n] *= (position - first - other) / (n - other);
    }
    return taps;
}
