#include "server/formats/inputs/resample.h"

#include "server/base/memory.h"

#include <stdlib.h>

/* The indices of the points kept along an axis, in rising order. */
typedef struct {
    size_t *index, count;
} Kept;

/* All the points under the cells or, if the file is far finer than the grid, the two around each centre. */
static Kept choose_points(const Axis *axis, double low, double high, size_t cells, bool may_thin) {
    double fraction;
    size_t first = axis_locate(axis, low, &fraction), last = axis_locate(axis, high, &fraction);
    size_t all = last + (fraction > 0) - first + 1;
    bool thins = may_thin && cells > 1 && all > 4 * cells;
    Kept kept = {allocate(thins ? 2 * cells : all, sizeof(size_t)), 0};
    for (; !thins && kept.count < all; kept.count++) kept.index[kept.count] = first + kept.count;
    for (size_t cell = 0; thins && cell < cells; cell++) {
        size_t before = axis_locate(axis, low + (high - low) * (double)cell / (double)(cells - 1), &fraction);
        for (size_t point = before; point <= before + (fraction > 0); point++)
            if (kept.count == 0 || point > kept.index[kept.count - 1]) kept.index[kept.count++] = point;
    }
    return kept;
}

static bool read_kept(Reading *reading, const Source *source, size_t level, const Kept kept[2], double *values) {
    size_t west = kept[0].index[0], width = kept[0].index[kept[0].count - 1] - west + 1;
    size_t most_rows = width < WINDOW_POINTS ? WINDOW_POINTS / width : 1;
    double *band = allocate(width * (most_rows < kept[1].count ? most_rows : kept[1].count), sizeof *band);
    reading->working_bytes += level == 0 ? source_working_bytes(source, width) : 0;
    bool done = true;
    for (size_t end = kept[1].count, first; done && end > 0; end = first) {
        for (first = end - 1;
             first > 0 && end - first < most_rows && kept[1].index[first - 1] + 1 == kept[1].index[first];)
            first--;
        done = source_read(reading, source, &(Window){{west, kept[1].index[first]}, {width, end - first}, level}, band);
        for (size_t j = first; j < end; j++)
            for (size_t i = 0; i < kept[0].count; i++)
                values[j * kept[0].count + i] = band[(j - first) * width + kept[0].index[i] - west];
    }
    free(band);
    return done;
}

static void keep_lines(const Raster *whole, const Kept kept[2], Raster *raster) {
    size_t count = kept[kept[1].count > 1].count;
    raster->lines = allocate(count, sizeof(size_t));
    for (size_t i = 0; i < count; i++)
        raster->lines[i] =
            whole->lines[whole->axis[1].count == 1 ? kept[0].index[i] : kept[1].index[kept[1].count > 1 ? i : 0]];
}

bool crop_to_grid(Reading *reading, const Source *source, size_t level, const Placement *placement, const UndGrid *grid,
                  Screen *screen, Raster *raster) {
    Extent centres = extent_of_centres(grid);
    Kept kept[2];
    for (int which = 0; which < 2; which++) {
        const Axis *whole = &source->raster.axis[which];
        Axis *axis = &raster->axis[which];
        *axis = axis_even(0, 0, whole->count);
        for (size_t i = 0; i < whole->count; i++) axis->at[i] = placed(placement, which, whole->at[i]);
        kept[which] =
            choose_points(axis, centres.low[which], centres.high[which],
                          which < grid->dims ? (size_t)grid->axis[which].cells : 1, source->raster.axis[1].count > 1);
        for (size_t i = 0; i < kept[which].count; i++) axis->at[i] = axis->at[kept[which].index[i]];
        axis->count = kept[which].count;
    }
    if (source->raster.lines) keep_lines(&source->raster, kept, raster);
    bool done = raster_allocate_values(reading, raster) && read_kept(reading, source, level, kept, raster->values);
    if (done) screen_values(screen, raster->values, raster_size(raster));
    free(kept[0].index);
    free(kept[1].index);
    return done;
}
