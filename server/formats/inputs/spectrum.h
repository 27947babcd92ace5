/* A sea from a file: a table, a SWAN spectrum, or the components that FUNWAVE-TVD or Celeris would send. */
#ifndef SERVER_FORMATS_INPUTS_SPECTRUM_H
#define SERVER_FORMATS_INPUTS_SPECTRUM_H

#include "server/formats/inputs/reading.h"
#include "solver/undular.h"

/* `sea` has the counts, and points at these arrays once the file is read. */
typedef struct {
    const char *format;
    bool takes_spread; /* it has mean directions, and the option "spread" widens them */
    UndSpectrum sea;
    UndWaveComponent *components;
    double *frequencies, *directions, *density;
} Spectrum;

/* Start from {0}, and free it whether or not this fails. With `models_only`, plain columns are refused. */
bool spectrum_read(Reading *reading, const char *path, bool models_only, Spectrum *spectrum);
void spectrum_free(Spectrum *spectrum);
double spectrum_variance(const Spectrum *spectrum);

#endif
