#include "server/worker/mpi/mpi_team.h"

#include "server/base/memory.h"

#include <mpi.h>
#include <omp.h>
#include <sched.h>
#include <stdlib.h>

/* A halo's tag is the side that it leaves from, which tells the two apart when both neighbours are one rank. */
enum { PIECE_TAG = 2 };

static MPI_Request halos[4];
static MPI_Request *sends;
static int send_count;

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): each request is waited for in the next function
static void begin_exchange(void *context, const int neighbour[2], double *const send[2], double *const receive[2],
                           size_t values) {
    (void)context;
    for (int side = 0; side < 2; side++) {
        halos[side] = halos[2 + side] = MPI_REQUEST_NULL;
        if (neighbour[side] < 0) continue;
        MPI_Irecv(receive[side], (int)values, MPI_DOUBLE, neighbour[side], 1 - side, MPI_COMM_WORLD, &halos[side]);
        MPI_Isend(send[side], (int)values, MPI_DOUBLE, neighbour[side], side, MPI_COMM_WORLD, &halos[2 + side]);
    }
}

static void finish_exchange(void *context) {
    (void)context;
    MPI_Waitall(4, halos, MPI_STATUSES_IGNORE);
}

static void begin_send(int to, const void *bytes, size_t size) {
    sends = reallocate(sends, send_count + 1, sizeof(MPI_Request));
    MPI_Isend(bytes, (int)size, MPI_BYTE, to, PIECE_TAG, MPI_COMM_WORLD, &sends[send_count++]);
}

static void finish_sends(void) {
    if (send_count) MPI_Waitall(send_count, sends, MPI_STATUSES_IGNORE);
    send_count = 0;
}
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

static void receive(int from, void *bytes, size_t size) {
    MPI_Recv(bytes, (int)size, MPI_BYTE, from, PIECE_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void reduce(void *context, double *values, size_t count, UndReduction reduction) {
    (void)context;
    MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, reduction == UND_SUM ? MPI_SUM : MPI_MAX,
                  MPI_COMM_WORLD);
}

static void broadcast(int from, void *bytes, size_t size) {
    MPI_Bcast(bytes, (int)size, MPI_BYTE, from, MPI_COMM_WORLD);
}

Team mpi_team(void) {
    Team team = {{.begin_exchange = begin_exchange, .finish_exchange = finish_exchange, .reduce = reduce},
                 broadcast,
                 begin_send,
                 finish_sends,
                 receive};
    MPI_Comm_rank(MPI_COMM_WORLD, &team.ranks.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &team.ranks.count);
    return team;
}

int mpi_cores_per_rank(void) {
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    int neighbours;
    MPI_Comm_size(machine, &neighbours);
    cpu_set_t allowed; /* to any of this machine's ranks */
    CPU_ZERO(&allowed);
    sched_getaffinity(0, sizeof allowed, &allowed);
    MPI_Allreduce(MPI_IN_PLACE, &allowed, sizeof allowed, MPI_BYTE, MPI_BOR, machine);
    MPI_Comm_free(&machine);
    int cores = CPU_COUNT(&allowed) / neighbours;
    if (cores > omp_get_max_threads()) cores = omp_get_max_threads();
    MPI_Allreduce(MPI_IN_PLACE, &cores, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    return cores > 1 ? cores : 1;
}
