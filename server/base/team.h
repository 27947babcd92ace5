/* The processes that share one run: MPI ranks, or this process alone. Rank 0 leads, and alone writes
 * the small files. The team_ functions are collective. */
#ifndef SERVER_BASE_TEAM_H
#define SERVER_BASE_TEAM_H

#include "server/base/error.h"
#include "solver/undular.h"

/* A team of one needs none of the functions. */
typedef struct {
    UndRanks ranks;
    void (*broadcast)(int from, void *bytes, size_t size);
    /* `bytes` must stay until finish_sends. Messages between two ranks keep their order. */
    void (*begin_send)(int to, const void *bytes, size_t size);
    void (*finish_sends)(void);
    void (*receive)(int from, void *bytes, size_t size);
} Team;

const Team *team_of_one(void);

static inline bool is_leader(const Team *team) { return team->ranks.rank == 0; }

void team_reduce(const Team *team, double *values, size_t count, UndReduction reduction);
void team_follow_leader(const Team *team, void *bytes, size_t size);

/* True if `ok` on every rank. Otherwise all get the error of one that failed. */
bool team_agree(const Team *team, bool ok, Error *error);

#endif
