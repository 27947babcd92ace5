#include "solver/grid/planes.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = MOST_LANES * sizeof(double), HUGE_PAGE = 2 << 20 };

/* An odd number of cache lines, so that planes and rows fall into different cache sets. */
static ptrdiff_t pitch_for(int64_t cells) { return (((cells + MOST_LANES - 1) / MOST_LANES + 3) | 1) * MOST_LANES; }

static int64_t rows_along(int axis, int dims, const int64_t cells[3]) {
    return axis < dims ? cells[axis] + 2 * GHOST : 1;
}

double und_planes_bytes(int dims, const int64_t cells[3], int count) {
    double rows = (double)rows_along(1, dims, cells) * (double)rows_along(2, dims, cells);
    return rows * (double)pitch_for(cells[0]) * count * sizeof(double);
}

bool und_planes_create(Planes *planes, int dims, const int64_t cells[3], int count) {
    *planes = (Planes){.pitch = pitch_for(cells[0]), .count = count};
    double bytes = und_planes_bytes(dims, cells, count);
    if (bytes > 0x1p60) return false;
    planes->bytes = (size_t)bytes;
    planes->memory = calloc(planes->bytes + CACHE_LINE, 1);
    if (!planes->memory) return false;
    char *start = planes->memory;
    start += -(uintptr_t)start % CACHE_LINE;
#ifdef MADV_HUGEPAGE
    size_t skipped = -(uintptr_t)start % HUGE_PAGE;
    if (planes->bytes > skipped + HUGE_PAGE) madvise(start + skipped, planes->bytes - skipped, MADV_HUGEPAGE);
#endif
    planes->stride[0] = 1;
    planes->stride[1] = planes->pitch * count;
    planes->stride[2] = planes->stride[1] * rows_along(1, dims, cells);
    planes->origin = (double *)start + MOST_LANES;
    for (int axis = 1; axis < dims; axis++) planes->origin += GHOST * planes->stride[axis];
    return true;
}

void und_planes_destroy(Planes *planes) {
    free(planes->memory);
    *planes = (Planes){0};
}

static double *row_of(const Planes *planes, int plane, const UndBox *box, int64_t row) {
    return cell_at(planes, box->first[0], box->first[1] + row % box->count[1], box->first[2] + row / box->count[1]) +
           plane * planes->pitch;
}

double *und_planes_pack(const Planes *planes, int plane, const UndBox *box, double *values) {
    for (int64_t row = 0; row < box->count[1] * box->count[2]; row++, values += box->count[0])
        memcpy(values, row_of(planes, plane, box, row), box->count[0] * sizeof *values);
    return values;
}

const double *und_planes_unpack(const Planes *planes, int plane, const UndBox *box, const double *values) {
    for (int64_t row = 0; row < box->count[1] * box->count[2]; row++, values += box->count[0])
        memcpy(row_of(planes, plane, box, row), values, box->count[0] * sizeof *values);
    return values;
}
