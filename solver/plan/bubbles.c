/* A bubbly liquid, as a medium. */
#include "solver/plan/bubbles.h"

#include "solver/base/error.h"

#include <math.h>

#define THETA_STEP (1.0 / 64)

static const UndField *property(const UndSetup *setup, int which) {
    const UndBubbles *bubbles = &setup->bubbles;
    return which == RADIUS          ? &bubbles->bubble_radius
           : which == VOID_FRACTION ? &bubbles->void_fraction
                                    : &bubbles->rest_pressure;
}

static bool check(const UndSetup *setup, UndError *error) {
    const UndBubbles *bubbles = &setup->bubbles;
    if (!(bubbles->gamma > 1 && isfinite(bubbles->gamma)))
        return und_refuse(error, UND_ABOUT_MODEL, 0, "The gas's gamma must be above 1.");
    if (!(bubbles->liquid_density > 0 && bubbles->gas_density >= 0 &&
          isfinite(bubbles->liquid_density + bubbles->gas_density)))
        return und_refuse(error, UND_ABOUT_MODEL, 0, "The liquid's density must be above 0, and the gas's at least 0.");
    if (!(bubbles->viscosity >= 0 && bubbles->surface_tension >= 0 && bubbles->gas_conductivity >= 0 &&
          isfinite(bubbles->viscosity + bubbles->surface_tension + bubbles->gas_conductivity)))
        return und_refuse(error, UND_ABOUT_MODEL, 0,
                          "The viscosity, surface tension and gas conductivity must not be negative.");
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++)
        if (setup->boundary[edge / 2][edge % 2].kind == UND_WAVES)
            return und_refuse(error, UND_ABOUT_BOUNDARY, edge,
                              "A wave maker needs water; drive a bubbly liquid by a pressure boundary.");
    return true;
}

static const char *fault(const Sample *sample, int *which) {
    for (*which = 0; *which < PROPERTIES; ++*which)
        if (sample->property[*which] <= 0) return "must be above 0";
    *which = VOID_FRACTION;
    if (sample->property[VOID_FRACTION] >= 1) return "must be below 1";
    *which = -1;
    return sample->level > 0 ? NULL : "must be above 0";
}

/* c0^2 = K/(alpha rho) for the bulk modulus K, and the length is c0/omega_b with omega_b^2 = 3 K/(rho_l R^2). */
static Linear linear(const UndSetup *setup, const Sample *sample) {
    Equilibrium mixture = und_mixture_of(&setup->bubbles, sample);
    double stiffness = bulk_modulus(&mixture);
    double speed = (mixture.liquid + mixture.gas) * sqrt(stiffness / mixture.gas);
    return (Linear){speed, speed * mixture.radius / sqrt(3 * stiffness / setup->bubbles.liquid_density)};
}

static bool has_shore(const UndSetup *setup, const Survey *survey) {
    (void)setup, (void)survey;
    return false;
}

/* From beta (m v Q_x)^2/2 = m^2 (v - v0)^2/2 - p0 (v - v0) - (epsilon - epsilon0), with z = crest sech^2(theta). */
static double distance_per_theta(const UndBubbles *bubbles, const Equilibrium *rest, const Solitary *wave,
                                 double theta) {
    double z = wave->crest / (cosh(theta) * cosh(theta)), volume = rest->liquid + rest->gas * (1 + z);
    double drive = 1 - und_stored_energy(rest, z) / und_stored_energy(rest, wave->crest);
    return 2 * tanh(theta) * volume * rest->radius * sqrt(bubbles->liquid_density / (3 * rest->gas * drive)) /
           pow(1 + z, 1.0 / 6);
}

/* The crest is where the right side above vanishes, and there p - p0 = m^2 (v0 - v) is the amplitude. */
static const char *solitary(const UndSetup *setup, const Sample *sample, double amplitude, Solitary *wave) {
    const UndBubbles *bubbles = &setup->bubbles;
    Equilibrium rest = und_mixture_of(bubbles, sample);
    double low = -1, high = 0;
    for (int round = 0; round < 80; round++) {
        wave->crest = (low + high) / 2;
        bool too_deep = -2 * wave->crest * und_stored_energy(&rest, wave->crest) > amplitude;
        *(too_deep ? &low : &high) = wave->crest;
    }
    wave->rest = sample->level;
    wave->laplace = rest.laplace;
    wave->exponent = rest.exponent;
    wave->amplitude = amplitude;
    double mass_flux = sqrt(amplitude / (-wave->crest * rest.gas));
    wave->speed = mass_flux * (rest.liquid + rest.gas);
    wave->top_velocity = amplitude / mass_flux;
    wave->distance[0] = 0;
    for (int n = 0; n < PROFILE_POINTS; n++) {
        double theta = n * THETA_STEP, gauss = THETA_STEP / sqrt(12);
        wave->stretch[n] = distance_per_theta(bubbles, &rest, wave, n ? theta : THETA_STEP / 8);
        if (n)
            wave->distance[n] =
                wave->distance[n - 1] + THETA_STEP / 2 *
                                            (distance_per_theta(bubbles, &rest, wave, theta - THETA_STEP / 2 - gauss) +
                                             distance_per_theta(bubbles, &rest, wave, theta - THETA_STEP / 2 + gauss));
    }
    return isfinite(wave->distance[PROFILE_POINTS - 1] + wave->stretch[0]) ? NULL
                                                                           : "its amplitude is too small or too large";
}

/* Inverts the table by cubic Hermite interpolation. */
static double theta_at(const Solitary *wave, double distance) {
    int low = 0, high = PROFILE_POINTS - 1;
    if (distance >= wave->distance[high]) return 100;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(wave->distance[middle] <= distance ? &low : &high) = middle;
    }
    double span = wave->distance[high] - wave->distance[low], s = (distance - wave->distance[low]) / span;
    return THETA_STEP * (low + s * s * (3 - 2 * s)) +
           span * s * (1 - s) * ((1 - s) / wave->stretch[low] - s / wave->stretch[high]);
}

/* The level is the pressure at which the bubbles would rest; their inertia makes up the mixture's. */
static double add_solitary(const UndSetup *setup, const Solitary *wave, double distance, double *level,
                           double *inertia) {
    (void)setup;
    double sech = 1 / cosh(theta_at(wave, distance)), shape = sech * sech;
    double squeeze = -log1p(wave->crest * shape);
    double gas_rise =
        (wave->rest + wave->laplace) * expm1(wave->exponent * squeeze) - wave->laplace * expm1(squeeze / 3);
    *level += gas_rise;
    *inertia += wave->amplitude * shape - gas_rise;
    return wave->top_velocity * shape;
}

const Medium und_bubbles = {.level_name = "initial pressure",
                            .level_output = UND_MIXTURE_PRESSURE,
                            .stiffness_share = 1,
                            .properties = 3,
                            .subject = {UND_ABOUT_BUBBLE_RADIUS, UND_ABOUT_VOID_FRACTION, UND_ABOUT_REST_PRESSURE},
                            .property_name = {"bubble radius", "void fraction", "rest pressure"},
                            .property = property,
                            .check = check,
                            .fault = fault,
                            .linear = linear,
                            .has_shore = has_shore,
                            .solitary = solitary,
                            .add_solitary = add_solitary};
