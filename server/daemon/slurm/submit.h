/* Hands a worker to sbatch. */
#ifndef SERVER_DAEMON_SLURM_SUBMIT_H
#define SERVER_DAEMON_SLURM_SUBMIT_H

#include "server/daemon/slurm/command.h"

/* Returns Slurm's id for the job, or 0 with the cause in `reply`, whose output is freed already.
 * sbatch holds the descriptor `lock` open until it ends. */
long long slurm_submit(const SlurmSettings *settings, const Launch *launch, const char *name, int lock,
                       SlurmReply *reply);

#endif
