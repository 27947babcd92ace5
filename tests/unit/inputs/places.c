/* Grids and gauges at real places, and those that only look so. Positions are held against GDAL in test_maps.py. */
#include "tests/unit/inputs/fixture.h"

#include "server/base/json.h"
#include "server/base/memory.h"

#include <stdlib.h>

static bool find_scratch(void *context, const char *name, Path *path, Error *error) {
    (void)context, (void)name, (void)error;
    *path = path_format("%s", scratch_path());
    return true;
}

/* The check report as text, with single quotes throughout. Free it. */
static char *report_on(const char *grid, const char *bed, const char *gauges) {
    char *text =
        format_text("{'model': {'type': 'sgn', 'dispersion': false, 'bed': %s}, 'grid': {%s}, 'time': {'end': 1},"
                    "'initial': {'surface': 0}, 'output': {'gauges': [%s]}}",
                    bed, grid, gauges);
    for (char *quote; (quote = strchr(text, '\''));) *quote = '"';
    json_t *document = json_loads(text, 0, NULL), *errors = json_array();
    cr_assert(document, "%s", text);
    Job *job = load_job(document, &(InputFinder){find_scratch, NULL}, 1, errors);
    json_t *report = job_report(job, errors);
    Buffer answer = {0};
    json_add_to_buffer(&answer, report, false);
    for (char *quote; (quote = strchr(answer.data, '"'));) *quote = '\'';
    json_decref(report);
    job_free(job);
    json_decref(errors);
    json_decref(document);
    free(text);
    return answer.data;
}

static void expect_report(const char *grid, const char *bed, const char *gauges, const char *words) {
    char *report = report_on(grid, bed, gauges);
    expect_words(report, words);
    free(report);
}

#define BOX(west, east, south, north, cell)                                                                            \
    "'lon': {'min': " #west ", 'max': " #east "}, 'lat': {'min': " #south ", 'max': " #north "}, 'cell': " #cell
#define AXES(west, east, south, north)                                                                                 \
    "'x': {'min': " #west ", 'max': " #east ", 'cells': 8}, 'y': {'min': " #south ", 'max': " #north ", 'cells': 8}"
#define IN_ZONE AXES(431000, 432000, 4003000, 4004000)

Test(places, grids_are_placed_questioned_or_refused) {
    static const char *const CASES[][2] = {
        {BOX(-70.2, -69.8, 41.1, 41.4, 2000), "'crs':'EPSG:32619'"},
        {BOX(179.9, -179.7, -17, -16.8, 2000), "'crs':'EPSG:32701'"},
        {BOX(359.8, 0.1, 50, 50.2, 1000), "'crs':'EPSG:32630'"},
        {BOX(-180, 180, 89, 90, 10000), "'crs':'EPSG:5041'"},
        {"'crs': 'EPSG:2193', " BOX(174.7, 174.9, -41.4, -41.2, 1000), "'x':{'min':1742000"}, /* northings first */
        {"'crs': 'WGS 84 / UTM zone 18N', " IN_ZONE, "'warnings':[]"},
        {"'crs': 'EPSG:32618', " AXES(500000, 501000, 0, 1000), "'lon_lat':[[-75"},
        {BOX(-70, -60, 35, 45, 20000), "too large for a plane"},
        {"'crs': 'EPSG:3857', " BOX(3, 3.2, 60, 60.1, 1000), "distorts lengths on the grid by up to 100 %"},
        {"'crs': 'EPSG:32618', " AXES(0, 1000, 0, 1000), "this system is meant for longitudes -78 to -72"},
        {AXES(-70.2, -69.8, 41.1, 41.4), "limits look like degrees"},
        {AXES(0, 1, 0, 1), "the domain only 1 m wide"},
        {AXES(20, 30, 0, 2), "'warnings':[]"},
        {BOX(-69.8, -70.2, 41.1, 41.4, 2000), "is the western edge"},
        {BOX(-70.2, -69.8, 41.4, 41.1, 2000), "/grid/lat/max"},
        {BOX(-70.2, -69.8, 41.1, 41.4, 0.001), "is in metres"},
        {BOX(-70.2, -69.8, 41.1, 41.4, 2000) ", " IN_ZONE, "not both"},
        {"'lon': {'min': 1, 'max': 2}, 'cell': 100", "'/grid/lat','detail':'Missing."},
        {"'crs': 'EPSG:4326', " AXES(-70.2, -69.8, 41.1, 41.4), "needs a projected system in metres"},
        {"'crs': 'EPSG:2264', " IN_ZONE, "counts in units of 0.304801 m"},
        {"'crs': 'EPSG:2053', " IN_ZONE, "counts westwards"},
        {"'crs': 'EPSG:99999', " IN_ZONE, "no system that PROJ knows"},
        {"'crs': 'foo', " IN_ZONE, "no system that PROJ knows"},
        {"'crs': '+proj=utm +zone=18 +nadgrids=shift.gsb', " IN_ZONE, "names a file"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) expect_report(CASES[i][0], "-10", "", CASES[i][1]);
}

Test(places, gauges_in_degrees) {
    const char *box = BOX(-75.01, -74.99, -0.01, 0.02, 100);
    /* Where the central meridian of a zone crosses the equator. */
    expect_report(box, "-10", "{'lon': 285, 'lat': 0}", "'x':500000");
    expect_report(box, "-10", "{'lon': 0, 'lat': -75}", "Longitude 0, latitude -75 is outside the grid");
    expect_report(box, "-10", "{'lon': -75}", "'/output/gauges/0/lat','detail':'Missing.");
    expect_report(box, "-10", "{'lon': -75, 'lat': 0, 'y': 0}", "not both");
    expect_report(box, "-10", "{'name': 'nowhere'}", "'/output/gauges/0/x','detail':'Missing.");
    expect_report(IN_ZONE, "-10", "{'lon': -75, 'lat': 0}", "need a grid that has");
}

Test(places, a_grid_typed_in_the_degrees_of_its_file_is_refused) {
    write_text("lon,lat,z\n-70.2,41.1,-50\n-69.8,41.1,-10\n-70.2,41.4,-50\n-69.8,41.4,-10\n");
    expect_report(AXES(-70.2, -69.8, 41.1, 41.4), "{'file': 'a'}", "", "look like this file's degrees");
    expect_report(BOX(-70.2, -69.8, 41.1, 41.4, 1000), "{'file': 'a'}", "", "'valid':true");
    expect_report(BOX(-70.2, -69.8, 41.1, 41.4, 1000), "{'file': 'a', 'origin': [-70, 41]}", "", "does not apply");
}

Test(places, points_either_side_of_the_date_line_lie_together) {
    write_text("lon,lat,z\n179.9,0,-10\n-179.9,0,-30\n179.9,0.2,-10\n-179.9,0.2,-30\n");
    const Opened *bed = open_bed("'origin': [180, 0.1]", plane_grid(-9000, 9000, 8, -9000, 9000, 8));
    expect_near(field_at(bed, 5565.97, 0), -25, 1e-4);
}

Test(places, a_description_suggests_a_grid_that_the_file_covers) {
    static const char *const FILES[][2] = {
        {"ncols 3\nnrows 2\nxllcorner 204.9\nyllcorner 59.7\ncellsize 0.02\n-1 -2 -3\n-4 -5 -6\n", "EPSG:32605"},
        {"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 7\n-1 -2 -3\n-4 -5 -6\n", "'max':21"},
        {"x (km),z\n1,-1\n2,-2\n", "'min':1000"}};
    for (size_t i = 0; i < sizeof FILES / sizeof *FILES; i++) {
        write_text(FILES[i][0]);
        json_t *description = input_describe(scratch_path(), NULL);
        char *grid = json_dumps(json_object_get(description, "grid"), JSON_EMBED);
        cr_assert(grid, "%s", FILES[i][0]);
        char *report = report_on(grid, "{'file': 'a'}", "");
        expect_words(report, "'valid':true");
        expect_words(report, FILES[i][1]);
        free(report);
        free(grid);
        json_decref(description);
    }
}
