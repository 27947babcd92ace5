/* Hands a worker to sbatch. */
#ifndef SERVER_DAEMON_SLURM_SUBMIT_H
#define SERVER_DAEMON_SLURM_SUBMIT_H

#include "server/base/files.h"
#include "server/daemon/slurm/command.h"
#include "server/daemon/slurm/queue.h"

/* The clusters that the settings or the environment send jobs to, as for slurm_command_on. */
Path slurm_clusters(const SlurmSettings *settings);

/* Returns Slurm's id for the job, or 0 with the cause in `reply`, whose output is freed already. If sbatch names the
 * cluster that took it, that replaces `cluster`. sbatch holds the descriptor `lock` open until it ends. */
long long slurm_submit(const SlurmSettings *settings, const Launch *launch, const char *name, int lock,
                       char cluster[SLURM_NAMES], SlurmReply *reply);

#endif
