#include "tests/support/daemon.h"

#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>

enum { MOST_WORDS = 64 };

void give_up(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputs("\n", stderr);
    abort();
}

const char *program_under_test(void) {
    const char *program = getenv("UNDULAR");
    if (!program) give_up("set UNDULAR to the program to test");
    return program;
}

static int append_words(const char **all, int count, const char *const *words) {
    for (; words && *words; words++) {
        if (count == MOST_WORDS - 1) give_up("too many words");
        all[count++] = *words;
    }
    return count;
}

static pid_t spawn(const char *const *words, int input, int output, int errors) {
    const char *program = strcmp(words[0], "undular") == 0 ? program_under_test() : words[0];
    pid_t child = fork();
    if (child < 0) give_up("cannot fork: %m");
    if (child) return child;
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* a test that fails leaves nothing running */
    dup2(input, STDIN_FILENO);
    dup2(output, STDOUT_FILENO);
    dup2(errors, STDERR_FILENO);
    execvp(program, (char *const *)words);
    _exit(127);
}

static int exit_status_of(pid_t process) {
    int status;
    pid_t ended;
    WAIT_FOR((ended = waitpid(process, &status, WNOHANG)) != 0);
    return ended > 0 && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static void read_text(int file, char *text, size_t room) {
    ssize_t size = pread(file, text, room - 1, 0);
    text[size > 0 ? size : 0] = '\0';
}

Outcome run_command(const char *const *words, const char *input) {
    int files[3];
    for (int i = 0; i < 3; i++) files[i] = memfd_create("stream", MFD_CLOEXEC);
    if (input && pwrite(files[0], input, strlen(input), 0) < 0) give_up("cannot write the input: %m");
    Outcome outcome = {.status = exit_status_of(spawn(words, files[0], files[1], files[2]))};
    read_text(files[1], outcome.out, sizeof outcome.out);
    read_text(files[2], outcome.errors, sizeof outcome.errors);
    for (int i = 0; i < 3; i++) close(files[i]);
    return outcome;
}

void daemon_prepare(Daemon *daemon) {
    const char *temporary = getenv("TMPDIR");
    *daemon = (Daemon){.home = path_join(temporary ? temporary : "/tmp", "undular-api-XXXXXX")};
    if (!mkdtemp(daemon->home.text)) give_up("cannot create %s: %m", daemon->home.text);
    daemon->data = path_join(daemon->home.text, "data");
}

static bool has_mounted(const Daemon *daemon, int output) {
    char said[16];
    read_text(output, said, sizeof said);
    return said[0] || waitpid(daemon->disk_holder, NULL, WNOHANG) != 0;
}

bool daemon_mount_disk(Daemon *daemon, int64_t bytes) {
    static const char SCRIPT[] = "mount -t tmpfs -o size=$1 small \"$0\" && echo mounted && exec sleep infinity";
    if (!folder_create(daemon->data.text, NULL)) give_up("cannot create %s", daemon->data.text);
    int output = memfd_create("mounted", MFD_CLOEXEC);
    daemon->disk_holder = spawn(
        WORDS("unshare", "-Urm", "sh", "-c", SCRIPT, daemon->data.text, path_format("%lld", (long long)bytes).text),
        STDIN_FILENO, output, STDERR_FILENO);
    WAIT_FOR(has_mounted(daemon, output));
    if (lseek(output, 0, SEEK_END) == 0) daemon->disk_holder = 0;
    close(output);
    return daemon->disk_holder;
}

Path daemon_path(const Daemon *daemon, const char *name) {
    return daemon->disk_holder ? path_format("/proc/%d/root%s/%s", daemon->disk_holder, daemon->data.text, name)
                               : path_join(daemon->data.text, name);
}

/* `holder` is room for a word. */
static int append_disk_entry(const char **all, const Daemon *daemon, Path *holder) {
    *holder = path_format("--target=%d", daemon->disk_holder);
    return daemon->disk_holder
               ? append_words(all, 0, WORDS("nsenter", holder->text, "-U", "-m", "--preserve-credentials"))
               : 0;
}

Outcome daemon_command(const Daemon *daemon, const char *const *arguments) {
    const char *words[MOST_WORDS] = {0};
    Path holder;
    int count = append_words(words, append_disk_entry(words, daemon, &holder), WORDS(program_under_test()));
    append_words(words, append_words(words, count, arguments), WORDS("--data", daemon->data.text));
    return run_command(words, NULL);
}

static bool has_greeted(Daemon *daemon, int output) {
    if (waitpid(daemon->process, NULL, WNOHANG) != 0) give_up("the daemon did not start");
    read_text(output, daemon->greeting, sizeof daemon->greeting);
    return strchr(daemon->greeting, '\n') && sscanf(daemon->greeting, "listening on %255s", daemon->url) == 1;
}

void daemon_start(Daemon *daemon, const char *const *options) {
    const char *words[MOST_WORDS] = {0};
    Path holder;
    int count = append_words(words, append_disk_entry(words, daemon, &holder), daemon->wrapper);
    count = append_words(words, count,
                         WORDS(program_under_test(), "serve", "--data", daemon->data.text, "--listen", "127.0.0.1:0"));
    append_words(words, count, options);
    int output = memfd_create("greeting", MFD_CLOEXEC);
    daemon->process = spawn(words, STDIN_FILENO, output, STDERR_FILENO);
    WAIT_FOR(has_greeted(daemon, output));
    close(output);
}

int daemon_stop(Daemon *daemon, int signal_number) {
    if (!daemon->process) return 0;
    kill(daemon->process, signal_number);
    int status = exit_status_of(daemon->process);
    daemon->process = 0;
    return status;
}

void daemon_remove(Daemon *daemon) {
    daemon_stop(daemon, SIGTERM);
    if (daemon->disk_holder && kill(daemon->disk_holder, SIGKILL) == 0) waitpid(daemon->disk_holder, NULL, 0);
    daemon->disk_holder = 0;
    if (daemon->home.text[0]) tree_remove(daemon->home.text, NULL);
    daemon->home.text[0] = '\0';
}
