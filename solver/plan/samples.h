/* Reading the user's fields, and adding solitary waves to them. */
#ifndef SOLVER_PLAN_SAMPLES_H
#define SOLVER_PLAN_SAMPLES_H

#include "solver/plan/medium.h"

enum { SAMPLE_RUN = 256 };

/* Up to SAMPLE_RUN points that share y and z. A bed that moves is as at time 0. */
void und_sample(const UndSetup *setup, const double *x, double y, double z, size_t count, Sample *samples);
Sample und_sample_point(const UndSetup *setup, const double point[3]);
void und_sample_rise(const UndBedMotion *motion, const double *x, double y, double time, size_t count, double *values);
/* Of the water at the start, in the outermost cell of a line that ends on an edge. Lines beyond its ends are as those.
 */
double und_depth_on_edge(const UndSetup *setup, int edge, int64_t line);
bool und_check_sample(const UndSetup *setup, const Sample *sample, UndError *error);

bool und_refuse_cell(const UndSetup *setup, double number, UndError *error); /* whose sample was found bad */

/* `rest` (or NULL) receives the fields under the crest. */
bool und_shape_solitary(const UndSetup *setup, size_t index, Solitary *wave, Sample *rest, UndError *error);
void und_add_solitary(const UndSetup *setup, size_t index, const Solitary *wave, Sample *sample, double *inertia);

static inline double signal_at(const UndSignal *signal, double time) {
    return signal->at ? signal->at(signal->context, time) : signal->constant;
}

#endif
