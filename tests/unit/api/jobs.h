/* Jobs for the decoder's tests. JSON is written with ' for ", to keep it readable. */
#ifndef TESTS_UNIT_API_JOBS_H
#define TESTS_UNIT_API_JOBS_H

#include "api/job.h"

#include <criterion/criterion.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* 100 cells on 0..100 m of water 1 m deep for 10 s, and 500 cells on 0..1 m of bubbly water for 0.01 s. */
extern const char WATER[], BUBBLES[];

/* Four cores. Every file but "absent" opens, as the field 2 + x / 1000 or the series 1 + t for 0 to 100 s. */
extern const JobContext CONTEXT;

json_t *quoted_json(const char *text);

/* `base` with `patch` merged in as by RFC 7386: null removes a key. */
json_t *patched(const char *base, const char *patch);

Job *accepted(const char *base, const char *patch);
json_t *faults_of(const char *base, const char *patch);

/* Expects an entry at `pointer` whose detail has `words` in it. */
void expect_entry(const json_t *faults, const char *pointer, const char *words);
void expect_json(const json_t *actual, const char *expected);

#endif
