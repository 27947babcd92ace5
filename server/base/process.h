/* Child processes that do not outlive the daemon. */
#ifndef SERVER_BASE_PROCESS_H
#define SERVER_BASE_PROCESS_H

#include "server/base/error.h"

#include <sys/types.h>

typedef struct {
    const char *const *arguments; /* the first is the program, looked for on the PATH */
    int input, output, errors;    /* descriptors; -1 for /dev/null */
    int orphan_signal;            /* what it gets when the thread that started it ends; 0 lets it finish */
    char *const *environment;     /* NULL for the daemon's */
} ProcessPlan;

typedef struct {
    pid_t id;
    int handle; /* readable once it has ended; -1 where the kernel has no pidfd */
    bool ended;
    int status; /* as from waitpid */
} Process;

/* The child runs at a lower priority than the daemon, and is the first to go if memory runs out. */
bool process_start(const ProcessPlan *plan, Process *process, Error *error);
bool process_wait(Process *process, double seconds); /* true once it has ended */
void process_signal(const Process *process, int signal_number);
void process_describe_end(const Process *process, char *text, size_t size); /* "was killed by signal 9 (Killed)" */

void close_descriptors_from(int first); /* closefrom, which glibc lacks before 2.34; safe after a fork */

#endif
