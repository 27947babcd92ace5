/* A run in progress, as run.c and saving.c share it. */
#ifndef SERVER_WORKER_STATE_H
#define SERVER_WORKER_STATE_H

#include "server/base/clock.h"
#include "server/worker/pace.h"
#include "server/worker/recorder.h"
#include "server/worker/settings.h"

typedef struct {
    const RunSettings *settings;
    const Team *team;
    Job *job;
    json_t *summary;       /* the leader's */
    Checkpoint checkpoint; /* the last one read or written */
    UndOptions options;
    UndSolver *solver;
    Recorder recorder;
    Pace pace;
    Effort earlier; /* of earlier starts, but with this one's stepping added */
    double began, stepping_began, first_fraction;
    double synced_until; /* for sync_results */
    double verified;     /* fraction of the error estimate */
    bool verifying, stopped;
    Error error;
} Run;

/* Collective. */
static inline Effort effort_of(const Run *run) {
    double cpu_seconds = clock_cpu();
    team_reduce(run->team, &cpu_seconds, 1, UND_SUM);
    return (Effort){run->earlier.wall_seconds + clock_steady() - run->began, run->earlier.cpu_seconds + cpu_seconds,
                    run->earlier.stepping_seconds};
}

#endif
