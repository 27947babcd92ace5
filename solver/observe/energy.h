/* The totals of mass and energy, and the account that finds a run which makes energy from nothing.
 *
 * The account is kept for the watched cells: all but the sponges and, at any edge that is neither a wall nor
 * periodic, the outermost cells. It adds up the flux of energy in the cells just outside them. */
#ifndef SOLVER_OBSERVE_ENERGY_H
#define SOLVER_OBSERVE_ENERGY_H

#include "solver/plan/scheme.h"

/* What the start of a run fixes. The running sums are in UndProgress.carried. */
typedef struct {
    UndBox watched; /* in the whole grid */
    double start_mass, start_energy, start_watched;
    double noise; /* an energy that rounding errors alone might make */
} EnergyAccount;

/* All are collective. */
void und_open_account(EnergyAccount *account, const Flow *flow);
void und_resume_account(const EnergyAccount *account, Flow *flow);
/* After every step. False if the energy has run away. */
bool und_keep_account(const EnergyAccount *account, Flow *flow, bool at_frame);
UndTotals und_sum_totals(const EnergyAccount *account, const Flow *flow);
double und_densest_cell(const EnergyAccount *account, const Flow *flow); /* by its number */
bool und_warn_of_energy(const Flow *flow, UndError *warning);

#endif
