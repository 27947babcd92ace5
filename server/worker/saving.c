#include "server/worker/saving.h"

#include "server/worker/log.h"

#include <inttypes.h>
#include <string.h>

bool ends_on_regular_frame(const Job *job) {
    Job longer = *job;
    if (longer.output.interval == 0) longer.output.interval = job->setup.end_time / (double)job->output.frames;
    longer.output.frames += 2;
    longer.setup.end_time += 2 * longer.output.interval;
    return job_frame_time(&longer, job->output.frames) == job->setup.end_time;
}

bool save_run(Run *run) {
    const Job *job = run->job;
    double began = clock_steady();
    UndProgress progress = und_progress(run->solver);
    if (!recorder_publish(&run->recorder, &run->error)) return false;
    if (run->checkpoint.bookmark.frames == 0 || run->checkpoint.progress.steps != progress.steps) {
        bool closing = progress.time > job_frame_time(job, job->output.frames - 1) && !ends_on_regular_frame(job);
        Checkpoint next = {.slot = closing ? SLOT_CLOSING : SLOT_LATEST,
                           .progress = progress,
                           .bookmark = recorder_bookmark(&run->recorder),
                           .effort = effort_of(run)};
        if (!checkpoint_write(run->settings->folder, run->solver, run->team, &run->synced_until, &next, &run->error))
            return false;
        run->checkpoint = next;
        log_line(LOG_DETAIL, "Checkpoint at t = %g s, step %" PRId64 ".", progress.time, progress.steps);
    }
    pace_checkpointed(&run->pace, began);
    return true;
}

bool restore_run(Run *run) {
    const char *folder = run->settings->folder;
    const Team *team = run->team;
    Checkpoint *checkpoint = &run->checkpoint;
    Error *error = &run->error;
    if (checkpoint->bookmark.frames == 0) return true;
    if (!team_agree(team, !is_leader(team) || recorder_can_resume(folder, &checkpoint->bookmark, error), error) ||
        !checkpoint_verify(folder, checkpoint, run->solver, team, error)) {
        summary_add_warning(run->summary, "Started again from t = 0, because %s.", error->message);
        *checkpoint = (Checkpoint){0};
        return team_agree(team,
                          !is_leader(team) || (checkpoint_discard(folder, SLOT_CLOSING, error) &&
                                               checkpoint_discard(folder, SLOT_LATEST, error)),
                          error);
    }
    if (strcmp(checkpoint->isa, und_isa_of(run->solver)) != 0)
        summary_add_warning(
            run->summary,
            "The run began with %s and went on with %s, so its last digits may differ from an undisturbed run's.",
            checkpoint->isa, und_isa_of(run->solver));
    log_line(LOG_NEWS, "Resuming from t = %g s.", checkpoint->progress.time);
    run->earlier = checkpoint->effort;
    return checkpoint_restore(folder, checkpoint, run->solver, team, error);
}
