/* What a worker says: on stderr, and in the result folder's log once that is open. A worker is one
 * process, so there is one log. */
#ifndef SERVER_WORKER_LOG_H
#define SERVER_WORKER_LOG_H

#include <jansson.h>
#include <stdbool.h>

typedef enum { LOG_DETAIL, LOG_NEWS, LOG_ERROR, LOG_NOTHING } LogLevel;

/* stderr gets lines of this level and above, LOG_NEWS at first. The file gets them all. */
void log_show(LogLevel level);
void log_open(const char *folder);
void log_line(LogLevel level, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A line on a terminal that the next one replaces. */
bool log_has_status_line(void);
void log_status_line(const char *text);

/* "POINTER: DETAIL", for one of the decoder's errors or warnings. Free it. */
char *describe_fault(const json_t *fault);
void log_faults(LogLevel level, const char *prefix, const json_t *faults);

#endif
