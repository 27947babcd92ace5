#include "server/daemon/slurm/command.h"

#include "server/base/clock.h"
#include "server/base/files.h"
#include "server/base/memory.h"
#include "server/base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double TIMEOUT_SECONDS = 120;

/* Personal defaults such as SQUEUE_PARTITION would hide our jobs from us. */
static char **plain_environment(void) {
    size_t count = 0, kept = 0;
    while (environ[count]) count++;
    char **variables = allocate(count + 1, sizeof *variables);
    for (size_t i = 0; i < count; i++)
        if (strncmp(environ[i], "SQUEUE_", 7) != 0 && strncmp(environ[i], "SCANCEL_", 8) != 0 &&
            strncmp(environ[i], "SINFO_", 6) != 0 && strncmp(environ[i], "SBATCH_WAIT=", 12) != 0)
            variables[kept++] = environ[i];
    return variables;
}

/* Reads both pipes to their end. False if that takes too long. */
static bool drain(int output, int errors, Buffer *into[2]) {
    struct pollfd pipes[2] = {{output, POLLIN, 0}, {errors, POLLIN, 0}};
    for (double deadline = clock_steady() + TIMEOUT_SECONDS; pipes[0].fd >= 0 || pipes[1].fd >= 0;) {
        if (clock_steady() > deadline) return false;
        if (poll(pipes, 2, 1000) <= 0) continue;
        for (int i = 0; i < 2; i++) {
            if (!pipes[i].revents) continue;
            char bytes[4096];
            ssize_t count = read(pipes[i].fd, bytes, sizeof bytes);
            if (count > 0) buffer_add(into[i], bytes, count);
            if (count == 0 || (count < 0 && errno != EINTR)) pipes[i].fd = -1;
        }
    }
    return true;
}

static bool is_transient(const char *error_text) {
    static const char *const SIGNS[] = {"Unable to contact",
                                        "timed out",
                                        "temporarily",
                                        "Zero Bytes",
                                        "standby mode",
                                        "SubmitJob",
                                        "Connection refused",
                                        "inactive or drain",
                                        "Nodes required",
                                        "node not available",
                                        "Problem talking to the database",
                                        "persistent connection",
                                        "Unable to establish"};
    for (size_t i = 0; i < sizeof SIGNS / sizeof *SIGNS; i++)
        if (strcasestr(error_text, SIGNS[i])) return true;
    return false;
}

static bool await(const char *name, Process *child, int output, int errors, SlurmReply *reply) {
    Buffer said = {0};
    bool finished = drain(output, errors, (Buffer *[]){&reply->output, &said});
    if (!finished) process_signal(child, SIGKILL);
    process_wait(child, TIMEOUT_SECONDS);
    if (!finished || said.size == 0) buffer_printf(&said, "%s %s", name, finished ? "failed" : "timed out");
    while (said.size > 0 && said.data[said.size - 1] == '\n') buffer_truncate(&said, said.size - 1);
    for (char *end = said.data; (end = strchr(end, '\n'));) *end = ' ';
    snprintf(reply->error_text, sizeof reply->error_text, "%s", said.data);
    reply->transient = is_transient(said.data);
    buffer_free(&said);
    return child->ended && child->status == 0;
}

bool slurm_command(const char *const *arguments, int input, SlurmReply *reply) {
    *reply = (SlurmReply){0};
    buffer_add_text(&reply->output, "");
    int output[2] = {-1, -1}, errors[2] = {-1, -1};
    Process child;
    Error error = {0};
    bool piped =
        (pipe2(output, O_CLOEXEC) == 0 && pipe2(errors, O_CLOEXEC) == 0) || FAIL_ERRNO(&error, "cannot make a pipe");
    char **environment = plain_environment();
    ProcessPlan plan = {
        .arguments = arguments, .input = input, .output = output[1], .errors = errors[1], .environment = environment};
    bool started = piped && process_start(&plan, &child, &error);
    free(environment);
    if (output[1] >= 0) close(output[1]);
    if (errors[1] >= 0) close(errors[1]);
    bool succeeded = started && await(arguments[0], &child, output[0], errors[0], reply);
    if (!started) {
        snprintf(reply->error_text, sizeof reply->error_text, "%.390s", error.message);
        reply->transient = error.code != ENOENT && error.code != EACCES;
    }
    if (output[0] >= 0) close(output[0]);
    if (errors[0] >= 0) close(errors[0]);
    return succeeded;
}

bool slurm_command_on(const char *clusters, const char *const *arguments, SlurmReply *reply) {
    Path option = path_format("--clusters=%s", clusters);
    const char *all[14] = {arguments[0], option.text};
    for (int i = 1, count = *clusters ? 2 : 1; (all[count++] = arguments[i]); i++) continue;
    return slurm_command(all, -1, reply);
}
