/* The team of all ranks in MPI_COMM_WORLD. An MPI call that fails ends the whole run, as is MPI's default. */
#ifndef SERVER_WORKER_MPI_MPI_TEAM_H
#define SERVER_WORKER_MPI_MPI_TEAM_H

#include "server/base/team.h"

Team mpi_team(void); /* after MPI_Init */

/* Collective. The cores that each rank can have to itself, on the most crowded machine. */
int mpi_cores_per_rank(void);

#endif
