/* Orientation, registration, coverage and holes of the 2-D text formats. */
#include "tests/unit/inputs/fixture.h"

#include "server/base/memory.h"

#include <stdlib.h>

/* The file's cells are 2 m square. The job's lie inside them, and line up with none. */
#define FILE_GRID plane_grid(10, 34, 12, -6, 12, 9)
#define JOB_GRID plane_grid(11.3, 32.9, 17, -4.7, 10.2, 11)

static const char ESRI[] = "ncols 12\nnrows 9\nxllcorner 10\nyllcorner -6\ncellsize 2\nNODATA_value -9999\n";
static const char GEOCLAW[] = "12 ncols\n9 nrows\n1.1e+01 xlower\n-5.0 ylower\n2.0 cellsize\n-9999 nodata_value\n";

static void write_grid(const char *header, bool north_first, const char *separator, char decimal_mark) {
    char *rows = lopsided_rows(FILE_GRID, north_first, separator), *text = format_text("%s%s", header, rows);
    for (char *at = text; *at; at++)
        if (*at == '.') *at = decimal_mark;
    write_text(text);
    free(rows);
    free(text);
}

Test(grids, headers_place_the_bed_exactly) {
    const char *headers[] = {
        ESRI,
        GEOCLAW,
        "NCOLS 12\nNROWS 9\nXLLCENTER 11\nYLLCENTER -5\nCELLSIZE 2.0\n",
        "3 May 2024\n\nnrows\t9\nncols\t12\nxllcorner\t10\nyllcenter\t-5\ndx\t2\ndy\t2\nnodata\tnan\n\n",
        "12 mx\n9 my\n10 xllcorner\n-6 yllcorner\n2.0 2.0 cellsize\n-9999 nodataval\n",
        "ncols;12;;\nnrows;9;;\nxllcorner;10.0;;\nyllcorner;-6.000;;\ncellsize;2.0;;\n",
    };
    for (size_t i = 0; i < sizeof headers / sizeof *headers; i++) {
        for (const char *const *separator = (const char *[]){" ", "\n", "\t", ";", NULL}; *separator; separator++) {
            for (const char *mark = ".,"; *mark; mark++) {
                write_grid(headers[i], true, *separator, *mark);
                expect_lopsided(open_bed("", JOB_GRID), JOB_GRID);
                expect_lopsided(open_bed("", FILE_GRID), FILE_GRID);
            }
        }
    }
}

Test(grids, registration_overrides_the_header) {
    write_grid("ncols 12\nnrows 9\nxllcorner 11\nyllcorner -5\ncellsize 2\n", true, " ", '.');
    expect_lopsided(open_bed("'registration': 'center'", JOB_GRID), JOB_GRID);
    expect_near(field_at(open_bed("", JOB_GRID), 21, 3), lopsided(20, 2), 1e-12);
}

Test(grids, a_matrix_runs_from_south_to_north_over_the_domain) {
    write_grid("", false, " ", '.');
    const Opened *bed = open_bed("", FILE_GRID);
    expect_lopsided(bed, FILE_GRID);
    cr_expect_str_empty(bed->notes);
    expect_lopsided(open_bed("'extent': [10, 34, -6, 12]", JOB_GRID), JOB_GRID);

    bed = open_bed("", plane_grid(10, 34, 24, -6, 12, 18));
    expect_near(field_at(bed, 20.5, 3.5), lopsided(20.5, 3.5), 1e-12);
    expect_words(bed->notes, "spread over the whole domain");
    expect_refusal(open_bed("", plane_grid(0, 9, 9, 0, 12, 12)), "transpose");

    write_grid("12 9\n", true, " ", ',');
    expect_lopsided(open_bed("'first_row': 'north'", FILE_GRID), FILE_GRID);
    write_grid("", false, "\n", '.');
    expect_lopsided(open_bed("", FILE_GRID), FILE_GRID);
    expect_refusal(open_bed("", JOB_GRID), "a list of 108 values");
}

/* The lattice's points in a shuffled order, all but the first `missing`. */
static void write_xyz(const char *header, bool y_first, int missing) {
    Buffer text = {0};
    UndGrid grid = FILE_GRID;
    buffer_add_text(&text, header);
    for (int n = missing; n < 108; n++) {
        int point = (n * 35 + 41) % 108;
        double x = centre(&grid, 0, point % 12), y = centre(&grid, 1, point / 12);
        buffer_printf(&text, "%g %g %.17g\n", y_first ? y : x, y_first ? x : y, lopsided(x, y));
    }
    write_text(text.data);
    buffer_free(&text);
}

Test(grids, xyz_in_any_order) {
    write_xyz("", false, 0);
    expect_lopsided(open_bed("", JOB_GRID), JOB_GRID);
    write_xyz("Northing Easting Z\n", true, 0);
    expect_lopsided(open_bed("", JOB_GRID), JOB_GRID);
    write_xyz("", false, 1);
    expect_refusal(open_bed("", JOB_GRID), "1 hole (no data) in the domain, at x = 21, y = 1");
    write_xyz("21 1 5\n", false, 0);
    expect_refusal(open_bed("", JOB_GRID), "line 2 gives the point 21, 1 a second value");
}

Test(grids, scattered_points_give_a_plane_exactly) {
    Buffer text = {0};
    unsigned short seed[3] = {1, 2, 3};
    for (int i = 0; i < 400; i++) {
        double x = 100 * erand48(seed), y = 60 * erand48(seed);
        if (x + y < 130) buffer_printf(&text, "%.17g,%.17g,%.17g\n", 5e5 + x, 6e6 + y, -9 + 0.05 * x - 0.02 * y);
    }
    write_text(text.data);
    buffer_free(&text);
    UndGrid grid = plane_grid(10, 70, 30, 10, 50, 20);
    const Opened *bed = open_bed("'origin': [500000, 6000000]", grid);
    for (int n = 0; n < 600; n++) {
        double x = centre(&grid, 0, n % 30), y = centre(&grid, 1, n / 30);
        expect_near(field_at(bed, x, y), -9 + 0.05 * x - 0.02 * y, 1e-8);
    }
    expect_words(bed->notes, "triangles");
    expect_refusal(open_bed("", grid), "does not cover the domain: it has x from 5000");

    UndGrid past_the_corner = plane_grid(10, 90, 40, 10, 50, 20);
    expect_refusal(open_bed("'origin': [500000, 6000000]", past_the_corner), "outside the outline");
    expect_near(field_at(open_bed("'origin': [500000, 6000000], 'fill': 2", past_the_corner), 89, 49), 2, 0);
    expect_near(field_at(open_bed("'origin': [500000, 6000000], 'outside': 'nearest'", past_the_corner), 89, 49), -5.5,
                0.6);
}

Test(grids, a_domain_beyond_the_data_gets_both_extents) {
    write_grid(ESRI, true, " ", '.');
    UndGrid wider = plane_grid(10, 40, 15, -6, 12, 9);
    expect_refusal(open_bed("", wider),
                   "it has x from 10 to 34, y from -6 to 12 m, and the domain has x from 10 to 40");
    expect_near(field_at(open_bed("'outside': 'nearest'", wider), 39, 3), lopsided(33, 3), 1e-12);
}

Test(grids, a_one_dimensional_job_takes_the_section_through_the_origin) {
    write_grid(ESRI, true, " ", '.');
    const Opened *bed = open_bed("", line_grid(12, 32, 25));
    expect_lopsided(bed, line_grid(12, 32, 25));
    expect_words(bed->notes, "along y = 0");
    expect_near(field_at(open_bed("'origin': [12, 4]", line_grid(0, 20, 20)), 7.5, 0), lopsided(19.5, 4), 1e-12);
}

Test(grids, holes_matter_only_inside_the_domain) {
    write_text("ncols 4\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 1\nnodata_value -3.4028235e+38\n"
               "-1 -2 -3 -3.402823466e+38\n-4 -5 -6 -7\n-8 -9 -10 -11\n");
    UndGrid all = plane_grid(0, 4, 8, 0, 3, 8);
    expect_refusal(open_bed("", all), "1 hole (no data) in the domain, at x = 3.5, y = 2.5 (the row from line 7)");
    expect_near(field_at(open_bed("'fill': 4, 'positive': 'down'", all), 3.5, 2.5), 4, 0);
    expect_near(field_at(open_bed("", plane_grid(0, 3, 3, 0, 3, 3)), 2.5, 2.5), -3, 0);

    write_text("-1 -2 -3 -4\n-1 -9999 -3 -4\n");
    expect_refusal(open_bed("", all), "it holds -9999");
    expect_refusal(open_bed("'nodata': -9999", all), "(the row from line 2)");
}

Test(grids, damaged_files_name_the_line) {
    static const char *const CASES[][2] = {
        {"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n4 5\n", "line 7 has 2 values, but ncols is 3"},
        {"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n",
         "6 values, but it has 3 and ends at line 6"},
        {"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n4 5 6x\n", "line 7: \"6x\" is not a number"},
        {"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\n1 2 3\n4 5 6\n", "has no cellsize"},
        {"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize -1\n", "line 5: cellsize must be above 0"},
        {"ncols 1e30\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n", "line 1: ncols must be a whole number"},
        {"ncols 200000000\nnrows 200000000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1\n", "but it has 1"},
        {"1 2 3 4\n1 2 3 4\n1 2 3\n1 2 3 4\n", "line 3 has 3 values, but most rows have 4"},
        {"", "it is empty"},
        {"II*", "TIFF"},
        {"<!DOCTYPE html>\n404 404\n", "web page"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        write_text(CASES[i][0]);
        expect_refusal(open_bed("", plane_grid(0, 3, 8, 0, 2, 8)), CASES[i][1]);
    }
    write_grid(ESRI, true, " ", '.');
    expect_refusal(open_bed("'variable': 'z'", JOB_GRID), "\"variable\" does not apply");
    expect_refusal(open_waves(""), "it is a grid");
}

/* Elevation is 100 times the degrees east of 203.5 plus 1000 times those north of 45. */
static const char IN_DEGREES[] = "3 ncols\n3 nrows\n203.4 xlower\n44.9 ylower\n0.1 cellsize\n-9999 nodata_value\n"
                                 "90 100 110\n-10 0 10\n-110 -100 -90\n";

Test(grids, degrees_are_projected_about_the_middle) {
    write_text(IN_DEGREES);
    UndGrid grid = plane_grid(-7000, 7000, 50, -7000, 7000, 50);
    const Opened *bed = open_bed("", grid);
    /* At 45 degrees on WGS 84, a degree of longitude is 78,846.8 m and one of latitude 111,131.8 m. */
    expect_near(field_at(bed, 3942.34, 0), 5, 1e-4);
    expect_near(field_at(bed, 0, -5556.59), -50, 1e-4);
    expect_words(bed->notes, "projected to local metres");
    expect_near(json_number_value(json_array_get(json_object_get(bed->source, "origin"), 0)), 203.5, 0);
    expect_near(field_at(open_bed("'origin': [-156.48, 45]", grid), 0, 0), 2, 1e-9);
    expect_refusal(open_bed("", plane_grid(0, 14000, 50, 0, 14000, 50)), "the south-west corner is [203.35, 44.85]");
}

Test(grids, later_files_share_the_first_origin) {
    write_text(IN_DEGREES);
    InputLoader loader = {0};
    UndGrid grid = plane_grid(-2000, 2000, 50, -2000, 2000, 50);
    cr_assert(open_field_at("/model/bed", "'origin': [203.53, 45.02]", grid, &loader)->ok);
    expect_near(field_at(open_field_at("/initial/surface", "", grid, &loader), 0, 0), 23, 1e-9);
}

Test(grids, small_coordinates_are_not_taken_for_degrees_lightly) {
    write_text("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 2\n-1 -2\n-3 -4\n");
    expect_refusal(open_bed("", plane_grid(0, 8, 8, 0, 8, 8)), "it has x from 0 to 4");
    UndGrid large = plane_grid(0, 4000, 8, 0, 4000, 8);
    expect_refusal(open_bed("", large), "it has x from 0 to 4");
    expect_near(field_at(open_bed("'coordinate_units': 'km'", large), 2000, 3000), -1.5, 1e-12);

    write_text("ncols 2\nnrows 2\nxllcorner 10\nyllcorner 10\ncellsize 2\n-1 -2\n-3 -4\n");
    expect_refusal(open_bed("", plane_grid(10000, 14000, 8, 10000, 14000, 8)), "could be degrees or km");
    expect_words(open_bed("", large)->notes, "taken for degrees");
}
