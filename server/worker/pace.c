#include "server/worker/pace.h"

#include "server/base/clock.h"
#include "server/worker/signals.h"

#include <math.h>

static const double LOOK_SECONDS = 0.04, REPORT_SECONDS = 0.2, CHECKPOINT_SECONDS = 30;

/* On a slow disk, reports and checkpoints each take no more than this share of the time. */
static const double SHARE = 0.02;

Pace pace_start(double checkpoint_seconds) {
    double now = clock_steady();
    return (Pace){1, now + REPORT_SECONDS / 2, now + (checkpoint_seconds > 0 ? checkpoint_seconds : CHECKPOINT_SECONDS),
                  checkpoint_seconds};
}

Due pace_look(Pace *pace, const Team *team, int64_t steps_taken, double seconds_taken) {
    double now = clock_steady();
    double batch =
        steps_taken > 0 ? LOOK_SECONDS * (double)steps_taken / fmax(seconds_taken, 1e-7) : (double)pace->batch;
    enum { STOP, REPORT, CHECKPOINT, MINUS_BATCH, VOTES };
    double votes[VOTES] = {stop_requested(), is_leader(team) && now >= pace->next_report,
                           is_leader(team) && now >= pace->next_checkpoint, -batch};
    team_reduce(team, votes, VOTES, UND_MAX);
    pace->batch = (int64_t)fmax(-votes[MINUS_BATCH], 1);
    return (Due){votes[STOP] > 0, votes[REPORT] > 0, votes[CHECKPOINT] > 0};
}

void pace_reported(Pace *pace, double began) {
    double now = clock_steady();
    pace->next_report = now + fmin(fmax(REPORT_SECONDS, (now - began) / SHARE), 5 * REPORT_SECONDS);
}

void pace_checkpointed(Pace *pace, double began) {
    double now = clock_steady();
    pace->next_checkpoint = now + (pace->checkpoint_seconds > 0 ? pace->checkpoint_seconds
                                                                : fmax(CHECKPOINT_SECONDS, (now - began) / SHARE));
}
