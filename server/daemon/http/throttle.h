/* Rate limits by key, as token buckets in a table of fixed size. Thread-safe. */
#ifndef SERVER_DAEMON_HTTP_THROTTLE_H
#define SERVER_DAEMON_HTTP_THROTTLE_H

typedef struct Throttle Throttle;

Throttle *throttle_create(double per_second, double burst);
void throttle_destroy(Throttle *throttle);

/* Takes `cost` and returns 0, or takes nothing and returns the seconds to wait. A negative cost gives back. */
double throttle_take(Throttle *throttle, const char *key, double cost);

#endif
