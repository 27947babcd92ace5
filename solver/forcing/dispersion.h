/* Small waves of the model on a flat bed. */
#ifndef SOLVER_FORCING_DISPERSION_H
#define SOLVER_FORCING_DISPERSION_H

#include "solver/undular.h"

/* A lambda of 0 stands for no dispersion, and INFINITY for no relaxation. */
typedef struct {
    double gravity, depth, alpha, lambda;
} WaterColumn;

WaterColumn und_unrelaxed_column(const UndSetup *setup, double depth);

/* Frequencies are in radians a second. Both give NaN if there is no such wave. */
double und_wave_number(const WaterColumn *column, double frequency);
double und_group_speed(const WaterColumn *column, double frequency);

double und_tension_per_height(const WaterColumn *column, double frequency, double wave_number); /* S over zeta */

/* Of the shortest wave that the unrelaxed model carries on cells of this size. */
double und_highest_frequency(const WaterColumn *column, double spacing);

#endif
