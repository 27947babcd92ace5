#include "server/formats/results/wave_statistics.h"

#include "server/base/memory.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

const char *const STATISTIC_NAMES[STATISTIC_COUNT] = {"mean",        "highest",  "lowest",      "hm0",
                                                      "mean_height", "h_third",  "peak_period", "mean_period",
                                                      "skewness",    "asymmetry"};

#define CALM 1e-9   /* m: a smaller deviation is rounding error */
#define RIPPLE 0.05 /* in standard deviations: a trough less deep does not part two waves */

enum { PERIODS_PER_SEGMENT = 32 };

/* ---- Fourier transforms ---- */

/* With room for at least as many zeros after the values. */
static size_t padded_size(size_t count) {
    size_t size = 2;
    while (size < 2 * count) size *= 2;
    return size;
}

/* In place, of a power of two. `sign` is that of the exponent, and nothing is scaled. */
static void transform(double complex *values, size_t size, int sign) {
    for (size_t i = 1, reversed = 0; i < size; i++) {
        size_t bit = size / 2;
        for (; reversed & bit; bit /= 2) reversed ^= bit;
        reversed |= bit;
        if (i >= reversed) continue;
        double complex kept = values[i];
        values[i] = values[reversed];
        values[reversed] = kept;
    }
    for (size_t half = 1; half < size; half *= 2) {
        const double complex turn = cexp(sign * I * M_PI / (double)half);
        for (double complex *block = values; block < values + size; block += 2 * half) {
            double complex factor = 1;
            for (size_t k = 0; k < half; k++, factor *= turn) {
                double complex odd = factor * block[half + k];
                block[half + k] = block[k] - odd;
                block[k] += odd;
            }
        }
    }
}

/* The mean cube of the Hilbert transform, which is negative for waves that lean forward. */
static double mean_cube_of_quadrature(const double *rise, size_t count) {
    size_t size = padded_size(count);
    double complex *signal = allocate(size, sizeof *signal);
    for (size_t i = 0; i < count; i++) signal[i] = rise[i];
    transform(signal, size, -1);
    for (size_t k = 0; k < size; k++) signal[k] *= k > 0 && k < size / 2 ? 2.0 / (double)size : 0;
    transform(signal, size, 1);
    double sum = 0;
    for (size_t i = 0; i < count; i++) sum += cimag(signal[i]) * cimag(signal[i]) * cimag(signal[i]);
    free(signal);
    return sum / (double)count;
}

static void add_periodogram(const double *rise, size_t length, double complex *work, size_t size, double *density) {
    double mean = 0;
    for (size_t i = 0; i < length; i++) mean += rise[i] / (double)length;
    for (size_t i = 0; i < size; i++)
        work[i] = i < length ? (rise[i] - mean) * (1 - cos(2 * M_PI * ((double)i + 0.5) / (double)length)) : 0;
    transform(work, size, -1);
    for (size_t k = 0; k <= size / 2; k++) density[k] += creal(work[k] * conj(work[k]));
}

/* In readings. Welch's spectrum, from Hann segments that overlap by at least half, and a parabola through the
 * logarithms around its peak. */
static double peak_period(const double *rise, size_t count, double mean_period) {
    size_t length = (size_t)fmin(PERIODS_PER_SEGMENT * mean_period, (double)count), size = padded_size(length);
    size_t shifts = (2 * (count - length) + length - 1) / length, peak = 1;
    double complex *work = allocate(size, sizeof *work);
    double *density = allocate(size / 2 + 1, sizeof *density);
    for (size_t n = 0; n <= shifts; n++)
        add_periodogram(rise + (n ? (count - length) * n / shifts : 0), length, work, size, density);
    for (size_t k = 2; k < size / 2; k++)
        if (density[k] > density[peak]) peak = k;
    double fall_before = log(density[peak] / density[peak - 1]), fall_after = log(density[peak] / density[peak + 1]);
    double offset = 0.5 * (fall_before - fall_after) / (fall_before + fall_after);
    free(work);
    free(density);
    return (double)size / ((double)peak + (fabs(offset) <= 0.5 ? offset : 0));
}

/* ---- Single waves ---- */

static int descending(const void *a, const void *b) {
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

static double mean_of(const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) sum += values[i];
    return sum / (double)count;
}

/* A wave runs from one upward crossing of the mean to the next. Returns their mean period in readings, or NaN. */
static double measure_waves(const double *rise, size_t count, double deviation, double statistics[STATISTIC_COUNT]) {
    double *heights = allocate(count / 2 + 1, sizeof *heights);
    double first = NAN, last = NAN, crest = rise[0], trough = rise[0];
    size_t waves = 0;
    for (size_t i = 1; i < count; i++) {
        if (rise[i] >= 0 && rise[i - 1] < 0 && trough < -RIPPLE * deviation) {
            last = (double)i - rise[i] / (rise[i] - rise[i - 1]);
            if (isnan(first))
                first = last;
            else
                heights[waves++] = crest - trough;
            crest = trough = 0;
        }
        crest = fmax(crest, rise[i]);
        trough = fmin(trough, rise[i]);
    }
    qsort(heights, waves, sizeof *heights, descending);
    if (waves) {
        statistics[STATISTIC_MEAN_HEIGHT] = mean_of(heights, waves);
        statistics[STATISTIC_H_THIRD] = mean_of(heights, (waves + 2) / 3);
    }
    free(heights);
    return waves ? (last - first) / (double)waves : NAN;
}

void wave_statistics(double *record, size_t count, double interval, double statistics[STATISTIC_COUNT]) {
    for (Statistic n = 0; n < STATISTIC_COUNT; n++) statistics[n] = NAN;
    double highest = NAN, lowest = NAN;
    for (size_t i = 0; i < count; i++) highest = fmax(highest, record[i]), lowest = fmin(lowest, record[i]);
    if (isnan(lowest) || count < 2) return;
    /* The lowest reading of a gauge that runs dry is its bed. */
    for (size_t i = 0; i < count; i++) record[i] = isnan(record[i]) ? 0 : record[i] - lowest;
    double mean = mean_of(record, count), squares = 0, cubes = 0;
    for (size_t i = 0; i < count; i++) {
        double rise = record[i] -= mean;
        squares += rise * rise;
        cubes += rise * rise * rise;
    }
    double deviation = sqrt(squares / (double)count);
    statistics[STATISTIC_MEAN] = lowest + mean;
    statistics[STATISTIC_HIGHEST] = highest;
    statistics[STATISTIC_LOWEST] = lowest;
    statistics[STATISTIC_HM0] = 4 * deviation;
    if (deviation < CALM) return;
    statistics[STATISTIC_SKEWNESS] = cubes / (double)count / pow(deviation, 3);
    statistics[STATISTIC_ASYMMETRY] = mean_cube_of_quadrature(record, count) / pow(deviation, 3);
    double period = measure_waves(record, count, deviation, statistics);
    if (isnan(period)) return;
    statistics[STATISTIC_MEAN_PERIOD] = period * interval;
    statistics[STATISTIC_PEAK_PERIOD] = peak_period(record, count, period) * interval;
}
