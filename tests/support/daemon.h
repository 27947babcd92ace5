/* The real daemon ($UNDULAR), on loopback, in a scratch folder. What goes wrong here ends the process. */
#ifndef TESTS_SUPPORT_DAEMON_H
#define TESTS_SUPPORT_DAEMON_H

#include "server/base/clock.h"
#include "server/base/files.h"

#include <unistd.h>

/* Tests wait for conditions, and this is how long, even on a crowded machine. */
enum { PATIENCE_SECONDS = 240 };

#define WORDS(...) ((const char *const[]){__VA_OPT__(__VA_ARGS__, ) NULL})

_Noreturn void give_up(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define WAIT_FOR(condition)                                                                                            \
    for (double deadline_ = clock_steady() + PATIENCE_SECONDS; !(condition); usleep(5000))                             \
        if (clock_steady() > deadline_) give_up("%s:%d: waited in vain for %s", __FILE__, __LINE__, #condition)

const char *program_under_test(void);

typedef struct {
    int status; /* -1 if a signal ended it */
    char out[8192], errors[8192];
} Outcome;

/* `input` may be NULL. "undular" as the first word means the program under test. */
Outcome run_command(const char *const *words, const char *input);

typedef struct {
    Path home, data; /* the second is in the first */
    pid_t process;   /* 0 unless it runs */
    char url[256];   /* with no trailing slash */
    char greeting[2048];
    const char *const *wrapper; /* words to put before the program, or NULL */
    pid_t disk_holder;          /* the process in whose namespace a small disk is mounted, or 0 */
} Daemon;

void daemon_prepare(Daemon *daemon);
/* Puts the data folder on a file system of its own, which outlasts the daemon. False without user namespaces. */
bool daemon_mount_disk(Daemon *daemon, int64_t bytes);
Path daemon_path(const Daemon *daemon, const char *name); /* of a file in the data folder, as this process reaches it */
Outcome daemon_command(const Daemon *daemon, const char *const *arguments); /* `undular ARGUMENTS --data DATA` */
void daemon_start(Daemon *daemon, const char *const *options);
int daemon_stop(Daemon *daemon, int signal_number); /* returns its exit status, or -1 */
void daemon_remove(Daemon *daemon);                 /* stops it, and removes its folder */

#endif
