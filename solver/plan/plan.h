/* From a set-up to a plan: check.c refuses what is malformed, survey.c looks at the fields, and
 * plan.c picks the parameters, with the scheme. */
#ifndef SOLVER_PLAN_PLAN_H
#define SOLVER_PLAN_PLAN_H

#include "solver/plan/scheme.h"

bool und_check_setup(const UndSetup *setup, UndError *error);
bool und_check_forcing(const UndSetup *setup, UndError *error); /* once the method is picked */
bool und_survey(const UndSetup *setup, Survey *survey, UndError *error);
UndMethod und_pick_method(const UndSetup *setup, const Survey *survey);
bool und_plan_from(const Scheme *scheme, const UndSetup *setup, const Survey *survey, UndPlan *plan, UndError *error);

/* Collective. Fails on every rank if one is short. */
bool und_all_have_memory(const Problem *problem, bool has_memory, UndError *error);

/* Collective. Of the cells that the ranks offer, by their numbers, the first with the largest value. */
double und_cell_of_largest(const Problem *problem, double value, double cell);

/* To three digits, so that a value reads well and survives being written down. */
double und_rounded(double value);

static inline bool has_friction(const UndSetup *setup) {
    return setup->water.manning.sample || setup->water.manning.constant > 0;
}

/* An edge is 2 * axis + side. */
static inline const UndBoundary *boundary_at(const UndSetup *setup, int edge) {
    return &setup->boundary[edge / 2][edge % 2];
}

/* In degrees from +x. */
static inline double inward_direction(int edge) { return (edge < 2 ? 0 : 90) + 180 * (edge % 2); }

static inline bool has_boundary(const UndSetup *setup, UndBoundaryKind kind) {
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++)
        if (setup->boundary[edge / 2][edge % 2].kind == kind) return true;
    return false;
}

static inline bool has_bed_motion(const UndSetup *setup) {
    return setup->bed_motion.rise.sample || setup->bed_motion.fault_count;
}

/* Whether anything sends energy in on purpose. */
static inline bool is_driven(const UndSetup *setup) {
    return has_boundary(setup, UND_WAVES) || has_boundary(setup, UND_PRESSURE) || has_boundary(setup, UND_LEVEL) ||
           has_boundary(setup, UND_INFLOW) || has_bed_motion(setup);
}

#endif
