#include "server/run/run.h"

#include "server/run/log.h"
#include "server/run/pace.h"
#include "server/run/progress.h"
#include "server/run/recorder.h"
#include "server/run/start.h"
#include "server/util/clock.h"
#include "server/util/json.h"
#include "server/util/version.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A shorter run is not worth waiting for the disk: after a power cut it is soon computed again. */
static const double DURABLE_AFTER_SECONDS = 20;
static const double SOLVING_SHARE_IF_VERIFIED = 0.7; /* of the progress bar */

typedef struct {
    const RunSettings *settings;
    const Team *team;
    Job *job;
    json_t *summary;       /* the leader's */
    Checkpoint checkpoint; /* the last one read or written */
    UndOptions options;
    UndSolver *solver;
    Recorder recorder;
    Pace pace;
    Effort earlier; /* of earlier sittings, but with this one's stepping added */
    double began, stepping_began, first_fraction;
    double verified; /* fraction of the error estimate */
    bool verifying, stopped;
    Error error;
} Run;

/* Collective. */
static Effort effort_of(const Run *run) {
    double cpu_seconds = clock_cpu();
    team_reduce(run->team, &cpu_seconds, 1, UND_SUM);
    return (Effort){run->earlier.wall_seconds + clock_steady() - run->began, run->earlier.cpu_seconds + cpu_seconds,
                    run->earlier.stepping_seconds};
}

static bool solver_failed(Run *run, const UndError *fault) {
    if (fault->status != UND_BAD_SETUP) return FAIL(&run->error, ERROR_SYSTEM, "%s", fault->message);
    json_t *faults = json_array();
    job_add_solver_error(run->job, fault, faults);
    char *text = describe_fault(json_array_get(faults, 0));
    error_set(&run->error, ERROR_BAD_INPUT, "%s", text);
    free(text);
    json_decref(faults);
    return false;
}

/* ---- Progress ---- */

static double fraction_done(const Run *run) {
    double share = run->job->verify ? SOLVING_SHARE_IF_VERIFIED : 1;
    return share * und_progress(run->solver).time / run->job->setup.end_time + (1 - share) * run->verified;
}

static WorkerProgress progress_of(const Run *run) {
    UndProgress solver = und_progress(run->solver);
    double fraction = fraction_done(run), gained = fraction - run->first_fraction;
    double seconds_left = gained > 0 ? (clock_steady() - run->stepping_began) * (1 - fraction) / gained : NAN;
    return (WorkerProgress){fraction,      solver.time, seconds_left, solver.steps, run->recorder.published_frames,
                            run->verifying};
}

static bool report(Run *run) {
    double began = clock_steady();
    if (!recorder_publish(&run->recorder, &run->error)) return false;
    if (is_leader(run->team)) {
        WorkerProgress progress = progress_of(run);
        progress_write(run->settings->folder, &progress);
        progress_draw(&progress);
    }
    pace_reported(&run->pace, began);
    return true;
}

/* ---- Checkpoints ---- */

/* Whether the last frame is one that a longer run would have too. */
static bool ends_on_regular_frame(const Job *job) {
    Job longer = *job;
    if (longer.output.interval == 0) longer.output.interval = job->setup.end_time / (double)job->output.frames;
    longer.output.frames += 2;
    longer.setup.end_time += 2 * longer.output.interval;
    return job_frame_time(&longer, job->output.frames) == job->setup.end_time;
}

static bool save(Run *run) {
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
        if (!checkpoint_write(run->settings->folder, run->solver, &job->setup.grid, run->team,
                              next.effort.wall_seconds > DURABLE_AFTER_SECONDS, &next, &run->error))
            return false;
        run->checkpoint = next;
        log_line(LOG_DETAIL, "Checkpoint at t = %g s, step %" PRId64 ".", progress.time, progress.steps);
    }
    pace_checkpointed(&run->pace, began);
    return true;
}

/* A checkpoint that cannot be used costs time but no results, since they are computed again. */
static bool restore(Run *run) {
    const char *folder = run->settings->folder;
    const Team *team = run->team;
    Checkpoint *checkpoint = &run->checkpoint;
    Error *error = &run->error;
    if (checkpoint->bookmark.frames == 0) return true;
    if (!team_agree(team, !is_leader(team) || recorder_can_resume(folder, &checkpoint->bookmark, error), error) ||
        !checkpoint_verify(folder, checkpoint, run->solver, &run->job->setup.grid, team, error)) {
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
    return checkpoint_restore(folder, checkpoint, run->solver, &run->job->setup.grid, team, error);
}

/* ---- The run ---- */

/* The same on every rank, whose machines may differ, and the checkpoint's if they all have it. */
static const char *choose_isa(const Run *run) {
    static const char *const BEST_FIRST[] = {"avx512", "avx2", "generic"};
    enum { COUNT = sizeof BEST_FIRST / sizeof *BEST_FIRST };
    if (run->settings->isa) return run->settings->isa;
    double lacking[COUNT];
    for (int i = 0; i < COUNT; i++) lacking[i] = !und_isa_available(BEST_FIRST[i]);
    team_reduce(run->team, lacking, COUNT, UND_MAX);
    const char *chosen = NULL;
    for (int i = 0; i < COUNT; i++)
        if (lacking[i] == 0 && (!chosen || strcmp(BEST_FIRST[i], run->checkpoint.isa) == 0)) chosen = BEST_FIRST[i];
    return chosen;
}

static void introduce(const Run *run) {
    const Job *job = run->job;
    Buffer cells = {0};
    for (int axis = 0; axis < job->setup.grid.dims; axis++)
        buffer_printf(&cells, "%s%" PRId64, axis ? " x " : "", job->setup.grid.axis[axis].cells);
    int threads = und_threads_of(run->solver);
    Path ranks = job->ranks > 1 ? path_format("%d ranks of ", job->ranks) : (Path){""};
    log_line(LOG_NEWS, "%s: %s cells to t = %g s, %s, lambda = %g, on %s%d thread%s (%s).",
             *job->name ? job->name : "Running", cells.data, job->setup.end_time,
             json_string_at(json_object_get(job->resolved, "scheme"), "method", ""), job->plan.lambda, ranks.text,
             threads, threads == 1 ? "" : "s", und_isa_of(run->solver));
    buffer_free(&cells);
}

static bool set_up(Run *run) {
    const Team *team = run->team;
    run->options = (UndOptions){.threads = run->job->threads,
                                .isa = choose_isa(run),
                                .ranks = team->ranks.count > 1 ? &team->ranks : NULL,
                                .on_gauges = recorder_add_gauges,
                                .context = &run->recorder};
    UndError fault;
    if (!(run->solver = und_create(&run->job->setup, &run->options, &fault))) return solver_failed(run, &fault);
    introduce(run);
    if (!restore(run) || !recorder_open(&run->recorder, run->settings->folder, run->job, run->solver, team,
                                        &run->checkpoint.bookmark, &run->error))
        return false;
    run->stepping_began = clock_steady();
    run->first_fraction = fraction_done(run);
    return run->recorder.catalogue.frames > 0 || recorder_add_frame(&run->recorder, &run->error);
}

static bool solve(Run *run) {
    const Job *job = run->job;
    const int64_t *frames = &run->recorder.catalogue.frames;
    bool regular_end = ends_on_regular_frame(job);
    while (*frames <= job->output.frames) {
        UndProgress before = und_progress(run->solver);
        bool last_shared_frame =
            !regular_end && *frames == job->output.frames && before.time == job_frame_time(job, *frames - 1);
        if (last_shared_frame && before.steps > 0 && !save(run)) return false; /* see checkpoint.h */

        double until = job_frame_time(job, *frames), began = clock_steady();
        UndError fault;
        if (!und_advance(run->solver, until, run->pace.batch, &fault)) return solver_failed(run, &fault);
        double seconds = clock_steady() - began;
        run->earlier.stepping_seconds += seconds;
        UndProgress after = und_progress(run->solver);
        if (after.time >= until && !recorder_add_frame(&run->recorder, &run->error)) return false;
        if (*frames > job->output.frames) break;

        Due due = pace_look(&run->pace, run->team, after.steps - before.steps, seconds);
        run->stopped = due.stop;
        if ((due.stop || due.checkpoint) && !save(run)) return false;
        if (due.stop) return true;
        if (due.report && !report(run)) return false;
    }
    if (!recorder_publish(&run->recorder, &run->error)) return false;
    if (!save(run))
        summary_add_warning(run->summary,
                            "To continue this run will take longer, because its last checkpoint is missing: %s.",
                            run->error.message);
    return true;
}

static bool keep_verifying(void *context, double fraction) {
    Run *run = context;
    run->verified = fraction;
    Due due = pace_look(&run->pace, run->team, 0, 0);
    if (due.report) report(run); /* all is published by now, so it cannot fail */
    run->stopped |= due.stop;
    return !run->stopped;
}

/* The run stands even if its companions fail. */
static void verify(Run *run) {
    UndEstimate estimate;
    UndError fault;
    run->verifying = true;
    if (und_estimate_error(run->solver, keep_verifying, run, &estimate, &fault)) {
        run->stopped = false;
        summary_add_estimate(run->summary, run->job, &estimate);
    } else if (!run->stopped) {
        summary_add_warning(run->summary, "There is no error estimate: %s", fault.message);
    }
    run->verifying = false;
    run->verified = !run->stopped;
}

static WorkerExit finish(Run *run, bool ok) {
    const char *folder = run->settings->folder;
    if (!ok) recorder_salvage(&run->recorder);
    Effort effort = effort_of(run);
    WorkerProgress progress = {0};
    if (run->solver) {
        UndTotals totals = ok ? und_totals(run->solver) : run->recorder.totals;
        summary_add_run(run->summary, run->job, run->solver, &totals, &effort, run->recorder.published_frames);
        progress = progress_of(run);
    }
    if (!ok) json_object_set_new(run->summary, "error", json_text(run->error.message));
    RunStatus status = !ok ? RUN_FAILED : run->stopped ? RUN_STOPPED : RUN_SUCCEEDED;
    if (status == RUN_SUCCEEDED) progress.fraction = 1;
    progress.seconds_left = status == RUN_SUCCEEDED ? 0 : NAN;

    if (status == RUN_FAILED) log_line(LOG_ERROR, "%s", run->error.message);
    if (status == RUN_STOPPED)
        log_line(LOG_NEWS, "Stopped at t = %g s. The same command with --resume goes on from there.", progress.time);
    if (status == RUN_SUCCEEDED)
        log_line(LOG_NEWS, "Finished in %s: %" PRId64 " steps, %" PRId64 " frames.",
                 clock_duration(effort.wall_seconds).text, progress.steps, progress.frames);
    Error error;
    if (is_leader(run->team)) progress_write(folder, &progress);
    if (!team_agree(run->team, !is_leader(run->team) || summary_write(folder, run->summary, status, &error), &error)) {
        log_line(LOG_ERROR, "%s", error.message);
        return WORKER_FAILED;
    }
    if (!ok) return run->error.kind == ERROR_BAD_INPUT ? WORKER_BAD_INPUT : WORKER_FAILED;
    return run->stopped ? WORKER_STOPPED : WORKER_SUCCEEDED;
}

WorkerExit run_job(const RunSettings *settings, const Team *team) {
    Run run = {
        .settings = settings, .team = team, .began = clock_steady(), .pace = pace_start(settings->checkpoint_seconds)};
    log_show(!is_leader(team) ? LOG_NOTHING : settings->quiet ? LOG_ERROR : LOG_NEWS);
    Start start;
    WorkerExit status;
    if (start_run(settings, team, &start, &status)) {
        run.job = start.job;
        run.summary = start.summary;
        run.checkpoint = start.checkpoint;
        if (is_leader(team)) log_open(settings->folder);
        log_line(LOG_DETAIL, "Undular " UNDULAR_VERSION);
        log_faults(LOG_NEWS, "warning", run.job->warnings);
        bool ok = set_up(&run) && solve(&run);
        if (ok && !run.stopped && run.job->verify) verify(&run);
        status = finish(&run, ok);
    }
    recorder_close(&run.recorder);
    if (run.solver) und_destroy(run.solver);
    if (start.job) job_free(start.job);
    json_decref(start.summary);
    return status;
}
