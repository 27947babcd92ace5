#include "server/base/clock.h"

#include <stdio.h>
#include <time.h>

static double seconds_of(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double clock_steady(void) { return seconds_of(CLOCK_MONOTONIC); }
double clock_unix(void) { return seconds_of(CLOCK_REALTIME); }
double clock_cpu(void) { return seconds_of(CLOCK_PROCESS_CPUTIME_ID); }
double clock_thread_cpu(void) { return seconds_of(CLOCK_THREAD_CPUTIME_ID); }

TimeText clock_timestamp(double unix_seconds) {
    TimeText stamp;
    time_t whole = (time_t)unix_seconds;
    struct tm parts;
    size_t length = strftime(stamp.text, sizeof stamp.text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&whole, &parts));
    snprintf(stamp.text + length, sizeof stamp.text - length, ".%03dZ", (int)(1000 * (unix_seconds - (double)whole)));
    return stamp;
}

TimeText clock_duration(double seconds) {
    TimeText duration;
    int whole = seconds < 2e9 ? (int)(seconds + 0.5) : 2000000000;
    if (seconds < 10)
        snprintf(duration.text, sizeof duration.text, "%.2g s", seconds);
    else if (whole < 60)
        snprintf(duration.text, sizeof duration.text, "%d s", whole);
    else if (whole < 3600)
        snprintf(duration.text, sizeof duration.text, "%d min %02d s", whole / 60, whole % 60);
    else
        snprintf(duration.text, sizeof duration.text, "%d h %02d min", whole / 3600, whole / 60 % 60);
    return duration;
}
