/* The scalar side of a medium's kernels. */
#ifndef SOLVER_COLLOCATED_MEDIA_CONSTANTS_H
#define SOLVER_COLLOCATED_MEDIA_CONSTANTS_H

#include "solver/collocated/kernel.h"

typedef struct {
    /* Fills in the constants, and returns the kernel's name in kernel/table.h. */
    const char *(*prepare)(const UndSetup *setup, const Survey *survey, const UndPlan *plan, Physics *physics);
    /* Turns the user's properties into the kernel's, in place. */
    void (*convert)(const UndSetup *setup, const Physics *physics, double property[PROPERTIES]);

    double cost;                /* of a cell's step, over that of water */
    bool has_bed;               /* its level is a surface above the property BED, and it keeps maps of maxima */
    bool compensates;           /* its kernels have the compensation */
    const char *why_not_single; /* NULL if kernel/single.c is for it */
    /* Each may be NULL: a floor for the automatic lambda, the rate of a drag on w, and memory beside the planes. */
    double (*least_lambda)(const UndSetup *setup, const Survey *survey);
    double (*drag_rate)(const UndSetup *setup, const Survey *survey);
    double (*own_bytes)(const UndGrid *grid);
} Constants;

extern const Constants und_water_constants, und_bubble_constants;

static inline const Constants *constants_of(const UndSetup *setup) {
    static const Constants *const MEDIA[] = {[UND_SGN] = &und_water_constants, [UND_IKW] = &und_bubble_constants};
    return MEDIA[setup->model];
}

#endif
