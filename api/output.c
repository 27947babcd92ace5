/* What is stored: frames and their times, fields and gauges. */
#include "api/decoder.h"

#include <stdlib.h>

/* Frame times that differ by less than this share of the interval are the same time. */
static const double SAME_TIME = 1e-9;

static void decode_frames(Decoder *decoder, json_t *output) {
    Job *job = decoder->job;
    if (!json_object_get(output, "interval")) {
        job->output.frames = json_integer_value(json_object_get(output, "frames"));
        return;
    }
    if (json_object_get(json_object_get(decoder->document, "output"), "frames"))
        fault_add(decoder->errors, "/output/interval", "Give either \"frames\" or \"interval\", not both.");
    json_object_del(output, "frames");
    job->output.interval = number_at(output, "interval");
    double frames = ceil(job->setup.end_time / job->output.interval - SAME_TIME);
    if (frames > JOB_MAX_FRAMES)
        fault_add(decoder->errors, "/output/interval", "This gives %.6g frames, and the limit is %d.", frames,
                  JOB_MAX_FRAMES);
    else
        job->output.frames = frames >= 1 ? (int64_t)frames : 1;
}

static double frame_interval(const Job *job) {
    return job->output.interval > 0 ? job->output.interval : job->setup.end_time / (double)job->output.frames;
}

/* Rounding to 15 digits makes 3 * 0.1 the 0.3 that a user will look up. */
double job_frame_time(const Job *job, int64_t index) {
    if (index >= job->output.frames) return job->setup.end_time;
    return strtod(phrase("%.15g", frame_interval(job) * (double)index).text, NULL);
}

double job_next_frame_time(const Job *job, double time) {
    double index = floor(time / frame_interval(job) + SAME_TIME) + 1;
    return job_frame_time(job, index < (double)job->output.frames ? (int64_t)index : job->output.frames);
}

static bool bed_moves(const UndSetup *setup) { return setup->bed_motion.rise.sample || setup->bed_motion.fault_count; }

bool job_field_is_steady(const Job *job, UndOutput field) {
    return und_output_info(field)->steady && !bed_moves(&job->setup);
}

static json_t *default_fields(const UndSetup *setup) {
    bool water = setup->model == UND_SGN;
    json_t *names =
        water ? json_pack("[ss]", "h", "surface") : json_pack("[sss]", "pressure", "radius", "void_fraction");
    for (int axis = 0; axis < setup->grid.dims && axis < (water ? 2 : 3); axis++)
        json_array_append_new(names, json_string(und_output_info(UND_U + axis)->name));
    if (water && (setup->water.bed.sample || setup->water.bed.constant != 0 || bed_moves(setup)))
        json_array_append_new(names, json_string("bed"));
    return names;
}

static void decode_fields(Decoder *decoder, json_t *output) {
    Job *job = decoder->job;
    if (!json_object_get(output, "fields")) json_object_set_new(output, "fields", default_fields(&job->setup));
    size_t index;
    json_t *name;
    json_array_foreach(json_object_get(output, "fields"), index, name) {
        for (UndOutput field = 0; field < UND_OUTPUT_COUNT; field++) {
            const UndOutputInfo *info = und_output_info(field);
            if (!is_word(name, info->name)) continue;
            if (info->min_dims > job->setup.grid.dims)
                fault_add(decoder->errors, pointer_to_index("/output/fields", index).text,
                          "\"%s\" needs a grid with %d axes.", info->name, info->min_dims);
            job->output.fields[job->output.field_count++] = field;
            job->setup.track_maxima |= info->needs_maxima;
            job->setup.track_means |= info->needs_means;
        }
    }
}

static void decode_error_bounds(Decoder *decoder, const json_t *output) {
    JobOutput *stored = &decoder->job->output;
    json_t *bounds = json_object_get(output, "max_error"), *unused = json_copy(bounds), *bound;
    for (size_t i = 0; i < stored->field_count; i++) {
        const char *name = und_output_info(stored->fields[i])->name;
        stored->max_error[stored->fields[i]] =
            json_is_object(bounds) ? setting_at(bounds, name) : json_number_value(bounds);
        json_object_del(unused, name);
    }
    const char *name;
    json_object_foreach(unused, name, bound) {
        fault_add(decoder->job->warnings, pointer_to_key("/output/max_error", name).text,
                  "This field is not stored, so its bound has no effect.");
    }
    json_decref(unused);
}

static const char *decode_gauge_name(Decoder *decoder, json_t *gauge, size_t index, const char *pointer) {
    if (!json_object_get(gauge, "name")) json_object_set_new(gauge, "name", json_sprintf("gauge%zu", index + 1));
    const char *name = json_string_value(json_object_get(gauge, "name"));
    if (!name) return "";
    Phrase place = pointer_to_key(pointer, "name");
    if (strcmp(name, "time") == 0)
        fault_add(decoder->errors, place.text, "\"time\" heads the first column of gauges.csv.");
    for (size_t earlier = 0; earlier < index; earlier++) {
        if (strcmp(decoder->job->output.gauge_names[earlier], name) != 0) continue;
        fault_add(decoder->errors, place.text, "An earlier gauge is also called \"%s\".", name);
        break;
    }
    return name;
}

static UndPoint decode_gauge_point(Decoder *decoder, const json_t *gauge, const char *pointer) {
    const UndGrid *grid = &decoder->job->setup.grid;
    for (int axis = 0; decoder->has_grid && axis < grid->dims; axis++) {
        double position = number_at(gauge, axis_name(axis));
        const UndAxis *along = &grid->axis[axis];
        if (position < along->min || position > along->max)
            fault_add(decoder->errors, pointer_to_key(pointer, axis_name(axis)).text,
                      "%.9g is outside the grid, which runs from %.9g to %.9g.", position, along->min, along->max);
    }
    return (UndPoint){setting_at(gauge, "x"), setting_at(gauge, "y"), setting_at(gauge, "z")};
}

static void add_column(Job *job, const char *name, size_t value) {
    job->output.columns[job->output.column_count++] = (GaugeColumn){name, value};
}

static void add_channel(Decoder *decoder, UndGaugeChannel *channels, UndGaugeChannel channel, const char *field,
                        const char *pointer) {
    Job *job = decoder->job;
    size_t size = strlen(job->output.gauge_names[channel.gauge]) + strlen(field) + 2;
    char *name = storage_allocate(job, size, 1);
    snprintf(name, size, "%s.%s", job->output.gauge_names[channel.gauge], field);
    if (channel.quantity == UND_GAUGE_V && job->setup.grid.dims < 2)
        fault_add(decoder->errors, pointer, "\"v\" needs a grid with 2 axes.");
    for (size_t other = 0; other < job->setup.gauge_count; other++)
        if (strcmp(job->output.gauge_names[other], name) == 0)
            fault_add(decoder->errors, pointer, "Its column would be \"%s\", which is another gauge's name.", name);
    add_column(job, name, job->setup.gauge_count + job->setup.channel_count);
    channels[job->setup.channel_count++] = channel;
}

/* "fields" has no default in the schema, so that a result from before it existed resumes unchanged. */
static void decode_gauge_fields(Decoder *decoder, const json_t *gauges) {
    static const char *const NAMES[] = {[UND_GAUGE_DEPTH] = "h", [UND_GAUGE_U] = "u", [UND_GAUGE_V] = "v"};
    enum { QUANTITIES = sizeof NAMES / sizeof *NAMES };
    Job *job = decoder->job;
    size_t count = job->setup.gauge_count;
    UndGaugeChannel *channels = storage_allocate(job, count * (1 + QUANTITIES), sizeof *channels);
    job->setup.channels = channels;
    job->output.columns = storage_allocate(job, count * (1 + QUANTITIES), sizeof(GaugeColumn));
    for (size_t gauge = 0; gauge < count; gauge++) {
        const json_t *fields = json_object_get(json_array_get(gauges, gauge), "fields");
        if (!fields) add_column(job, job->output.gauge_names[gauge], gauge);
        for (size_t i = 0; i < json_array_size(fields) && i <= QUANTITIES; i++) {
            const json_t *field = json_array_get(fields, i);
            if (is_word(field, "surface")) add_column(job, job->output.gauge_names[gauge], gauge);
            for (UndGaugeQuantity quantity = 0; quantity <= UND_GAUGE_V; quantity++)
                if (is_word(field, NAMES[quantity]))
                    add_channel(decoder, channels, (UndGaugeChannel){gauge, quantity}, NAMES[quantity],
                                phrase("/output/gauges/%zu/fields/%zu", gauge, i).text);
        }
    }
}

static void decode_gauges(Decoder *decoder, const json_t *output) {
    Job *job = decoder->job;
    json_t *gauges = json_object_get(output, "gauges");
    size_t count = json_array_size(gauges);
    UndPoint *points = storage_allocate(job, count, sizeof *points);
    job->output.gauge_names = storage_allocate(job, count, sizeof(const char *));
    for (size_t i = 0; i < count; i++) {
        Phrase pointer = pointer_to_index("/output/gauges", i);
        job->output.gauge_names[i] = decode_gauge_name(decoder, json_array_get(gauges, i), i, pointer.text);
        points[i] = decode_gauge_point(decoder, json_array_get(gauges, i), pointer.text);
    }
    job->setup.gauges = points;
    job->setup.gauge_count = count;
    job->setup.gauge_interval = setting_at(output, "gauge_interval");
    decode_gauge_fields(decoder, gauges);
}

void decode_output(Decoder *decoder) {
    Job *job = decoder->job;
    json_t *output = section_of(job, "output");
    decode_frames(decoder, output);
    decode_fields(decoder, output);
    decode_error_bounds(decoder, output);
    decode_gauges(decoder, output);
    job->output.double_precision = word_at(output, "precision", "double");
    job->setup.arrival_threshold = setting_at(output, "arrival_threshold");
    resolve_auto(output, "average_from", job->setup.end_time / 2);
    job->setup.average_from = setting_at(output, "average_from");
}
