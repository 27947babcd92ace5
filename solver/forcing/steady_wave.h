/* Periodic waves that keep their shape: cnoidal in shallow water, and like Stokes's in deeper water. */
#ifndef SOLVER_FORCING_STEADY_WAVE_H
#define SOLVER_FORCING_STEADY_WAVE_H

#include "solver/forcing/dispersion.h"

enum { HARMONICS = 32 };

/* Element n multiplies cos(n (k x - omega t)). The wave carries no net flow, and leaves the mean level as it is. */
typedef struct {
    double wave_number;
    double surface[HARMONICS + 1], tension[HARMONICS + 1];
} SteadyWave;

SteadyWave und_sine_wave(const WaterColumn *column, double frequency, double height);

/* A sine if the water has no dispersion, or if the wave is so long that it would be a row of solitary waves. */
SteadyWave und_steady_wave(const WaterColumn *column, double frequency, double height);

#endif
