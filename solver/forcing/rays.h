/* How each sine of a train crosses each line of a wave maker's zone. */
#ifndef SOLVER_FORCING_RAYS_H
#define SOLVER_FORCING_RAYS_H

#include "solver/forcing/steady_wave.h"
#include "solver/forcing/wave_maker.h"

/* One of the edge's lines, in the order of the axis along it. */
typedef struct {
    WaterColumn column;      /* on land, that of a shallow stand-in, which keeps the phases going */
    double depth;            /* 0 on land */
    double share;            /* of the train's height, which is less where the water is too shallow for it */
    const SteadyWave *shape; /* of regular waves, for a depth close to this one */
} Line;

typedef struct {
    const UndSetup *setup;
    int edge;
    int64_t first, count; /* all lines that a zone could have, so that no sum depends on the ranks */
    Line *lines;
    SteadyWave *shapes;
} Shoreline;

bool und_survey_shoreline(Shoreline *shore, const UndSetup *setup, const WaveTrain *train, const WaveZone *zone);
void und_free_shoreline(Shoreline *shore);

/* On a line, the sine is gain amplitude cos(phase + inward x - frequency t), at x from the edge. */
typedef struct {
    double number, inward, along; /* the wave number, and its parts */
    double phase, gain;
} Ray;

/* Both fill in a ray for each line. A leading edge keeps the sine's direction and height all along it. The edges that
 * follow it take the sine over at the corner, and refract and shoal it as a beach parallel to the leader would. */
void und_trace_leader(const Shoreline *shore, const WaveTrain *train, const Sine *sine, Ray *rays);
void und_trace_follower(const Shoreline *shore, const Shoreline *leader, const WaveTrain *train, const Sine *sine,
                        const Ray *leading, Ray *rays);

#endif
