#include "server/worker/signals.h"

#include "server/worker/worker.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <unistd.h>

static atomic_bool requested, at_once;

static void leave_if_wanted(void) {
    static const char MESSAGE[] = "Stopped while reading the input files.\n";
    if (!requested || !at_once) return;
    ssize_t unused = write(STDERR_FILENO, MESSAGE, sizeof MESSAGE - 1);
    (void)unused;
    _exit(WORKER_STOPPED);
}

static void request_stop(int number) {
    (void)number;
    requested = true;
    leave_if_wanted();
}

void catch_stop_signals(void) {
    static const int STOPS[] = {SIGTERM, SIGINT, SIGHUP, SIGUSR1};
    sigset_t caught;
    sigemptyset(&caught);
    for (size_t i = 0; i < sizeof STOPS / sizeof *STOPS; i++) {
        /* A second Ctrl-C ends the run at once. */
        struct sigaction action = {.sa_handler = request_stop,
                                   .sa_flags = SA_RESTART | (STOPS[i] == SIGINT ? SA_RESETHAND : 0)},
                         before;
        sigaction(STOPS[i], NULL, &before);
        if (STOPS[i] == SIGHUP && before.sa_handler == SIG_IGN) continue; /* under nohup */
        sigaction(STOPS[i], &action, NULL);
        sigaddset(&caught, STOPS[i]);
    }
    pthread_sigmask(SIG_UNBLOCK, &caught, NULL);
    /* A closed pipe or a limit on file size shows as a failed write instead. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

bool stop_requested(void) { return requested; }

void stop_at_once(bool on) {
    at_once = on;
    leave_if_wanted();
}
