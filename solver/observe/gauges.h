/* Readings at points, for UndOptions.on_gauges. */
#ifndef SOLVER_OBSERVE_GAUGES_H
#define SOLVER_OBSERVE_GAUGES_H

#include "solver/plan/scheme.h"

/* One quantity at one gauge. */
typedef struct {
    UndOutput output;
    Taps taps[3];
    int nearest; /* among the cells that the taps cover, with x running fastest */
} Sensor;

typedef struct {
    Sensor *sensors; /* the gauges' levels and then the channels; NULL if nobody listens */
    size_t count;
    double *cells, *values[3]; /* before a step, after it, and in between */
    double lead_before;        /* Scheme.velocity_lead */
} Gauges;

bool und_prepare_gauges(Gauges *gauges, const Flow *flow);
void und_destroy_gauges(Gauges *gauges);

/* Both are collective. */
void und_gauges_before(Gauges *gauges, const Flow *flow, double end_of_step);
void und_gauges_after(Gauges *gauges, Flow *flow, double start_of_step);

#endif
