#include "server/daemon/scheduler/job_log.h"

#include "server/base/clock.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

void job_log_add(JobLog *log, const char *what, const char *detail) {
    int file = open(log->path.text, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (file < 0) return;
    dprintf(file, "%s %s%s%s\n", clock_timestamp(clock_unix()).text, what, *detail ? " " : "", detail);
    log->mark = lseek(file, 0, SEEK_END);
    close(file);
}

void job_log_read_error(const JobLog *log, char *text, size_t room) {
    int file = open(log->path.text, O_RDONLY | O_CLOEXEC);
    off_t first = file < 0 ? 0 : lseek(file, 0, SEEK_END) - (off_t)room + 1;
    ssize_t size = file < 0 ? 0 : pread(file, text, room - 1, first > log->mark ? first : log->mark);
    if (file >= 0) close(file);
    while (size > 0 && text[size - 1] == '\n') size--;
    text[size > 0 ? size : 0] = '\0';
    const char *cause = strstr(text, " error: ");
    if (cause) memmove(text, cause + 8, strlen(cause + 8) + 1);
}
