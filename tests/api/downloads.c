/* Results over HTTP. */
#include "tests/api/lab.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double first_surface(double x, double y) { return 1 + 0.1 * exp(-(x * x + y * y) / 4); }

/* Value `index` of a float32 picture of `count` values. */
static float picture_value(const Reply *reply, size_t count, size_t index) {
    uint32_t header;
    memcpy(&header, reply->body.data, sizeof header);
    cr_assert_eq(reply->body.size, 4 + header + 4 * count);
    char bytes[4];
    for (size_t plane = 0; plane < 4; plane++) bytes[plane] = reply->body.data[4 + header + plane * count + index];
    float value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

LAB_TEST(downloads, frames_sections_and_previews_hold_the_right_values) {
    START();
    const char *id = run_to_success(&ada, basin_job(1, ""));
    const Reply *frame = EXPECT(200, GET(ada, "/jobs/%s/frames/0/surface", id));
    cr_expect_eq(picture_value(frame, 3200, 2 * 80 + 5), (float)first_surface(1.375, 0.625));
    cr_expect_eq(picture_value(EXPECT(200, GET(ada, "/jobs/%s/frames/-3/surface?x=1.1:1.9&y=0.6:0.9", id)), 8, 1),
                 (float)first_surface(1.375, 0.625));
    cr_expect_eq(picture_value(EXPECT(200, POST(ada, basin_job(1, ""), "/jobs/preview")), 3200, 2 * 80 + 5),
                 (float)first_surface(1.375, 0.625));
    cr_expect_eq(picture_value(EXPECT(200, POST(ada, basin_job(1, ""), "/jobs/preview?size=10&field=h")), 100, 1),
                 (float)first_surface(3, 0.5));

    const Reply *packed =
        SEND(ada, .path = text("/jobs/%s/frames/0/surface", id), .headers = WORDS("Accept-Encoding: gzip"));
    cr_expect(strcmp(reply_header(packed, "Content-Encoding"), "gzip") == 0 &&
              memcmp(packed->body.data, "\x1f\x8b", 2) == 0);
    EXPECT(304, SEND(ada, .path = text("/jobs/%s/frames/0/surface", id),
                     .headers = WORDS(text("If-None-Match: %s", reply_header(frame, "ETag")))));

    const Reply *section = EXPECT(
        200, GET(ada, "/jobs/%s/section.csv?frame=0&field=surface&from=0.125,0.125&to=1.125,2.125&points=2", id));
    cr_expect_float_eq(strtod(strrchr(section->body.data, ',') + 1, NULL), first_surface(1.125, 2.125), 1e-7);

    EXPECT_SAYING(404, "0 to 2", GET(ada, "/jobs/%s/frames/3/h", id));
    EXPECT(404, GET(ada, "/jobs/%s/frames/0/pressure", id));
    for (const char *const *path =
             WORDS("frames/x/h", "frames/0/h?x=1", "frames/0/h?bits=24", "frames/0/h?slice=w", "section.csv?from=1,1",
                   "section.csv?from=1&to=2", "export.png?min=2&max=1", "export.csv?frame=1.5");
         *path; path++)
        EXPECT(400, GET(ada, "/jobs/%s/%s", id, *path));
}

LAB_TEST(downloads, ranges_and_etags) {
    START();
    const char *id = run_to_success(&ada, basin_job(1, "")), *path = text("/jobs/%s/export.csv?frame=1", id);
    const Reply *whole = EXPECT(200, GET(ada, "%s", path));
    const char *etag = text("%s", reply_header(whole, "ETag"));
    size_t size = whole->body.size;
    const struct {
        const char *range;
        size_t first, count;
    } cases[] = {
        {"10-19", 10, 10}, {"100-", 100, size - 100}, {"-7", size - 7, 7}, {"5-99999999999999999999", 5, size - 5}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const Reply *part =
            EXPECT(206, SEND(ada, .path = path,
                             .headers = WORDS(text("Range: bytes=%s", cases[i].range), text("If-Range: %s", etag))));
        cr_expect(part->body.size == cases[i].count &&
                  memcmp(part->body.data, whole->body.data + cases[i].first, cases[i].count) == 0);
        cr_expect_str_eq(reply_header(part, "Content-Range"),
                         text("bytes %zu-%zu/%zu", cases[i].first, cases[i].first + cases[i].count - 1, size));
    }
    EXPECT(416, SEND(ada, .path = path, .headers = WORDS(text("Range: bytes=%zu-", size))));
    EXPECT(200, SEND(ada, .path = path, .headers = WORDS("Range: bytes=9-3")));
    EXPECT(200, SEND(ada, .path = path, .headers = WORDS("Range: bytes=0-3", "If-Range: \"stale\"")));
    EXPECT(304, SEND(ada, .path = path, .headers = WORDS(text("If-None-Match: %s", etag))));
    cr_expect_str_eq(reply_header(EXPECT(200, SEND(ada, .method = "HEAD", .path = path)), "Content-Length"),
                     text("%zu", size));

    const Reply *last = EXPECT(200, GET(ada, "/jobs/%s/export.csv", id));
    EXPECT(200, POST(ada, json("{'end': 2}"), "/jobs/%s/continue", id));
    await_end(&ada, id);
    cr_expect_str_neq(EXPECT(200, GET(ada, "/jobs/%s/export.csv", id))->body.data, last->body.data);
}

LAB_TEST(downloads, exports_are_those_of_the_command_line) {
    START();
    const char *id = run_to_success(&ada, basin_job(1, ", 'name': 'A \\'quoted\\'\\r\\nname'"));
    for (const char *const *kind = WORDS("csv", "vti", "png", "svg", "pdf"); *kind; kind++) {
        const char *file = text("%s/out.%s", lab.home.text, *kind);
        cr_assert_eq(run_command(WORDS("undular", "export", result_folder(id), file, "--frame", "1"), NULL).status, 0);
        Buffer expected = {0};
        cr_assert(file_read(file, SIZE_MAX, &expected, NULL));
        const Reply *export = EXPECT(200, GET(ada, "/jobs/%s/export.%s?frame=1", id, *kind));
        cr_expect(export->body.size == expected.size && memcmp(export->body.data, expected.data, expected.size) == 0,
                  "%s", *kind);
        cr_expect_str_eq(reply_header(export, "Content-Disposition"),
                         text("attachment; filename=\"A-quoted-name.%s\"", *kind));
        buffer_free(&expected);
    }
}

LAB_TEST(downloads, xarray_opens_the_zarr_store_and_the_netcdf_export) {
    START();
    const char *id = run_to_success(&ada, basin_job(1, "")), *file = text("%s/out.nc", lab.home.text);
    const Reply *export = EXPECT(200, GET(ada, "/jobs/%s/export.nc", id));
    cr_assert(file_write(file, export->body.data, export->body.size, NULL));
    Outcome opened = run_command(
        WORDS("/usr/bin/python3", "tests/api/open_results.py", text("%s/api/v1/jobs/%s", lab.url, id), ada.token, file),
        NULL);
    cr_assert_eq(opened.status, 0, "%s", opened.errors);
}

LAB_TEST(downloads, stalled_downloads_hold_up_nobody) {
    enum { BYTES = 32 << 20, READERS = 12 }; /* more than sockets buffer, and more than any gate admits */
    START();
    Buffer big = {0};
    memset(buffer_extend(&big, BYTES), 0, BYTES);
    const char *file = text_at(EXPECT(201, SEND(ada, .path = "/files", .body = big.data, .body_size = BYTES)), "id");
    buffer_free(&big);
    Stream stalled[READERS];
    for (int i = 0; i < READERS; i++) stalled[i] = stream_open(&ada, text("/files/%s/content", file));
    EXPECT(200, GET(bob, "/jobs/%s/export.csv", run_to_success(&bob, flume_job(1, ""))));
    cr_expect_lt(stalled[0].reply->body.size, BYTES);
    EXPECT(204, DELETE(ada, "/files/%s", file));
    while (stream_poll(&stalled[0])) continue;
    cr_expect_eq(stalled[0].reply->body.size, BYTES);
    for (int i = 0; i < READERS; i++) stream_close(&stalled[i]);
}

LAB_TEST(downloads, one_gauge_comes_alone_whatever_its_name) {
    START();
    const char *id = run_to_success(
        &ada, json("{'model': {'type': 'sgn'}, 'grid': {'x': {'min': 0, 'max': 20, 'cells': 40}}, 'time': {'end': 0.1},"
                   " 'initial': {'surface': '1 + x / 100'}, 'output': {'gauge_interval': 0.1, 'gauges':"
                   " [{'name': 'a,b', 'x': 5}, {'name': '=c', 'x': 10}, {'name': 'a', 'x': 15}]}}"));
    EXPECT_SAYING(200, "time,\"a,b\"\n0,1.05\n0.1,1.0", GET(ada, "/jobs/%s/gauges.csv?column=a,b", id));
    EXPECT_SAYING(200, "time,'=c\n0,1.1\n0.1,1.", GET(ada, "/jobs/%s/gauges.csv?column=%%3Dc", id));
    EXPECT_SAYING(200, "time,a\n0,1.15\n0.1,1.1", GET(ada, "/jobs/%s/gauges.csv?column=a", id));
    EXPECT_SAYING(404, "no column", GET(ada, "/jobs/%s/gauges.csv?column=b", id));
}
