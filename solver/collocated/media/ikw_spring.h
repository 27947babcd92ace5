/* Keeps the spring's fast waves out of a bubbly liquid's pressure, and warns of those that remain. */
#ifndef SOLVER_COLLOCATED_MEDIA_IKW_SPRING_H
#define SOLVER_COLLOCATED_MEDIA_IKW_SPRING_H

#include "solver/collocated/media/ikw_pressure.h"

enum { CARRIED_NOISE = CARRIED_SCHEME + 4 };

/* The worst so far. It is saved as it is, with zeros for a fresh start. */
typedef struct {
    double noise_share, noise, noise_time; /* the first is over the range of the pressure */
    double lowest_pressure;                /* 0 unless it has been negative */
} NoiseRecord;

/* Collective. Call it before the first step: it gives the spring the tension that the state calls for, and returns
 * whether that changed anything. Until then the pressure is the one that holds the bubbles as the set-up gives them. */
bool und_tighten_spring(const Readings *run, const Planes *state);

/* BubbleConstants.creep_time, for the step that begins at `time`. */
double und_creep_time(const Problem *problem, double time);

/* Collective. Call it after every step. */
void und_watch_noise(const Readings *run, double start, double end, double until, NoiseRecord *record);

bool und_warn_of_noise(const Problem *problem, const NoiseRecord *record, int index, UndError *warning);

#endif
