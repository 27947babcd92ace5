#include "server/daemon/scheduler/feed.h"

#include "server/base/clock.h"
#include "server/base/memory.h"
#include "server/daemon/scheduler/sync.h"

#include <stdlib.h>

enum { RING = 512 };

struct Feed {
    pthread_mutex_t lock;
    pthread_cond_t grown;
    bool closed;
    uint64_t count;
    FeedItem items[RING];
};

Feed *feed_create(void) {
    Feed *feed = allocate(1, sizeof *feed);
    pthread_mutex_init(&feed->lock, NULL);
    condition_init(&feed->grown);
    return feed;
}

void feed_close(Feed *feed) {
    pthread_mutex_lock(&feed->lock);
    feed->closed = true;
    pthread_mutex_unlock(&feed->lock);
    pthread_cond_broadcast(&feed->grown);
}

bool feed_is_closed(Feed *feed) {
    pthread_mutex_lock(&feed->lock);
    bool closed = feed->closed;
    pthread_mutex_unlock(&feed->lock);
    return closed;
}

void feed_destroy(Feed *feed) {
    for (int i = 0; i < RING; i++) free(feed->items[i].text);
    free(feed);
}

void feed_publish(Feed *feed, FeedItem item) {
    pthread_mutex_lock(&feed->lock);
    FeedItem *slot = &feed->items[feed->count++ % RING];
    free(slot->text);
    *slot = item;
    pthread_mutex_unlock(&feed->lock);
    pthread_cond_broadcast(&feed->grown);
}

uint64_t feed_latest(Feed *feed) {
    pthread_mutex_lock(&feed->lock);
    uint64_t count = feed->count;
    pthread_mutex_unlock(&feed->lock);
    return count;
}

bool feed_wait(Feed *feed, uint64_t *cursor, int64_t viewer, double seconds,
               bool (*hear)(void *context, const FeedItem *item), void *context) {
    double deadline = clock_steady() + seconds;
    bool heard = false;
    pthread_mutex_lock(&feed->lock);
    do {
        if (feed->count - *cursor > RING) {
            *cursor = feed->count;
            heard = hear(context, &(FeedItem){.kind = FEED_RESET});
        }
        for (; *cursor < feed->count; ++*cursor) {
            const FeedItem *item = &feed->items[*cursor % RING];
            bool own = item->owner == viewer;
            if (item->kind == FEED_UNSHARED ? !own : own || item->shared) heard |= hear(context, item);
        }
    } while (!heard && !feed->closed && wait_until(&feed->grown, &feed->lock, deadline));
    pthread_mutex_unlock(&feed->lock);
    return heard;
}
