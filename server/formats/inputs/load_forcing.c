/* Spectra and bed motion, for the job decoder. */
#include "server/base/memory.h"
#include "server/formats/inputs/loader.h"
#include "server/formats/inputs/spectrum.h"

#include <float.h>
#include <stdlib.h>

static void close_spectrum(void *spectrum) {
    spectrum_free(spectrum);
    free(spectrum);
}

bool load_spectrum(void *loader, json_t *source, JobInput *input) {
    Reading reading = {.options = source};
    Spectrum *spectrum = allocate(1, sizeof *spectrum);
    Path path;
    bool done = find_input(loader, &reading, &path) && spectrum_read(&reading, path.text, false, spectrum);
    input->spectrum = spectrum->sea;
    input->close = close_spectrum;
    input->handle = spectrum;
    return hand_over(done, &reading, input);
}

static void sample_levels(void *context, const double *x, double y, double time, size_t count, double *values) {
    enum { RUN = 256 };
    const Levels *levels = context;
    double share, later[RUN];
    size_t level = axis_locate(&(Axis){levels->count, levels->times, 0}, time, &share);
    raster_sample(&levels->rasters[level], x, y, count, values);
    for (size_t first = 0; first < count && share > 0; first += RUN) {
        size_t run = count - first < RUN ? count - first : RUN;
        raster_sample(&levels->rasters[level + 1], x + first, y, run, later);
        for (size_t i = 0; i < run; i++) values[first + i] += share * (later[i] - values[first + i]);
    }
}

/* Whatever has moved by time 0 is part of the bed under the initial surface, and would make no waves. */
static void check_start(Reading *reading, Levels *levels) {
    const Raster *first = &levels->rasters[0];
    if (levels->count == 1 && levels->times[0] <= 0) levels->times[0] = FLT_MIN;
    bool is_flat = levels->times[0] == 0;
    for (size_t n = 0; n < raster_size(first) && is_flat; n++) is_flat = first->values[n] == 0;
    if (levels->times[0] <= 0 && !is_flat)
        reading_note(reading, "What it has moved by time 0 is part of the bed at the start, and makes no waves. If it "
                              "should, delay it with \"time_offset\".");
}

static void close_levels(void *levels) {
    levels_free(levels);
    free(levels);
}

bool load_motion(void *loader, json_t *source, const UndGrid *grid, JobInput *input) {
    Reading reading = {.options = source};
    FieldRequest request = field_request(loader, "/model/bed_motion", grid);
    Levels *levels = allocate(1, sizeof *levels);
    Path path;
    bool done = find_input(loader, &reading, &path) && field_read_levels(&reading, path.text, &request, levels);
    input->close = close_levels;
    input->handle = levels;
    if (!done) return hand_over(done, &reading, input);
    record_placement(loader, source, &levels->placement);
    check_start(&reading, levels);
    for (size_t n = 0; n < levels->count; n++) input->kept_bytes += raster_bytes(&levels->rasters[n]);
    input->motion = (UndBedMotion){.rise = {.sample = sample_levels, .context = levels}, levels->times, levels->count};
    return hand_over(done, &reading, input);
}
