#include "server/base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const char FULL_DISK[] = "the disk is full";

/* Truncation must not leave half a character, which JSON could not carry. */
static void drop_cut_character(char *message, size_t size) {
    size_t length = strlen(message);
    if (length + 1 < size) return;
    while (length > 0 && (message[length - 1] & 0xc0) == 0x80) length--;
    if (length > 0 && (message[length - 1] & 0x80)) length--;
    message[length] = '\0';
}

void error_set(Error *error, ErrorKind kind, const char *format, ...) {
    if (!error) return;
    char message[sizeof error->message]; /* the old message may be among the arguments */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    drop_cut_character(message, sizeof message);
    error->kind = kind;
    error->code = 0;
    memcpy(error->message, message, sizeof message);
}

void error_set_errno(Error *error, const char *format, ...) {
    int code = errno;
    if (!error) return;
    char action[sizeof error->message - 100], cause[96];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(action, sizeof action, format, arguments);
    va_end(arguments);
    drop_cut_character(action, sizeof action);
    error_set(error, code == ENOENT ? ERROR_NOT_FOUND : ERROR_SYSTEM, "%s: %s", action,
              code == ENOSPC ? FULL_DISK : strerror_r(code, cause, sizeof cause));
    error->code = code;
}

bool error_is_full_disk(const Error *error) { return error->code == ENOSPC || error->code == EDQUOT; }

bool text_tells_of_full_disk(const char *text) { return strstr(text, FULL_DISK) || strstr(text, strerror(EDQUOT)); }
