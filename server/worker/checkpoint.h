/* Checkpoints, in DIR/checkpoint.
 *
 * SLOT.json is a manifest. It is renamed into place once its parts, SLOT-STEPS-RANK, are whole. A part
 * holds one rank's und_state_box of each state plane in turn, as little-endian doubles. The checksum is a sum
 * over values keyed by their place in the whole state, so any number of ranks can write, check and read them.
 * Format 1 is format 2 without the manifest's "carried".
 *
 * The slot is "latest", except on the way to an end time that falls between two regular frames. That
 * stretch uses "closing", and a run continued to a later end goes back to "latest": it then takes the
 * very steps of a run that had the later end from the start. */
#ifndef SERVER_WORKER_CHECKPOINT_H
#define SERVER_WORKER_CHECKPOINT_H

#include "server/base/team.h"
#include "server/formats/results/catalogue.h"
#include "server/worker/summary.h"

enum { CHECKPOINT_FORMAT_VERSION = 2 };

typedef enum { SLOT_LATEST, SLOT_CLOSING, SLOT_COUNT } CheckpointSlot;

/* How far the result files had come. */
typedef struct {
    int64_t frames, gauge_bytes, history_bytes;
    Range ranges[MOST_FIELDS];
} Bookmark;

/* Plain data, so that it can be sent between ranks. One with no frames stands for none. */
typedef struct {
    CheckpointSlot slot;
    UndProgress progress;
    Bookmark bookmark;
    Effort effort;
    char isa[16];
    int planes, ranks;
    uint32_t checksum[2];
} Checkpoint;

/* Reads the manifest to go on from. It fails only for a later format: a damaged one counts as none. */
bool checkpoint_find(const char *folder, bool same_end, Checkpoint *checkpoint, Error *error);

/* Collective. Puts all that is in the folder on the disk. `synced_until` is as for tree_sync. */
bool sync_results(const char *folder, const Team *team, double *synced_until, Error *error);

/* Collective. Fills in `checkpoint` from `isa` on. With `synced_until`, the results that it counts reach the disk
 * before it does. NULL is for a checkpoint that counts none, whose checksum is then guard enough. */
bool checkpoint_write(const char *folder, const UndSolver *solver, const Team *team, double *synced_until,
                      Checkpoint *checkpoint, Error *error);

/* Collective. Whether the parts are whole and unchanged. */
bool checkpoint_verify(const char *folder, const Checkpoint *checkpoint, const UndSolver *solver, const Team *team,
                       Error *error);
bool checkpoint_restore(const char *folder, const Checkpoint *checkpoint, UndSolver *solver, const Team *team,
                        Error *error);

bool checkpoint_discard(const char *folder, CheckpointSlot slot, Error *error);

#endif
