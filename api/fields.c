/* Fields and signals: a number, a formula or a file, checked on a sample of points. */
#include "api/decoder.h"

enum { MOST_SAMPLES = 1024 };

/* ---- Ranges ---- */

static bool within(double value, Range range) {
    if (!isfinite(value)) return false;
    return range == ANY_VALUE || (range == NOT_NEGATIVE ? value >= 0 : value > 0 && (range == POSITIVE || value < 1));
}

static void refuse_value(Decoder *decoder, const char *pointer, double value, Range range, const char *where) {
    static const char *const RULES[] = {"finite", "at least 0", "above 0", "between 0 and 1"};
    if (isfinite(value))
        fault_add(decoder->errors, pointer, "Must be %s, but is %.9g%s.", RULES[range], value, where);
    else
        fault_add(decoder->errors, pointer,
                  "Has no finite value%s. Look for a division by 0, an overflow, or the root "
                  "or logarithm of a negative number.",
                  where);
}

static double checked_constant(Decoder *decoder, const char *pointer, double value, Range range) {
    if (within(value, range)) return value;
    refuse_value(decoder, pointer, value, range, "");
    return NAN;
}

/* Cell centres spread evenly over an axis, the first and the last among them. */
static size_t spread_centres(const UndGrid *grid, int axis, double *centres) {
    static const int64_t MOST_BY_DIMS[] = {MOST_SAMPLES, 33, 11};
    centres[0] = 0;
    if (axis >= grid->dims) return 1;
    const UndAxis *along = &grid->axis[axis];
    int64_t most = MOST_BY_DIMS[grid->dims - 1], count = along->cells < most ? along->cells : most;
    for (int64_t i = 0; i < count; i++) {
        int64_t cell = i * (along->cells - 1) / (count - 1);
        centres[i] = along->min + ((double)cell + 0.5) * cell_width(along);
    }
    return count;
}

static Phrase at_point(int dims, const double point[3]) {
    Phrase place = phrase(" at");
    for (int axis = 0; axis < dims && axis < 3; axis++)
        place = phrase("%s%s %s = %.9g", place.text, axis ? "," : "", axis_name(axis), point[axis]);
    return place;
}

/* The solver checks every cell, but stops at the first bad field. */
static bool field_is_within(Decoder *decoder, const UndField *field, const char *pointer, Range range) {
    const UndGrid *grid = &decoder->job->setup.grid;
    double x[MOST_SAMPLES] = {0}, y[MOST_SAMPLES] = {0}, z[MOST_SAMPLES] = {0}, values[MOST_SAMPLES];
    size_t nx = spread_centres(grid, 0, x), ny = spread_centres(grid, 1, y), nz = spread_centres(grid, 2, z);
    for (size_t k = 0; k < nz; k++)
        for (size_t j = 0; j < ny; j++) {
            field->sample(field->context, x, y[j], z[k], nx, values);
            for (size_t i = 0; i < nx; i++) {
                if (within(values[i], range)) continue;
                refuse_value(decoder, pointer, values[i], range,
                             at_point(grid->dims, (double[]){x[i], y[j], z[k]}).text);
                return false;
            }
        }
    return true;
}

static bool signal_is_within(Decoder *decoder, const UndSignal *signal, const char *pointer, Range range) {
    double end = decoder->job->setup.end_time;
    for (int i = 0; i <= MOST_SAMPLES && !isnan(end); i++) {
        double time = end / MOST_SAMPLES * i, value = signal->at(signal->context, time);
        if (within(value, range)) continue;
        refuse_value(decoder, pointer, value, range, phrase(" at t = %.9g", time).text);
        return false;
    }
    return true;
}

/* ---- Sources ---- */

Formula *decode_formula(Decoder *decoder, const json_t *text, FormulaKind kind, const char *pointer) {
    Phrase fault;
    Formula *formula = formula_compile(json_string_value(text), kind, &fault);
    if (!formula) {
        fault_add(decoder->errors, pointer, "%s", fault.text);
        return NULL;
    }
    storage_keep(decoder->job, formula, formula_free);
    for (int axis = decoder->job->setup.grid.dims; decoder->has_grid && axis < 3; axis++)
        if (formula_uses(formula, *axis_name(axis)))
            fault_add(decoder->job->warnings, pointer, "The grid has no %s axis, so %s is 0 in this formula.",
                      axis_name(axis), axis_name(axis));
    return formula;
}

static bool holds_fault(json_t *value) {
    const char *key;
    json_t *member;
    json_object_foreach(value, key, member) {
        if (holds_fault(member)) return true;
    }
    for (size_t i = 0; i < json_array_size(value); i++)
        if (holds_fault(json_array_get(value, i))) return true;
    return json_is_null(value);
}

static void note_file(Job *job, const json_t *name) {
    for (size_t i = 0; i < json_array_size(job->files); i++)
        if (json_equal(json_array_get(job->files, i), name)) return;
    json_array_append_new(job->files, json_deep_copy(name));
}

void count_input_memory(Decoder *decoder, const JobInput *input) {
    double more = fmax(input->working_bytes - decoder->working_bytes, 0);
    decoder->working_bytes += more;
    decoder->job->cost.input_bytes += input->kept_bytes + more;
}

static bool call_reader(const Decoder *decoder, json_t *source, const char *pointer, FileKind kind, JobInput *input) {
    const JobFiles *files = &decoder->context->files;
    const UndGrid *grid = &decoder->job->setup.grid;
    if (kind == FIELD_FILE && files->open_field) return files->open_field(files->context, source, pointer, grid, input);
    if (kind == SERIES_FILE && files->open_series) return files->open_series(files->context, source, pointer, input);
    if (kind == SPECTRUM_FILE && files->open_spectrum) return files->open_spectrum(files->context, source, input);
    if (kind == MOTION_FILE && files->open_motion) return files->open_motion(files->context, source, grid, input);
    snprintf(input->message, sizeof input->message, "Input files cannot be used here.");
    return false;
}

bool decode_file(Decoder *decoder, json_t *source, const char *pointer, FileKind kind, JobInput *input) {
    Job *job = decoder->job;
    bool needs_grid = kind == FIELD_FILE || kind == MOTION_FILE;
    if (holds_fault(source) || (needs_grid && !decoder->has_grid)) return false;
    if (json_is_object(source)) note_file(job, json_object_get(source, "file"));
    for (size_t i = 0; i < json_array_size(source); i++)
        note_file(job, json_object_get(json_array_get(source, i), "file"));
    input->notes = json_array();
    bool opened = call_reader(decoder, source, pointer, kind, input);
    if (input->close) storage_keep(job, input->handle, input->close);
    count_input_memory(decoder, input);
    if (!opened)
        fault_add(decoder->errors, input->item ? pointer_to_index(pointer, input->item - 1).text : pointer, "%s",
                  input->message);
    for (size_t i = 0; opened && i < json_array_size(input->notes); i++)
        fault_add(job->warnings, pointer, "%s", json_string_value(json_array_get(input->notes, i)));
    json_decref(input->notes);
    return opened;
}

UndField decode_field(Decoder *decoder, const char *section, const char *key, Range range) {
    const UndField faulty = {.constant = NAN};
    json_t *value = json_object_get(section_of(decoder->job, section), key);
    Phrase pointer = phrase("/%s/%s", section, key);
    JobInput input = {0};
    if (json_is_number(value)) {
        input.field.constant = json_number_value(value);
    } else if (json_is_string(value)) {
        Formula *formula = decode_formula(decoder, value, FORMULA_IN_SPACE, pointer.text);
        if (!formula) return faulty;
        input.field = formula_is_constant(formula) ? (UndField){.constant = formula_at(formula, 0)}
                                                   : (UndField){.sample = formula_sample, .context = formula};
    } else if (!value || !decode_file(decoder, value, pointer.text, FIELD_FILE, &input)) {
        return faulty;
    }
    if (!input.field.sample)
        return (UndField){.constant = checked_constant(decoder, pointer.text, input.field.constant, range)};
    return decoder->has_grid && field_is_within(decoder, &input.field, pointer.text, range) ? input.field : faulty;
}

static UndSignal signal_from(Decoder *decoder, json_t *value, const char *pointer, Range range, JobInput input) {
    const UndSignal faulty = {.constant = NAN};
    if (json_is_number(value)) {
        input.signal.constant = json_number_value(value);
    } else if (json_is_string(value)) {
        Formula *formula = decode_formula(decoder, value, FORMULA_IN_TIME, pointer);
        if (!formula) return faulty;
        input.signal = (UndSignal){.at = formula_at, .context = formula};
    } else if (!json_is_object(value) || !decode_file(decoder, value, pointer, SERIES_FILE, &input)) {
        return faulty;
    } else if (input.last_time <= 0 || input.first_time >= decoder->job->setup.end_time) {
        fault_add(decoder->errors, pointer,
                  "The file's times, %g to %g s, all lie outside the run. See the options "
                  "time_offset and time_units.",
                  input.first_time, input.last_time);
        return faulty;
    }
    if (!input.signal.at)
        return (UndSignal){.constant = checked_constant(decoder, pointer, input.signal.constant, range)};
    return signal_is_within(decoder, &input.signal, pointer, range) ? input.signal : faulty;
}

UndSignal decode_signal(Decoder *decoder, json_t *value, const char *pointer, Range range) {
    return signal_from(decoder, value, pointer, range, (JobInput){0});
}

UndSignal decode_level(Decoder *decoder, json_t *value, const char *pointer) {
    return signal_from(decoder, value, pointer, ANY_VALUE, (JobInput){.is_level = true});
}

/* At 33 times, on a lattice. */
bool motion_is_finite(Decoder *decoder, const UndField *rise, const char *pointer) {
    enum { TIMES = 32 };
    const UndSetup *setup = &decoder->job->setup;
    double x[MOST_SAMPLES] = {0}, y[MOST_SAMPLES] = {0}, values[MOST_SAMPLES];
    size_t nx = spread_centres(&setup->grid, 0, x), ny = spread_centres(&setup->grid, 1, y);
    for (int n = 0; n <= TIMES && !isnan(setup->end_time); n++)
        for (size_t j = 0; j < ny; j++) {
            double time = setup->end_time / TIMES * n;
            rise->sample(rise->context, x, y[j], time, nx, values);
            for (size_t i = 0; i < nx; i++) {
                if (isfinite(values[i])) continue;
                Phrase place = at_point(setup->grid.dims, (double[]){x[i], y[j], 0});
                refuse_value(decoder, pointer, values[i], ANY_VALUE, phrase("%s, t = %.9g", place.text, time).text);
                return false;
            }
        }
    return true;
}

double field_on_boundary(const UndField *field, const UndGrid *grid, int axis, int side) {
    double point[3] = {0}, value = field->constant;
    for (int d = 0; d < grid->dims; d++) {
        const UndAxis *along = &grid->axis[d];
        int64_t cell = d == axis ? side * (along->cells - 1) : along->cells / 2;
        point[d] = along->min + ((double)cell + 0.5) * cell_width(along);
    }
    if (field->sample) field->sample(field->context, point, point[1], point[2], 1, &value);
    return value;
}
