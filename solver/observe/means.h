/* Running means over time, for the maps of wave height, mean level and mean current.
 *
 * The flow is sampled at the ends of steps, and each sample counts for the time since the one before. Which steps
 * those are depends on nothing but the steps themselves, so restarts and continuation change no bit. A cell that is
 * dry at a sample counts as still water at the level of its bed. */
#ifndef SOLVER_OBSERVE_MEANS_H
#define SOLVER_OBSERVE_MEANS_H

#include "solver/plan/scheme.h"

/* Integrals over time, for each cell of the slab. Their spans are in UndProgress.carried. */
typedef struct {
    double *sums; /* NULL if the run keeps none */
    int planes;
    int64_t cells;
} Means;

int und_mean_planes(const UndSetup *setup);
bool und_prepare_means(Means *means, const Problem *problem);
void und_destroy_means(Means *means);

void und_sample_means(Means *means, Flow *flow); /* after every step */
void und_read_mean(const Means *means, const Flow *flow, UndOutput output, const int64_t at[3], int count,
                   double *values); /* as Scheme.read */

/* As Scheme.save and Scheme.restore. Cells beyond the grid are saved as 0. */
void und_save_means(const Means *means, const Problem *problem, int plane, const UndBox *box, double *values);
void und_restore_means(Means *means, const Problem *problem, int plane, const UndBox *box, const double *values);

#endif
