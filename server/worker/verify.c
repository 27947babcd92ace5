#include "server/worker/verify.h"

#include "server/formats/results/folder.h"
#include "server/worker/log.h"

#include <inttypes.h>

typedef struct {
    Run *run;
    bool (*report)(Run *run);
    Path folder;
    int64_t saved_steps; /* of the present companion */
} Verification;

/* The name holds what sets the companion apart, so that a continued run takes up none of an earlier end's. */
static Path folder_of(const Verification *verification, const UndCompanion *companion) {
    UndBox whole = whole_grid(&companion->setup->grid);
    return path_format("%s/%d-%.17g-%" PRId64 "-%.17g", verification->folder.text, companion->index,
                       und_progress(verification->run->solver).time, box_cells(&whole), companion->setup->lambda);
}

/* A damaged checkpoint counts as none. One that fails to load after it was found whole ends the estimate. */
static bool restore_companion(void *context, const UndCompanion *companion) {
    Verification *verification = context;
    const Team *team = verification->run->team;
    Path folder = folder_of(verification, companion);
    Checkpoint checkpoint = {0};
    Error error;
    if (is_leader(team)) checkpoint_find(folder.text, true, &checkpoint, NULL);
    team_follow_leader(team, &checkpoint, sizeof checkpoint);
    verification->saved_steps = 0;
    if (!checkpoint.bookmark.frames || !checkpoint_verify(folder.text, &checkpoint, companion->solver, team, &error))
        return true;
    log_line(LOG_DETAIL, "The error estimate resumes its run %d from t = %g s.", companion->index + 1,
             checkpoint.progress.time);
    verification->saved_steps = checkpoint.progress.steps;
    return checkpoint_restore(folder.text, &checkpoint, companion->solver, team, &error);
}

/* A failure costs only time. */
static void save_companion(Verification *verification, const UndCompanion *companion) {
    Run *run = verification->run;
    double began = clock_steady();
    Checkpoint checkpoint = {.progress = und_progress(companion->solver), .bookmark.frames = 1};
    Error error;
    if (checkpoint.progress.steps != verification->saved_steps &&
        checkpoint_write(folder_of(verification, companion).text, companion->solver, run->team, NULL, &checkpoint,
                         &error))
        verification->saved_steps = checkpoint.progress.steps;
    pace_checkpointed(&run->pace, began);
}

static bool after_steps(void *context, const UndCompanion *companion, double fraction) {
    Verification *verification = context;
    Run *run = verification->run;
    run->verified = fraction;
    Due due = pace_look(&run->pace, run->team, 0, 0);
    run->stopped |= due.stop;
    if (due.stop || due.checkpoint || companion->finished) save_companion(verification, companion);
    if (due.report) verification->report(run); /* all is published by now, so it cannot fail */
    return !run->stopped;
}

void verify_run(Run *run, bool (*report)(Run *run)) {
    Verification verification = {run, report, path_join(run->settings->folder, RESULT_CHECKPOINT "/verify"), 0};
    UndEstimateHooks hooks = {.before_steps = restore_companion, .after_steps = after_steps, .context = &verification};
    UndEstimate estimate;
    UndError fault;
    run->verifying = true;
    if (und_estimate_error_with(run->solver, &hooks, &estimate, &fault)) {
        run->stopped = false;
        summary_add_estimate(run->summary, run->job, &estimate);
    } else if (!run->stopped) {
        summary_add_warning(run->summary, "There is no error estimate: %s", fault.message);
    }
    run->verifying = false;
    if (run->stopped) return;
    run->verified = 1;
    if (is_leader(run->team)) tree_remove(verification.folder.text, NULL);
}
