/* What a run records as it goes: frames, gauges and history. All calls but recorder_add_gauges are collective. */
#ifndef SERVER_WORKER_RECORDER_H
#define SERVER_WORKER_RECORDER_H

#include "server/formats/results/frames.h"
#include "server/formats/results/table.h"
#include "server/worker/checkpoint.h"

typedef struct {
    const Job *job;
    const Team *team;
    const UndSolver *solver;
    Path store;
    Catalogue catalogue;
    FrameWriter *frames;
    Table gauges, history; /* the leader's */
    json_t *metadata;      /* as published */
    int64_t published_frames;
    UndTotals totals; /* at the last frame */
} Recorder;

/* Whether the files still hold all that the bookmark counts. Not collective. */
bool recorder_can_resume(const char *folder, const Bookmark *bookmark, Error *error);

/* Goes on from `bookmark`, dropping anything later. One with no frames starts afresh. */
bool recorder_open(Recorder *recorder, const char *folder, const Job *job, const UndSolver *solver, const Team *team,
                   const Bookmark *bookmark, Error *error);
void recorder_close(Recorder *recorder);

void recorder_add_gauges(void *recorder, double time, const double *values);
bool recorder_add_frame(Recorder *recorder, Error *error);

/* Makes all that was added readable. */
bool recorder_publish(Recorder *recorder, Error *error);
/* After a failure, which may be a full disk: publishes what it can. Not collective. */
void recorder_salvage(Recorder *recorder);

Bookmark recorder_bookmark(const Recorder *recorder); /* of what is published */

#endif
