/* Every fault gets its pointer and its cause, once. */
#include "tests/unit/api/jobs.h"

typedef struct {
    const char *patch, *pointer, *words;
} Case;

#define Y_AXIS "'y': {'min': 0, 'max': 50, 'cells': 50}"

// clang-format off
static const Case WATER_CASES[] = {
    {"{'model': null}", "/model", "Missing"},
    {"{'model': {'type': 'SGN'}}", "/model/type", "Did you mean \"sgn\"?"},
    {"{'model': {'lamda': 3}}", "/model/lamda", "Did you mean \"lambda\"?"},
    {"{'model': {'alpha': 1.1}}", "/model/alpha", "Did you mean \"dispersion_alpha\"?"},
    {"{'model': {'lambda': '300'}}", "/model/lambda", "Leave out the quotes"},
    {"{'model': {'lambda': 0}}", "/model/lambda", "above 0"},
    {"{'model': {'gamma': 1.4}}", "/model/gamma", "ikw model only"},
    {"{'model': {'dispersion': 0}}", "/model/dispersion", "true or false"},
    {"{'model': {'dispersion_alpha': 0.9}}", "/model/dispersion_alpha", "at least 1"},
    {"{'model': {'manning': 'x - 50'}}", "/model/manning", "is -49.5 at x = 0.5"},
    {"{'model': {'bed': 1}}", "/initial/surface", "no water"},
    {"{'model': {'manning': [1]}}", "/model/manning", "a number, a formula or {\"file\": NAME}"},
    {"{'model': {'bed': {'file': 'absent'}}}", "/model/bed", "no such file"},
    {"{'model': {'bed': {'file': 'a', 'positive': 'dwon'}}}", "/model/bed/positive", "Did you mean \"down\"?"},
    {"{'model': {'bed': {'file': 'a', 'origin': [1]}}}", "/model/bed/origin", "2 items"},
    {"{'a/b~': 1}", "/a~1b~0", "The nearest in spelling is"},
    {"{'end': 1}", "/end", "belongs in \"time\""},
    {"{'time': {'verify': true}}", "/time/verify", "top of the job"},
    {"{'time': {'end': -1}}", "/time/end", "above 0"},
    {"{'time': {'end': 1e300}}", "/time/end", "steps"},
    {"{'grid': 5}", "/grid", "an object, not 5. Its keys are: x, y, crs, lon, lat, cell, geometry."},
    {"{'grid': {'x': {'cells': 100.5}}}", "/grid/x/cells", "whole number"},
    {"{'grid': {'x': {'cells': 7}}}", "/grid/x/cells", "at least 8"},
    {"{'grid': {'x': {'cells': 1e300}}}", "/grid/x/cells", "at most 1000000000"},
    {"{'grid': {'x': {'max': 0}}}", "/grid/x/max", "above min"},
    {"{'grid': {'x': {'min': -1e308, 'max': 1e308}}}", "/grid/x", "precision"},
    {"{'grid': {'x': {'cells': 1e6}, 'y': {'min': 0, 'max': 1, 'cells': 1e6}}}", "/grid", "the limit is"},
    {"{'grid': {" Y_AXIS ", 'z': {'min': 0, 'max': 1, 'cells': 8}}}", "/grid/z", "ikw model only"},
    {"{'grid': {'geometry': 'radial-3d'}}", "/grid/geometry", "radial-2d"},
    {"{'grid': {'geometry': 'radial-2d', " Y_AXIS "}}", "/grid/geometry", "x alone"},
    {"{'grid': {'geometry': 'radial-2d', 'x': {'min': -1}}}", "/grid/x/min", "negative"},
    {"{'grid': {'geometry': 'radial-2d'}, 'boundaries': {'x': 'periodic'}}", "/boundaries/x", "cannot be periodic"},
    {"{'grid': {'geometry': 'radial-2d'}, 'boundaries': {'x': ['open', 'wall']}}", "/boundaries/x/0", "centre"},
    {"{'boundaries': {'x': ['periodic', 'wall']}}", "/boundaries/x", "on both"},
    {"{'boundaries': {'x': ['periodic', 'periodc']}}", "/boundaries/x/1", "Did you mean \"periodic\"?"},
    {"{'boundaries': {'x': ['wall']}}", "/boundaries/x", "2 items"},
    {"{'boundaries': {'y': 'open'}}", "/boundaries/y", "no y axis"},
    {"{'boundaries': {'x': 'sponge'}}", "/boundaries/x", "{\"type\": \"sponge\"}"},
    {"{'boundaries': {'x': {'type': 'spong'}}}", "/boundaries/x/type", "Did you mean \"sponge\"?"},
    {"{'boundaries': {'x': {}}}", "/boundaries/x/type", "\"sponge\", \"waves\", \"level\" or \"inflow\""},
    {"{'boundaries': {'x': {'type': 'sponge', 'width': 50}}}", "/boundaries/x", "leave nothing"},
    {"{'boundaries': {'x': {'type': 'pressure', 'amplitude': 1}}}", "/boundaries/x/type", "ikw model only"},
    {"{'boundaries': {'x': {'type': 'waves', 'height': 0.1}}}", "/boundaries/x/period", "Missing"},
    {"{'boundaries': {'x': {'type': 'waves', 'kind': 'random'}}}", "/boundaries/x/kind", "\"jonswap\""},
    {"{'boundaries': {'x': {'type': 'waves', 'elevation': 'ln(t)'}}}", "/boundaries/x/elevation", "at t = 0"},
    {"{'boundaries': {'x': {'type': 'waves', 'elevation': 'x'}}}", "/boundaries/x/elevation", "t and pi"},
    {"{'initial': {'surface': '1 / 0'}}", "/initial/surface", "no finite value"},
    {"{'initial': {'surface': 'sqrt(99 - x)'}}", "/initial/surface", "at x = 99.5"},
    {"{'initial': {'pressure': 1}}", "/initial/pressure", "ikw model only"},
    {"{'initial': {'v': 1}}", "/initial/v", "no y axis"},
    {"{'initial': {'solitons': [{'x': 1}]}}", "/initial/solitons/0/amplitude", "Missing"},
    {"{'initial': {'solitons': [{'x': 1, 'amplitude': 1, 'direction': 90}]}}", "/initial/solitons/0/direction", "180"},
    {"{'scheme': {'cfl': 1}}", "/scheme/cfl", "below 1"},
    {"{'scheme': {'method': 'high_order'}}", "/scheme/method", "Did you mean \"high-order\"?"},
    {"{'output': {'frames': 100001}}", "/output/frames", "at most 100000"},
    {"{'output': {'frames': 5, 'interval': 1}}", "/output/interval", "not both"},
    {"{'output': {'interval': 1e-300}}", "/output/interval", "the limit is 100000"},
    {"{'output': {'fields': []}}", "/output/fields", "empty"},
    {"{'output': {'fields': ['h', 'h']}}", "/output/fields/1", "twice"},
    {"{'output': {'fields': ['radius']}}", "/output/fields/0", "\"surface\""},
    {"{'output': {'fields': ['h', 'v']}}", "/output/fields/1", "2 axes"},
    {"{'output': {'max_error': {'surfce': 1}}}", "/output/max_error/surfce", "Did you mean \"surface\"?"},
    {"{'output': {'gauges': [{'x': 101}]}}", "/output/gauges/0/x", "from 0 to 100"},
    {"{'output': {'gauges': [{'x': 1, 'name': 'time'}]}}", "/output/gauges/0/name", "first column"},
    {"{'output': {'gauges': [{'x': 1, 'name': 'gauge2'}, {'x': 2}]}}", "/output/gauges/1/name", "also called"},
    {"{'output': {'gauges': [{'x': 1}], 'gauge_interval': 1e-9}}", "/output/gauge_interval", "the limit is"},
    {"{'resources': {'ranks': 13}}", "/resources/ranks", "at most 12"},
};

static const Case BUBBLE_CASES[] = {
    {"{'model': {'bubble_radius': null}}", "/model/bubble_radius", "Missing"},
    {"{'model': {'bubble_radius': 0}}", "/model/bubble_radius", "above 0"},
    {"{'model': {'void_fraction': 1}}", "/model/void_fraction", "between 0 and 1"},
    {"{'model': {'void_fraction': 'x < 0.5 ? 0.01 : 0'}}", "/model/void_fraction", "between 0 and 1"},
    {"{'model': {'gamma': 1}}", "/model/gamma", "above 1"},
    {"{'model': {'rest_pressure': -1}}", "/model/rest_pressure", "above 0"},
    {"{'model': {'gas_density': 2000}}", "/model/gas_density", "below the liquid"},
    {"{'model': {'bed': 0}}", "/model/bed", "sgn model only"},
    {"{'initial': {'pressure': '1e5 * (0.5 - x)'}}", "/initial/pressure", "above 0"},
    {"{'grid': {'z': {'min': 0, 'max': 1, 'cells': 8}}}", "/grid/y", "needs y"},
    {"{'boundaries': {'x': {'type': 'pressure', 'amplitude': -2e5}}}", "/boundaries/x/amplitude", "above 0"},
    {"{'boundaries': {'x': {'type': 'pressure', 'pressure': '1e5 - 2e7 * t'}}}", "/boundaries/x/pressure", "t = 0.005"},
};
// clang-format on

static void expect_single_faults(const char *base, const Case *cases, size_t count) {
    for (size_t i = 0; i < count; i++) {
        json_t *faults = faults_of(base, cases[i].patch);
        expect_entry(faults, cases[i].pointer, cases[i].words);
        cr_expect_eq(json_array_size(faults), 1, "%s gave %zu faults", cases[i].patch, json_array_size(faults));
        json_decref(faults);
    }
}

Test(faults, in_water_jobs) { expect_single_faults(WATER, WATER_CASES, COUNT(WATER_CASES)); }
Test(faults, in_bubble_jobs) { expect_single_faults(BUBBLES, BUBBLE_CASES, COUNT(BUBBLE_CASES)); }

Test(faults, come_all_at_once) {
    json_t *faults = faults_of(WATER, "{'nmae': 'a', 'model': {'gravity': 0, 'bed': 'x +', 'manning': -1},"
                                      " 'initial': {'u': '1/(x - 0.5)'}, 'time': {'end': 'soon'},"
                                      " 'boundaries': {'x': ['wall', 'periodic']}, 'output': {'gauges': [{'x': -1}]}}");
    const char *const pointers[] = {"/nmae",      "/model/gravity", "/model/bed",    "/model/manning",
                                    "/initial/u", "/time/end",      "/boundaries/x", "/output/gauges/0/x"};
    for (size_t i = 0; i < COUNT(pointers); i++) expect_entry(faults, pointers[i], "");
    cr_expect_eq(json_array_size(faults), COUNT(pointers));
    json_decref(faults);
}

Test(faults, are_not_hidden_by_a_mistyped_model_or_grid) {
    json_t *faults = faults_of(WATER, "{'model': {'type': 'SGN', 'bed': '2x'}, 'grid': {'x': {'cells': '9'}},"
                                      " 'initial': {'surface': '1 + sin(x'}}");
    expect_entry(faults, "/model/bed", "multiply");
    expect_entry(faults, "/initial/surface", "is missing");
    cr_expect_eq(json_array_size(faults), 4);
    json_decref(faults);
}

Test(faults, the_solvers_complaint_gets_a_pointer) {
    json_t *faults = faults_of(WATER, "{'model': {'bed': '5 + x'}}");
    expect_entry(faults, "/initial/surface", "");
    json_decref(faults);
}

Test(faults, files_are_refused_without_a_reader) {
    json_t *document = patched(WATER, "{'model': {'bed': {'file': 'bed.asc'}}}"), *faults = json_array();
    cr_expect_null(job_decode(document, &(JobContext){0}, faults));
    expect_entry(faults, "/model/bed", "cannot be used");
    json_decref(document);
    json_decref(faults);
}

Test(faults, the_list_is_bounded) {
    json_t *document = patched(WATER, "{}"), *faults = json_array();
    for (int i = 0; i < 5000; i++) {
        char key[16];
        snprintf(key, sizeof key, "key%d", i);
        json_object_set_new(document, key, json_null());
    }
    cr_expect_null(job_decode(document, &CONTEXT, faults));
    cr_expect_eq(json_array_size(faults), 1000);
    json_decref(document);
    json_decref(faults);
}

static void expect_warning(const char *base, const char *patch, const char *pointer, const char *words) {
    Job *job = accepted(base, patch);
    expect_entry(job->warnings, pointer, words);
    job_free(job);
}

Test(warnings, name_what_to_change) {
    /* c0 = sqrt(1.4 * 101325 / (0.01 * 990)) = 119.7 m/s and omega_b = 20629 /s, so 5.80 mm or 173 cells. */
    expect_warning(BUBBLES, "{'grid': {'x': {'cells': 100}}}", "/grid/x/cells", "at least 173 cells");
    expect_warning(BUBBLES, "{'model': {'void_fraction': '0.01 + 0.1 * x'}}", "/model/void_fraction", "not dilute");
    expect_warning(WATER, "{'grid': {'x': {'cells': 20}}}", "/grid/x/cells", "wider than the depth");
    expect_warning(WATER, "{'model': {'lambda': 5}}", "/model/lambda", "below the square");
    expect_warning(WATER, "{'initial': {'u': 'y'}}", "/initial/u", "no y axis");
    expect_warning(WATER, "{'output': {'max_error': {'schlieren': 1}}}", "/output/max_error/schlieren", "not stored");
    expect_warning(WATER, "{'boundaries': {'x': [{'type': 'waves', 'height': 0.01, 'period': 1.5}, 'wall']}}",
                   "/boundaries/x/0/period", "short for a depth of 1 m");
    expect_warning(WATER, "{'initial': {'surface': {'file': 'a'}}}", "/initial/surface", "Opened for /initial/surface");
}

Test(warnings, never_blame_the_automatic_lambda) {
    Job *job = accepted(WATER, "{'grid': {'x': {'cells': 8}}}");
    cr_expect_lt(job->plan.lambda, 9.81);
    expect_entry(job->warnings, "/grid/x/cells", "wider than the depth");
    cr_expect_eq(json_array_size(job->warnings), 1);
    job_free(job);
}
