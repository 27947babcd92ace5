/* Result fields. */
#ifndef SOLVER_OBSERVE_OUTPUT_H
#define SOLVER_OBSERVE_OUTPUT_H

#include "solver/observe/means.h"

/* As und_read. `means` may be NULL if `output` needs none. */
void und_read_field(const Flow *flow, const Means *means, UndOutput output, const UndBox *box, double *values);

#endif
