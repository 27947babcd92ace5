/* The server's error convention: a call that can fail returns false or NULL and fills in an Error. */
#ifndef SERVER_BASE_ERROR_H
#define SERVER_BASE_ERROR_H

#include <stdbool.h>

typedef enum {
    ERROR_SYSTEM,    /* not the user's doing: exit status 1, HTTP 500 */
    ERROR_BAD_INPUT, /* exit status 2, HTTP 4xx */
    ERROR_NOT_FOUND  /* exit status 2, HTTP 404 */
} ErrorKind;

typedef struct {
    ErrorKind kind;
    int code;          /* errno, or 0 */
    char message[768]; /* for users, in UTF-8 unless a name in it is not */
} Error;

void error_set(Error *error, ErrorKind kind, const char *format, ...) __attribute__((format(printf, 3, 4)));
/* Appends ": " and the text of errno. ENOENT is an ERROR_NOT_FOUND, the rest are ERROR_SYSTEM. */
void error_set_errno(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

bool error_is_full_disk(const Error *error);    /* or a quota of the file system */
bool text_tells_of_full_disk(const char *text); /* for the message of another process */

/* For `return FAIL(error, ...)`. `error` may be NULL. */
#define FAIL(...) (error_set(__VA_ARGS__), false)
#define FAIL_ERRNO(...) (error_set_errno(__VA_ARGS__), false)

#endif
