/* The constants of sgn.h and shore.h. */
#include "solver/collocated/media/constants.h"

#include <math.h>

#define MOST_COMPENSATION 0.3 /* a spring that needs more is too soft to mend */
#define MOST_ACCELERATION 4   /* of the surface, in g */

/* Linear theory asks for 3 g h/lambda more in alpha, which overshoots for waves of finite height. */
static double compensated_alpha(const UndSetup *setup, const Survey *survey, const UndPlan *plan) {
    double depth = plan->has_shore ? sqrt(3) * survey->shortest : survey->rest_level - setup->water.bed.constant;
    double excess = fmin(2 * setup->water.gravity * depth / plan->lambda, MOST_COMPENSATION);
    return alpha_of(setup) + (plan->compensation == UND_ON ? excess : 0);
}

static const char *prepare(const UndSetup *setup, const Survey *survey, const UndPlan *plan, Physics *physics) {
    double widest = 0;
    for (int axis = 0; axis < setup->grid.dims; axis++) widest = fmax(widest, spacing_along(&setup->grid, axis));
    double wet_depth = plan->dry_depth, fall = survey->highest_level - survey->lowest[BED];
    double alpha = compensated_alpha(setup, survey, plan);
    physics->lambda = setup->water.hydrostatic ? 0 : plan->lambda;
    physics->flat_bed = setup->water.bed.constant;
    physics->water = (WaterConstants){.gravity = setup->water.gravity,
                                      .alpha = alpha,
                                      .inverse_alpha = 1 / alpha,
                                      .soft_depth = plan->has_shore ? 2 * widest : 0.1 * sqrt(3) * survey->shortest,
                                      .dry_depth = 1e-4 * wet_depth,
                                      .wet_depth = wet_depth,
                                      .breaking = setup->water.breaking,
                                      .most_stretch = MOST_ACCELERATION * setup->water.gravity / plan->lambda,
                                      /* the front of a dam break from the highest surface to the lowest bed */
                                      .top_speed = survey->top_velocity + 2 * sqrt(setup->water.gravity * fall)};
    for (int axis = 0; axis < setup->grid.dims; axis++) {
        double spacing = spacing_along(&setup->grid, axis);
        physics->water.lift_weight[axis] = (1 - 1 / alpha) * setup->water.gravity / (12 * spacing * spacing);
        physics->water.push_weight[axis] = -alpha / (3 * 12 * spacing);
    }
    return plan->has_shore ? "shore" : "sgn";
}

static void convert(const UndSetup *setup, const Physics *physics, double values[PROPERTIES]) {
    (void)setup, (void)physics, (void)values;
}

const Constants und_water_constants = {prepare, convert, .cost = 1, .has_bed = true, .compensates = true};
