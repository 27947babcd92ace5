/* A wave record as a sum of sines, so that each period can be sent at its own speed. The sines are those of a window
 * that moves along the record in hops, so they depend on neither the steps taken nor the end time. */
#ifndef SOLVER_FORCING_SERIES_H
#define SOLVER_FORCING_SERIES_H

#include "solver/undular.h"

#include <complex.h>

typedef struct {
    const UndSignal *signal;
    double before, hop, interval; /* seconds */
    double highest;               /* frequency that is sent in full, in radians a second */
    size_t samples, count;        /* in a window; and its sines, which are `band` apart from 0 up */
    double band;
    double start; /* of the window held, or NaN */
    double complex *transform;
} Series;

/* The sines must give the record from `before` seconds before any time to `after` seconds after it. */
bool und_open_series(Series *series, const UndSignal *signal, double highest, double before, double after);
void und_close_series(Series *series);

/* The record at `time` + s is the real part of the sum of phasors[n] exp(-i n band s). */
void und_series_phasors(Series *series, double time, double complex *phasors);

/* In place, with exp(+i ...). The count is a power of 2. */
void und_fourier_transform(double complex *values, size_t count);

#endif
