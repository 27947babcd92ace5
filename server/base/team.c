#include "server/base/team.h"

const Team *team_of_one(void) {
    static const Team ALONE = {.ranks = {.rank = 0, .count = 1}};
    return &ALONE;
}

void team_reduce(const Team *team, double *values, size_t count, UndReduction reduction) {
    if (team->ranks.count > 1) team->ranks.reduce(team->ranks.context, values, count, reduction);
}

void team_follow_leader(const Team *team, void *bytes, size_t size) {
    if (team->ranks.count > 1) team->broadcast(0, bytes, size);
}

bool team_agree(const Team *team, bool ok, Error *error) {
    if (team->ranks.count == 1) return ok;
    double first_failure = ok ? 0 : team->ranks.count - team->ranks.rank; /* counted from the last rank */
    team_reduce(team, &first_failure, 1, UND_MAX);
    if (first_failure > 0) team->broadcast(team->ranks.count - (int)first_failure, error, sizeof *error);
    return ok && first_failure == 0;
}
