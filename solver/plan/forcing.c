/* Refuses forcing that is malformed, or that the method or the medium does not have. */
#include "solver/base/error.h"
#include "solver/grid/grid.h"
#include "solver/plan/plan.h"

#include <math.h>

static bool has_own_directions(const UndSpectrum *spectrum, double inward) {
    for (size_t n = 0; n < spectrum->component_count; n++)
        if (fabs(remainder(spectrum->components[n].direction - inward, 360)) > 1e-9) return true;
    return spectrum->direction_count > 0;
}

static bool is_oblique(const UndSetup *setup, int edge) {
    const UndWaves *waves = &boundary_at(setup, edge)->waves;
    double inward = inward_direction(edge);
    if (waves->has_direction && fabs(remainder(waves->direction - inward, 360)) > 1e-9) return true;
    return setup->grid.dims > 1 &&
           (waves->spread > 0 || (waves->kind == UND_WAVES_SPECTRUM && has_own_directions(&waves->spectrum, inward)));
}

/* NULL, or the name of forcing that only the staggered method has, with its place. */
static const char *staggered_forcing(const UndSetup *setup, UndSubject *subject, int *index) {
    *subject = UND_ABOUT_BOUNDARY;
    for (*index = 0; *index < 2 * setup->grid.dims; ++*index) {
        UndBoundaryKind kind = boundary_at(setup, *index)->kind;
        if (kind == UND_LEVEL) return "a level boundary";
        if (kind == UND_INFLOW) return "an inflow boundary";
        if (kind == UND_WAVES && is_oblique(setup, *index)) return "waves at an angle or with a spread";
    }
    *index = 0;
    *subject = setup->wall_count ? UND_ABOUT_WALL : UND_ABOUT_BED_MOTION;
    return setup->wall_count ? "thin walls" : has_bed_motion(setup) ? "a moving bed" : NULL;
}

bool und_needs_staggered(const UndSetup *setup) { return staggered_forcing(setup, &(UndSubject){0}, &(int){0}); }

static bool check_fault(const UndFault *fault, int index, UndError *error) {
    bool placed = isfinite(fault->x + fault->y + fault->strike + fault->rake + fault->slip + fault->depth +
                           fault->length + fault->width + fault->start + fault->rise_time);
    if (placed && fault->depth >= 0 && fault->length > 0 && fault->width > 0 && fault->dip > 0 && fault->dip <= 90 &&
        fault->start >= 0 && fault->rise_time >= 0)
        return true;
    return und_refuse(error, UND_ABOUT_FAULT, index,
                      "A fault needs a length and a width above 0, a dip above 0 and up to 90 degrees, and a depth "
                      "and times of at least 0.");
}

static bool check_wall(const UndSetup *setup, int index, UndError *error) {
    const UndThinWall *wall = &setup->walls[index];
    bool finite = !isnan(wall->crest);
    for (size_t n = 0; n < wall->point_count; n++) finite &= isfinite(wall->points[n].x + wall->points[n].y);
    if (!finite) return und_refuse(error, UND_ABOUT_WALL, index, "A wall's points and crest must be numbers.");
    return wall->point_count >= (size_t)setup->grid.dims ||
           und_refuse(error, UND_ABOUT_WALL, index, "A wall needs a point at each of its ends.");
}

static bool check_direction(const UndSetup *setup, int edge, UndError *error) {
    const UndWaves *waves = &boundary_at(setup, edge)->waves;
    double inward = inward_direction(edge), off = fabs(remainder(waves->direction - inward, 360));
    if (!(waves->spread >= 0 && waves->spread <= 60))
        return und_refuse(error, UND_ABOUT_BOUNDARY, edge, "The spread must be from 0 to 60 degrees.");
    if (!waves->has_direction || off <= (setup->grid.dims > 1 ? 90 : 0) + 1e-9) return true;
    if (setup->grid.dims == 1)
        return und_refuse(error, UND_ABOUT_BOUNDARY, edge,
                          "On a grid with x alone, waves from this end travel at %g degrees, not %g.", inward,
                          waves->direction);
    return und_refuse(error, UND_ABOUT_BOUNDARY, edge,
                      "Waves that travel at %g degrees do not come in through this edge. The direction is the one "
                      "that they travel in, anticlockwise from +x, and straight in is %g here.",
                      waves->direction, inward);
}

bool und_check_forcing(const UndSetup *setup, UndError *error) {
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++)
        if (boundary_at(setup, edge)->kind == UND_WAVES && !check_direction(setup, edge, error)) return false;
    for (size_t n = 0; n < setup->bed_motion.fault_count; n++)
        if (!check_fault(&setup->bed_motion.faults[n], (int)n, error)) return false;
    for (size_t n = 0; n < setup->wall_count; n++)
        if (!check_wall(setup, (int)n, error)) return false;
    UndSubject subject;
    int index;
    const char *forcing = staggered_forcing(setup, &subject, &index);
    if (forcing && setup->model != UND_SGN)
        return und_refuse(error, subject, index, "Only water can have %s.", forcing);
    return !forcing || setup->scheme.method == UND_STAGGERED ||
           und_refuse(error, subject, index,
                      "Only the staggered method can have %s. Set the method to \"staggered\" or \"auto\".", forcing);
}
