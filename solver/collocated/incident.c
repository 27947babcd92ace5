/* Wave makers. The open edge acts on what differs from the incoming waves, so those pass it unchanged. */
#include "solver/collocated/collocated.h"

#include <math.h>

/* A spring is softer in water shallower than soft_depth. */
static WaterColumn column_of(const void *context, double depth) {
    const Collocated *run = context;
    const Physics *physics = &run->domain.physics;
    WaterColumn column = und_unrelaxed_column(&run->problem->setup, depth);
    column.alpha = physics->water.alpha;
    column.lambda = physics->lambda * pow(fmin(depth / physics->water.soft_depth, 1), 2);
    return column;
}

/* The edge mirrors eta, which with alpha > 1 also stirs a mode that decays inward at the rate k/r. That changes the
 * impedance of the waves that it lets out. */
static double matched_slowness(const WaterColumn *column, double period) {
    double frequency = period > 0 ? 2 * M_PI / period : 0, kh = und_wave_number(column, frequency) * column->depth;
    if (!(kh > 0) || column->lambda == 0) return 1;
    double slowness = frequency * sqrt(column->depth / column->gravity) / kh;
    double r = kh * sqrt((column->alpha - 1) / 3) / slowness;
    return slowness * hypot(1, r * r * r) / (1 + r * r);
}

bool und_prepare_incident(const Collocated *run, Outlet *outlet) {
    const Problem *problem = run->problem;
    OpenEdge *edge = &outlet->edge;
    const WaterColumn column = column_of(run, problem->survey.edge_depth[edge->axis][edge->side]);
    edge->slowness =
        matched_slowness(&column, und_typical_period(&problem->setup.boundary[edge->axis][edge->side].waves));
    edge->incident.depth = column.depth;
    outlet->maker = und_create_wave_maker(&problem->setup, &problem->survey,
                                          &(WaveZone){.edge = 2 * edge->axis + edge->side,
                                                      .is_even = true,
                                                      .lines = 1,
                                                      .first_cell = -GHOST,
                                                      .cells = 2 * GHOST,
                                                      .column = column_of,
                                                      .context = run,
                                                      .threads = 1});
    return outlet->maker;
}

void und_find_incident(const Collocated *run, WaveMaker *maker, double time, Incident *incident) {
    double *const places[WAVE_FIELDS] = {[WAVE_SURFACE] = incident->surface,
                                         [WAVE_INWARD] = incident->velocity,
                                         [WAVE_VERTICAL] = incident->rate,
                                         [WAVE_TENSION] = incident->stretch};
    for (int field = 0; field < WAVE_FIELDS; field++) {
        const float *values = places[field] ? und_wave_field(maker, field, time) : NULL;
        for (int n = 0; values && n < 2 * GHOST; n++) places[field][n] = values[n];
    }
    for (int n = 0; n < 2 * GHOST && run->domain.physics.lambda; n++)
        incident->stretch[n] /= -column_of(run, incident->depth + incident->surface[n]).lambda;
}
