/* Water, as a medium. */
#include "solver/base/error.h"
#include "solver/grid/grid.h"
#include "solver/plan/plan.h"

#include <math.h>

static const UndField *property(const UndSetup *setup, int which) {
    return which == BED ? &setup->water.bed : &setup->water.manning;
}

static bool check(const UndSetup *setup, UndError *error) {
    if (!(setup->water.gravity > 0 && isfinite(setup->water.gravity)))
        return und_refuse(error, UND_ABOUT_MODEL, 0, "Gravity must be above 0.");
    if (!(alpha_of(setup) >= 1 && alpha_of(setup) <= 2))
        return und_refuse(error, UND_ABOUT_MODEL, 0,
                          "The dispersion parameter alpha must be from 1 to 2; below 1 the equations are ill-posed.");
    if (setup->grid.dims == 3 || setup->grid.geometry == UND_RADIAL_3D)
        return und_refuse(error, UND_ABOUT_GRID, 0, "Water waves have one or two horizontal dimensions, not three.");
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++)
        if (setup->boundary[edge / 2][edge % 2].kind == UND_PRESSURE)
            return und_refuse(error, UND_ABOUT_BOUNDARY, edge, "Only a bubbly liquid can be driven by a pressure.");
    return true;
}

static const char *fault(const Sample *sample, int *which) {
    *which = MANNING;
    return sample->property[MANNING] < 0 ? "must not be negative" : NULL;
}

static Linear linear(const UndSetup *setup, const Sample *sample) {
    double depth = fmax(sample->level - sample->property[BED], 0);
    return (Linear){sqrt(setup->water.gravity * depth), depth / sqrt(3)};
}

static bool has_shore(const UndSetup *setup, const Survey *survey) {
    const UndWater *water = &setup->water;
    bool altered =
        water->bed.sample || has_friction(setup) || water->hydrostatic || water->breaking || alpha_of(setup) != 1;
    /* Waves from a step this tall can bare the bed, soonest where they focus. */
    bool focuses = setup->grid.dims > 1 || setup->grid.geometry != UND_CARTESIAN;
    double tallest = setup->scheme.method == UND_HIGH_ORDER && focuses ? 3 : 20;
    return altered || setup->scheme.method == UND_STAGGERED || survey->has_dry ||
           (setup->scheme.method != UND_SPLITTING && survey->longest > tallest * survey->shortest);
}

static const char *solitary(const UndSetup *setup, const Sample *rest, double amplitude, Solitary *wave) {
    wave->rest = rest->level - rest->property[BED];
    wave->crest = amplitude;
    wave->speed = sqrt(setup->water.gravity * (wave->rest + amplitude));
    return wave->rest > 0 ? NULL : "its crest is on dry land";
}

/* h = h0 + A sech^2(kappa x),  u = D (1 - h0/h),  kappa^2 = 3 A/(4 h0^2 (h0 + A)) */
static double add_solitary(const UndSetup *setup, const Solitary *wave, double distance, double *level,
                           double *inertia) {
    (void)setup, (void)inertia;
    double kappa = sqrt(0.75 * wave->crest / (wave->rest + wave->crest)) / wave->rest;
    double sech = 1 / cosh(fmin(kappa * distance, 100)), rise = wave->crest * sech * sech;
    *level += rise;
    return wave->speed * rise / (wave->rest + rise);
}

const Medium und_water = {.level_name = "initial surface",
                          .level_output = UND_SURFACE,
                          .stiffness_share = 1.0 / 3,
                          .properties = 2,
                          .subject = {UND_ABOUT_BED, UND_ABOUT_MANNING},
                          .property_name = {"bed", "Manning coefficient"},
                          .property = property,
                          .check = check,
                          .fault = fault,
                          .linear = linear,
                          .has_shore = has_shore,
                          .solitary = solitary,
                          .add_solitary = add_solitary};
