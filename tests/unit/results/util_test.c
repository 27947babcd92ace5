#include "server/base/csv.h"
#include "server/base/files.h"
#include "server/base/json.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static double random_value(unsigned short seed[3]) { return (erand48(seed) - 0.5) * pow(10, 40 * erand48(seed) - 20); }

Test(csv, numbers_read_back_exactly) {
    unsigned short seed[3] = {1, 2, 3};
    Buffer text = {0};
    for (int i = 0; i < 20000; i++) {
        double value = random_value(seed);
        buffer_truncate(&text, 0);
        csv_add_number(&text, value);
        if (strtod(text.data, NULL) != value) cr_assert_fail("%.17g became %s", value, text.data);
        buffer_truncate(&text, 0);
        csv_add_float(&text, (float)value);
        if (strtof(text.data, NULL) != (float)value) cr_assert_fail("%.9g became %s", value, text.data);
    }
    buffer_free(&text);
}

Test(csv, digits_agree_with_printf) {
    static const double EDGES[] = {1,        -1,         0.1, 1e-4, 9.99999999e-5, 999999.5,
                                   99999.96, 0.99999999, 1e6, 100,  1e300,         INFINITY};
    unsigned short seed[3] = {4, 5, 6};
    Buffer text = {0};
    for (size_t i = 0; i < 20000; i++) {
        bool is_edge = i < sizeof EDGES / sizeof *EDGES;
        double value = is_edge ? EDGES[i] : random_value(seed);
        int digits = is_edge ? 6 : 1 + (int)(i % 10);
        char expected[40];
        snprintf(expected, sizeof expected, "%.*g", digits, value);
        buffer_truncate(&text, 0);
        csv_add_digits(&text, value, digits);
        if (strcmp(text.data, expected) != 0) cr_assert_fail("%s should be %s", text.data, expected);
    }
    buffer_free(&text);
}

Test(csv, text_stays_text) {
    static const char *const CASES[][2] = {{"pier", "pier"}, {"a,b", "\"a,b\""}, {"a\"\n", "\"a\"\"\n\""},
                                           {"=A1", "'=A1"},  {"@x", "'@x"},      {"-2+3", "'-2+3"},
                                           {"-2.5", "-2.5"}, {"-inf", "'-inf"},  {"+a,b", "\"'+a,b\""}};
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        Buffer text = {0};
        csv_add_text(&text, CASES[i][0]);
        cr_expect_str_eq(text.data, CASES[i][1]);
        buffer_free(&text);
    }
}

Test(json, is_short_and_reads_back) {
    json_t *value = json_pack("{s[fff] s{} so}", "a\"", 0.1, 1e19, -2.5, "b", "c", json_text("\xff"));
    Buffer text = {0};
    json_add_to_buffer(&text, value, false);
    cr_expect_str_eq(text.data, "{\"a\\\"\":[0.1,1e19,-2.5],\"b\":{},\"c\":\"?\"}");
    json_t *again = json_loads(text.data, 0, NULL);
    cr_expect(json_equal(value, again));
    json_decref(again);
    json_decref(value);
    buffer_free(&text);
}

Test(error, a_long_message_is_cut_between_characters) {
    Buffer text = {0};
    for (int i = 0; i < 1000; i++) buffer_add_text(&text, "\xc3\xa9");
    Error error;
    error_set(&error, ERROR_BAD_INPUT, "%s", text.data);
    json_t *valid = json_string(error.message);
    cr_expect(valid && strlen(error.message) > 700);
    json_decref(valid);
    buffer_free(&text);
}

Test(files, trees_are_made_measured_and_removed_without_following_links) {
    char root[] = "/tmp/undular-files-XXXXXX";
    cr_assert(mkdtemp(root));
    Path deep = path_join(root, "tree/a/b"), file = path_join(deep.text, "file"), outside = path_join(root, "kept");
    static const char BYTES[40960] = "contents";
    cr_assert(folder_create(deep.text, NULL) && folder_create(deep.text, NULL));
    cr_assert(file_replace(file.text, BYTES, sizeof BYTES, NULL) && file_copy(file.text, outside.text, NULL));
    cr_expect_not(folder_create(file.text, NULL));
    int64_t alone = tree_bytes(deep.text);
    cr_assert(link(file.text, path_join(deep.text, "twin").text) == 0 &&
              symlink(root, path_join(deep.text, "up").text) == 0);
    cr_expect_eq(tree_bytes(deep.text), alone);
    cr_expect(tree_remove(path_join(root, "tree").text, NULL) && tree_remove(deep.text, NULL) &&
              !path_exists(deep.text));

    Buffer contents = {0};
    Error error;
    cr_expect(file_read(outside.text, sizeof BYTES, &contents, NULL) && contents.size == sizeof BYTES);
    cr_expect(!file_read(outside.text, sizeof BYTES - 1, &contents, &error) && error.kind == ERROR_BAD_INPUT);
    cr_expect(!file_read(file.text, 1, &contents, &error) && error.kind == ERROR_NOT_FOUND);
    cr_expect(!file_write(path_format("%s/%05000d", root, 1).text, "", 0, &error) && error.code == ENAMETOOLONG);
    buffer_free(&contents);
    cr_expect(tree_remove(root, NULL));
}
