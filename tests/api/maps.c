/* A job at a real place, over a large upload. */
#include "tests/api/lab.h"

#include <glob.h>
#include <sys/stat.h>

static size_t count_parsed(void) {
    glob_t found = {0};
    glob(text("%s/cache/*.parsed", lab.data.text), 0, NULL, &found);
    size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

LAB_TEST(maps, an_upload_is_parsed_once_linked_and_mapped) {
    START();
    Buffer bed = {0};
    buffer_add_text(&bed, "ncols 250\nnrows 250\nxllcorner -75.9\nyllcorner 36.1\ncellsize 0.0001\n");
    for (int i = 0; i < 250 * 250; i++) buffer_add_text(&bed, "-12.5\n");
    const Reply *made = EXPECT(201, POST(ada, bed.data, "/files"));
    buffer_free(&bed);
    cr_expect_str_eq(text_at(made, "description/grid/crs"), "EPSG:32618");
    cr_expect_eq(count_parsed(), 1);

    const char *file = text_at(made, "id");
    const char *job =
        json("{'model': {'type': 'sgn', 'bed': {'file': '%s'}}, 'initial': {'surface': 0}, 'time': {'end': 1},"
             " 'grid': {'lon': {'min': -75.895, 'max': -75.88}, 'lat': {'min': 36.105, 'max': 36.12},"
             " 'cell': 100}, 'output': {'frames': 1}}",
             file);
    const Reply *check = EXPECT(200, POST(ada, job, "/jobs/check"));
    cr_expect_float_eq(number_at(check, "lon_lat/12/0"), -75.8875, 1e-3);
    EXPECT(200, POST(ada, job, "/jobs/preview"));
    cr_expect_eq(count_parsed(), 2, "the file, and the bed on this grid");

    const char *id = run_to_success(&ada, job);
    struct stat upload;
    cr_assert_eq(stat(text("%s/files/%s", lab.data.text, file), &upload), 0);
    cr_expect_eq(upload.st_nlink, 2);
    const Reply *frames = EXPECT(200, GET(ada, "/jobs/%s/frames", id));
    cr_expect_str_eq(text_at(frames, "crs"), "EPSG:32618");
    cr_expect_eq(number_at(frames, "lon_lat/24/1"), number_at(check, "lon_lat/24/1"));
    const Reply *map = EXPECT(200, GET(ada, "/jobs/%s/export.tif?field=h", id));
    cr_expect_str_eq(reply_header(map, "Content-Type"), "image/tiff");
    cr_expect_str_eq(map->body.data, "II*");
}
