#include "server/worker/recorder.h"

#include "server/base/csv.h"
#include "server/formats/results/folder.h"
#include "server/formats/results/history.h"
#include "server/formats/results/reader.h"
#include "server/formats/results/zarr.h"

#include <sys/stat.h>

enum { GAUGE_DIGITS = 15 };

_Static_assert((int)UND_OUTPUT_COUNT <= (int)MOST_FIELDS, "a store must have room for every output");

static bool holds(const char *folder, const char *name, int64_t bytes, Error *error) {
    struct stat status;
    return bytes == 0 || (stat(path_join(folder, name).text, &status) == 0 && status.st_size >= bytes) ||
           FAIL(error, ERROR_SYSTEM, "%s has lost rows", name);
}

/* A chunk of several frames is replaced after the checkpoint too, so a power cut may have damaged it. */
static bool open_chunks_are_whole(Reader *reader, int64_t frame, Error *error) {
    const Catalogue *catalogue = reader_catalogue(reader);
    const Lattice first_cell = {.box.count = {1, 1, 1}, .stride = {1, 1, 1}};
    double value;
    for (int i = 0; i < catalogue->field_count; i++) {
        const ArrayShape *array = &catalogue->fields[i].array;
        if (array->chunk_frames > 1 && !reader_read(reader, array, frame, &first_cell, &value, error)) return false;
    }
    return true;
}

bool recorder_can_resume(const char *folder, const Bookmark *bookmark, Error *error) {
    Reader *reader = reader_open(folder, error);
    int64_t frame = bookmark->frames - 1;
    double time;
    bool ok = reader && reader_find_frame(reader, &frame, error) && reader_time(reader, frame, &time, error) &&
              open_chunks_are_whole(reader, frame, error) &&
              holds(folder, RESULT_GAUGES, bookmark->gauge_bytes, error) &&
              holds(folder, RESULT_HISTORY, bookmark->history_bytes, error);
    reader_close(reader);
    return ok;
}

static Catalogue catalogue_of(const Job *job, const Bookmark *bookmark) {
    const JobOutput *output = &job->output;
    Catalogue catalogue = {.title = job->name,
                           .model = job->setup.model == UND_SGN ? "sgn" : "ikw",
                           .grid = job->setup.grid,
                           .grid_mapping = job->map.attributes,
                           .place = job->map.place,
                           .dry_depth = job->plan.dry_depth,
                           .frames = bookmark->frames,
                           .planned_frames = output->frames + 1,
                           .time = array_shape("time", &(UndGrid){0}, true, sizeof(double)),
                           .field_count = (int)output->field_count};
    for (size_t i = 0; i < output->field_count; i++) {
        const UndOutputInfo *info = und_output_info(output->fields[i]);
        catalogue.fields[i] = (StoredField){
            .array = array_shape(info->name, &catalogue.grid, !job_field_is_steady(job, output->fields[i]),
                                 output->double_precision ? sizeof(double) : sizeof(float)),
            .units = info->units,
            .long_name = info->long_name,
            .standard_name = info->standard_name,
            .tolerance = output->max_error[output->fields[i]],
            .range = bookmark->frames ? bookmark->ranges[i] : EMPTY_RANGE,
            .range_is_of_water = output->fields[i] == UND_SURFACE && job->plan.has_shore};
        catalogue.fields[i].array.pack_tightly = catalogue.fields[i].tolerance > 0;
        catalogue.fields[i].array.in_blosc = job->map.crs;
    }
    catalogue.time.in_blosc = job->map.crs;
    return catalogue;
}

/* A store whose earlier frames hold films of water must go on saying so. */
static bool keep_dry_depth(Catalogue *catalogue, const char *folder, Error *error) {
    Reader *reader = reader_open(folder, error);
    if (reader) catalogue->dry_depth = reader_catalogue(reader)->dry_depth;
    reader_close(reader);
    return reader != NULL;
}

static bool open_files(Recorder *recorder, const char *folder, const Bookmark *bookmark, Error *error) {
    if (bookmark->frames && !keep_dry_depth(&recorder->catalogue, folder, error)) return false;
    if (!zarr_prepare(recorder->store.text, &recorder->catalogue, error) ||
        !table_open(&recorder->gauges, folder, RESULT_GAUGES, bookmark->gauge_bytes, error) ||
        !table_open(&recorder->history, folder, RESULT_HISTORY, bookmark->history_bytes, error))
        return false;
    if (bookmark->frames) return true;
    history_add_header(&recorder->history.rows);
    Buffer *header = &recorder->gauges.rows;
    buffer_add_text(header, "time");
    for (size_t i = 0; i < recorder->job->output.column_count; i++) {
        buffer_add_text(header, ",");
        csv_add_text(header, recorder->job->output.columns[i].name);
    }
    buffer_add_text(header, "\n");
    return true;
}

bool recorder_open(Recorder *recorder, const char *folder, const Job *job, const UndSolver *solver, const Team *team,
                   const Bookmark *bookmark, Error *error) {
    *recorder = (Recorder){job,
                           team,
                           solver,
                           path_join(folder, RESULT_FIELDS),
                           catalogue_of(job, bookmark),
                           .published_frames = bookmark->frames};
    if (!team_agree(team, !is_leader(team) || open_files(recorder, folder, bookmark, error), error)) return false;
    recorder->frames = frames_open(recorder->store.text, &recorder->catalogue, job->output.fields, solver, team, error);
    return recorder->frames != NULL;
}

void recorder_close(Recorder *recorder) {
    frames_close(recorder->frames);
    table_close(&recorder->gauges);
    table_close(&recorder->history);
    json_decref(recorder->metadata);
}

void recorder_add_gauges(void *context, double time, const double *values) {
    Recorder *recorder = context;
    if (!recorder->gauges.is_open || recorder->job->setup.gauge_count == 0) return;
    Buffer *rows = &recorder->gauges.rows;
    csv_add_digits(rows, time, GAUGE_DIGITS);
    for (size_t i = 0; i < recorder->job->output.column_count; i++) {
        buffer_add(rows, ",", 1);
        csv_add_digits(rows, values[recorder->job->output.columns[i].value], GAUGE_DIGITS);
    }
    buffer_add(rows, "\n", 1);
}

bool recorder_add_frame(Recorder *recorder, Error *error) {
    if (!frames_append(recorder->frames, error)) return false;
    UndProgress progress = und_progress(recorder->solver);
    recorder->totals = und_totals(recorder->solver);
    if (recorder->history.is_open) history_add_row(&recorder->history.rows, &progress, &recorder->totals);
    return true;
}

static bool publish_frames(Recorder *recorder, Error *error) {
    if (recorder->published_frames == recorder->catalogue.frames) return true;
    if (!frames_flush(recorder->frames, error) ||
        !zarr_publish(recorder->store.text, &recorder->catalogue, &recorder->metadata, error))
        return false;
    recorder->published_frames = recorder->catalogue.frames;
    return true;
}

bool recorder_publish(Recorder *recorder, Error *error) {
    bool ok = !is_leader(recorder->team) || (table_flush(&recorder->gauges, error) &&
                                             table_flush(&recorder->history, error) && publish_frames(recorder, error));
    return team_agree(recorder->team, ok, error);
}

void recorder_salvage(Recorder *recorder) {
    if (!recorder->frames || !is_leader(recorder->team)) return;
    zarr_drop_unfinished(recorder->store.text, &recorder->catalogue, NULL);
    publish_frames(recorder, NULL);
    table_flush(&recorder->history, NULL);
    table_flush(&recorder->gauges, NULL);
}

Bookmark recorder_bookmark(const Recorder *recorder) {
    const Catalogue *catalogue = &recorder->catalogue;
    Bookmark bookmark = {
        .frames = catalogue->frames, .gauge_bytes = recorder->gauges.bytes, .history_bytes = recorder->history.bytes};
    for (int i = 0; i < MOST_FIELDS; i++)
        bookmark.ranges[i] = i < catalogue->field_count ? catalogue->fields[i].range : EMPTY_RANGE;
    return bookmark;
}
