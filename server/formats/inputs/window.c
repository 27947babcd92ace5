#include "server/formats/inputs/source.h"

#include "server/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool read_within(Reading *reading, const Source *source, const Window *window, size_t columns, double *values) {
    if (source->stored.read) return source->stored.read(reading, source->stored.handle, window, values);
    for (size_t j = 0; j < window->count[1]; j++)
        memcpy(values + j * window->count[0],
               source->raster.values + (window->level * source->raster.axis[1].count + window->first[1] + j) * columns +
                   window->first[0],
               window->count[0] * sizeof *values);
    return true;
}

bool source_read(Reading *reading, const Source *source, const Window *window, double *values) {
    size_t period = source->period, count = source->raster.axis[0].count, width = window->count[0];
    if (!period) return read_within(reading, source, window, count, values);
    double *piece = allocate(width * window->count[1], sizeof *piece);
    Window part = *window;
    bool done = true;
    for (size_t filled = 0; done && filled < width; filled += part.count[0]) {
        part.first[0] = (window->first[0] + filled) % period;
        part.count[0] = period - part.first[0] < width - filled ? period - part.first[0] : width - filled;
        done = read_within(reading, source, &part, count - 2 * period, piece);
        for (size_t j = 0; j < part.count[1]; j++)
            memcpy(values + j * width + filled, piece + j * part.count[0], part.count[0] * sizeof *values);
    }
    free(piece);
    return done;
}

double source_tile_bytes(const Source *source, size_t columns) {
    const StoredValues *stored = &source->stored;
    if (!stored->tile_width) return 0;
    double width = (double)stored->tile_width;
    return stored->tile_bytes *
           fmin(ceil((double)columns / width) + 1, ceil((double)source->raster.axis[0].count / width));
}

double source_working_bytes(const Source *source, size_t columns) {
    double points = fmin((double)raster_size(&source->raster), fmax(WINDOW_POINTS, 2 * (double)columns));
    return source_tile_bytes(source, columns) + 4 * sizeof(double) * points; /* the window, and its copies on the way */
}

void source_wrap(Source *source) {
    Axis *axis = &source->raster.axis[0];
    if (source->period || axis->count < 3 || source->raster.axis[1].count < 2) return;
    double step = fmax(axis->at[1] - axis->at[0], axis->at[axis->count - 1] - axis->at[axis->count - 2]);
    size_t period = 1;
    while (period < axis->count && axis->at[period] - axis->at[0] < 360 - step / 2) period++;
    if (axis->at[0] + 360 - axis->at[period - 1] > 1.5 * step) return;
    /* Columns beyond one turn repeat the first ones, and keep their places at the far end. */
    double *at = allocate(axis->count + 2 * period, sizeof *at);
    for (size_t i = 0; i < axis->count + 2 * period; i++) {
        size_t turn = i / period;
        at[i] = axis->at[i % period] + 360 * ((double)turn - 1);
    }
    free(axis->at);
    axis->at = at;
    axis->count += 2 * period;
    source->period = period;
}
