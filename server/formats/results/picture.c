#include "server/formats/results/picture.h"

#include "server/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { PLANE_SIZE = 800, MOST_PLANE_SIZE = 4096, LINE_SIZE = 1 << 16, MOST_LINE_SIZE = 1 << 22 };

static int64_t size_of(const DisplayRequest *request, bool plane) {
    if (request->size <= 0) return plane ? PLANE_SIZE : LINE_SIZE;
    return smaller(request->size, plane ? MOST_PLANE_SIZE : MOST_LINE_SIZE);
}

static bool choose_slice(const UndGrid *grid, const DisplayRequest *request, int axis, Lattice *cells, Picture *picture,
                         Error *error) {
    const UndAxis *along = &grid->axis[axis];
    if (request->slice_at && !(request->position >= along->min && request->position <= along->max))
        return FAIL(error, ERROR_BAD_INPUT, "the slice at %s = %g m is outside the domain, %g to %g m", axis_name(axis),
                    request->position, along->min, along->max);
    cells->box.first[axis] = request->slice_at ? cell_at(along, request->position) : along->cells / 2;
    picture->slice_axis = axis_name(axis);
    picture->slice_position = cell_centre(along, cells->box.first[axis]);
    return true;
}

static bool choose_window(const UndGrid *grid, const DisplayRequest *request, int axis, Lattice *cells,
                          Picture *picture, Error *error) {
    const UndAxis *along = &grid->axis[axis];
    int64_t first = 0, count = along->cells;
    double min = request->min[axis], max = request->max[axis];
    if (min < max) {
        if (max <= along->min || min >= along->max)
            return FAIL(error, ERROR_BAD_INPUT, "the window %s = %g to %g m is outside the domain, %g to %g m",
                        axis_name(axis), min, max, along->min, along->max);
        double margin = 1e-9 * cell_width(along); /* a cell that only touches the window is left out */
        first = cell_at(along, min + margin);
        count = larger(cell_at(along, max - margin) - first + 1, 1);
    }
    int64_t stride = divide_up(count, size_of(request, grid->dims > 1 || request->all_frames));
    cells->stride[axis] = stride;
    cells->box.count[axis] = divide_up(count, stride);
    cells->box.first[axis] = first + (count - 1) % stride / 2;
    picture->axes[picture->dims++] =
        (PictureAxis){axis_name(axis), cells->box.count[axis], stride, cell_centre(along, cells->box.first[axis]),
                      (double)stride * cell_width(along)};
    return true;
}

static bool choose_cells(const UndGrid *grid, const DisplayRequest *request, Lattice *cells, Picture *picture,
                         Error *error) {
    if (request->slice && !strchr("xyz", request->slice))
        return FAIL(error, ERROR_BAD_INPUT, "a slice is across x, y or z");
    if (request->all_frames && grid->dims > 1)
        return FAIL(error, ERROR_BAD_INPUT, "a space-time diagram needs a 1-D run");
    int sliced = grid->dims < 3 ? -1 : request->slice ? request->slice - 'x' : 2;
    *cells = lattice_of((UndBox){.count = {1, 1, 1}});
    for (int axis = 0; axis < grid->dims; axis++)
        if (!(axis == sliced ? choose_slice : choose_window)(grid, request, axis, cells, picture, error)) return false;
    return true;
}

/* Leaves out a last frame that came early, at the end time, since an axis has equal steps. */
static bool choose_frames(Reader *reader, const DisplayRequest *request, Picture *picture, Error *error) {
    int64_t frames = reader_catalogue(reader)->frames;
    double interval = 1, last = 0;
    if (frames > 1 && !(reader_time(reader, 1, &interval, error) && reader_time(reader, frames - 1, &last, error)))
        return false;
    if (last < ((double)frames - 1.000001) * interval) frames--;
    int64_t stride = divide_up(frames, size_of(request, true));
    picture->axes[picture->dims++] =
        (PictureAxis){"time", divide_up(frames, stride), stride, 0, (double)stride * interval};
    picture->frame = (picture->axes[1].count - 1) * stride;
    return true;
}

static void find_range(Picture *picture) {
    picture->range = EMPTY_RANGE;
    for (int64_t i = 0, size = picture_size(picture); i < size; i++)
        if (isfinite(picture->values[i])) range_include(&picture->range, picture->values[i], picture->values[i]);
}

bool picture_read(Reader *reader, const DisplayRequest *request, Picture *picture, Error *error) {
    *picture = (Picture){.frame = request->all_frames ? 0 : request->frame};
    const StoredField *field = reader_find_field(reader, request->field ? request->field : "", error);
    Lattice cells;
    if (!field || !reader_find_frame(reader, &picture->frame, error) ||
        !choose_cells(&reader_catalogue(reader)->grid, request, &cells, picture, error) ||
        (request->all_frames && !choose_frames(reader, request, picture, error)) ||
        !reader_time(reader, picture->frame, &picture->time, error))
        return false;
    picture->field = field->array.name;
    picture->units = field->units;
    picture->long_name = field->long_name;
    picture->values = allocate(picture_size(picture), sizeof *picture->values);
    for (int64_t row = 0; row < (request->all_frames ? picture->axes[1].count : 1); row++) {
        int64_t frame = request->all_frames ? row * picture->axes[1].stride : picture->frame;
        if (!reader_read(reader, &field->array, frame, &cells, picture->values + row * picture->axes[0].count, error))
            return false;
    }
    find_range(picture);
    return true;
}

bool picture_of_solver(const UndSolver *solver, const UndGrid *grid, const DisplayRequest *request, Picture *picture,
                       Error *error) {
    *picture = (Picture){.time = und_progress(solver).time};
    UndOutput output = 0;
    while (output < UND_OUTPUT_COUNT && (!request->field || strcmp(und_output_info(output)->name, request->field) != 0))
        output++;
    if (output == UND_OUTPUT_COUNT) return FAIL(error, ERROR_NOT_FOUND, "there is no such field");
    Lattice cells;
    if (!choose_cells(grid, request, &cells, picture, error)) return false;
    const UndOutputInfo *info = und_output_info(output);
    picture->field = info->name;
    picture->units = info->units;
    picture->long_name = info->long_name;
    double *next = picture->values = allocate(picture_size(picture), sizeof *next);
    UndBox row = {.first = {cells.box.first[0]}, .count = {(cells.box.count[0] - 1) * cells.stride[0] + 1, 1, 1}};
    double *values = allocate(row.count[0], sizeof *values);
    for (int64_t k = 0; k < cells.box.count[2]; k++)
        for (int64_t j = 0; j < cells.box.count[1]; j++) {
            row.first[1] = cells.box.first[1] + j * cells.stride[1];
            row.first[2] = cells.box.first[2] + k * cells.stride[2];
            und_read(solver, output, &row, values);
            for (int64_t i = 0; i < row.count[0]; i += cells.stride[0]) *next++ = values[i];
        }
    free(values);
    find_range(picture);
    return true;
}
