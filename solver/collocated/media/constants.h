/* The scalar side of a medium's kernels. */
#ifndef SOLVER_COLLOCATED_MEDIA_CONSTANTS_H
#define SOLVER_COLLOCATED_MEDIA_CONSTANTS_H

#include "solver/collocated/kernel.h"

typedef struct {
    /* Fills in the constants, and returns the kernel's name in kernel/table.h. */
    const char *(*prepare)(const UndSetup *setup, const Survey *survey, const UndPlan *plan, Physics *physics);
    /* Turns the user's properties into the kernel's, in place. */
    void (*convert)(const UndSetup *setup, const Physics *physics, double property[PROPERTIES]);
} Constants;

extern const Constants und_water_constants, und_bubble_constants;

static inline const Constants *constants_of(const UndSetup *setup) {
    static const Constants *const MEDIA[] = {[UND_SGN] = &und_water_constants, [UND_IKW] = &und_bubble_constants};
    return MEDIA[setup->model];
}

#endif
