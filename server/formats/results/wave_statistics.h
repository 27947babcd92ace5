/* What a record of the surface at one point says of its waves. */
#ifndef SERVER_FORMATS_RESULTS_WAVE_STATISTICS_H
#define SERVER_FORMATS_RESULTS_WAVE_STATISTICS_H

#include <stddef.h>

typedef enum {
    STATISTIC_MEAN,
    STATISTIC_HIGHEST,
    STATISTIC_LOWEST,
    STATISTIC_HM0,
    STATISTIC_MEAN_HEIGHT,
    STATISTIC_H_THIRD,
    STATISTIC_PEAK_PERIOD,
    STATISTIC_MEAN_PERIOD,
    STATISTIC_SKEWNESS,
    STATISTIC_ASYMMETRY,
    STATISTIC_COUNT
} Statistic;

extern const char *const STATISTIC_NAMES[STATISTIC_COUNT];

/* The record's readings are `interval` apart and NaN when dry; it is overwritten. A statistic that it cannot give,
 * such as the period of a record without a whole wave, is NaN. */
void wave_statistics(double *record, size_t count, double interval, double statistics[STATISTIC_COUNT]);

#endif
