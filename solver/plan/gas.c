/* One bubble: its equilibrium under surface tension, its energy, and the heat that it loses. */
#include "solver/plan/bubbles.h"

#include <complex.h>
#include <math.h>

static const double AIR_CONDUCTIVITY = 0.026; /* W/(m K) */
static const double TEMPERATURE = 293.15;     /* K */
static const double LEAST_EXPONENT = 1.0001;  /* the energy divides by the exponent less 1 */

/* -(R/p) dp/dR of gas that conducts heat to a wall of fixed temperature, at the Peclet number omega R^2/D
 * (Prosperetti, 1977). It runs from 3, when isothermal, to 3 gamma. */
static double complex gas_stiffness(double gamma, double peclet) {
    double complex square = I * peclet, root = csqrt(square);
    double complex cooled = peclet < 1e-3 ? 1 - square / 15 : 3 * (root / ctanh(root) - 1) / square;
    return 3 * gamma / (1 + (gamma - 1) * cooled);
}

/* Both are taken at the bubble's own frequency, which depends on the exponent in turn. */
Gas und_gas_of(const UndBubbles *bubbles, double radius, double pressure) {
    Gas gas = {bubbles->gamma, bubbles->viscosity};
    if (!bubbles->thermal_damping) return gas;
    double laplace = 2 * bubbles->surface_tension / radius, inside = pressure + laplace, gamma = bubbles->gamma;
    double conductivity = bubbles->gas_conductivity ? bubbles->gas_conductivity : AIR_CONDUCTIVITY;
    double diffusivity = conductivity * TEMPERATURE * (gamma - 1) / (gamma * inside);
    for (int round = 0; round < 4; round++) {
        double frequency = sqrt((3 * gas.exponent * inside - laplace) / bubbles->liquid_density) / radius;
        double complex stiffness = gas_stiffness(gamma, frequency * radius * radius / diffusivity);
        gas = (Gas){fmax(creal(stiffness) / 3, LEAST_EXPONENT),
                    bubbles->viscosity + inside * cimag(stiffness) / (4 * frequency)};
    }
    return gas;
}

/* With s the ratio of gas volumes, (p0 + L) s^-gamma = p + L s^(-1/3), by Newton's method on ln s. */
Equilibrium und_mixture_at(const UndBubbles *bubbles, double exponent, const double values[PROPERTIES],
                           double pressure) {
    double laplace = 2 * bubbles->surface_tension / values[RADIUS], inside = values[REST_PRESSURE] + laplace;
    double swelling = pow(inside / (pressure + laplace), 1 / exponent);
    for (int round = 0; laplace > 0 && swelling != 1 && round < 5; round++) {
        double skin = laplace / cbrt(swelling);
        swelling *=
            pow(inside * pow(swelling, -exponent) / (pressure + skin), 1 / (exponent - skin / (3 * (pressure + skin))));
    }
    double fraction = values[VOID_FRACTION], growth = cbrt(swelling);
    double density = (1 - fraction) * bubbles->liquid_density + fraction * bubbles->gas_density;
    return (Equilibrium){.liquid = (1 - fraction) / density,
                         .gas = fraction / density * swelling,
                         .radius = values[RADIUS] * growth,
                         .pressure = pressure,
                         .laplace = laplace / growth,
                         .exponent = exponent};
}

Equilibrium und_mixture_of(const UndBubbles *bubbles, const Sample *sample) {
    Gas gas = und_gas_of(bubbles, sample->property[RADIUS], sample->property[REST_PRESSURE]);
    return und_mixture_at(bubbles, gas.exponent, sample->property, sample->level);
}

/* For a unit pressure that varies as the volume to the power -exponent. */
static double polytropic_energy(double exponent, double z) {
    if (fabs(z) < 1e-4) return exponent / 2 * (1 - (exponent + 1) / 3 * z * (1 - (exponent + 2) / 4 * z));
    return (z + expm1((1 - exponent) * log1p(z)) / (exponent - 1)) / (z * z);
}

/* Surface tension acts as a gas of negative pressure, with the exponent 1/3. */
double und_stored_energy(const Equilibrium *rest, double z) {
    double gas = (rest->pressure + rest->laplace) * polytropic_energy(rest->exponent, z);
    return rest->laplace > 0 ? gas - rest->laplace * polytropic_energy(1.0 / 3, z) : gas;
}
