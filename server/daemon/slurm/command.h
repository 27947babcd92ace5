/* Runs Slurm's commands. Arguments go straight to exec, never through a shell. */
#ifndef SERVER_DAEMON_SLURM_COMMAND_H
#define SERVER_DAEMON_SLURM_COMMAND_H

#include "server/base/buffer.h"
#include "server/daemon/scheduler/backend.h"

typedef struct {
    Buffer output;                 /* stdout; `data` is never NULL. The caller frees it */
    char error_text[BACKEND_TEXT]; /* on failure, the cause on one line */
    bool transient;                /* the failure is of a kind that may go away by itself */
} SlurmReply;

/* `arguments` ends with NULL. `input` is a descriptor for its stdin, or -1. */
bool slurm_command(const char *const *arguments, int input, SlurmReply *reply);
/* The same for a command of fewer than 12 arguments, on `clusters`: names with commas between, or "" for the local one.
 */
bool slurm_command_on(const char *clusters, const char *const *arguments, SlurmReply *reply);

#endif
