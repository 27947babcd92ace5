/* Every route, tried by everyone. The routes come from the OpenAPI document, so none can be left out. */
#include "server/daemon/routes/call.h"
#include "tests/api/lab.h"

static json_t *read_api(void) {
    json_t *api = json_load_file("api/openapi.json", 0, NULL);
    cr_assert_not_null(api, "run the tests from the repository's root");
    return api;
}

static const char *upper(const char *word) {
    char *copy = (char *)text("%s", word);
    for (char *letter = copy; *letter; letter++) *letter = (char)(*letter & ~0x20);
    return copy;
}

static const char *query_names(const json_t *operation) {
    const char *names = "";
    size_t index;
    json_t *parameter;
    json_array_foreach(json_object_get(operation, "parameters"), index, parameter) {
        if (strcmp(json_string_at(parameter, "in", ""), "query") == 0)
            names = text("%s%s%s", names, *names ? " " : "", json_string_at(parameter, "name", ""));
    }
    return names;
}

LAB_TEST(access, the_router_and_the_document_list_the_same_routes) {
    json_t *api = read_api(), *item, *operation;
    const char *path, *method;
    size_t count = 0;
    json_object_foreach(json_object_get(api, "paths"), path, item) {
        json_object_foreach(item, method, operation) {
            if (!json_is_object(operation)) continue;
            const Route *route = ROUTES;
            while (route < ROUTES + ROUTE_COUNT &&
                   (strcmp(route->pattern, path) != 0 || strcasecmp(route->method, method) != 0))
                route++;
            cr_assert(route < ROUTES + ROUTE_COUNT, "%s %s is not served", method, path);
            cr_expect_eq(route->audience == ANYONE, json_object_get(operation, "security") != NULL, "%s %s", method,
                         path);
            cr_expect_str_eq(route->query ? route->query : "", query_names(operation), "%s %s", method, path);
            count++;
        }
    }
    cr_assert_eq(count, ROUTE_COUNT);
    json_decref(api);
}

/* Ada's. */
typedef struct {
    const char *job, *basin, *sweep, *file, *token;
} Things;

static const char *sweep_request(void) {
    return json("{'job': %s, 'parameters': {'/time/end': [0.5, 1]}}", flume_job(1, ""));
}

static Things make_things(void) {
    Things things = {.file = text_at(EXPECT(201, POST(ada, "x,level\n-1,1\n21,1.01\n", "/files")), "id"),
                     .token = text_at(EXPECT(201, POST(ada, json("{'name': 'spare'}"), "/tokens")), "id"),
                     .sweep = text_at(EXPECT(201, POST(ada, sweep_request(), "/sweeps")), "id")};
    things.job = run_to_success(
        &ada, json("{'model': {'type': 'sgn'}, 'grid': {'x': {'min': 0, 'max': 20, 'cells': 40}}, 'time': {'end': 1},"
                   " 'initial': {'surface': {'file': '%s'}}, 'output': {'gauges': [{'name': 'g', 'x': 1}]}}",
                   things.file));
    things.basin = run_to_success(&ada, basin_job(0.1, ""));
    return things;
}

static const char *replace(const char *path, const char *mark, const char *value) {
    const char *place = strstr(path, mark);
    return place ? text("%.*s%s%s", (int)(place - path), path, value, place + strlen(mark)) : path;
}

static const char *fill_path(const char *path, const Things *things) {
    const char *const marks[][2] = {{"jobs/{id}/export.tif", text("jobs/%s/export.tif", things->basin)},
                                    {"jobs/{id}", text("jobs/%s", things->job)},
                                    {"sweeps/{id}", text("sweeps/%s", things->sweep)},
                                    {"files/{id}", text("files/%s", things->file)},
                                    {"tokens/{id}", text("tokens/%s", things->token)},
                                    {"inputs/{name}", text("inputs/%s", things->file)},
                                    {"users/{name}", "users/bob"},
                                    {"examples/{name}", "examples/soliton"},
                                    {"{n}", "0"},
                                    {"{field}", "h"},
                                    {"{path}", ".zmetadata"}};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) path = replace(path, marks[i][0], marks[i][1]);
    return path;
}

static const char *body_for(const char *operation) {
    const char *const bodies[][2] = {{"submitJob", flume_job(1, "")},
                                     {"checkJob", flume_job(1, "")},
                                     {"previewJob", flume_job(1, "")},
                                     {"submitSweep", sweep_request()},
                                     {"checkSweep", sweep_request()},
                                     {"continueJob", json("{'end': 1e3}")},
                                     {"uploadFile", "1 2\n3 4\n"},
                                     {"createToken", json("{'name': 'new'}")},
                                     {"addUser", json("{'name': 'cy'}")},
                                     {"setPassword", json("{'password': 'long enough', 'current': 'long enough'}")},
                                     {"logIn", json("{'name': 'root', 'password': 'long enough'}")}};
    for (size_t i = 0; i < sizeof bodies / sizeof *bodies; i++)
        if (strcmp(bodies[i][0], operation) == 0) return bodies[i][1];
    return "{}";
}

enum { SUCCESS = 0 };

static void try(const Client *who, const char *method, const char *path, const char *operation, long expected) {
    long status;
    if (strcmp(method, "GET") == 0) {
        Stream stream = {0};
        if (strstr(path, "/events")) stream = stream_open(who, path);
        status = (stream.reply ? stream.reply : GET(*who, "%s", path))->status;
        if (stream.reply) stream_close(&stream);
    } else {
        status = SEND(*who, .method = method, .path = path, .body = body_for(operation),
                      .headers = WORDS("X-Requested-With: test"))
                     ->status;
    }
    const char *name = who == &ada ? "the owner" : who == &bob ? "another user" : who == &admin ? "an admin" : "nobody";
    cr_expect(expected ? status == expected : status / 100 == 2, "%s %s as %s gave %ld", method, path, name, status);
}

static void try_private(const char *method, const char *pattern, const json_t *operation, const Things *things) {
    const char *path = fill_path(pattern, things), *name = json_string_at(operation, "operationId", "");
    Client stranger = {.daemon = &lab, .token = "und_0000"};
    if (json_object_get(operation, "security")) {
        try(&nobody, method, path, name, SUCCESS);
        try(&bob, method, path, name, SUCCESS);
        return;
    }
    try(&nobody, method, path, name, 401);
    try(&stranger, method, path, name, 401);
    if (strncmp(pattern, "/users", 6) == 0) {
        try(&bob, method, path, name, 403);
        if (strcmp(name, "deleteUserData") == 0) {
            EXPECT(200, PATCH(admin, json("{'disabled': true}"), "/users/cy"));
            path = "/users/cy/data";
        }
        try(&admin, method, path, name, SUCCESS);
        return;
    }
    bool owned = strstr(pattern, "{id}");
    try(&bob, method, path, name, owned ? 404 : SUCCESS);
    if (owned) try(&admin, method, path, name, 404);
    if (strcmp(name, "cancelJob") == 0) path = text("/jobs/%s/cancel", submit(&ada, endless_job()));
    try(&ada, method, path, name, SUCCESS);
}

static void try_shared(const char *method, const char *pattern, const json_t *operation, const Things *things) {
    if (!strstr(pattern, "{id}") || strstr(pattern, "/tokens")) return;
    const char *path = fill_path(pattern, things), *name = json_string_at(operation, "operationId", "");
    try(&nobody, method, path, name, 401);
    try(&bob, method, path, name, strcmp(method, "GET") == 0 ? SUCCESS : 403);
}

/* Reads come first and deletions last, so that each finds its subject. */
static void for_each_operation(void (*visit)(const char *, const char *, const json_t *, const Things *),
                               const Things *things) {
    json_t *api = read_api(), *item;
    const char *path;
    for (const char *const *method = WORDS("get", "patch", "put", "post", "delete"); *method; method++) {
        json_object_foreach(json_object_get(api, "paths"), path, item) {
            if (json_object_get(item, *method)) visit(upper(*method), path, json_object_get(item, *method), things);
        }
    }
    json_decref(api);
}

LAB_TEST(access, every_route_as_nobody_another_user_and_the_owner) {
    START();
    EXPECT(204, SEND(admin, .method = "PUT", .path = "/password", .body = body_for("setPassword")));
    Things things = make_things();
    for (const char *const *list = WORDS("jobs", "sweeps", "files"); *list; list++) {
        cr_expect_gt(count_at(GET(ada, "/%s", *list), *list), 0);
        cr_expect_eq(count_at(EXPECT(200, GET(bob, "/%s", *list)), *list), 0);
    }
    cr_expect_eq(count_at(EXPECT(200, GET(bob, "/jobs?group=%s", things.sweep)), "jobs"), 0);
    cr_expect_eq(count_at(EXPECT(200, GET(bob, "/jobs?owner=ada&q=%s", things.job)), "jobs"), 0);
    for_each_operation(try_private, &things);
    lab_expect_every_operation();
}

LAB_TEST(access, what_is_shared_can_be_read_but_not_changed) {
    START();
    Things things = make_things();
    const char *const *paths = WORDS(text("/jobs/%s", things.job), text("/sweeps/%s", things.sweep),
                                     text("/files/%s", things.file), text("/jobs/%s", things.basin));
    for (int i = 0; paths[i]; i++) EXPECT(200, PATCH(ada, json("{'shared': true}"), "%s", paths[i]));
    for_each_operation(try_shared, &things);
    cr_expect_eq(count_at(GET(bob, "/jobs"), "jobs"), 4);

    for (int i = 0; paths[i]; i++) {
        EXPECT(200, PATCH(ada, json("{'shared': false}"), "%s", paths[i]));
        EXPECT(404, GET(bob, "%s", paths[i]));
    }
    cr_expect_eq(count_at(GET(bob, "/jobs"), "jobs"), 0);
}

LAB_TEST(access, paths_stay_inside_their_folder) {
    const char *web = text("%s/web", lab.home.text);
    cr_assert(folder_create(web, NULL) && file_write(text("%s/outside.txt", lab.home.text), "x", 1, NULL));
    START("--web", web);
    const char *id = run_to_success(&ada, flume_job(1, ""));
    for (const char *const *path =
             WORDS("fields.zarr/../job.json", "fields.zarr/%2e%2e/job.json", "fields.zarr/h", "inputs/..");
         *path; path++)
        EXPECT(404, GET(ada, "/jobs/%s/%s", id, *path));
    EXPECT(404, SEND(nobody, .from_root = true, .path = "/../outside.txt"));
    EXPECT(404, SEND(nobody, .from_root = true, .path = "/..%2foutside.txt"));
}
