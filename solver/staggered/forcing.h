/* What acts on a staggered run between its sweeps: its edges, thin walls and a moving bed. */
#ifndef SOLVER_STAGGERED_FORCING_H
#define SOLVER_STAGGERED_FORCING_H

#include "solver/forcing/bed_motion.h"
#include "solver/forcing/thin_walls.h"
#include "solver/forcing/wave_maker.h"

/* One of a margin's lines of cells, at right angles to its edge, as it is at the start. */
typedef struct {
    double surface, velocity[2], depth;
    double face_depth;   /* between it and the line before */
    double inflow_share; /* of the discharge */
} MarginLine;

typedef struct {
    UndBoundaryKind kind; /* UND_WALL if this rank has no margin here */
    int axis, side;
    UndBox cells;
    MarginLine *lines; /* and one more, for the faces beyond the last */
    WaveMaker *maker;
} Margin;

typedef struct {
    WallFace *faces; /* in indices of the mesh, with crests above the rest level */
    size_t count;
} Walls;

typedef struct {
    BedMotion motion;
    double *start, *moved, *change; /* for each cell: the floor, its displacement, and that in the last step */
    bool *began_dry;
    double *row_work, work;
    UndBox changed; /* in the last step */
} MovingBed;

static inline bool absorbs(UndBoundaryKind kind) { return kind == UND_OPEN || kind == UND_WAVES; }
static inline bool is_held(UndBoundaryKind kind) { return kind == UND_LEVEL || kind == UND_INFLOW; }

#endif
