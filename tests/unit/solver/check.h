#ifndef TESTS_UNIT_SOLVER_CHECK_H
#define TESTS_UNIT_SOLVER_CHECK_H

#include "tests/unit/solver/cases.h"

#include <criterion/criterion.h>
#include <math.h>

/* In seconds. One serves all, since Criterion 2.4 leaks when a deadline falls before those already set. */
enum { TIME_LIMIT = 3600 };

/* Each fails on NaN. */
static inline void expect_between(double value, double low, double high, const char *what) {
    cr_expect(value >= low && value <= high, "%s: %.9g is not from %.9g to %.9g", what, value, low, high);
}

static inline void expect_near(double value, double truth, double tolerance, const char *what) {
    expect_between(value, truth - tolerance, truth + tolerance, what);
}

static inline void expect_small(double value, double most, const char *what) { expect_near(value, 0, most, what); }

#endif
