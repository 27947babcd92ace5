/* How a sea's energy is spread over frequency and direction. Frequencies are in Hz, and directions in degrees. */
#ifndef SOLVER_FORCING_SPECTRUM_H
#define SOLVER_FORCING_SPECTRUM_H

#include "solver/undular.h"

/* Any sea but a list of components. */
typedef struct {
    const UndWaves *waves;
    double depth, gravity; /* for TMA */
} Sea;

/* The variance between two frequencies, in one of a table's sectors or else in all (-1). That of JONSWAP and TMA has
 * an arbitrary scale. */
double und_variance_between(const Sea *sea, double low, double high, long sector);
double und_top_of_spectrum(const Sea *sea); /* there is no energy to speak of above it */

double und_own_direction(const UndSpectrum *spectrum); /* the mean, or NaN if it has no directions */

#endif
