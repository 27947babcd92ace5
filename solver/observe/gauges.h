/* Readings at points, for UndOptions.on_gauges. */
#ifndef SOLVER_OBSERVE_GAUGES_H
#define SOLVER_OBSERVE_GAUGES_H

#include "solver/plan/scheme.h"

typedef struct {
    Taps taps[3];
    int64_t nearest[3];
} Gauge;

typedef struct {
    Gauge *list;               /* NULL if nobody listens */
    double *cells, *values[3]; /* before a step, after it, and in between */
} Gauges;

bool und_prepare_gauges(Gauges *gauges, const Flow *flow);
void und_destroy_gauges(Gauges *gauges);

/* Both are collective. */
void und_gauges_before(Gauges *gauges, const Flow *flow, double end_of_step);
void und_gauges_after(Gauges *gauges, Flow *flow, double start_of_step);

#endif
