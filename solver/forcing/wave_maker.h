/* The incoming waves of one edge, in a zone of cells at that edge, as they would be if nothing came back. A scheme
 * lets out whatever differs from them. The zone is made of lines of cells at right angles to the edge, and each line
 * has the depth of the grid's outermost cell in it. */
#ifndef SOLVER_FORCING_WAVE_MAKER_H
#define SOLVER_FORCING_WAVE_MAKER_H

#include "solver/forcing/dispersion.h"
#include "solver/forcing/wave_train.h"

/* The rise of the surface; the velocity inward, and up the axis along the edge; w and S. */
enum { WAVE_SURFACE, WAVE_INWARD, WAVE_ALONG, WAVE_VERTICAL, WAVE_TENSION, WAVE_FIELDS };

enum { ZONE_REACH = 129 }; /* most cells of a zone across the edge, and most lines beyond each of its ends */

typedef struct {
    int edge;
    bool is_even;              /* one line, of the edge's mean depth, stands for all */
    int64_t first_line, lines; /* in cells along the edge; they may reach beyond its ends */
    int first_cell, cells;     /* in cells inward from the edge, so negative outside the grid */
    bool is_staggered;         /* each velocity lies on the low face of its cell, and there is no w or S */
    WaterColumn (*column)(const void *context, double depth); /* the scheme's own alpha and lambda */
    const void *context;
    int threads;
} WaveZone;

typedef struct WaveMaker WaveMaker;

WaveMaker *und_create_wave_maker(const UndSetup *setup, const Survey *survey,
                                 const WaveZone *zone); /* NULL: no memory */
void und_destroy_wave_maker(WaveMaker *maker);

/* A field over the zone, line by line, until the next call. It depends on the time alone, and not on earlier calls. */
const float *und_wave_field(WaveMaker *maker, int field, double time);

#endif
