/* undular-mpi: `undular run`, with the grid shared among MPI ranks. */
#include "server/base/version.h"
#include "server/cli/commands.h"
#include "server/cli/options.h"
#include "server/worker/mpi/mpi_team.h"
#include "server/worker/signals.h"

#include <mpi.h>
#include <stdio.h>
#include <string.h>

static int run(int argc, char **argv) {
    catch_stop_signals();
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    Team team = mpi_team();
    int status = command_run_in_team(argc, argv, &team, mpi_cores_per_rank());
    MPI_Finalize();
    return status;
}

int main(int argc, char **argv) {
    const char *word = argc > 1 ? argv[1] : "";
    if (strcmp(word, "run") == 0) return run(argc - 1, argv + 1);
    if (strcmp(word, "--version") == 0) return puts("undular-mpi " UNDULAR_VERSION) < 0;
    bool asked = strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
    fputs("usage: mpirun -n RANKS undular-mpi run JOB.json --out DIR [options]\n\n"
          "The options are those of `undular run`. For every other command, use `undular`.\n",
          asked ? stdout : stderr);
    return asked ? EXIT_DONE : EXIT_BAD_INPUT;
}
