#ifndef SOLVER_FORCING_OKADA_H
#define SOLVER_FORCING_OKADA_H

#include "solver/undular.h"

typedef struct {
    const UndFault *fault;
    double strike[2]; /* a unit vector */
    double sin_dip, cos_dip, strike_slip, dip_slip;
} FaultFrame;

FaultFrame und_fault_frame(const UndFault *fault);
double und_fault_uplift(const FaultFrame *frame, double x, double y);

#endif
