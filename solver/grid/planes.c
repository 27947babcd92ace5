#include "solver/grid/planes.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, END_SLACK = 2 * CACHE_LINE };

static int64_t lines_for(const Shape *shape, int64_t cells) {
    return (cells * (int64_t)value_size(shape) + CACHE_LINE - 1) / CACHE_LINE;
}

/* An odd number of cache lines, so that planes and rows fall into different cache sets. */
static ptrdiff_t pitch_for(const Shape *shape) {
    int64_t lines = (lines_for(shape, shape->cells[0]) + 2 * lines_for(shape, shape->ghost) + 1) | 1;
    return lines * CACHE_LINE / (ptrdiff_t)value_size(shape);
}

static int64_t rows_along(const Shape *shape, int axis) {
    return axis < shape->dims ? shape->cells[axis] + 2 * shape->ghost : 1;
}

double und_planes_bytes(const Shape *shape, int count) {
    double rows = (double)rows_along(shape, 1) * (double)rows_along(shape, 2);
    return rows * (double)pitch_for(shape) * count * (double)value_size(shape);
}

bool und_planes_create(Planes *planes, const Shape *shape, int count) {
    *planes = (Planes){.pitch = pitch_for(shape), .count = count, .shape = *shape};
    if (und_planes_bytes(shape, count) > 0x1p60) return false;
    size_t bytes = (size_t)und_planes_bytes(shape, count);
    planes->memory = calloc(bytes + CACHE_LINE + 2 * END_SLACK, 1);
    if (!planes->memory) return false;
    char *start = (char *)planes->memory + END_SLACK;
    start += -(uintptr_t)start % CACHE_LINE;
#ifdef MADV_HUGEPAGE
    size_t skipped = -(uintptr_t)start % HUGE_PAGE;
    if (bytes > skipped + HUGE_PAGE) madvise(start + skipped, bytes - skipped, MADV_HUGEPAGE);
#endif
    planes->stride[0] = 1;
    planes->stride[1] = planes->pitch * count;
    planes->stride[2] = planes->stride[1] * rows_along(shape, 1);
    start += lines_for(shape, shape->ghost) * CACHE_LINE;
    for (int axis = 1; axis < shape->dims; axis++) start += shape->ghost * planes->stride[axis] * value_size(shape);
    planes->origin = start;
    return true;
}

void und_planes_destroy(Planes *planes) {
    free(planes->memory);
    *planes = (Planes){0};
}

static void *row_of(const Planes *planes, int plane, const UndBox *box, int64_t row) {
    ptrdiff_t offset = offset_of(planes, plane, box->first[0], box->first[1] + row % box->count[1],
                                 box->first[2] + row / box->count[1]);
    return (char *)planes->origin + offset * (ptrdiff_t)value_size(&planes->shape);
}

double *und_planes_pack(const Planes *planes, int plane, const UndBox *box, double *values) {
    const int64_t count = box->count[0];
    for (int64_t row = 0; row < box->count[1] * box->count[2]; row++, values += count) {
        const void *from = row_of(planes, plane, box, row);
        if (planes->shape.single) {
#pragma omp simd
            for (int64_t i = 0; i < count; i++) values[i] = ((const float *)from)[i];
        } else
            memcpy(values, from, count * sizeof *values);
    }
    return values;
}

const double *und_planes_unpack(const Planes *planes, int plane, const UndBox *box, const double *values) {
    const int64_t count = box->count[0];
    for (int64_t row = 0; row < box->count[1] * box->count[2]; row++, values += count) {
        void *to = row_of(planes, plane, box, row);
        if (planes->shape.single) {
#pragma omp simd
            for (int64_t i = 0; i < count; i++) ((float *)to)[i] = (float)values[i];
        } else
            memcpy(to, values, count * sizeof *values);
    }
    return values;
}
