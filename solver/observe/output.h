/* Result fields. */
#ifndef SOLVER_OBSERVE_OUTPUT_H
#define SOLVER_OBSERVE_OUTPUT_H

#include "solver/plan/scheme.h"

void und_read_field(const Flow *flow, UndOutput output, const UndBox *box, double *values); /* as und_read */

#endif
