#include "server/worker/log.h"

#include "server/base/clock.h"
#include "server/base/files.h"
#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/formats/results/folder.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static LogLevel shown = LOG_NEWS;
static int file = -1;
static bool status_showing;

void log_show(LogLevel level) { shown = level; }

void log_open(const char *folder) {
    file = open(path_join(folder, RESULT_LOG).text, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    struct stat ours, errors;
    if (file >= 0 && fstat(file, &ours) == 0 && fstat(STDERR_FILENO, &errors) == 0 && ours.st_dev == errors.st_dev &&
        ours.st_ino == errors.st_ino)
        shown = LOG_NOTHING; /* or each line would be there twice */
}

void log_line(LogLevel level, const char *format, ...) {
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *letter = text; *letter; letter++) /* users' text must not forge a line or steer a terminal */
        if ((unsigned char)*letter < ' ' || *letter == 0x7f) *letter = ' ';
    if (file >= 0)
        dprintf(file, "%s %s%s\n", clock_timestamp(clock_unix()).text, level == LOG_ERROR ? "error: " : "", text);
    if (level < shown) return;
    fprintf(stderr, "%s%s%s\n", status_showing ? "\r\033[K" : "", level == LOG_ERROR ? "undular: " : "", text);
    status_showing = false;
}

bool log_has_status_line(void) {
    const char *terminal = getenv("TERM");
    return shown <= LOG_NEWS && isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

void log_status_line(const char *text) {
    fprintf(stderr, "\r%s\033[K", text);
    status_showing = true;
}

char *describe_fault(const json_t *fault) {
    const char *pointer = json_string_at(fault, "pointer", "");
    return format_text("%s%s%s", pointer, *pointer ? ": " : "", json_string_at(fault, "detail", ""));
}

void log_faults(LogLevel level, const char *prefix, const json_t *faults) {
    for (size_t i = 0; i < json_array_size(faults); i++) {
        char *text = describe_fault(json_array_get(faults, i));
        log_line(level, "%s: %s", prefix, text);
        free(text);
    }
}
