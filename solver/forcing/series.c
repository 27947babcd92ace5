#include "solver/forcing/series.h"

#include "solver/plan/samples.h"

#include <math.h>
#include <stdlib.h>

#define FADED 1.06 /* the sines fade out between the highest frequency and this multiple of it */

enum { FEWEST_SAMPLES = 512, MOST_SAMPLES = 8192 };

void und_fourier_transform(double complex *values, size_t count) {
    for (size_t n = 1, reversed = 0; n < count; n++) {
        for (size_t bit = count / 2; !((reversed ^= bit) & bit);) bit /= 2;
        if (n >= reversed) continue;
        double complex kept = values[n];
        values[n] = values[reversed];
        values[reversed] = kept;
    }
    for (size_t half = 1; half < count; half *= 2)
        for (size_t n = 0; n < half; n++) {
            double complex turn = cexp(I * M_PI * (double)n / (double)half);
            for (size_t low = n; low < count; low += 2 * half) {
                double complex turned = turn * values[low + half];
                values[low + half] = values[low] - turned;
                values[low] += turned;
            }
        }
}

/* The middle half of a window is flat, and a third of that is the hop. The shortest period has four samples. */
bool und_open_series(Series *series, const UndSignal *signal, double highest, double before, double after) {
    const double least_span = 3 * (before + after);
    double interval = fmax(M_PI / (2 * FADED * highest), least_span / MOST_SAMPLES);
    size_t samples = FEWEST_SAMPLES;
    while ((double)samples * interval < least_span && samples < MOST_SAMPLES) samples *= 2;
    const double span = (double)samples * interval;
    *series = (Series){.signal = signal,
                       .before = before + span / 4,
                       .hop = span / 6,
                       .interval = interval,
                       .highest = M_PI / (2 * FADED * interval),
                       .samples = samples,
                       .count = samples / 4,
                       .band = 2 * M_PI / span,
                       .start = NAN,
                       .transform = calloc(samples, sizeof *series->transform)};
    return series->transform;
}

void und_close_series(Series *series) { free(series->transform); }

static double smooth_step(double x) { return x >= 1 ? 1 : x > 0 ? x - sin(2 * M_PI * x) / (2 * M_PI) : 0; }

/* The water is still before the run. A formula need have no value after it. */
static void transform_window(Series *series, double start) {
    const double samples = (double)series->samples;
    for (size_t n = 0; n < series->samples; n++) {
        double time = start + (double)n * series->interval, value = time < 0 ? 0 : signal_at(series->signal, time);
        series->transform[n] =
            isfinite(value) ? value * smooth_step(4 * fmin((double)n, samples - (double)n) / samples) : 0;
    }
    und_fourier_transform(series->transform, series->samples);
    for (size_t n = 0; n < series->count; n++)
        series->transform[n] *=
            (n ? 2 : 1) / samples * smooth_step((FADED - (double)n * series->band / series->highest) / (FADED - 1));
    series->start = start;
}

void und_series_phasors(Series *series, double time, double complex *phasors) {
    const double start = floor(time / series->hop) * series->hop - series->before;
    if (start != series->start) transform_window(series, start);
    double complex step = cexp(-I * series->band * (time - start)), turn = 1;
    for (size_t n = 0; n < series->count; n++) {
        phasors[n] = series->transform[n] * turn;
        turn *= step;
    }
}
