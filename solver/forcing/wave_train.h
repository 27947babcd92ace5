/* The waves that a boundary is to send, as a sum of sines. It is the same for every scheme.
 *
 * Edges that ask for the same waves share one train, so that their waves join up. The edge that faces the waves most
 * squarely leads: its depth shapes the train, and the phases hold at the end of it that the waves reach first. */
#ifndef SOLVER_FORCING_WAVE_TRAIN_H
#define SOLVER_FORCING_WAVE_TRAIN_H

#include "solver/plan/medium.h"

/* amplitude cos(frequency t - phase). Angles are in radians, and the direction is from +x. */
typedef struct {
    double frequency, amplitude, phase, direction;
} Sine;

typedef struct {
    const UndWaves *waves;
    int leader;
    double depth;
    double direction;          /* the mean that was asked for */
    double period;             /* at the peak; 0 for a series that names none */
    double height;             /* of regular waves, or Hm0; 0 for a series */
    double highest;            /* frequency that is carried */
    double uncarried, outward; /* as in UndIncoming */
    Sine *sines;               /* one for regular waves, and none for a series */
    size_t count;
} WaveTrain;

/* Of the waves at an edge, in seconds; 0 for a series that names none. */
double und_typical_period(const UndWaves *waves);

bool und_make_wave_train(const UndSetup *setup, const Survey *survey, int edge,
                         WaveTrain *train); /* false: no memory */
void und_free_wave_train(WaveTrain *train);

/* The share of a direction that goes inward from an edge, and that which goes up the axis along it. */
double und_inward_part(int edge, double direction);
double und_along_part(int edge, double direction);

/* In incoming.c. */
bool und_check_waves(const UndSetup *setup, const Survey *survey, UndError *error);

#endif
