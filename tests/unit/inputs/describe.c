#include "tests/unit/inputs/fixture.h"

#include "server/base/json.h"

static void expect_json(json_t *value, const char *const *parts) {
    cr_assert(value);
    Buffer text = {0};
    json_add_to_buffer(&text, value, false);
    for (char *quote; (quote = strchr(text.data, '"'));) *quote = '\'';
    for (; *parts; parts++) expect_words(text.data, *parts);
    buffer_free(&text);
    json_decref(value);
}

Test(describe, a_grid) {
    write_text("ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 0.5\nnodata_value -9\n1.5 2 3\n4 -9 6.5\n");
    expect_json(input_describe(scratch_path(), NULL),
                (const char *[]){"'kind':'grid'", "'format':'ESRI ASCII grid'", "'max':11.5,'points':3",
                                 "'min':1.5,'max':6.5,'holes':1", "'degrees':null", NULL});
    Error error;
    cr_expect_null(input_table(scratch_path(), 100, &error));
    expect_words(error.message, "not a table");
}

Test(describe, measurements_come_in_si_units_and_thinned) {
    write_text("Run 7\r\ntime;ch5 (cm);ch7\r\n0,5;25;1,5\r\n1,5;75;2,5\r\n2,5;50;\r\n");
    expect_json(input_describe(scratch_path(), NULL),
                (const char *[]){"'kind':'table'", "'rows':3", "'name':'ch5 (cm)','units':'cm'", NULL});
    expect_json(input_table(scratch_path(), 100, NULL),
                (const char *[]){"'name':'ch5','units':'m'", "[0.25,0.75,0.5]", "[1.5,2.5,null]", NULL});
    expect_json(input_table(scratch_path(), 2, NULL), (const char *[]){"[0.5,2.5]", NULL});
}

Test(describe, an_unusable_file_is_bad_input) {
    Error error;
    write_text("Dear colleague,\nthe data follows.\n");
    cr_expect_null(input_describe(scratch_path(), &error));
    cr_expect_eq(error.kind, ERROR_BAD_INPUT);
    expect_words(error.message, "no rows of numbers");
    cr_expect_null(input_describe(path_parent(scratch_path()).text, &error));
    expect_words(error.message, "not a file");
}
