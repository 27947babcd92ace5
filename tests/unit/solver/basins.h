/* Basins 1 m deep for the tests of forcing, and what their gauges measure. */
#ifndef TESTS_UNIT_SOLVER_BASINS_H
#define TESTS_UNIT_SOLVER_BASINS_H

#include "tests/unit/solver/check.h"

#include <complex.h>

#define BEST_ALPHA 1.159

/* The surface is at 0. With no rows it is a flume. */
UndSetup basin_of(double length, int columns, double width, int rows);
UndBoundary regular_waves(double height, double period, double direction);
double period_of(double kh, double alpha); /* in the model, at a depth of 1 m */

enum { MOST_GAUGES = 40, MOST_READINGS = 1 << 14 };

typedef struct {
    int gauges, count;
    double from, interval;
    double value[MOST_GAUGES][MOST_READINGS];
} Readings;

/* Runs with gauges evenly from one point to another, which are read from a time on. The run must raise no warning.
 * The readings last until the next call. */
const Readings *read_along(UndSetup setup, UndPoint first, UndPoint last, int gauges, double from, double interval);

double complex harmonic_of(const Readings *readings, int gauge, double period); /* a exp(i p), for a sin(omega t + p) */
double range_of(const Readings *readings, int gauge);
double mean_of(const Readings *readings, int gauge);
double hm0_of(const Readings *readings, int gauge);

#endif
