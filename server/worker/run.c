#include "server/worker/run.h"

#include "server/base/clock.h"
#include "server/base/json.h"
#include "server/base/version.h"
#include "server/worker/isa.h"
#include "server/worker/log.h"
#include "server/worker/progress.h"
#include "server/worker/saving.h"
#include "server/worker/start.h"
#include "server/worker/statistics.h"
#include "server/worker/verify.h"

#include <inttypes.h>
#include <stdlib.h>

static const double SOLVING_SHARE_IF_VERIFIED = 0.7; /* of the progress bar */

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

/* ---- The run ---- */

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
                                .isa = run->settings->isa ? run->settings->isa : isa_choose(team, run->checkpoint.isa),
                                .ranks = team->ranks.count > 1 ? &team->ranks : NULL,
                                .on_gauges = recorder_add_gauges,
                                .context = &run->recorder};
    UndError fault;
    if (!(run->solver = und_create(&run->job->setup, &run->options, &fault))) return solver_failed(run, &fault);
    introduce(run);
    if (!restore_run(run) || !recorder_open(&run->recorder, run->settings->folder, run->job, run->solver, team,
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
        if (last_shared_frame && before.steps > 0 && !save_run(run)) return false; /* see checkpoint.h */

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
        if ((due.stop || due.checkpoint) && !save_run(run)) return false;
        if (due.stop) return true;
        if (due.report && !report(run)) return false;
    }
    if (!recorder_publish(&run->recorder, &run->error)) return false;
    if (!save_run(run))
        summary_add_warning(run->summary,
                            "To continue this run will take longer, because its last checkpoint is missing: %s.",
                            run->error.message);
    return true;
}

static bool write_statistics(Run *run) {
    if (run->stopped || run->job->setup.model != UND_SGN) return true;
    bool ok =
        !is_leader(run->team) || statistics_write(run->settings->folder, run->job,
                                                  und_progress(run->solver).gauge_samples, run->summary, &run->error);
    return team_agree(run->team, ok, &run->error);
}

static WorkerExit finish(Run *run, bool ok) {
    const char *folder = run->settings->folder;
    /* The summary may say "succeeded" only of results that would outlast a power cut. */
    ok = ok && sync_results(folder, run->team, &run->synced_until, &run->error);
    if (!ok) recorder_salvage(&run->recorder);
    Effort effort = effort_of(run);
    WorkerProgress progress = {0};
    if (run->solver) {
        UndTotals totals = ok ? und_totals(run->solver) : run->recorder.totals;
        summary_add_run(run->summary, run->job, run->solver, &totals, &effort, run->recorder.published_frames);
        summary_add_solver_warnings(run->summary, run->solver, !ok || !run->stopped);
        progress = progress_of(run);
    }
    if (!ok) json_object_set_new(run->summary, "error", json_text(run->error.message));
    if (!ok && error_is_full_disk(&run->error)) json_object_set_new(run->summary, "disk_full", json_true());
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
        bool ok = set_up(&run) && solve(&run) && write_statistics(&run);
        if (ok && !run.stopped && run.job->verify) verify_run(&run, report);
        status = finish(&run, ok);
    }
    recorder_close(&run.recorder);
    if (run.solver) und_destroy(run.solver);
    if (start.job) job_free(start.job);
    json_decref(start.summary);
    return status;
}
