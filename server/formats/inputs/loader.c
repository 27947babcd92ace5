#include "server/formats/inputs/loader.h"

#include "server/base/memory.h"
#include "server/formats/inputs/job_map.h"
#include "server/formats/inputs/series.h"
#include "server/formats/inputs/values.h"

#include <math.h>

static double value_at(void *series, double time) {
    double value;
    raster_sample(series, &time, 0, 1, &value);
    return value;
}

/* Before and after its record, a wave maker is still. */
static double elevation_at(void *series, double time) {
    Extent span = raster_extent(series);
    return time < span.low[0] || time > span.high[0] ? 0 : value_at(series, time);
}

static void note_if_off_still_water(Reading *reading, const Raster *series) {
    Range range = values_range(series->values, raster_size(series), 1);
    if (range.min < range.max && fmax(range.min, -range.max) > range.max - range.min)
        reading_note(reading,
                     "It stays between %.4g and %.4g m, but waves are measured from still water. If it is a "
                     "level above the floor, set \"offset\".",
                     range.min, range.max);
}

static bool open_series(void *context, json_t *source, const char *pointer, JobInput *input) {
    Reading reading = {.options = source};
    Quantity quantity = quantity_at(pointer);
    Raster *series = allocate(1, sizeof *series);
    const bool is_waves = quantity == QUANTITY_LENGTH && !input->is_level;
    Path path;
    bool done = find_input(context, &reading, &path) && series_read(&reading, path.text, quantity, series);
    if (done) {
        input->signal = (UndSignal){.at = is_waves ? elevation_at : value_at, .context = series};
        input->first_time = raster_extent(series).low[0];
        input->last_time = raster_extent(series).high[0];
        if (is_waves) note_if_off_still_water(&reading, series);
        double run_end = ((InputLoader *)context)->end_time;
        if (input->first_time > 0 || input->last_time < run_end)
            reading_note(&reading, "Its times span only %.8g to %.8g s. Outside them, %s.", input->first_time,
                         input->last_time, is_waves ? "no waves are made" : "the nearest value holds");
    }
    keep_raster(series, input);
    return hand_over(done, &reading, input);
}

static bool open_map(void *context, JobMap *map, JobInput *input) {
    if (!job_map_open(map, input)) return false;
    ((InputLoader *)context)->map = map;
    return true;
}

JobFiles input_files(InputLoader *loader) {
    return (JobFiles){.open_field = load_field,
                      .open_series = open_series,
                      .open_map = open_map,
                      .open_spectrum = load_spectrum,
                      .open_motion = load_motion,
                      .context = loader};
}
