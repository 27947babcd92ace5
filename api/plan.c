/* What the solver makes of a job: its complaints, the values it picks, and the cost. */
#include "api/decoder.h"

static const double MOST_STEPS = 1e12;

static Phrase pointer_of(const Job *job, const UndError *error) {
    switch (error->subject) {
    case UND_ABOUT_MODEL: return phrase("/model");
    case UND_ABOUT_GRID: return phrase("/grid");
    case UND_ABOUT_SCHEME: return phrase("/scheme");
    case UND_ABOUT_BOUNDARY: return boundary_pointer(job, error->index / 2, error->index % 2);
    case UND_ABOUT_BED: return phrase("/model/bed");
    case UND_ABOUT_MANNING: return phrase("/model/manning");
    case UND_ABOUT_BUBBLE_RADIUS: return phrase("/model/bubble_radius");
    case UND_ABOUT_VOID_FRACTION: return phrase("/model/void_fraction");
    case UND_ABOUT_REST_PRESSURE: return phrase("/model/rest_pressure");
    case UND_ABOUT_LEVEL: return phrase(job->setup.model == UND_SGN ? "/initial/surface" : "/initial/pressure");
    case UND_ABOUT_VELOCITY: return phrase("/initial/%c", 'u' + error->index);
    case UND_ABOUT_SOLITON: return pointer_to_index("/initial/solitons", error->index);
    case UND_ABOUT_GAUGE: return pointer_to_index("/output/gauges", error->index);
    case UND_ABOUT_RANKS: return phrase("/resources/ranks");
    case UND_ABOUT_BED_MOTION: return phrase("/model/bed_motion");
    case UND_ABOUT_FAULT: return pointer_to_index("/model/bed_motion/faults", error->index);
    case UND_ABOUT_WALL: return pointer_to_index("/model/walls", error->index);
    default: return (Phrase){""};
    }
}

void job_add_solver_error(const Job *job, const UndError *error, json_t *errors) {
    fault_add(errors, pointer_of(job, error).text, "%s", error->message);
}

static void adopt(json_t *section, const char *key, double picked, double *setting) {
    resolve_auto(section, key, picked);
    *setting = setting_at(section, key);
}

static void adopt_plan(Job *job, int cores) {
    UndSetup *setup = &job->setup;
    const UndPlan *plan = &job->plan;
    adopt_scheme(job);
    adopt(section_of(job, "model"), "lambda", plan->lambda, &setup->lambda);
    adopt(section_of(job, "scheme"), "cfl", plan->cfl, &setup->scheme.cfl);
    adopt(section_of(job, "output"), "gauge_interval", plan->gauge_interval, &setup->gauge_interval);
    adopt(section_of(job, "output"), "arrival_threshold", plan->arrival_threshold, &setup->arrival_threshold);
    if (job->threads == 0) {
        int total = plan->useful_threads < cores ? plan->useful_threads : cores;
        job->threads = total > job->ranks ? total / job->ranks : 1;
        json_object_set_new(section_of(job, "resources"), "threads", json_integer(job->threads));
    }
}

static double gauge_values(const UndSetup *setup) {
    return setup->gauge_count
               ? (double)(setup->gauge_count + setup->channel_count) * (setup->end_time / setup->gauge_interval + 1)
               : 0;
}

static double disk_bytes(const Job *job) {
    enum { BYTES_PER_GAUGE_VALUE = 24, MEDIUM_PLANES = 3, EXTRA_PLANES = 3 };
    const JobOutput *output = &job->output;
    const UndSetup *setup = &job->setup;
    double stored_planes = 0;
    for (size_t i = 0; i < output->field_count; i++)
        stored_planes += job_field_is_steady(job, output->fields[i]) ? 1 : (double)output->frames + 1;
    bool has_extras = setup->track_maxima || setup->bubbles.bubble_radius.sample ||
                      setup->bubbles.void_fraction.sample || setup->bubbles.rest_pressure.sample;
    double state_planes = setup->grid.dims + MEDIUM_PLANES + (has_extras ? EXTRA_PLANES : 0) +
                          (setup->track_means ? 2 + setup->grid.dims : 0);
    double per_cell = stored_planes * (output->double_precision ? 8 : 4) + 2 * state_planes * 8;
    return job->cost.cells * per_cell + gauge_values(setup) * BYTES_PER_GAUGE_VALUE;
}

static void estimate_cost(Job *job) {
    const UndPlan *plan = &job->plan;
    JobCost *cost = &job->cost;
    double busy_cores = fmax(1, fmin((double)job->threads * job->ranks, plan->useful_threads));
    /* The error estimate's companions run one at a time, on two thirds of the cells along each axis. */
    double more_time = job->verify ? 2 : 1, more_memory = job->verify ? 1 + pow(2.0 / 3, job->setup.grid.dims) : 1;
    cost->steps = fmax(ceil(plan->steps), (double)job->output.frames);
    cost->cpu_seconds = more_time * plan->cpu_seconds * cost->steps / fmax(plan->steps, 1);
    cost->wall_seconds = cost->cpu_seconds / busy_cores;
    cost->memory_bytes = more_memory * plan->memory_bytes + cost->input_bytes * job->ranks;
    cost->disk_bytes = disk_bytes(job);
}

void plan_job(Decoder *decoder) {
    Job *job = decoder->job;
    UndError error = {0};
    if (!und_plan(&job->setup, &job->plan, &error)) {
        job_add_solver_error(job, &error, decoder->errors);
        return;
    }
    adopt_plan(job, decoder->context->cores);
    if (!(job->plan.steps <= MOST_STEPS && isfinite(job->plan.time_step) && isfinite(job->plan.lambda)))
        fault_add(decoder->errors, "/time/end",
                  "The run would take %.3g steps of %.3g s, and the limit is %g. Check the "
                  "units of the end time, the grid and the model.",
                  job->plan.steps, job->plan.time_step, MOST_STEPS);
    else if (!(gauge_values(&job->setup) <= JOB_MAX_GAUGE_VALUES))
        fault_add(decoder->errors, "/output/gauge_interval",
                  "Readings every %g s come to %.3g values, and the limit is %g.", job->setup.gauge_interval,
                  gauge_values(&job->setup), JOB_MAX_GAUGE_VALUES);
    else
        estimate_cost(job);
}

json_t *job_report(const Job *job, const json_t *errors) {
    json_t *report =
        json_pack("{s:b, s:o, s:o}", "valid", job != NULL, "errors", errors ? json_deep_copy(errors) : json_array(),
                  "warnings", job ? json_deep_copy(job->warnings) : json_array());
    if (!job) return report;
    const JobCost *cost = &job->cost;
    json_object_set_new(report, "estimate",
                        json_pack("{s:I, s:I, s:f, s:f, s:i, s:i, s:I, s:f, s:f, s:I, s:I}", "cells",
                                  (json_int_t)cost->cells, "steps", (json_int_t)cost->steps, "time_step",
                                  job->plan.time_step, "lambda", job->plan.lambda, "threads", job->threads, "ranks",
                                  job->ranks, "frames", (json_int_t)job->output.frames, "cpu_seconds",
                                  cost->cpu_seconds, "wall_seconds", cost->wall_seconds, "memory_bytes",
                                  (json_int_t)cost->memory_bytes, "disk_bytes", (json_int_t)cost->disk_bytes));
    json_object_update_new(report, json_deep_copy(job->map.place));
    json_object_set_new(report, "waves", json_deep_copy(job->waves));
    json_object_set_new(report, "job", json_deep_copy(job->resolved));
    return report;
}
