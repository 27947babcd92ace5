/* Encodings, and faults of JSON syntax. */
#include "api/text.h"
#include "tests/unit/api/jobs.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *bytes;
    size_t size;
} Bytes;

#define BYTES(literal) ((Bytes){(literal), sizeof(literal) - 1})

Test(text, encodings_give_the_same_text) {
    const Bytes files[] = {BYTES("x\né€\nz\n"),
                           BYTES("\xEF\xBB\xBFx\r\né€\rz\r\n"),
                           BYTES("x\r\n\xE9\x80\r\nz\n"),
                           BYTES("\xFF\xFEx\0\r\0\n\0\xE9\0\xAC\x20\n\0z\0\n\0"),
                           BYTES("x\0\n\0\xE9\0\xAC\x20\n\0z\0\n\0"),
                           BYTES("\xFE\xFF\0x\0\n\0\xE9\x20\xAC\0\n\0z\0\n"),
                           BYTES("\0x\0\n\0\xE9\x20\xAC\0\n\0z\0\n")};
    for (size_t i = 0; i < COUNT(files); i++) {
        size_t length;
        TextError error;
        char *text = text_decode(files[i].bytes, files[i].size, &length, &error);
        cr_assert_not_null(text, "file %zu", i);
        cr_expect_str_eq(text, "x\né€\nz\n", "file %zu", i);
        cr_expect_eq(length, 10);
        free(text);
    }
}

Test(text, surrogate_pairs_join) {
    size_t length;
    TextError error;
    char *text = text_decode("\xFF\xFE\x3C\xD8\x0A\xDF", 6, &length, &error);
    cr_expect_str_eq(text, "\U0001F30A");
    cr_expect(text_prefix(text, 3) == 0 && text_prefix(text, 9) == 4);
    free(text);
}

Test(text, damage_is_refused_with_its_line) {
    const Bytes files[] = {BYTES("line one\nand\0two"), BYTES("\xFF\xFEx\0\n\0y"), BYTES("\xFF\xFE\n\0\x3C\xD8x\0")};
    for (size_t i = 0; i < COUNT(files); i++) {
        size_t length;
        TextError error;
        cr_expect_null(text_decode(files[i].bytes, files[i].size, &length, &error));
        cr_expect_eq(error.line, 2);
    }
}

Test(parse, takes_what_editors_save) {
    const Bytes files[] = {BYTES("\xEF\xBB\xBF{\"a\":\r\n1}\r\n"), BYTES("\xFF\xFE{\0\"\0a\0\"\0:\0\x31\0}\0")};
    for (size_t i = 0; i < COUNT(files); i++) {
        json_t *errors = json_array(), *document = job_parse(files[i].bytes, files[i].size, errors);
        expect_json(document, "{'a': 1}");
        json_decref(document);
        json_decref(errors);
    }
}

Test(parse, faults_give_line_and_column) {
    const char *const cases[][2] = {
        {"{\r\n  \"é\": 1,\r\n}", "Line 2, column 9: JSON allows no trailing comma"},
        {"{\"a\": [1, ]}", "Line 1, column 9: JSON allows no trailing comma"},
        {"{\n  // note\n  \"a\": 1}", "Line 2, column 3: JSON allows no comments"},
        {"{\"a\": \"// \\\" ,}\"} # note", "Line 1, column 19: JSON allows no comments"},
        {"{'a': 1}", "Line 1, column 2: JSON needs plain double quotes"},
        {"{“a”: 1}", "Line 1, column 2: JSON needs plain double quotes"},
        {"{\"a\": True}", "lower case"},
        {"{\"a\": NaN}", "finite"},
        {"{\"a\": 1\n \"b\": 2,}", "Line 2, column 4: '}' expected"},
        {"{\"a\": 1,\n\"a\": 2}", "Line 2, column 3: duplicate object key"},
        {"[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]", "Line 1, column 17: nested deeper than the limit of 16"},
        {"```json\n{}\n```", "remove the ``` lines"},
        {"[\"\\u0000\"]", "text cannot hold"},
        {"runs/job.json", "-d @job.json"},
        {"--b\r\nContent-Disposition: form-data\r\n\r\n{}", "form upload"},
        {" \n", "empty"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *errors = json_array();
        cr_expect_null(job_parse(cases[i][0], strlen(cases[i][0]), errors));
        expect_entry(errors, "", cases[i][1]);
        json_decref(errors);
    }
}

Test(parse, size_and_depth_are_limited) {
    char *brackets = memset(malloc(JOB_MAX_BYTES + 1), '[', JOB_MAX_BYTES + 1);
    json_t *errors = json_array();
    cr_expect_null(job_parse(brackets, JOB_MAX_BYTES + 1, errors));
    cr_expect_null(job_parse(brackets, JOB_MAX_BYTES, errors));
    expect_entry(errors, "", "the limit is 1048576");
    expect_entry(errors, "", "nested deeper");
    json_decref(errors);
    free(brackets);
}
