/* Times, in seconds. */
#ifndef SERVER_BASE_CLOCK_H
#define SERVER_BASE_CLOCK_H

double clock_steady(void);     /* for durations */
double clock_unix(void);       /* since 1970 */
double clock_cpu(void);        /* used by all threads of this process */
double clock_thread_cpu(void); /* used by this thread */

typedef struct {
    char text[32];
} TimeText;

TimeText clock_timestamp(double unix_seconds); /* RFC 3339: 2026-01-31T09:30:00.250Z */
TimeText clock_duration(double seconds);       /* 0.31 s, 42 s, 3 min 05 s, 2 h 10 min */

#endif
