#include "tests/unit/inputs/fixture.h"

#include "server/base/memory.h"

#include <stdlib.h>
#include <unistd.h>

static Opened last;
static Buffer last_notes;

static void forget_last(void) {
    if (last.input.close) last.input.close(last.input.handle);
    json_decref(last.input.notes);
    json_decref(last.source);
    buffer_free(&last_notes);
    last = (Opened){0};
}

static void clean_up(void) {
    forget_last();
    unlink(scratch_path());
}

const char *scratch_path(void) {
    static Path path;
    if (!*path.text) {
        path = path_join(getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp", "undular-input-XXXXXX");
        int descriptor = mkstemp(path.text);
        cr_assert(descriptor >= 0);
        close(descriptor);
        atexit(clean_up);
    }
    return path.text;
}

void write_bytes(const void *bytes, size_t size) { cr_assert(file_write(scratch_path(), bytes, size, NULL)); }
void write_text(const char *text) { write_bytes(text, strlen(text)); }

UndGrid line_grid(double min, double max, int64_t cells) { return (UndGrid){.dims = 1, .axis = {{min, max, cells}}}; }

UndGrid plane_grid(double x_min, double x_max, int64_t columns, double y_min, double y_max, int64_t rows) {
    return (UndGrid){.dims = 2, .axis = {{x_min, x_max, columns}, {y_min, y_max, rows}}};
}

double centre(const UndGrid *grid, int axis, int64_t cell) {
    const UndAxis *along = &grid->axis[axis];
    return axis < grid->dims ? along->min + ((double)cell + 0.5) * (along->max - along->min) / (double)along->cells : 0;
}

static bool find_scratch(void *context, const char *name, Path *path, Error *error) {
    (void)context, (void)name, (void)error;
    *path = path_format("%s", scratch_path());
    return true;
}

static JobFiles prepare(const char *options, InputLoader *loader) {
    forget_last();
    char *text = format_text("{'file': 'upload'%s%s}", *options ? ", " : "", options);
    for (char *quote; (quote = strchr(text, '\''));) *quote = '"';
    last.source = json_loads(text, 0, NULL);
    cr_assert(last.source, "%s", text);
    free(text);
    last.input.notes = json_array();
    loader->finder.find = find_scratch;
    return input_files(loader);
}

static const Opened *conclude(bool ok) {
    last.ok = ok;
    for (size_t i = 0; i < json_array_size(last.input.notes); i++)
        buffer_add_text(&last_notes, json_string_value(json_array_get(last.input.notes, i)));
    last.notes = last_notes.size ? last_notes.data : "";
    return &last;
}

const Opened *open_level(const char *options) {
    InputLoader loader = {0};
    JobFiles files = prepare(options, &loader);
    last.input.is_level = true;
    return conclude(files.open_series(files.context, last.source, "/boundaries/x/0/elevation", &last.input));
}

const Opened *open_spectrum(const char *options) {
    InputLoader loader = {0};
    JobFiles files = prepare(options, &loader);
    return conclude(files.open_spectrum(files.context, last.source, &last.input));
}

const Opened *open_motion(const char *options, UndGrid grid) {
    InputLoader loader = {0};
    JobFiles files = prepare(options, &loader);
    return conclude(files.open_motion(files.context, last.source, &grid, &last.input));
}

const Opened *open_field_at(const char *pointer, const char *options, UndGrid grid, InputLoader *loader) {
    JobFiles files = prepare(options, loader);
    return conclude(files.open_field(files.context, last.source, pointer, &grid, &last.input));
}

const Opened *open_bed(const char *options, UndGrid grid) {
    return open_field_at("/model/bed", options, grid, &(InputLoader){0});
}

const Opened *open_series_at(const char *pointer, const char *options) {
    InputLoader loader = {0};
    JobFiles files = prepare(options, &loader);
    return conclude(files.open_series(files.context, last.source, pointer, &last.input));
}

const Opened *open_waves(const char *options) { return open_series_at("/boundaries/x/0/elevation", options); }

double field_at(const Opened *opened, double x, double y) {
    cr_assert(opened->ok, "%s", opened->input.message);
    double value;
    opened->input.field.sample(opened->input.field.context, &x, y, 0, 1, &value);
    return value;
}

double series_at(const Opened *opened, double time) {
    cr_assert(opened->ok, "%s", opened->input.message);
    return opened->input.signal.at(opened->input.signal.context, time);
}

double lopsided(double x, double y) { return -40 + 0.5 * x - 0.125 * y + x * y / 64; }

char *lopsided_rows(UndGrid grid, bool north_first, const char *separator) {
    Buffer text = {0};
    int64_t columns = grid.axis[0].cells, rows = grid.axis[1].cells;
    for (int64_t j = 0; j < rows; j++)
        for (int64_t i = 0; i < columns; i++)
            buffer_printf(&text, "%.17g%s",
                          lopsided(centre(&grid, 0, i), centre(&grid, 1, north_first ? rows - 1 - j : j)),
                          i + 1 < columns ? separator : "\n");
    return text.data;
}

void expect_lopsided(const Opened *opened, UndGrid grid) {
    for (int64_t j = 0; j < (grid.dims > 1 ? grid.axis[1].cells : 1); j++) {
        for (int64_t i = 0; i < grid.axis[0].cells; i++) {
            double x = centre(&grid, 0, i), y = centre(&grid, 1, j), value = field_at(opened, x, y);
            cr_assert(fabs(value - lopsided(x, y)) < 1e-10, "%.15g at %g, %g is not %.15g", value, x, y,
                      lopsided(x, y));
        }
    }
}

void expect_refusal(const Opened *opened, const char *words) {
    cr_expect(!opened->ok, "accepted, but should fail with \"%s\"", words);
    expect_words(opened->input.message, words);
}
