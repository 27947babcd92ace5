/* The daemon's side of a job's log, which it shares with the worker (server/worker/log.c). */
#ifndef SERVER_DAEMON_SCHEDULER_JOB_LOG_H
#define SERVER_DAEMON_SCHEDULER_JOB_LOG_H

#include "server/base/files.h"

#include <sys/types.h>

typedef struct {
    Path path;
    off_t mark; /* the end of our last line */
} JobLog;

/* A failure to write must not stop the job, so none is reported. */
void job_log_add(JobLog *log, const char *what, const char *detail);

/* The end of what the worker has written since our last line, from its first error if it names one. */
void job_log_read_error(const JobLog *log, char *text, size_t room);

#endif
