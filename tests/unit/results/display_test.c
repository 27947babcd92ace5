/* Each job starts from a formula that is linear in each coordinate, so any value shown can be checked. */
#include "server/formats/results/display.h"

#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/formats/inputs/inputs.h"
#include "server/worker/run.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#define WATER "'model': {'type': 'sgn'}, 'scheme': {'method': 'imex'}, 'initial': {'surface': '1 + x/1000 + y/700'},"
static const char LINE[] =
    "{" WATER
    "'grid': {'x': {'min': 0, 'max': 100, 'cells': 100}}, 'time': {'end': 1.405}, 'output': {'interval': 0.01}}";
static const char PLANE[] =
    "{" WATER "'grid': {'x': {'min': -50, 'max': 50, 'cells': 1000}, 'y': {'min': 0, 'max': 60, 'cells': 600}},"
    "'time': {'end': 0.001}, 'output': {'frames': 1, 'fields': ['surface']}}";
static const char BLOCK[] =
    "{'model': {'type': 'ikw', 'bubble_radius': 0.001, 'void_fraction': 0.01}, 'scheme': {'method': 'imex'},"
    "'initial': {'pressure': '1e5 * (1 + x/1000 + y/700 + z/300)'}, 'grid': {'x': {'min': 0, 'max': 70, 'cells': 70},"
    "'y': {'min': 0, 'max': 66, 'cells': 66}, 'z': {'min': 0, 'max': 67, 'cells': 67}},"
    "'time': {'end': 1e-6}, 'output': {'frames': 1, 'fields': ['pressure']}}";

static double formula(const double at[3]) { return 1 + at[0] / 1000 + at[1] / 700 + at[2] / 300; }

static char root[] = "/tmp/undular-display-XXXXXX";
static Path folder, job_path;

static void make_root(void) { cr_assert(mkdtemp(root)); }
static void remove_root(void) { tree_remove(root, NULL); }
TestSuite(display, .init = make_root, .fini = remove_root);

static void run(const char *job) {
    char *text = format_text("%s", job);
    for (char *quote = text; (quote = strchr(quote, '\''));) *quote = '"';
    job_path = path_join(root, "given.json");
    folder = path_join(root, "out");
    cr_assert(file_write(job_path.text, text, strlen(text), NULL));
    free(text);
    cr_assert_eq(run_job(&(RunSettings){job_path.text, folder.text, .threads = 1, .quiet = true}, team_of_one()),
                 WORKER_SUCCEEDED);
}

static void gunzip(Buffer *body) {
    Buffer plain = {0};
    uint32_t size;
    memcpy(&size, body->data + body->size - sizeof size, sizeof size);
    z_stream stream = {.next_in = (Bytef *)body->data,
                       .avail_in = body->size,
                       .next_out = (Bytef *)buffer_extend(&plain, size),
                       .avail_out = size};
    cr_assert(inflateInit2(&stream, 15 + 16) == Z_OK && inflate(&stream, Z_FINISH) == Z_STREAM_END);
    inflateEnd(&stream);
    buffer_free(body);
    *body = plain;
}

static double axis_key(const json_t *header, size_t axis, const char *key) {
    return json_number_at(json_array_get(json_object_get(header, "axes"), axis), key, 1);
}

static const char *axis_named(const json_t *header, size_t axis) {
    return json_string_at(json_array_get(json_object_get(header, "axes"), axis), "name", "");
}

/* Decodes a body as display.h describes it, holds the values of time 0 against the formula, and returns its header. */
static json_t *check_body(Buffer *body, double scale) {
    uint32_t length;
    memcpy(&length, body->data, sizeof length);
    json_t *header = json_loadb(body->data + 4, length, 0, NULL), *slice = json_object_get(header, "slice");
    cr_assert(header && length % 4 == 0);
    size_t columns = (size_t)axis_key(header, 0, "count"), count = columns * (size_t)axis_key(header, 1, "count");
    size_t width = strcmp(json_string_at(header, "type", ""), "uint16") == 0 ? 2 : 4;
    cr_assert_eq(body->size, 4 + length + count * width);
    double min = json_number_at(header, "min", NAN), step = (json_number_at(header, "max", NAN) - min) / 65534,
           at[3] = {0};
    if (slice) at[*json_string_at(slice, "axis", "") - 'x'] = json_number_at(slice, "position", NAN);
    size_t axes = strlen(axis_named(header, 1)) == 1 ? 2 : 1;
    for (size_t i = 0; i < (axes == 2 ? count : columns); i++) {
        union {
            uint8_t bytes[4];
            uint16_t code;
            float value;
        } stored = {0};
        for (size_t byte = 0; byte < width; byte++) stored.bytes[byte] = body->data[4 + length + byte * count + i];
        for (size_t axis = 0; axis < axes; axis++) {
            size_t index = axis ? i / columns : i % columns;
            at[*axis_named(header, axis) - 'x'] =
                axis_key(header, axis, "first") + (double)index * axis_key(header, axis, "step");
        }
        double value = width == 2 ? min + stored.code * step : stored.value;
        if (!(fabs(value - scale * formula(at)) <= 1e-7 * scale + (width == 2 ? step : 0)))
            cr_assert_fail("value %zu is %g", i, value);
    }
    buffer_free(body);
    return header;
}

static void expect_shown(DisplayRequest request, double scale, int columns, int rows, const char *type) {
    Buffer body = {0};
    Error error;
    cr_assert(display_frame(folder.text, &request, &body, &error), "%s", error.message);
    if (request.gzip) gunzip(&body);
    json_t *header = check_body(&body, scale);
    cr_expect(axis_key(header, 0, "count") == columns && axis_key(header, 1, "count") == rows, "%g by %g",
              axis_key(header, 0, "count"), axis_key(header, 1, "count"));
    cr_expect_str_eq(json_string_at(header, "type", ""), type);
    json_decref(header);
}

static void expect_refused(DisplayRequest request, ErrorKind kind) {
    Buffer body = {0};
    Error error;
    cr_expect(!display_frame(folder.text, &request, &body, &error) && error.kind == kind);
}

Test(display, a_plane_whole_thinned_and_windowed) {
    run(PLANE);
    expect_shown((DisplayRequest){"surface", .size = 1000, .gzip = true}, 1, 1000, 600, "uint16");
    expect_shown((DisplayRequest){"surface", .bits = 32}, 1, 500, 600, "float32");
    expect_shown((DisplayRequest){"surface", .frame = -2, .size = 7}, 1, 7, 7, "float32");
    expect_shown((DisplayRequest){"surface", .min = {-1, 29.95}, .max = {2, 1000}}, 1, 30, 301, "float32");
    expect_refused((DisplayRequest){"surface", .min = {60}, .max = {70}}, ERROR_BAD_INPUT);
    expect_refused((DisplayRequest){"surface", .all_frames = true}, ERROR_BAD_INPUT);
    expect_refused((DisplayRequest){"surface", .bits = 8}, ERROR_BAD_INPUT);
    expect_refused((DisplayRequest){"surface", .frame = 2}, ERROR_NOT_FOUND);
    expect_refused((DisplayRequest){.field = "x"}, ERROR_NOT_FOUND);
}

Test(display, slices_across_each_axis) {
    run(BLOCK);
    expect_shown((DisplayRequest){.field = "pressure"}, 1e5, 70, 66, "float32");
    expect_shown((DisplayRequest){"pressure", .slice = 'x', .slice_at = true, .position = 70}, 1e5, 66, 67, "float32");
    expect_shown((DisplayRequest){"pressure", .slice = 'y', .slice_at = true, .position = 3.2, .size = 30}, 1e5, 24, 23,
                 "float32");
    expect_refused((DisplayRequest){"pressure", .slice_at = true, .position = NAN}, ERROR_BAD_INPUT);
    expect_refused((DisplayRequest){"pressure", .slice = 'w'}, ERROR_BAD_INPUT);
}

Test(display, a_line_its_description_and_its_space_time_diagram) {
    run(LINE);
    expect_shown((DisplayRequest){.field = "h"}, 1, 100, 1, "float32");
    expect_shown((DisplayRequest){"h", .all_frames = true}, 1, 100, 141, "float32"); /* without the frame at 1.405 s */
    json_t *description = display_describe(folder.text, NULL);
    cr_expect(json_number_at(description, "frames", 0) == 142 &&
              json_number_at(description, "planned_frames", 0) == 142);
    cr_expect(json_number_value(json_array_get(json_object_get(description, "times"), 70)) == 0.7);
    const json_t *drift = json_array_get(json_object_get(description, "mass_drift"), 141);
    cr_expect(json_is_number(drift) && fabs(json_number_value(drift)) < 1e-12);
    cr_expect(fabs(json_number_at(json_array_get(json_object_get(description, "fields"), 0), "min", 0) - 1.0005) <
              1e-6);
    json_decref(description);
    Error error;
    cr_expect(!display_describe(root, &error) && error.kind == ERROR_NOT_FOUND);

    json_t *errors = json_array();
    Job *job = load_job_file(job_path.text, 1, errors);
    UndSolver *solver = und_create(&job->setup, &(UndOptions){0}, &(UndError){0});
    Buffer body = {0};
    cr_assert(display_solver(solver, &job->setup.grid, &(DisplayRequest){"surface", .size = 30}, &body, NULL));
    json_decref(check_body(&body, 1));
    und_destroy(solver);
    job_free(job);
    json_decref(errors);
}

/* Returns the number of rows. */
static int check_section(SectionRequest request, int dims, double scale, const char *header) {
    Buffer csv = {0};
    Error error;
    cr_assert(display_section(folder.text, &request, &csv, &error), "%s", error.message);
    cr_assert(strncmp(csv.data, header, strlen(header)) == 0);
    int rows = 0;
    for (char *next = csv.data + strlen(header); *next; next++, rows++) {
        double distance = strtod(next, &next), at[3] = {0}, from_start = 0;
        for (int axis = 0; axis < dims; axis++) {
            at[axis] = strtod(next + 1, &next);
            from_start = hypot(from_start, at[axis] - request.from[axis]);
        }
        cr_assert(fabs(strtod(next + 1, &next) / scale - formula(at)) < 2e-7, "row %d", rows);
        cr_assert(!request.has_line || fabs(distance - from_start) < 1e-8);
    }
    buffer_free(&csv);
    return rows;
}

Test(display, sections_of_a_plane) {
    run(PLANE);
    const char *header = "distance,x,y,surface\n";
    cr_expect_eq(check_section((SectionRequest){0}, 2, 1, header), 1000);
    cr_expect_eq(check_section((SectionRequest){.has_line = true, .from = {20, 50}, .to = {-20, 20}}, 2, 1, header),
                 501);
    cr_expect_eq(
        check_section((SectionRequest){.has_line = true, .from = {5, 5}, .to = {95, 5}, .points = 10}, 2, 1, header),
        5);
    Buffer csv = {0};
    Error error;
    cr_expect_not(display_section(folder.text, &(SectionRequest){.has_line = true, .from = {0, -9}, .to = {1, -1}},
                                  &csv, &error));
    cr_expect_not(display_section(folder.text, &(SectionRequest){.has_line = true, .to = {NAN}}, &csv, &error));
    buffer_free(&csv);
}

Test(display, a_section_through_a_block) {
    run(BLOCK);
    SectionRequest diagonal = {.has_line = true, .from = {1, 2, 3}, .to = {69, 60, 66}, .points = 200};
    cr_expect_eq(check_section(diagonal, 3, 1e5, "distance,x,y,z,pressure\n"), 200);
}

static double dry_depth_shown(void) {
    json_t *description = display_describe(folder.text, NULL);
    double depth = json_number_at(description, "dry_depth", NAN);
    json_decref(description);
    return depth;
}

Test(display, only_a_store_of_version_0_1_has_films_to_hide) {
    run(LINE);
    cr_expect_eq(dry_depth_shown(), 0);
    folder = path_join("tests/results/samples", "version-1");
    cr_expect_float_eq(dry_depth_shown(), 2e-4 * 1.001, 1e-8);
}
