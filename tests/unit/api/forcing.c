/* Waves, levels, walls and bed motion in a job. */
#include "tests/unit/api/jobs.h"

#include <math.h>

static const char BASIN[] =
    "{'model': {'type': 'sgn', 'bed': -5, 'dispersion_alpha': 1.159}, 'initial': {},"
    "'grid': {'x': {'min': 0, 'max': 200, 'cells': 100}, 'y': {'min': 0, 'max': 100, 'cells': 50}},"
    "'time': {'end': 100}}";

static void expect_warning(const char *patch, const char *pointer, const char *words) {
    Job *job = accepted(BASIN, patch);
    expect_entry(job->warnings, pointer, words);
    job_free(job);
}

static void expect_fault(const char *patch, const char *pointer, const char *words) {
    json_t *faults = faults_of(BASIN, patch);
    expect_entry(faults, pointer, words);
    json_decref(faults);
}

Test(forcing, what_will_not_be_as_asked_is_said) {
    expect_warning(
        "{'boundaries': {'x': [{'type': 'waves', 'kind': 'jonswap', 'height': 0.3, 'period': 3.5}, 'wall']}}",
        "/boundaries/x/0", "% of these waves' energy");
    expect_warning("{'boundaries': {'x': [{'type': 'waves', 'elevation': '0.1 * sin(9 * t)'}, 'wall']}}",
                   "/boundaries/x/0", "100 % of these");
    expect_warning("{'boundaries': {'x': [{'type': 'waves', 'height': 0.3, 'period': 8, 'direction': 20}, 'wall'], "
                   "'y': 'periodic'}}",
                   "/boundaries/x/0/direction", "sent at 32");
    expect_warning("{'boundaries': {'x': [{'type': 'waves', 'height': 0.3, 'period': 8, 'direction': -20}, 'wall']}}",
                   "/boundaries/x/0", "high end of y");
    expect_warning("{'boundaries': {'y': ['wall', {'type': 'level', 'elevation': 2}]}}", "/boundaries/y/1/elevation",
                   "datum");
}

Test(forcing, impossible_forcing_is_refused_where_it_stands) {
    expect_fault("{'boundaries': {'x': ['wall', {'type': 'waves', 'height': 0.3, 'period': 8, 'direction': 20}]}}",
                 "/boundaries/x/1", "straight in is 180");
    expect_fault(
        "{'boundaries': {'x': [{'type': 'waves', 'elevation': 'sin(t)', 'direction': 20}, 'wall'], 'y': 'periodic'}}",
        "/boundaries/x/0", "cannot be periodic");
    expect_fault("{'model': {'walls': [{'points': [[300, 0], [300, 100]]}]}}", "/model/walls/0", "outside the grid");
    expect_fault("{'model': {'walls': [{'points': [[30], [30, 100]]}]}}", "/model/walls/0/points/0", "both x and y");
    expect_fault("{'model': {'bed_motion': 'sqrt(50 - t)'}}", "/model/bed_motion", "t = 53.125");
    expect_fault("{'model': {'bed_motion': 't / 100'}, 'scheme': {'method': 'imex'}}", "/model/bed_motion",
                 "staggered");
}

Test(forcing, it_gets_the_staggered_method_even_with_a_given_lambda) {
    Job *job = accepted(BASIN, "{'model': {'lambda': 900}, 'boundaries': {'x': [{'type': 'waves', 'kind': 'tma', "
                               "'height': 0.5, 'period': 12, 'spread': 20}, 'wall']}}");
    cr_expect_eq(job->plan.method, UND_STAGGERED);
    const json_t *sea = json_array_get(job->waves, 0), *frequency = json_object_get(sea, "frequency"), *value;
    double band = json_real_value(json_array_get(frequency, 1)) - json_real_value(json_array_get(frequency, 0)),
           sum = 0;
    size_t index;
    json_array_foreach(json_object_get(sea, "density"), index, value) { sum += band * json_real_value(value); }
    cr_expect(fabs(4 * sqrt(sum) - 0.5) < 1e-3, "the reported spectrum has Hm0 = %g", 4 * sqrt(sum));
    job_free(job);
}
