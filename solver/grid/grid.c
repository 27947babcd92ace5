#include "solver/grid/grid.h"

#include <math.h>

UndBox und_slab(const UndGrid *grid, int rank, int ranks) {
    UndBox box = {.count = {cells_along(grid, 0), cells_along(grid, 1), cells_along(grid, 2)}};
    int last = grid->dims - 1;
    box.first[last] = box.count[last] * rank / ranks;
    box.count[last] = box.count[last] * (rank + 1) / ranks - box.first[last];
    return box;
}

UndBox und_slab_with_margins(const UndGrid *grid, int rank, int ranks, int64_t margins[3][2]) {
    UndBox box = und_slab(grid, rank, ranks);
    for (int axis = 0; axis < grid->dims; axis++) {
        int64_t low = box.first[axis] == 0 ? margins[axis][0] : 0;
        int64_t high = box.first[axis] + box.count[axis] == grid->axis[axis].cells ? margins[axis][1] : 0;
        box.first[axis] -= low;
        box.count[axis] += low + high;
    }
    return box;
}

UndBox und_overlap(const UndBox *a, const UndBox *b) {
    UndBox both;
    for (int axis = 0; axis < 3; axis++) {
        int64_t a_end = a->first[axis] + a->count[axis], b_end = b->first[axis] + b->count[axis];
        both.first[axis] = a->first[axis] > b->first[axis] ? a->first[axis] : b->first[axis];
        both.count[axis] = (a_end < b_end ? a_end : b_end) - both.first[axis];
        if (both.count[axis] < 0) both.count[axis] = 0;
    }
    return both;
}

UndBox und_hull(UndBox a, UndBox b) {
    if (is_empty(&a) || is_empty(&b)) return is_empty(&a) ? b : a;
    for (int axis = 0; axis < 2; axis++) {
        int64_t a_end = a.first[axis] + a.count[axis], b_end = b.first[axis] + b.count[axis];
        if (b.first[axis] < a.first[axis]) a.first[axis] = b.first[axis];
        a.count[axis] = (a_end > b_end ? a_end : b_end) - a.first[axis];
    }
    return a;
}

void und_each_run(const UndBox *box, int most, RunVisitor *visit, void *context) {
    for (int64_t k = 0; k < box->count[2]; k++)
        for (int64_t j = 0; j < box->count[1]; j++)
            for (int64_t i = 0; i < box->count[0]; i += most)
                visit(context, (int64_t[3]){box->first[0] + i, box->first[1] + j, box->first[2] + k},
                      box->count[0] - i < most ? (int)(box->count[0] - i) : most);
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
