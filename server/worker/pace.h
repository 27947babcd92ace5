/* When a run next looks up from its steps, and what it then does. None of it changes a result. */
#ifndef SERVER_WORKER_PACE_H
#define SERVER_WORKER_PACE_H

#include "server/base/team.h"

typedef struct {
    int64_t batch; /* steps between two looks */
    double next_report, next_checkpoint;
    double checkpoint_seconds; /* as asked for, or 0 */
} Pace;

typedef struct {
    bool stop, report, checkpoint;
} Due;

Pace pace_start(double checkpoint_seconds);

/* Collective: every rank gets the same answer and the same next batch. */
Due pace_look(Pace *pace, const Team *team, int64_t steps_taken, double seconds_taken);

/* Each takes the clock_steady at which that work began. */
void pace_reported(Pace *pace, double began);
void pace_checkpointed(Pace *pace, double began);

#endif
