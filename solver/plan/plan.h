/* From a set-up to a plan: check.c refuses what is malformed, survey.c looks at the fields, and
 * plan.c picks the parameters. */
#ifndef SOLVER_PLAN_PLAN_H
#define SOLVER_PLAN_PLAN_H

#include "solver/plan/medium.h"

bool und_check_setup(const UndSetup *setup, UndError *error);
bool und_survey(const UndSetup *setup, Survey *survey, UndError *error);
bool und_plan_from(const UndSetup *setup, const Survey *survey, UndPlan *plan, UndError *error);

/* The highest wave number that the high-order stencil gives, over all axes. */
double und_top_wave_number(const UndGrid *grid);

static inline bool has_boundary(const UndSetup *setup, UndBoundaryKind kind) {
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++)
        if (setup->boundary[edge / 2][edge % 2].kind == kind) return true;
    return false;
}

#endif
