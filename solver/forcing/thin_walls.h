/* The faces that a thin wall stands on: those between two cells whose centres its line parts. So it has no gaps. */
#ifndef SOLVER_FORCING_THIN_WALLS_H
#define SOLVER_FORCING_THIN_WALLS_H

#include "solver/undular.h"

typedef struct {
    int axis;
    int64_t at[2]; /* of the cell above it, in the whole grid */
    double crest;
    double facing; /* the cosine between the wall's normal and the axis */
} WallFace;

/* Returns their number. `visit` may be NULL. */
size_t und_each_wall_face(const UndGrid *grid, const UndThinWall *wall, void (*visit)(void *context, WallFace face),
                          void *context);

bool und_check_walls(const UndSetup *setup, UndError *error);

#endif
