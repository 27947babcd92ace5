/* How far a run may squeeze its bubbles, and the lambda that this calls for. */
#include "solver/plan/bubbles.h"
#include "solver/plan/plan.h"
#include "solver/plan/samples.h"

#include <math.h>

/* Lambda over the square of the sound speed in the most compressed mixture. docs/models.md has the evidence. */
static const double MARGIN = 8;
static const double STIFFEST = 1e6; /* lambda/c0^2: a shock that needs more is out of the model's range */

/* Cells wider than the dispersion length smear a shock, so that its bubbles overshoot less. From 0 to 1. */
static double sharpness(const UndSetup *setup, double length) {
    return fmin(pow(2 * length / finest_spacing(&setup->grid), 2), 1);
}

/* A bubble under a sudden pressure shrinks until its gas has stored all the work done, less what viscosity takes. */
static double squeezed_sound_squared(const UndSetup *setup, const Sample *sample, double pressure) {
    const UndBubbles *bubbles = &setup->bubbles;
    Sample pressed = *sample;
    pressed.level = pressure;
    Equilibrium before = und_mixture_of(bubbles, sample), after = und_mixture_of(bubbles, &pressed);
    double low = -1, high = 0;
    for (int round = 0; round < 40; round++) {
        double z = (low + high) / 2;
        *(-z * und_stored_energy(&before, z) > pressure - sample->level ? &low : &high) = z;
    }
    double viscosity = und_gas_of(bubbles, sample->property[RADIUS], sample->property[REST_PRESSURE]).viscosity;
    double damping_ratio = 2 * viscosity / (after.radius * sqrt(3 * bubbles->liquid_density * bulk_modulus(&after)));
    double share = exp(-M_PI * damping_ratio) * fmax(sharpness(setup, und_bubbles.linear(setup, sample).length), 0.25);
    double overshoot = pow(before.gas * (1 + high) / after.gas, share);
    return after.liquid * after.liquid * bulk_modulus(&after) / after.gas * pow(overshoot, -1 - after.exponent);
}

/* In an isothermal mixture a wall multiplies a shock's pressure by the same ratio again. */
static double behind_shock(const UndSetup *setup, const Sample *ahead, double pressure, int axis, bool meets_wall) {
    if (!(pressure > ahead->level)) return 0;
    Sample shocked = *ahead;
    shocked.level = pressure;
    Equilibrium before = und_mixture_of(&setup->bubbles, ahead), after = und_mixture_of(&setup->bubbles, &shocked);
    double speed = before.liquid * sqrt((pressure - ahead->level) / (before.gas - after.gas));
    double incident = squeezed_sound_squared(setup, ahead, pressure);
    if (!meets_wall || speed * setup->end_time < length_along(&setup->grid, axis)) return incident;
    return fmax(incident, squeezed_sound_squared(setup, &shocked, pressure * pressure / ahead->level));
}

double und_extreme_drive(const UndSetup *setup, int edge, int sign) {
    enum { TIMES = 1024 };
    const UndSignal *pressure = &setup->boundary[edge / 2][edge % 2].pressure;
    double most = -INFINITY;
    for (int n = 0; n <= TIMES; n++) most = fmax(most, sign * signal_at(pressure, setup->end_time * n / TIMES));
    return sign * most;
}

static double driven_sound_squared(const UndSetup *setup, int edge) {
    const UndGrid *grid = &setup->grid;
    double point[3], peak = und_extreme_drive(setup, edge, 1);
    for (int axis = 0; axis < 3; axis++) {
        int64_t last = cells_along(grid, axis) - 1;
        point[axis] = centre_of(grid, axis, axis == edge / 2 ? edge % 2 * last : last / 2);
    }
    Sample ahead = und_sample_point(setup, point);
    UndBoundaryKind opposite = setup->boundary[edge / 2][1 - edge % 2].kind;
    return behind_shock(setup, &ahead, peak, edge / 2, opposite == UND_WALL || opposite == UND_PRESSURE);
}

/* A jump in the initial pressure sends out a shock of about the mean of the two sides. A flow that is stopped
 * gains rho u^2/alpha, beyond what a weak wave would give. */
static double started_sound_squared(const UndSetup *setup, const Survey *survey) {
    Sample ahead = {.level = survey->lowest_level};
    for (int n = 0; n < PROPERTIES; n++) ahead.property[n] = sqrt(survey->lowest[n] * survey->highest[n]);
    double pressure = setup->initial.level.sample ? sqrt(survey->lowest_level * survey->highest_level) : ahead.level;
    bool stopped = false;
    for (int axis = 0; axis < setup->grid.dims; axis++) {
        const UndField *velocity = &setup->initial.velocity[axis];
        const UndBoundary *ends = setup->boundary[axis];
        stopped |= velocity->sample || (velocity->constant && ends[velocity->constant > 0].kind == UND_WALL);
    }
    if (stopped && setup->grid.dims == 1) {
        Equilibrium mixture = und_mixture_of(&setup->bubbles, &ahead);
        double impact = survey->top_velocity * survey->top_velocity / mixture.gas;
        pressure += impact / 2 + sqrt(impact * (impact / 4 + bulk_modulus(&mixture)));
    }
    return behind_shock(setup, &ahead, pressure, 0, setup->grid.dims == 1 && has_boundary(setup, UND_WALL));
}

double und_compression_lambda(const UndSetup *setup, const Survey *survey) {
    double most = started_sound_squared(setup, survey) * sharpness(setup, survey->shortest);
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++)
        if (setup->boundary[edge / 2][edge % 2].kind == UND_PRESSURE)
            most = fmax(most, driven_sound_squared(setup, edge));
    return fmin(MARGIN * most, STIFFEST * survey->fastest * survey->fastest);
}

double und_drag_rate(const UndSetup *setup, const Survey *survey) {
    double radius = survey->lowest[RADIUS];
    double viscosity = und_gas_of(&setup->bubbles, radius, survey->highest[REST_PRESSURE]).viscosity;
    return 4 * viscosity / (setup->bubbles.liquid_density * radius * radius);
}
