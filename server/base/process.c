#include "server/base/process.h"

#include "server/base/clock.h"
#include "server/base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NICENESS = 5, MOST_DESCRIPTORS = 1 << 16 };

/* Runs between fork and exec, where only system calls are safe. */
static void exec_child(const ProcessPlan *plan, pid_t parent) {
    setpgid(0, 0); /* Ctrl-C is for the daemon, which then stops its children in order */
    prctl(PR_SET_PDEATHSIG, plan->orphan_signal);
    if (getppid() != parent) return;
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
    write_fully(open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC), "500", 3);

    int nothing = open("/dev/null", O_RDWR | O_CLOEXEC), streams[] = {plan->input, plan->output, plan->errors};
    for (int i = 0; i < 3; i++)
        if (dup2(streams[i] < 0 ? nothing : streams[i], i) < 0) return;

    sigset_t none;
    sigemptyset(&none);
    signal(SIGPIPE, SIG_DFL);
    sigprocmask(SIG_SETMASK, &none, NULL);
    execvpe(plan->arguments[0], (char *const *)plan->arguments, plan->environment ? plan->environment : environ);
}

static int open_handle(pid_t child) {
#ifdef SYS_pidfd_open
    return (int)syscall(SYS_pidfd_open, child, 0);
#else
    (void)child;
    return -1;
#endif
}

void close_descriptors_from(int first) {
#ifdef SYS_close_range
    if (syscall(SYS_close_range, first, ~0U, 0) == 0) return;
#endif
    struct rlimit files = {0};
    getrlimit(RLIMIT_NOFILE, &files);
    for (int descriptor = first; descriptor < MOST_DESCRIPTORS && (rlim_t)descriptor < files.rlim_cur; descriptor++)
        close(descriptor);
}

bool process_start(const ProcessPlan *plan, Process *process, Error *error) {
    int report[2], cause = 0; /* a failed exec sends its errno */
    if (pipe2(report, O_CLOEXEC) != 0) return FAIL_ERRNO(error, "cannot start %s", plan->arguments[0]);
    pid_t parent = getpid(), child = fork();
    if (child == 0) {
        exec_child(plan, parent);
        write_fully(report[1], &errno, sizeof errno);
        _exit(127);
    }
    if (child < 0) cause = errno;
    close(report[1]);
    if (child > 0 && read(report[0], &cause, sizeof cause) > 0) waitpid(child, NULL, 0);
    close(report[0]);
    errno = cause;
    if (cause) return FAIL_ERRNO(error, "cannot start %s", plan->arguments[0]);
    *process = (Process){.id = child, .handle = open_handle(child)};
    return true;
}

bool process_wait(Process *process, double seconds) {
    double deadline = clock_steady() + seconds;
    while (!process->ended) {
        if (waitpid(process->id, &process->status, WNOHANG) != 0) {
            process->ended = true;
            if (process->handle >= 0) close(process->handle);
            break;
        }
        double left = deadline - clock_steady();
        if (left <= 0) break;
        poll(&(struct pollfd){.fd = process->handle, .events = POLLIN}, 1,
             process->handle < 0 ? 3 : (int)ceil(left * 1000));
    }
    return process->ended;
}

void process_signal(const Process *process, int signal_number) {
    if (process->id > 0 && !process->ended) kill(process->id, signal_number);
}

void process_describe_end(const Process *process, char *text, size_t size) {
    if (!WIFSIGNALED(process->status)) {
        snprintf(text, size, "exited with status %d", WEXITSTATUS(process->status));
        return;
    }
    int number = WTERMSIG(process->status);
    snprintf(text, size, "was killed by signal %d (%s)%s", number, strsignal(number),
             number == SIGKILL ? ", as happens when the machine runs out of memory" : "");
}
