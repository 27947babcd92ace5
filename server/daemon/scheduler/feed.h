/* What has happened to jobs lately, for those who follow them. The latest items are kept in a ring, so a
 * slow reader costs no memory and holds nobody up: it is told that it missed some. Thread-safe. */
#ifndef SERVER_DAEMON_SCHEDULER_FEED_H
#define SERVER_DAEMON_SCHEDULER_FEED_H

#include "server/base/buffer.h"
#include "server/daemon/store/values.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    FEED_JOB, /* it changed; `text` is the API's Job */
    FEED_DELETED,
    FEED_UNSHARED, /* to all but its owner, as good as deleted */
    FEED_QUEUE,    /* places in the queue moved */
    FEED_RESET     /* too much changed to tell */
} FeedKind;

typedef struct {
    FeedKind kind;
    Id job;
    int64_t owner;
    bool shared; /* for everyone, rather than the owner alone */
    char *text;
} FeedItem;

typedef struct Feed Feed;

Feed *feed_create(void);
void feed_close(Feed *feed); /* wakes every reader for good */
bool feed_is_closed(Feed *feed);
void feed_destroy(Feed *feed);

void feed_publish(Feed *feed, FeedItem item); /* takes the text */
uint64_t feed_latest(Feed *feed);             /* a cursor for what follows */

/* Calls `hear`, which must be quick, with each item after `cursor` that `viewer` may see, until one call has
 * returned true and no item is left, or `seconds` have passed. Returns whether one did. */
bool feed_wait(Feed *feed, uint64_t *cursor, int64_t viewer, double seconds,
               bool (*hear)(void *context, const FeedItem *item), void *context);

#endif
