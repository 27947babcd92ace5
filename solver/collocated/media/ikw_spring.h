/* Keeps the spring's fast waves out of a bubbly liquid's pressure, and warns of those that remain. */
#ifndef SOLVER_COLLOCATED_MEDIA_IKW_SPRING_H
#define SOLVER_COLLOCATED_MEDIA_IKW_SPRING_H

#include "solver/collocated/media/ikw_pressure.h"

#define START_TOLERANCE 1e-9 /* of the true pressure that a run starts with */

enum { CARRIED_NOISE = CARRIED_SCHEME + 4 };

/* The worst so far. It is saved as it is, with zeros for a fresh start. */
typedef struct {
    double noise_share, noise, noise_time; /* the first is over the range of the pressure */
    double lowest_pressure;                /* 0 unless it has been negative */
} NoiseRecord;

/* Whether the state at time 0 needs its true pressure found. A uniform one, or a solitary wave, has it already. */
bool und_starts_slack(const Problem *problem);

/* BubbleConstants.creep_time, for the step that begins at `time`. */
double und_creep_time(const Problem *problem, double time);

/* Collective. Call it after every step. */
void und_watch_noise(const Readings *run, double start, double end, double until, NoiseRecord *record);

bool und_warn_of_noise(const Problem *problem, const NoiseRecord *record, int index, UndError *warning);

#endif
