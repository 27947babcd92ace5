/* The spring of a bubbly liquid in checkpoints. Both calls do nothing for other media. */
#ifndef SOLVER_COLLOCATED_MEDIA_IKW_CHECKPOINT_H
#define SOLVER_COLLOCATED_MEDIA_IKW_CHECKPOINT_H

#include "solver/collocated/kernel.h"

/* Turns values just read from a plane of the state into those to save. */
void und_mark_saved_spring(const Problem *problem, int plane, const UndBox *box, double *values);
/* Call it once, when every plane has been written back. */
void und_restore_spring(const Problem *problem, const Physics *physics, const Planes *state);

#endif
