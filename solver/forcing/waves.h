/* Wave makers: the signal that a boundary sends in. */
#ifndef SOLVER_FORCING_WAVES_H
#define SOLVER_FORCING_WAVES_H

#include "solver/plan/samples.h"

enum { SEA_COMPONENTS = 256 };

typedef struct {
    const UndWaves *waves;
    double slowness; /* the typical wave's phase speed, over that of long waves */
    int components;
    double amplitude[SEA_COMPONENTS], frequency[SEA_COMPONENTS], phase[SEA_COMPONENTS];
} WaveMaker;

/* `edge` is 2 * axis + side. */
bool und_check_waves(const UndSetup *setup, const Survey *survey, int edge, UndError *error);
void und_build_wave_maker(const UndSetup *setup, const Survey *survey, int edge, WaveMaker *maker);
double und_incoming_height(const WaveMaker *maker, double time);

#endif
