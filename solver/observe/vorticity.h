/* dv/dx - du/dy, from the velocities at cell centres. */
#ifndef SOLVER_OBSERVE_VORTICITY_H
#define SOLVER_OBSERVE_VORTICITY_H

#include "solver/plan/scheme.h"

enum { LONGEST_VORTICITY_RUN = LONGEST_RUN - 2 };

void und_read_vorticity(const Flow *flow, const int64_t at[3], int count, double *values); /* as Scheme.read */

#endif
