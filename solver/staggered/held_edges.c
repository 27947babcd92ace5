/* Edges that hold a level or a discharge. Their margins are ghosts, written anew after every sweep. Water comes in at
 * right angles, and no faster than a long wave, since faster flow would need both its level and its discharge given. */
#include "solver/plan/samples.h"
#include "solver/staggered/staggered.h"

/* What a line of the margin is set to. */
typedef struct {
    double surface, inward; /* the velocity, on the edge and beyond it */
    double spring, vertical;
} Held;

static double value_on(const Planes *planes, int plane, const Margin *margin, int64_t line, int64_t place) {
    return value_in(planes, plane, margin->axis ? line : place, margin->axis ? place : line);
}

static void set_on(const Planes *planes, int plane, const Margin *margin, int64_t line, int64_t place, double value) {
    set_value_in(planes, plane, margin->axis ? line : place, margin->axis ? place : line, value);
}

static int64_t edge_face(const Margin *margin) {
    return margin->cells.first[margin->axis] + (margin->side ? 0 : margin->cells.count[margin->axis]);
}

/* In 2-D, water that comes in pays for its speed out of the level, as it would from a still sea. If it came in at the
 * full level, a chance jet would bring kinetic energy for nothing, and feed itself. */
static Held hold_level(const Staggered *run, const Margin *margin, int64_t line, double floor, double level) {
    double surface = fmax(level - run->basin.rest_level, floor);
    double inward =
        value_on(&run->state, VELOCITY + margin->axis, margin, line, edge_face(margin)) * (margin->side ? -1 : 1);
    double most = sqrt(run->basin.gravity * (surface - floor));
    if (inward > most) inward = most;
    if (inward > 0 && run->problem->setup.grid.dims > 1) surface -= inward * inward / (2 * run->basin.gravity);
    return (Held){.surface = surface, .inward = inward};
}

static Held hold_discharge(const Staggered *run, const Margin *margin, int64_t line, double floor, double discharge) {
    const int64_t inside = edge_face(margin) - margin->side;
    const double gravity = run->basin.gravity;
    double surface = value_on(&run->state, SURFACE, margin, line, inside);
    discharge *= margin->lines[line].inflow_share;
    if (discharge > 0) surface = fmax(surface, floor + cbrt(discharge * discharge / gravity));
    double depth = surface - floor;
    return (Held){surface, depth > run->basin.dry_depth ? fmax(discharge / depth, -sqrt(gravity * depth)) : 0,
                  value_on(&run->state, SPRING, margin, line, inside),
                  value_on(&run->state, VERTICAL, margin, line, inside)};
}

static void hold_line(const Staggered *run, const Margin *margin, int64_t line, double signal) {
    const int axis = margin->axis;
    const int64_t first = margin->cells.first[axis];
    const double floor = value_on(&run->basin.ground, FLOOR, margin, line, first);
    const Held held = (margin->kind == UND_LEVEL ? hold_level : hold_discharge)(run, margin, line, floor, signal);
    double values[VELOCITY + 3] = {[SURFACE] = held.surface, [SPRING] = held.spring, [VERTICAL] = held.vertical};
    values[VELOCITY + axis] = (margin->side ? -held.inward : held.inward) + 0.0;
    for (int plane = 0; plane < run->state.count; plane++)
        for (int64_t place = first; place < first + margin->cells.count[axis]; place++)
            set_on(&run->state, plane, margin, line, place, values[plane]);
    set_on(&run->state, VELOCITY + axis, margin, line, edge_face(margin), values[VELOCITY + axis]);
}

void und_hold_edges(Staggered *run, double from, double to) {
    for (const Margin *margin = run->edges; margin < run->edges + 4; margin++) {
        if (!is_held(margin->kind)) continue;
        const UndBoundary *boundary = &run->problem->setup.boundary[margin->axis][margin->side];
        double signal = margin->kind == UND_LEVEL ? signal_at(&boundary->elevation, to)
                                                  : signal_at(&boundary->discharge, (from + to) / 2);
        for (int64_t line = 0; line < margin->cells.count[!margin->axis]; line++) hold_line(run, margin, line, signal);
    }
}
