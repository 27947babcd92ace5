/* The constants of ikw.h. */
#include "solver/collocated/media/constants.h"

#include <math.h>

/* To a, b and q of ikw.h. */
static void convert(const UndSetup *setup, const Physics *physics, double values[PROPERTIES]) {
    Equilibrium mixture = und_mixture_at(&setup->bubbles, values, physics->bubbles.reference_pressure);
    values[0] = mixture.liquid;
    values[1] = mixture.gas;
    values[2] = 0.4 * mixture.radius * mixture.radius * sqrt(mixture.radius);
}

static const char *prepare(const UndSetup *setup, const Survey *survey, const UndPlan *plan, Physics *physics) {
    BubbleConstants *constants = &physics->bubbles;
    physics->lambda = plan->lambda;
    *constants = (BubbleConstants){.liquid_density = setup->bubbles.liquid_density,
                                   .gamma = setup->bubbles.gamma,
                                   .reference_pressure = survey->lowest[REST_PRESSURE],
                                   .length_squared = survey->shortest * survey->shortest};
    double values[PROPERTIES];
    for (int n = 0; n < PROPERTIES; n++) {
        if (und_bubbles.property(setup, n)->sample) return "ikw_varying";
        values[n] = und_bubbles.property(setup, n)->constant;
    }
    constants->root_radius = sqrt(values[RADIUS]);
    convert(setup, physics, values);
    constants->liquid_volume = values[0];
    constants->gas_volume = values[1];
    constants->relaxed = values[2];
    return "ikw";
}

const Constants und_bubble_constants = {prepare, convert};
