/* What the API tests share: a daemon with three users, a few jobs, and short ways to ask and to expect. */
#ifndef TESTS_API_LAB_H
#define TESTS_API_LAB_H

#include "server/daemon/store/values.h"
#include "tests/support/client.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <string.h>

extern Daemon lab;
extern Client nobody, admin, ada, bob;

/* A test with a scratch folder. At its end the daemon must stop cleanly, and every response that it gave
 * must agree with api/openapi.json. */
#define LAB_TEST(suite, name)                                                                                          \
    static void suite##_##name##_body(void);                                                                           \
    Test(suite, name, .fini = lab_remove) {                                                                            \
        lab_prepare();                                                                                                 \
        suite##_##name##_body();                                                                                       \
        lab_finish();                                                                                                  \
    }                                                                                                                  \
    static void suite##_##name##_body(void)

void lab_prepare(void);
void lab_finish(void);
void lab_remove(void);
void lab_expect_every_operation(void); /* the test must have had a success from each */

/* Starts the daemon with two cores, and adds the users the first time. */
#define START(...) lab_start(WORDS("--cores", "2" __VA_OPT__(, __VA_ARGS__)))
void lab_start(const char *const *options);

/* Runs `undular ...` on the lab's data folder. */
#define COMMAND(...) daemon_command(&lab, WORDS(__VA_ARGS__))

/* Before START. Skips the test where no file system can be mounted. */
void use_small_disk(int64_t bytes);
void fill_disk(int64_t bytes_left); /* as another program would */
void unfill_disk(void);

const char *text(const char *format, ...) __attribute__((format(printf, 1, 2))); /* lives until the test ends */
const char *json(const char *format, ...) __attribute__((format(printf, 1, 2))); /* the same, with ' for " */

#define SEND(who, ...) client_send(&(who), &(Request){__VA_ARGS__})
#define GET(who, ...) SEND(who, .path = text(__VA_ARGS__))
#define POST(who, content, ...) SEND(who, .body = (content), .path = text(__VA_ARGS__))
#define PATCH(who, content, ...) SEND(who, .method = "PATCH", .body = (content), .path = text(__VA_ARGS__))
#define DELETE(who, ...) SEND(who, .method = "DELETE", .path = text(__VA_ARGS__))

/* These return the reply. */
#define EXPECT(status, reply) expect_reply(reply, status, "", __FILE__, __LINE__)
#define EXPECT_SAYING(status, words, reply) expect_reply(reply, status, words, __FILE__, __LINE__)
const Reply *expect_reply(const Reply *reply, long status, const char *words, const char *file, int line);

/* `path` is keys and indices with slashes between. What is absent reads as NULL, "" or NaN. */
json_t *at(const Reply *reply, const char *path);
const char *text_at(const Reply *reply, const char *path);
double number_at(const Reply *reply, const char *path);
size_t count_at(const Reply *reply, const char *path);

/* Jobs on one thread. `more` is further members in json()'s notation, each after a comma. */
const char *small_job(int dims, double end, double interval, const char *more); /* with one gauge */
const char *flume_job(double end, const char *more);                            /* 1-D, a frame every 0.5 s */
const char *basin_job(double end, const char *more);                            /* the same in 2-D */
const char *endless_job(void);

const char *submit(const Client *who, const char *job); /* returns its id */
const Reply *await_end(const Client *who, const char *id);
const char *run_to_success(const Client *who, const char *job); /* returns its id */
void await_frames(const Client *who, const char *id, int frames);
const char *status_of(const Client *who, const char *id);

const char *result_folder(const char *id);
pid_t worker_of(const char *id); /* 0 if none holds its folder */

/* Runs the job by `undular run`, and returns the result folder. */
const char *run_undisturbed(const char *job);
void expect_same_results(const char *folder, const char *reference);

#endif
