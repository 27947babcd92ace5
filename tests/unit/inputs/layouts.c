/* Tables and text grids that could be taken for something else. */
#include "tests/unit/inputs/fixture.h"

#include "server/base/memory.h"
#include "server/formats/inputs/cache.h"

#include <stdlib.h>

#define FILE_GRID plane_grid(10, 34, 12, -6, 12, 9)
#define JOB_GRID plane_grid(11.3, 32.9, 17, -4.7, 10.2, 11)

static void write_and_free(Buffer *text) {
    write_text(text->data);
    buffer_free(text);
}

/* In `form`, X, Y and Z stand for a point of the file's grid, and N for a row number that skips. */
static void write_points(const char *header, const char *form, bool x_slowest) {
    Buffer text = {0};
    UndGrid grid = FILE_GRID;
    buffer_add_text(&text, header);
    for (int n = 0; n < 108; n++) {
        double x = centre(&grid, 0, x_slowest ? n / 9 : n % 12), y = centre(&grid, 1, x_slowest ? n % 9 : n / 12);
        for (const char *at = form; *at; at++)
            if (strchr("XYZN", *at))
                buffer_printf(&text, "%.17g",
                              *at == 'X'   ? x
                              : *at == 'Y' ? y
                              : *at == 'Z' ? lopsided(x, y)
                                           : n + (n > 5) + 1);
            else
                buffer_add(&text, at, 1);
    }
    write_and_free(&text);
}

Test(layouts, points_with_more_columns_are_no_matrix) {
    for (int x_slowest = 0; x_slowest < 2; x_slowest++) {
        write_points("", "X Y Z 0.15\n", x_slowest);
        expect_refusal(open_bed("", JOB_GRID), "set \"column\" to the one with the values and \"format\"");
        expect_refusal(open_bed("", plane_grid(10, 34, 8, -6, 12, 400)), "a list of points");
        expect_lopsided(open_bed("'column': 3", JOB_GRID), JOB_GRID);
        expect_refusal(open_bed("'column': 3, 'format': 'profile'", JOB_GRID), "\"x_column\"");
    }
    write_points("", "1.0 X Y Z\n", false); /* GeoClaw's dtopo type 1 */
    expect_refusal(open_bed("", JOB_GRID), "a list of points");
    expect_refusal(open_bed("'column': 4", JOB_GRID), "\"x_column\" picks another");
    expect_lopsided(open_bed("'x_column': 2, 'y_column': 3, 'column': 4", JOB_GRID), JOB_GRID);
    write_points("id,Hochwert,Rechtswert,Hoehe\n", "N,Y,X,Z\n", false);
    expect_refusal(open_bed("", JOB_GRID), "a list of points");
    expect_lopsided(open_bed("'x_column': 'Rechtswert', 'y_column': 'hochwert', 'column': 4", JOB_GRID), JOB_GRID);
}

Test(layouts, row_numbers_and_other_columns_are_passed_over) {
    write_points(",easting,northing,elevation\n", "N,X,Y,Z\n", false);
    expect_lopsided(open_bed("", JOB_GRID), JOB_GRID);
    cr_expect_str_empty(open_bed("", JOB_GRID)->notes);
    write_points("\"x\" \"y\" \"b\"\n", "\"N\" X Y Z\n", false);
    expect_lopsided(open_bed("", JOB_GRID), JOB_GRID);
    write_points("y,,x,z\n", "Y,N,X,Z\n", false);
    expect_lopsided(open_bed("", JOB_GRID), JOB_GRID);
    write_points("fid,x,y,z,sigma\n", "N,X,Y,Z,0.1\n", false);
    expect_lopsided(open_bed("", JOB_GRID), JOB_GRID);
    expect_words(open_bed("", JOB_GRID)->notes, "from its column \"z\"");
    write_text(",a,b\n0,1,5\n10,2,6\n30,3,7\n"); /* here the unnamed column is the position */
    expect_near(field_at(open_bed("'column': 'b'", line_grid(0, 30, 10)), 20, 0), 6.5, 1e-12);
}

/* The file's grid as a matrix with `on_line` values to a line. A row starts a new line unless it `runs_on`. */
static void write_matrix(const char *header, int on_line, bool runs_on, int dropped_row) {
    Buffer text = {0};
    UndGrid grid = FILE_GRID;
    buffer_add_text(&text, header);
    for (int n = 0; n < 108; n++) {
        bool ends_line = runs_on ? (n + 1) % on_line == 0 : (n % 12 + 1) % on_line == 0 || n % 12 == 11;
        if (n / 12 != dropped_row)
            buffer_printf(&text, " %.17g%s", lopsided(centre(&grid, 0, n % 12), centre(&grid, 1, n / 12)),
                          ends_line ? "\n" : "");
    }
    write_and_free(&text);
}

Test(layouts, wrapped_rows_are_joined_or_refused) {
    for (int on_line = 4; on_line <= 18; on_line++)
        for (int runs_on = 0; runs_on < 2; runs_on++) {
            write_matrix("", on_line, runs_on, -1);
            const Opened *bed = open_bed("", FILE_GRID);
            if (bed->ok)
                expect_lopsided(bed, FILE_GRID);
            else
                expect_words(bed->input.message, on_line == 9 && runs_on ? "transpose" : "\"row_length\"");
            expect_lopsided(open_bed("'row_length': 12", FILE_GRID), FILE_GRID);
        }
    write_matrix("", 5, false, -1);
    expect_words(open_bed("", FILE_GRID)->notes, "rows of 12 values");
    expect_lopsided(open_bed("'extent': [10, 34, -6, 12]", JOB_GRID), JOB_GRID);
    expect_refusal(open_bed("'row_length': 10", FILE_GRID), "no whole number of rows");
}

Test(layouts, a_lost_row_is_noticed) {
    write_matrix("", 12, false, 4);
    expect_refusal(open_bed("", FILE_GRID), "it has 8 rows, but the grid has 9 cells along y");
    expect_words(open_bed("'format': 'matrix'", FILE_GRID)->notes, "spread over the whole domain");
    write_matrix("NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN\n", 12, false, 0);
    expect_refusal(open_bed("", FILE_GRID), "12 holes");
    Buffer text = {0};
    for (int y = 0; y < 10; y++)
        for (int x = 0; x < 10 && y != 4; x++) buffer_printf(&text, "%d %d -5\n", x, y);
    write_and_free(&text);
    expect_words(open_bed("", plane_grid(0, 9, 9, 0, 9, 9))->notes, "no points between y = 3 and 5");
}

Test(layouts, a_true_matrix_of_any_other_shape_is_stretched) {
    static const int SHAPES[][4] = {
        {4, 4, 50, 50}, {5, 40, 20, 160}, {12, 3, 12, 30}, {21, 11, 20, 10}, {40, 200, 8, 8}};
    for (size_t s = 0; s < sizeof SHAPES / sizeof *SHAPES; s++) {
        const int *shape = SHAPES[s];
        char *rows = lopsided_rows(plane_grid(10, 34, shape[0], -6, 12, shape[1]), false, " ");
        write_text(rows);
        free(rows);
        UndGrid grid = plane_grid(10, 34, shape[2], -6, 12, shape[3]);
        const Opened *bed = open_bed("", grid);
        expect_near(field_at(bed, 22, 3), lopsided(22, 3), 1e-10);
        expect_words(bed->notes, "spread over the whole domain");
    }
}

Test(layouts, labels_along_the_top_and_side) {
    UndGrid grid = FILE_GRID;
    for (int by_pandas = 0; by_pandas < 2; by_pandas++) {
        Buffer text = {0};
        for (int i = 0; i < 12; i++) buffer_printf(&text, ",%g", by_pandas ? i : centre(&grid, 0, i));
        for (int row = 0; row < 9; row++) {
            double y = centre(&grid, 1, by_pandas ? row : 8 - row);
            buffer_printf(&text, "\n%g", by_pandas ? row : y);
            for (int i = 0; i < 12; i++) buffer_printf(&text, ",%.17g", lopsided(centre(&grid, 0, i), y));
        }
        write_and_free(&text);
        expect_lopsided(open_bed("", by_pandas ? grid : JOB_GRID), by_pandas ? grid : JOB_GRID);
    }
}

Test(layouts, grass_and_surfer_headers_place_the_bed) {
    static const char *const HEADERS[] = {"north: 12\nsouth: -6\neast: 34\nwest: 10\nrows: 9\ncols: 12\n",
                                          "proj: 99\nzone: 0\nnorth: 11:60:00N\nsouth: 6S\neast: 34E\nwest: "
                                          "10:00E\ncols: 12\nrows: 9\nnull: *\ntype: float\n",
                                          "DSAA\n12 9\n11 33\n-5 11\n-50 -10\n"};
    for (int i = 0; i < 3; i++)
        for (int wrapped = 0; wrapped < 2; wrapped++) {
            char *rows = lopsided_rows(FILE_GRID, i < 2, wrapped ? "\n" : " "),
                 *text = format_text("%s%s", HEADERS[i], rows);
            write_text(text);
            free(rows);
            free(text);
            expect_lopsided(open_bed("", JOB_GRID), JOB_GRID);
        }
    UndGrid square = plane_grid(0, 2, 8, 0, 2, 8);
    write_text("north: 2\nsouth: 0\neast: 2\nwest: 0\nrows: 2\ncols: 2\nmultiplier: 0.5\n* -2\n-4 -6\n");
    expect_refusal(open_bed("", square), "at x = 0.5, y = 1.5");
    expect_near(field_at(open_bed("'fill': 0", square), 1.5, 0.5), -3, 0);
    write_text("DSAA\n2 2\n0 2\n0 2\n-6 -2\n1.70141e+38 -2\n-4 -6\n");
    expect_refusal(open_bed("", square), "at x = 0, y = 0");
    write_matrix("xmin 100\nymin 200\nspacing 2\n", 12, false, -1);
    expect_refusal(open_bed("", JOB_GRID), "the header of a format that is not read");
}

Test(layouts, units_in_headers_are_known_or_refused) {
    static const struct {
        const char *header;
        double metres;
    } CASES[] = {{"z (ft MLLW)", 0.3048},
                 {"z (NAVD88) [feet]", 0.3048},
                 {"z (m above MSL)", 1},
                 {"z (MLLW)", 1},
                 {"z(x)", 1},
                 {"z (yd)", 0.9144},
                 {"z (US survey foot)", 1200.0 / 3937}};
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        write_text(path_format("x,%s\n0,-10\n8,-10\n", CASES[i].header).text);
        expect_near(field_at(open_bed("", line_grid(0, 8, 8)), 4, 0), -10 * CASES[i].metres, 1e-12);
    }
    write_text("x (chains),z (cubits)\n0,-10\n8,-10\n");
    expect_refusal(open_bed("", line_grid(0, 8, 8)), "\"chains\", which is unknown here; set \"coordinate_units\"");
    expect_refusal(open_bed("'coordinate_units': 'm'", line_grid(0, 8, 8)), "\"cubits\"");
    cr_expect(open_bed("'coordinate_units': 'm', 'units': 'm'", line_grid(0, 8, 8))->ok);
}

Test(layouts, a_displacement_at_its_last_time) {
    write_text("3 mx\n2 my\n2 mt\n0.0 xlower\n0.0 ylower\n0.0 t0\n1000.0 dx\n1000.0 dy\n1.0 dt\n"
               "0 0 0\n0 0 0\n0 0.5 0.1\n0 0.2 0\n");
    const Opened *surface =
        open_field_at("/initial/surface", "", plane_grid(-250, 7750, 16, -250, 3750, 8), &(InputLoader){0});
    expect_near(field_at(surface, 1000, 1000), 0.5, 1e-12);
    expect_near(field_at(surface, 1000, 500), 0.35, 1e-12);
    expect_near(field_at(surface, 5000, 1000), 0, 0);
}

/* A large file takes another path through the reader, which must agree with the one for small files. */
Test(layouts, a_large_grid_is_read_in_pieces) {
    UndGrid file = plane_grid(10, 34, 192, -6, 12, 144), coarse = JOB_GRID;
    char *rows = lopsided_rows(file, true, " ");
    Buffer text = {0};
    buffer_printf(&text, "\ufeffncols 192\r\nnrows 144\r\nxllcorner 10\r\nyllcorner -6\r\ncellsize 0.125\r\n\r\n%s",
                  rows);
    free(rows);
    cr_assert_gt(text.size, LARGE_FILE_BYTES);
    write_bytes(text.data, text.size - 1);
    expect_lopsided(open_bed("", file), file);
    const Opened *bed = open_bed("", coarse);
    expect_lopsided(bed, coarse);
    cr_expect_lt(bed->input.kept_bytes, 5 * 17 * 11 * sizeof(double));

    char *word = strchr(text.data + text.size - 5000, '\n') + 1;
    size_t length = strcspn(word, " "), line = 1;
    for (const char *at = text.data; at < word; at++) line += *at == '\n';
    memset(word, ' ', length);
    for (int i = 0; i < 3; i++) word[i] = "nan"[i];
    write_text(text.data);
    expect_refusal(open_bed("", file), path_format("(the row from line %zu)", line).text);
    word[1] = '2';
    write_text(text.data);
    expect_refusal(open_bed("", file), path_format("line %zu: \"n2n\" is not a number", line).text);
    memset(word, ' ', length);
    write_and_free(&text);
    expect_refusal(open_bed("", file), "has 191 values, but ncols is 192");
}

Test(layouts, quick_numbers_are_those_of_the_library) {
    unsigned short seed[3] = {4, 5, 6};
    int quick = 0;
    for (int trial = 0; trial < 20000; trial++) {
        char text[400];
        double number = (erand48(seed) - 0.5) * pow(10, (double)(nrand48(seed) % 40 - 20)), value;
        snprintf(text, sizeof text, trial % 2 ? "%.*e" : "%.*f", (int)(nrand48(seed) % 19), number);
        if (!cell_parse_plain(span_of(text), &value)) continue;
        quick++;
        cr_assert(value == strtod(text, NULL), "%s", text);
    }
    cr_expect_gt(quick, 8000);
    for (const char *const *text = (const char *[]){"", "-", ".", "1e", "1e+", "e5", "1.2.3", "1e5.", "--1", NULL};
         *text; text++)
        cr_expect_not(cell_parse_plain(span_of(*text), &(double){0}), "%s", *text);
}
