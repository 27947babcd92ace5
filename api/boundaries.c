/* Boundaries, with their waves and the shapes of driven pressure. */
#include "api/decoder.h"

typedef struct {
    double base, amplitude, start, duration;
} Drive;

typedef struct {
    json_t *value;
    int axis, side;
    Phrase pointer;
} End;

/* sin^2 from 0 to its peak in `duration`, then held. */
static double step_at(void *context, double time) {
    const Drive *drive = context;
    double elapsed = time - drive->start;
    if (elapsed < 0) return drive->base;
    double rise = elapsed >= drive->duration ? 1 : sin(M_PI_2 * elapsed / drive->duration);
    return drive->base + drive->amplitude * rise * rise;
}

/* sin^2 from 0 to its peak and back in `duration`. */
static double pulse_at(void *context, double time) {
    const Drive *drive = context;
    double phase = (time - drive->start) / drive->duration;
    double rise = phase > 0 && phase < 1 ? sin(M_PI * phase) : 0;
    return drive->base + drive->amplitude * rise * rise;
}

static UndSignal signal_at(Decoder *decoder, const End *end, const char *key, Range range) {
    return decode_signal(decoder, json_object_get(end->value, key), pointer_to_key(end->pointer.text, key).text, range);
}

static UndSignal decode_pressure(Decoder *decoder, const End *end) {
    if (word_at(end->value, "kind", "series")) return signal_at(decoder, end, "pressure", POSITIVE);
    const UndSetup *setup = &decoder->job->setup;
    bool pulse = word_at(end->value, "kind", "pulse");
    Drive *drive = storage_allocate(decoder->job, 1, sizeof *drive);
    *drive = (Drive){
        .base = decoder->has_grid ? field_on_boundary(&setup->initial.level, &setup->grid, end->axis, end->side) : NAN,
        .amplitude = number_at(end->value, "amplitude"),
        .start = number_at(end->value, "start"),
        .duration = number_at(end->value, pulse ? "duration" : "rise_time")};
    if (drive->base + drive->amplitude <= 0)
        fault_add(decoder->errors, pointer_to_key(end->pointer.text, "amplitude").text,
                  "This takes the pressure from %g Pa to %g Pa, and it must stay above 0.", drive->base,
                  drive->base + drive->amplitude);
    return (UndSignal){.at = pulse ? pulse_at : step_at, .context = drive};
}

static UndWavesKind kind_of_waves(const json_t *value) {
    static const char *const KINDS[] = {[UND_WAVES_REGULAR] = "regular",
                                        [UND_WAVES_JONSWAP] = "jonswap",
                                        [UND_WAVES_SERIES] = "series",
                                        [UND_WAVES_TMA] = "tma",
                                        [UND_WAVES_SPECTRUM] = "spectrum"};
    UndWavesKind kind = UND_WAVES_SPECTRUM;
    while (kind != UND_WAVES_REGULAR && !word_at(value, "kind", KINDS[kind])) kind--;
    return kind;
}

static UndWaves decode_waves(Decoder *decoder, const End *end) {
    json_t *value = end->value;
    UndWaves waves = {.kind = kind_of_waves(value),
                      .height = setting_at(value, "height"),
                      .period = setting_at(value, "period"),
                      .peakedness = setting_at(value, "peakedness"),
                      .seed = json_integer_value(json_object_get(value, "seed")),
                      .has_direction = json_is_number(json_object_get(value, "direction")),
                      .direction = setting_at(value, "direction"),
                      .spread = setting_at(value, "spread"),
                      .sinusoidal = json_is_false(json_object_get(value, "bound_harmonics"))};
    JobInput input = {0};
    if (waves.kind == UND_WAVES_SERIES) waves.elevation = signal_at(decoder, end, "elevation", ANY_VALUE);
    if (waves.kind == UND_WAVES_SPECTRUM && decode_file(decoder, value, end->pointer.text, SPECTRUM_FILE, &input)) {
        waves.spectrum = input.spectrum;
        waves.period = und_peak_period(&waves.spectrum);
    }
    resolve_auto(value, "ramp", 2 * waves.period);
    waves.ramp = setting_at(value, "ramp");
    return waves;
}

static UndBoundary decode_end(Decoder *decoder, const End *end) {
    json_t *value = end->value;
    if (is_word(value, "periodic")) return (UndBoundary){.kind = UND_PERIODIC};
    if (is_word(value, "open")) return (UndBoundary){.kind = UND_OPEN};
    if (word_at(value, "type", "waves")) return (UndBoundary){.kind = UND_WAVES, .waves = decode_waves(decoder, end)};
    if (word_at(value, "type", "pressure"))
        return (UndBoundary){.kind = UND_PRESSURE, .pressure = decode_pressure(decoder, end)};
    if (word_at(value, "type", "level"))
        return (UndBoundary){.kind = UND_LEVEL,
                             .elevation = decode_level(decoder, json_object_get(value, "elevation"),
                                                       pointer_to_key(end->pointer.text, "elevation").text)};
    if (word_at(value, "type", "inflow"))
        return (UndBoundary){.kind = UND_INFLOW, .discharge = signal_at(decoder, end, "discharge", ANY_VALUE)};
    if (!word_at(value, "type", "sponge")) return (UndBoundary){.kind = UND_WALL};
    const UndAxis *axis = &decoder->job->setup.grid.axis[end->axis];
    resolve_auto(value, "width", (axis->max - axis->min) / 5);
    return (UndBoundary){.kind = UND_SPONGE, .width = setting_at(value, "width")};
}

Phrase boundary_pointer(const Job *job, int axis, int side) {
    Phrase pointer = pointer_to_key("/boundaries", axis_name(axis));
    bool pair = json_is_array(json_object_get(section_of(job, "boundaries"), axis_name(axis)));
    return pair ? pointer_to_index(pointer.text, side) : pointer;
}

static void check_pair(Decoder *decoder, int axis, bool on_radial_centre) {
    const Job *job = decoder->job;
    const UndGrid *grid = &job->setup.grid;
    const UndBoundary *ends = job->setup.boundary[axis];
    Phrase pointer = pointer_to_key("/boundaries", axis_name(axis));
    int periodic = (ends[0].kind == UND_PERIODIC) + (ends[1].kind == UND_PERIODIC);
    double length = grid->axis[axis].max - grid->axis[axis].min;
    if (periodic && grid->geometry != UND_CARTESIAN)
        fault_add(decoder->errors, pointer.text, "A radial grid cannot be periodic.");
    else if (periodic == 1)
        fault_add(decoder->errors, pointer.text, "\"periodic\" joins the two ends, so it must be on both.");
    else if (on_radial_centre && ends[0].kind != UND_WALL)
        fault_add(decoder->errors, boundary_pointer(job, axis, 0).text,
                  "This end is the centre of the radial grid, so it must be \"wall\".");
    if (decoder->has_grid && ends[0].width + ends[1].width >= length)
        fault_add(decoder->errors, pointer.text, "Sponges of %g m in all leave nothing of an axis of %g m.",
                  ends[0].width + ends[1].width, length);
}

static void decode_axis_ends(Decoder *decoder, int axis) {
    Job *job = decoder->job;
    const UndGrid *grid = &job->setup.grid;
    json_t *value = json_object_get(section_of(job, "boundaries"), axis_name(axis));
    UndBoundary *ends = job->setup.boundary[axis];
    bool on_radial_centre = axis == 0 && grid->geometry != UND_CARTESIAN && grid->axis[0].min == 0, sound = true;
    for (int side = 1; side >= 0; side--) {
        End end = {json_is_array(value) ? json_array_get(value, side) : value, axis, side,
                   boundary_pointer(job, axis, side)};
        sound = sound && !json_is_null(end.value);
        /* One value serves both ends, except that a step or pulse starts from each end's own pressure. */
        if (json_is_array(value) || side == 1)
            ends[side] = decode_end(decoder, &end);
        else if (!on_radial_centre)
            ends[0] = json_object_get(value, "amplitude") && json_array_size(decoder->errors) == 0
                          ? decode_end(decoder, &end)
                          : ends[1];
    }
    if (sound) check_pair(decoder, axis, on_radial_centre);
}

void decode_boundaries(Decoder *decoder) {
    for (int axis = 0; axis < decoder->job->setup.grid.dims; axis++) decode_axis_ends(decoder, axis);
}
