/* The scalar physics of a bubbly liquid. docs/models.md has the equations. */
#ifndef SOLVER_PLAN_BUBBLES_H
#define SOLVER_PLAN_BUBBLES_H

#include "solver/plan/medium.h"

/* What a bubble's gas acts as, once the flow of heat is allowed for. */
typedef struct {
    double exponent;  /* polytropic */
    double viscosity; /* the liquid's, and as much again as heat conduction is worth */
} Gas;

/* A bubbly liquid in equilibrium at some pressure. */
typedef struct {
    double liquid, gas; /* volumes per unit mass */
    double radius;
    double pressure, laplace; /* the gas's pressure is their sum */
    double exponent;
} Equilibrium;

/* gas.c */
Gas und_gas_of(const UndBubbles *bubbles, double radius, double pressure);
Equilibrium und_mixture_at(const UndBubbles *bubbles, double exponent, const double values[PROPERTIES],
                           double pressure);
/* The same, for the gas of the sample's own bubbles and at its own pressure. */
Equilibrium und_mixture_of(const UndBubbles *bubbles, const Sample *sample);
/* (p0 (v - v0) + epsilon(v) - epsilon(v0))/(b0 z^2), when the gas's volume b0 has changed by z b0. */
double und_stored_energy(const Equilibrium *rest, double z);

/* compression.c: the least lambda that keeps the spring stiffer than the bubbles, however far they are squeezed. */
double und_compression_lambda(const UndSetup *setup, const Survey *survey);
/* The highest pressure that a boundary drives before the end time, or with a `sign` of -1 the lowest. */
double und_extreme_drive(const UndSetup *setup, int edge, int sign);
/* The highest rate at which viscosity slows a bubble's wall at the start. */
double und_drag_rate(const UndSetup *setup, const Survey *survey);

/* -b dp/db, for the gas's volume b. */
static inline double bulk_modulus(const Equilibrium *mixture) {
    return mixture->exponent * (mixture->pressure + mixture->laplace) - mixture->laplace / 3;
}

#endif
