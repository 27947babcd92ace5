/* The constants of ikw.h. */
#include "solver/collocated/media/constants.h"
#include "solver/collocated/media/ikw_spring.h"
#include "solver/plan/bubbles.h"

#include <math.h>

/* To a, b and q of ikw.h. */
static void convert(const UndSetup *setup, const Physics *physics, double values[PROPERTIES]) {
    const BubbleConstants *constants = &physics->bubbles;
    Equilibrium mixture = und_mixture_at(&setup->bubbles, constants->gamma, values, constants->reference_pressure);
    values[0] = mixture.liquid;
    values[1] = mixture.gas;
    values[2] = 0.4 * mixture.radius * mixture.radius * sqrt(mixture.radius);
}

/* One exponent serves all the bubbles, so that mixtures mix linearly. The viscosity that stands for heat conduction
 * grows about as sqrt(R), so it is interpolated in that between the smallest and the largest. */
static void describe_gas(const UndBubbles *bubbles, const Survey *survey, BubbleConstants *constants) {
    double pressure = sqrt(survey->lowest[REST_PRESSURE] * survey->highest[REST_PRESSURE]);
    double low = sqrt(survey->lowest[RADIUS]), high = sqrt(survey->highest[RADIUS]);
    double least = und_gas_of(bubbles, low * low, pressure).viscosity,
           most = und_gas_of(bubbles, high * high, pressure).viscosity;
    constants->gamma = und_gas_of(bubbles, low * high, pressure).exponent;
    constants->least_viscosity = least;
    constants->viscosity_slope = high > 1.001 * low ? fmax(most - least, 0) / (high - low) : 0;
    constants->least_root_radius = low;
}

static const char *prepare(const UndSetup *setup, const Survey *survey, const UndPlan *plan, Physics *physics) {
    BubbleConstants *constants = &physics->bubbles;
    physics->lambda = plan->lambda;
    *constants = (BubbleConstants){.liquid_density = setup->bubbles.liquid_density,
                                   .surface_tension = setup->bubbles.surface_tension,
                                   .reference_pressure = survey->lowest[REST_PRESSURE],
                                   .length_squared = survey->shortest * survey->shortest};
    describe_gas(&setup->bubbles, survey, constants);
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

const Constants und_bubble_constants = {prepare,
                                        convert,
                                        .cost = 2.5,
                                        .why_not_single =
                                            "a bubbly liquid's density changes by too small a part of itself",
                                        .least_lambda = und_compression_lambda,
                                        .drag_rate = und_drag_rate,
                                        .own_bytes = und_pressure_bytes};
