#include "server/formats/inputs/resample.h"

#include "server/base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { BLOCK_POINTS = 1 << 18, STRETCH = 64 };

typedef struct {
    double at[2];
} Position;

/* A lattice point that the file covers. */
typedef struct {
    size_t point;
    uint32_t before[2]; /* the file's column and row */
    double fraction[2]; /* towards the next */
} Probe;

typedef struct {
    Reading *reading;
    const Source *source;
    size_t level;
    const Placement *placement;
    Screen *screen;
    Raster *lattice;
    size_t widest; /* of the windows read */
} Resampling;

/* ---- Where the lattice's points lie in the file ---- */

static Position exact_position(const Resampling *work, size_t column, double y) {
    Position position = {{work->lattice->axis[0].at[column], y}};
    placement_to_file(work->placement, position.at);
    return position;
}

/* Through the positions at 0, `middle` and `last`. */
static Position on_parabola(const Position known[3], double middle, double last, double at) {
    Position position;
    for (int axis = 0; axis < 2; axis++) {
        double slope = (known[1].at[axis] - known[0].at[axis]) / middle;
        double bend = ((known[2].at[axis] - known[1].at[axis]) / (last - middle) - slope) / last;
        position.at[axis] = known[0].at[axis] + at * (slope + (at - middle) * bend);
    }
    return position;
}

/* A transformation is slow, but smooth. A parabola stands for it along a stretch, if a fourth point agrees. */
static void locate_stretch(const Resampling *work, size_t first, size_t count, double y, Position *row) {
    const double tolerance = 1e-6; /* of a cell */
    size_t last = count - 1, middle = count / 2, quarter = count / 4;
    if (work->placement->transform && count > 8) {
        Position known[3] = {exact_position(work, first, y), exact_position(work, first + middle, y),
                             exact_position(work, first + last, y)};
        Position exact = exact_position(work, first + quarter, y);
        Position guess = on_parabola(known, (double)middle, (double)last, (double)quarter);
        double cell = hypot(known[2].at[0] - known[0].at[0], known[2].at[1] - known[0].at[1]) / (double)last;
        if (hypot(guess.at[0] - exact.at[0], guess.at[1] - exact.at[1]) <= tolerance * cell) {
            for (size_t i = 0; i < count; i++)
                row[first + i] = on_parabola(known, (double)middle, (double)last, (double)i);
            return;
        }
    }
    for (size_t i = first; i < first + count; i++) row[i] = exact_position(work, i, y);
}

static size_t find_probes(const Resampling *work, size_t first_row, size_t end_row, Position *row, Probe *probes) {
    const Raster *file = &work->source->raster;
    Extent extent = raster_extent(file);
    size_t columns = work->lattice->axis[0].count, count = 0;
    for (size_t j = first_row; j < end_row; j++) {
        for (size_t i = 0; i < columns; i += STRETCH)
            locate_stretch(work, i, columns - i < STRETCH ? columns - i : STRETCH, work->lattice->axis[1].at[j], row);
        for (size_t i = 0; i < columns; i++) {
            Probe *probe = &probes[count];
            bool covered = true;
            for (int axis = 0; covered && axis < 2; axis++) {
                double at = row[i].at[axis], rounding = 1e-9 * (extent.high[axis] - extent.low[axis]);
                covered = at >= extent.low[axis] - rounding && at <= extent.high[axis] + rounding;
                if (covered) probe->before[axis] = (uint32_t)axis_locate(&file->axis[axis], at, &probe->fraction[axis]);
            }
            probe->point = j * columns + i;
            count += covered;
        }
    }
    return count;
}

/* ---- Their values ---- */

static Window window_around(const Probe *probes, size_t count, size_t level) {
    Window window = {{SIZE_MAX, SIZE_MAX}, .level = level};
    for (int axis = 0; axis < 2; axis++) {
        size_t last = 0;
        for (const Probe *probe = probes; probe < probes + count; probe++) {
            size_t after = probe->before[axis] + (probe->fraction[axis] > 0);
            if (probe->before[axis] < window.first[axis]) window.first[axis] = probe->before[axis];
            if (after > last) last = after;
        }
        window.count[axis] = last - window.first[axis] + 1;
    }
    return window;
}

/* A point whose weight is zero has no effect, even if it is a hole. */
static double interpolate(const Probe *probe, const Window *window, const double *values, Screen *screen) {
    size_t width = window->count[0], across = probe->fraction[0] > 0, up = probe->fraction[1] > 0 ? width : 0;
    const double *first = values + (probe->before[1] - window->first[1]) * width + probe->before[0] - window->first[0];
    double corners[4] = {first[0], first[across], first[up], first[up + across]};
    screen_values(screen, corners, 4);
    double south = corners[0] + probe->fraction[0] * (corners[1] - corners[0]);
    double north = corners[2] + probe->fraction[0] * (corners[3] - corners[2]);
    return south + probe->fraction[1] * (north - south);
}

static bool read_band(Resampling *work, const Probe *probes, size_t count) {
    Window window = window_around(probes, count, work->level);
    double *values = allocate(window.count[0] * window.count[1], sizeof *values);
    bool done = source_read(work->reading, work->source, &window, values);
    for (size_t i = 0; done && i < count; i++)
        work->lattice->values[probes[i].point] = interpolate(&probes[i], &window, values, work->screen);
    free(values);
    return done;
}

/* Sorts the probes into bands of the file's rows, by counting, and reads the bands from north to south. */
static bool read_probes(Resampling *work, const Probe *probes, size_t count, Probe *sorted) {
    Window whole = window_around(probes, count, work->level);
    size_t height = whole.count[0] < WINDOW_POINTS ? WINDOW_POINTS / whole.count[0] : 1,
           bands = whole.count[1] / height + 1;
    size_t *ends = allocate(bands + 1, sizeof *ends);
    for (size_t i = 0; i < count; i++) ends[(probes[i].before[1] - whole.first[1]) / height + 1]++;
    for (size_t band = 1; band < bands; band++) ends[band] += ends[band - 1];
    for (size_t i = 0; i < count; i++) sorted[ends[(probes[i].before[1] - whole.first[1]) / height]++] = probes[i];
    bool done = true;
    for (size_t band = bands; done && band-- > 0;) {
        size_t first = band ? ends[band - 1] : 0;
        done = first == ends[band] || read_band(work, sorted + first, ends[band] - first);
    }
    if (whole.count[0] > work->widest) work->widest = whole.count[0];
    free(ends);
    return done;
}

bool resample(Reading *reading, const Source *source, size_t level, const Placement *placement, Screen *screen,
              Raster *lattice) {
    Resampling work = {reading, source, level, placement, screen, lattice, 0};
    size_t columns = lattice->axis[0].count, rows = columns < BLOCK_POINTS ? BLOCK_POINTS / columns : 1;
    if (rows > lattice->axis[1].count) rows = lattice->axis[1].count;
    Position *row = allocate(columns, sizeof *row);
    Probe *probes = allocate(2 * rows * columns, sizeof *probes);
    bool done = true;
    for (size_t end = lattice->axis[1].count, first; done && end > 0; end = first) {
        first = end > rows ? end - rows : 0;
        size_t count = find_probes(&work, first, end, row, probes);
        done = count == 0 || read_probes(&work, probes, count, probes + rows * columns);
    }
    if (level == 0)
        reading->working_bytes +=
            source_working_bytes(source, work.widest) + 2.0 * sizeof *probes * (double)(rows * columns);
    free(probes);
    free(row);
    return done;
}
