#include "api/sweep.h"
#include "tests/unit/api/jobs.h"

static json_t *request_of(const char *rest) {
    json_t *request = quoted_json(rest);
    json_object_set_new(request, "job", patched(WATER, "{'name': 'Still', 'output': {'gauges': [{'x': 1}]}}"));
    return request;
}

static json_t *members_of(const char *rest) {
    json_t *request = request_of(rest), *errors = json_array(), *members = sweep_expand(request, errors);
    cr_assert_not_null(members);
    json_decref(request);
    json_decref(errors);
    return members;
}

Test(sweep, a_product_varies_the_last_parameter_fastest) {
    json_t *members = members_of("{'parameters': {'/scheme/cfl': [0.1, 0.2], '/output/gauges/0/x': [5, 6, 7]}}");
    cr_assert_eq(json_array_size(members), 6);
    expect_json(json_object_get(json_array_get(members, 1), "values"), "{'/scheme/cfl': 0.1, '/output/gauges/0/x': 6}");
    json_t *expected = patched(WATER, "{'name': 'Still (cfl = 0.2, gauges/0/x = 5)', 'scheme': {'cfl': 0.2},"
                                      " 'output': {'gauges': [{'x': 5}]}}");
    cr_expect(json_equal(json_object_get(json_array_get(members, 3), "job"), expected));
    json_decref(expected);
    json_decref(members);
}

Test(sweep, zip_steps_through_all_lists_at_once) {
    json_t *members = members_of("{'combine': 'zip', 'parameters': {'/name': ['a', 'b'], '/time/end': [1, 2]}}");
    cr_assert_eq(json_array_size(members), 2);
    json_t *second = json_array_get(members, 1);
    expect_json(json_object_get(second, "values"), "{'/name': 'b', '/time/end': 2}");
    expect_json(json_object_get(json_object_get(second, "job"), "name"), "'b'");
    json_decref(members);
}

#define ELEVEN "[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]"

Test(sweep, refusals) {
    const char *const cases[][3] = {
        {"{'parameter': {}}", "/parameter", "\"parameters\""},
        {"{'parameters': {}}", "/parameters", "1 to 16"},
        {"{'parameters': {'model.lambda': [1]}}", "/parameters/model.lambda", "JSON pointer"},
        {"{'parameters': {'/time/end': []}}", "/parameters/~1time~1end", "at least one"},
        {"{'parameters': {'/time/end/a': [1]}}", "/parameters/~1time~1end~1a", "no such place"},
        {"{'parameters': {'/output/gauges/1/x': [1]}}", "/parameters/~1output~1gauges~11~1x", "no such place"},
        {"{'parameters': {'/time': [{}], '/time/end': [1]}}", "/parameters/~1time~1end", "within"},
        {"{'combine': 'zip', 'parameters': {'/a': [1], '/b': [1, 2]}}", "/parameters/~1b", "as many"},
        {"{'parameters': {'/a': " ELEVEN ", '/b': " ELEVEN ", '/c': " ELEVEN "}}", "/parameters", "1331 jobs"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        json_t *request = request_of(cases[i][0]), *errors = json_array();
        cr_expect_null(sweep_expand(request, errors));
        expect_entry(errors, cases[i][1], cases[i][2]);
        json_decref(request);
        json_decref(errors);
    }
}

Test(sweep, faults_of_members_point_into_the_request_once) {
    json_t *request = request_of("{'parameters': {'/time/end': [1, -1], '/model/lambda': [100, 200]}}");
    json_object_set_new(json_object_get(request, "job"), "verify", json_integer(1));
    json_t *errors = json_array(), *members = sweep_expand(request, errors), *member;
    size_t index;
    json_array_foreach(members, index, member) {
        json_t *faults = json_array();
        cr_expect_null(job_decode(json_object_get(member, "job"), &CONTEXT, faults));
        sweep_add_errors(request, member, faults, errors);
        json_decref(faults);
    }
    cr_expect_eq(json_array_size(errors), 2);
    expect_entry(errors, "/parameters/~1time~1end/1", "above 0");
    expect_entry(errors, "/job/verify", "true or false");
    json_decref(members);
    json_decref(request);
    json_decref(errors);
}
