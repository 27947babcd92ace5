/* Leapfrog in time. The velocities run half a step ahead of the surface, except at each `until`: the last kick before
 * it is halved, and a sweep that only kicks follows it. Steps divide the time to `until` evenly and change slowly,
 * because leapfrog with an uneven beat can grow. */
#include "solver/simd/isa.h"
#include "solver/staggered/staggered.h"

#define STEP_GROWTH 1.02
#define LEAST_TOP 1.2 /* over the long waves' omega^2, in a hole that the plan has missed */

/* As the water deepens, the step shortens and the spring keeps its share. */
static double top_squared(const Staggered *run) {
    return run->first_top_squared * fmax(run->pace.deepest / run->first_deepest, 1);
}

Step und_step_of(const Staggered *run) {
    return (Step){.basin = &run->basin, .in = &run->state, .out = &run->spare, .top_squared = top_squared(run)};
}

static double stable_step(const Staggered *run) {
    return und_stable_step(&run->problem->setup, run->problem->plan.cfl, top_squared(run), run->pace.deepest,
                           run->pace.fastest);
}

/* The surface reaches `time`, and the next drift ends at `next`. */
static void sweep(Staggered *run, double drift, double kick, double time, double next) {
    Step step = und_step_of(run);
    step.drift = drift, step.kick = kick, step.time = time;
    Extremes extremes = und_sweep_tiles(run, &step);
    Planes old = run->state;
    run->state = run->spare;
    run->spare = old;
    und_limit_overflow(run, &old, next - time);
    und_hold_edges(run, time, next);
    und_fill_state_ghosts(run);
    double most[2] = {extremes.deepest, extremes.fastest};
    reduce_over_ranks(run->problem, most, 2, UND_MAX);
    if (isfinite(most[0])) run->pace.deepest = fmax(run->pace.deepest, most[0]);
    run->pace.fastest = most[1];
    run->run_up = fmax(run->run_up, extremes.run_up);
}

/* The greatest depth, the fastest face, and the greatest g times a drop to a neighbour, both in cells. */
static void survey_mesh(const Staggered *run, double most[3]) {
    const Basin *basin = &run->basin;
    for (int64_t j = 0; j < run->mesh.count[1]; j++)
        for (int64_t i = 0; i < run->mesh.count[0]; i++) {
            double depth = depth_in(run, i, j), surface = value_in(&run->state, SURFACE, i, j);
            if (depth > most[0]) most[0] = depth;
            for (int edge = 0; edge < 2 * dims_of(run) && depth > basin->dry_depth; edge++) {
                int axis = edge / 2, side = edge % 2, outward = 2 * side - 1;
                double inverse = basin->inverse_spacing[axis];
                double speed =
                    fabs(value_in(&run->state, VELOCITY + axis, i + !axis * side, j + axis * side)) * inverse;
                double drop = surface - value_in(&run->state, SURFACE, i + !axis * outward, j + axis * outward);
                double over_sill = surface - value_in(&basin->ground, SILL + axis, i + !axis * side, j + axis * side);
                double pull = basin->gravity * (drop < 2 * over_sill ? drop : 2 * over_sill) * inverse * inverse;
                if (speed > most[1]) most[1] = speed;
                if (pull > most[2]) most[2] = pull;
            }
        }
}

void und_begin_stepping(Staggered *run) {
    const Problem *problem = run->problem;
    const UndSetup *setup = &problem->setup;
    double most[3] = {0}, planned_depth = sqrt(3) * problem->survey.longest;
    survey_mesh(run, most);
    reduce_over_ranks(problem, most, 3, UND_MAX);
    double top = und_top_frequency_squared(setup, planned_depth, run->basin.dispersive ? problem->plan.lambda : 0);
    double least = fmin(top / und_top_frequency_squared(setup, planned_depth, 0), LEAST_TOP);
    run->first_deepest = fmax(most[0], planned_depth);
    run->first_top_squared = fmax(top, least * und_top_frequency_squared(setup, run->first_deepest, 0));
    run->pace = (Pace){.deepest = run->first_deepest, .fastest = most[1]};
    /* Water that starts from rest must not outrun the first step either. */
    run->pace.allowed = fmin(stable_step(run), problem->plan.cfl * 0.4 / sqrt(most[2]));
    run->run_up = -INFINITY;
    if (!run->basin.records.origin) return;
    unsigned mode = und_flush_denormals();
    Step still = und_step_of(run);
    und_sweep_tiles(run, &still);
    und_wake_tiles(run);
    und_restore_denormals(mode);
}

static double even_end(double time, double until, double allowed) {
    double steps = ceil((until - time) / allowed * (1 - 1e-12));
    return steps <= 1 ? until : steps < 1e9 ? time + (until - time) / steps : time + allowed;
}

double und_staggered_next_time(const void *state, double time, double until) {
    const Staggered *run = state;
    const Pace *pace = &run->pace;
    if (!(fmin(pace->allowed, stable_step(run)) * COLLAPSE > run->problem->plan.time_step)) return NAN;
    return pace->lead ? fmin(pace->planned_end, until) : even_end(time, until, pace->allowed);
}

void und_staggered_step(void *state, double time, double end, double until) {
    Staggered *run = state;
    Pace *pace = &run->pace;
    const double drift = end - time;
    if (!pace->lead || end != pace->planned_end) {
        und_calm_margins(run, time, 0, time + (drift / 2 + pace->lead) / 2);
        sweep(run, 0, drift / 2 - pace->lead, time, end);
    }
    pace->allowed = fmin(stable_step(run), STEP_GROWTH * pace->allowed);
    pace->planned_end = even_end(end, until, pace->allowed);
    pace->lead = (pace->planned_end - end) / 2;
    und_move_bed(run, time, end);
    und_calm_margins(run, time, drift, end + (pace->lead - drift / 2) / 2);
    sweep(run, drift, drift / 2 + pace->lead, end, pace->planned_end);
    und_finish_bed_work(run);
}
