/* What a sound job turns into. */
#include "tests/unit/api/jobs.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

static json_t *resolved_at(const Job *job, const char *section, const char *key) {
    return json_object_get(json_object_get(job->resolved, section), key);
}

Test(decode, water_defaults) {
    Job *job = accepted(WATER, "{}");
    const UndSetup *setup = &job->setup;
    cr_expect(setup->model == UND_SGN && setup->water.gravity == 9.81 && setup->water.dispersion_alpha == 1);
    cr_expect(!setup->water.hydrostatic && !setup->water.breaking && !setup->track_maxima && !job->verify);
    cr_expect(setup->scheme.method == UND_HIGH_ORDER && setup->scheme.flux == UND_HLLC);
    cr_expect(setup->boundary[0][0].kind == UND_WALL && setup->boundary[0][1].kind == UND_WALL);
    cr_expect(job->output.frames == 50 && !job->output.double_precision && job->ranks == 1 && job->threads == 1);
    expect_json(resolved_at(job, "output", "fields"), "['h', 'surface', 'u']");
    expect_json(job->warnings, "[]");
    job_free(job);
}

Test(decode, bubble_defaults) {
    Job *job = accepted(BUBBLES, "{}");
    const UndBubbles *bubbles = &job->setup.bubbles;
    cr_expect(bubbles->liquid_density == 1000 && bubbles->gas_density == 1.2 && bubbles->gamma == 1.4);
    cr_expect(bubbles->rest_pressure.constant == 101325 && job->setup.initial.level.constant == 101325);
    expect_json(resolved_at(job, "output", "fields"), "['pressure', 'radius', 'void_fraction', 'u']");
    expect_json(job->warnings, "[]");
    job_free(job);
}

static const char COAST[] =
    "{'name': 'Coast', 'verify': true, 'resources': {'threads': 3, 'ranks': 2},"
    " 'model': {'bed': '-1 + x / 200', 'manning': '0.04 / 2', 'breaking': true, 'dispersion_alpha': 1.159},"
    " 'grid': {'y': {'min': -20, 'max': 20, 'cells': 4e1}}, 'scheme': {'method': 'imex', 'flux': 'rusanov'},"
    " 'initial': {'surface': 0, 'v': 'y / 1000', 'solitons': [{'x': 30, 'y': 2, 'amplitude': 0.1, 'direction': 45}]},"
    " 'boundaries': {'x': [{'type': 'waves', 'kind': 'jonswap', 'height': 0.05, 'period': 6, 'seed': 7},"
    "                      {'type': 'sponge'}], 'y': 'periodic'},"
    " 'output': {'interval': 3, 'fields': ['surface', 'max_speed'], 'precision': 'double',"
    "            'max_error': {'surface': 0.001}, 'gauges': [{'x': 1, 'y': 2}, {'name': 'b', 'x': 100, 'y': -20}]}}";

Test(decode, every_part_of_a_coastal_job) {
    Job *job = accepted(WATER, COAST);
    const UndSetup *setup = &job->setup;
    cr_expect(setup->grid.dims == 2 && setup->grid.axis[1].cells == 40 && setup->grid.axis[1].min == -20);
    cr_expect(setup->water.breaking && setup->water.dispersion_alpha == 1.159 && setup->water.bed.sample);
    cr_expect(!setup->water.manning.sample && setup->water.manning.constant == 0.02);
    cr_expect(setup->scheme.method == UND_IMEX && setup->scheme.flux == UND_RUSANOV);
    const UndSoliton *soliton = setup->initial.solitons;
    cr_expect(soliton->x == 30 && soliton->y == 2 && soliton->amplitude == 0.1 && soliton->direction == 45);
    const UndWaves *waves = &setup->boundary[0][0].waves;
    cr_expect(setup->boundary[0][0].kind == UND_WAVES && waves->kind == UND_WAVES_JONSWAP && waves->seed == 7);
    cr_expect(waves->height == 0.05 && waves->period == 6 && waves->peakedness == 3.3 && waves->ramp == 12);
    cr_expect(setup->boundary[0][1].kind == UND_SPONGE && setup->boundary[0][1].width == 20);
    cr_expect(setup->boundary[1][0].kind == UND_PERIODIC && setup->boundary[1][1].kind == UND_PERIODIC);
    const JobOutput *output = &job->output;
    cr_expect(output->field_count == 2 && output->fields[1] == UND_MAX_SPEED && setup->track_maxima);
    cr_expect(output->max_error[UND_SURFACE] == 0.001 && output->max_error[UND_MAX_SPEED] == 0);
    cr_expect(setup->gauge_count == 2 && setup->gauges[1].x == 100 && setup->gauges[1].y == -20);
    cr_expect_str_eq(output->gauge_names[0], "gauge1");
    cr_expect_str_eq(job->name, "Coast");
    cr_expect(output->double_precision && job->verify && job->threads == 3 && job->ranks == 2);
    job_free(job);
}

Test(decode, one_boundary_leaves_the_radial_centre_alone) {
    Job *job = accepted(WATER, "{'grid': {'geometry': 'radial-2d'}, 'boundaries': {'x': 'open', 'y': 'wall'}}");
    cr_expect(job->setup.boundary[0][0].kind == UND_WALL && job->setup.boundary[0][1].kind == UND_OPEN);
    job_free(job);
}

static double pressure_at(const Job *job, int side, double time) {
    const UndSignal *signal = &job->setup.boundary[0][side].pressure;
    return signal->at(signal->context, time);
}

Test(decode, driven_pressure) {
    Job *job = accepted(BUBBLES, "{'initial': {'pressure': 'x < 0.5 ? 1e5 : 2e5'}, 'boundaries': {'x':"
                                 " {'type': 'pressure', 'amplitude': 1000, 'start': 1, 'rise_time': 2}}}");
    const double step[][2] = {{0, 0}, {1, 0}, {2, 500}, {3, 1000}, {9, 1000}};
    for (size_t i = 0; i < COUNT(step); i++)
        for (int side = 0; side < 2; side++)
            cr_expect_float_eq(pressure_at(job, side, step[i][0]), 1e5 * (1 + side) + step[i][1], 1e-9);
    job_free(job);

    job = accepted(BUBBLES, "{'boundaries': {'x': [{'type': 'pressure', 'amplitude': 1000, 'duration': 4},"
                            " {'type': 'pressure', 'pressure': '1e5 + 3 * t'}]}}");
    const double pulse[][2] = {{0, 0}, {1, 500}, {2, 1000}, {4, 0}, {6, 0}};
    for (size_t i = 0; i < COUNT(pulse); i++)
        cr_expect_float_eq(pressure_at(job, 0, pulse[i][0]), 101325 + pulse[i][1], 1e-9);
    cr_expect_eq(pressure_at(job, 1, 2), 100006);
    job_free(job);
}

Test(decode, files_are_listed_once_and_can_be_renamed) {
    Job *job = accepted(WATER, "{'model': {'bed': {'file': 'a'}, 'manning': {'file': 'a'}}, 'initial': {'surface': 3},"
                               " 'boundaries': {'x': [{'type': 'waves', 'elevation': {'file': 'b'}}, 'wall']}}");
    expect_json(job->files, "['a', 'b']");
    expect_json(resolved_at(job, "output", "fields"), "['h', 'surface', 'u', 'bed']");
    job_rename_file(job->resolved, "b", "c");
    expect_json(json_object_get(json_array_get(resolved_at(job, "boundaries", "x"), 0), "elevation"), "{'file': 'c'}");
    expect_json(resolved_at(job, "model", "bed"), "{'file': 'a'}");
    job_free(job);
}

Test(decode, automatic_threads_keep_within_the_cores) {
    Job *job = accepted(WATER, "{'grid': {'x': {'cells': 2000}, 'y': {'min': 0, 'max': 100, 'cells': 2000}},"
                               " 'resources': {'ranks': 2}}");
    cr_expect_eq(job->threads, 2);
    job_free(job);
}

Test(frames, land_on_round_times_and_on_the_end) {
    Job *job = accepted(WATER, "{'time': {'end': 1}, 'output': {'frames': 10}}");
    cr_expect(job_frame_time(job, 0) == 0 && job_frame_time(job, 3) == 0.3 && job_frame_time(job, 10) == 1);
    cr_expect(job_next_frame_time(job, 0.3) == 0.4 && job_next_frame_time(job, 0.35) == 0.4);
    job_free(job);
    job = accepted(WATER, "{'output': {'interval': 3}}");
    cr_expect(job->output.frames == 4 && job_frame_time(job, 3) == 9 && job_frame_time(job, 4) == 10);
    job_free(job);
    job = accepted(WATER, "{'time': {'end': 2.1}, 'output': {'interval': 0.3}}"); /* 2.1 / 0.3 is just over 7 */
    cr_expect_eq(job->output.frames, 7);
    job_free(job);
}

static Job *decoded(const json_t *document) {
    json_t *errors = json_array();
    Job *job = job_decode(document, &CONTEXT, errors);
    cr_assert_not_null(job);
    json_decref(errors);
    return job;
}

Test(frames, keep_their_times_when_a_job_is_continued) {
    Job *first = accepted(WATER, "{'time': {'end': 47.434}, 'output': {'frames': 7}}");
    json_t *document = job_continued(first->resolved, 2 * 47.434);
    Job *second = decoded(document);
    cr_expect(second->output.frames == 14 && second->setup.lambda == first->setup.lambda);
    for (int frame = 0; frame < 7; frame++) cr_expect_eq(job_frame_time(second, frame), job_frame_time(first, frame));
    cr_expect_float_eq(job_frame_time(second, 7), 47.434, 1e-13);
    json_decref(document);
    job_free(first);
    job_free(second);
}

static void run_briefly(const UndSetup *setup, double *values, size_t count) {
    UndError error;
    UndSolver *solver = und_create(setup, &(UndOptions){0}, &error);
    cr_assert_not_null(solver, "%s", error.message);
    cr_assert(und_advance(solver, setup->end_time, 20, &error), "%s", error.message);
    und_read(solver, UND_U, &(UndBox){.count = {(int64_t)count, 1, 1}}, values);
    und_destroy(solver);
}

Test(resolved, is_complete_and_gives_the_same_run) {
    const char *const jobs[][2] = {{WATER, COAST},
                                   {WATER, "{'initial': {'solitons': [{'x': 50, 'amplitude': 0.2}]}}"},
                                   {BUBBLES, "{'initial': {'pressure': '1e5 + 1e4 * cos(pi * x)'}}"}};
    for (size_t i = 0; i < COUNT(jobs); i++) {
        Job *job = accepted(jobs[i][0], jobs[i][1]);
        char *text = json_dumps(job->resolved, 0);
        cr_expect_null(strstr(text, "auto"), "%s", text);
        json_t *document = json_loads(text, 0, NULL);
        Job *again = decoded(document);
        cr_expect(json_equal(again->resolved, job->resolved));

        UndSetup automatic = job->setup;
        automatic.lambda = automatic.scheme.cfl = automatic.gauge_interval = 0;
        double expected[100], actual[100];
        run_briefly(&automatic, expected, 100);
        run_briefly(&again->setup, actual, 100);
        cr_expect_arr_eq(actual, expected, sizeof actual);
        free(text);
        json_decref(document);
        job_free(job);
        job_free(again);
    }
}

Test(report, gives_the_cost) {
    Job *job = accepted(WATER, "{'grid': {'y': {'min': 0, 'max': 200, 'cells': 200}}, 'output': {'frames': 99}}");
    Job *verified = accepted(WATER, "{'grid': {'y': {'min': 0, 'max': 200, 'cells': 200}}, 'verify': true}");
    json_t *report = job_report(job, NULL), *estimate = json_object_get(report, "estimate");
    expect_json(json_object_get(report, "valid"), "true");
    expect_json(json_object_get(estimate, "cells"), "20000");
    double frames = 100 * 4 * 20000 * sizeof(float), disk = json_number_value(json_object_get(estimate, "disk_bytes"));
    cr_expect(disk > frames && disk < 1.1 * frames);
    cr_expect_gt(json_number_value(json_object_get(estimate, "memory_bytes")), 5 * 20000 * sizeof(double));
    cr_expect(job->cost.wall_seconds > 0 && verified->cost.cpu_seconds > job->cost.cpu_seconds);
    json_decref(report);
    job_free(job);
    job_free(verified);
}

static void *decode_repeatedly(void *document) {
    for (int i = 0; i < 50; i++) {
        json_t *errors = json_array();
        Job *job = job_decode(document, &CONTEXT, errors);
        json_decref(errors);
        if (!job) return NULL;
        job_free(job);
    }
    return document;
}

Test(decode, in_several_threads_at_once) {
    json_t *document = patched(WATER, COAST);
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT(threads); i++) pthread_create(&threads[i], NULL, decode_repeatedly, document);
    for (size_t i = 0; i < COUNT(threads); i++) {
        void *result;
        pthread_join(threads[i], &result);
        cr_expect_not_null(result);
    }
    json_decref(document);
}
