/* A run in progress: a scheme at work, and those who watch it. */
#ifndef SOLVER_RUN_SOLVER_H
#define SOLVER_RUN_SOLVER_H

#include "solver/observe/energy.h"
#include "solver/observe/gauges.h"
#include "solver/observe/means.h"

struct UndSolver {
    Flow flow;
    Gauges gauges;
    Means means;
    EnergyAccount account;
};

#endif
