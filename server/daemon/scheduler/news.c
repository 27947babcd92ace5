#include "server/daemon/scheduler/news.h"

#include "server/base/clock.h"
#include "server/base/memory.h"
#include "server/daemon/scheduler/sync.h"

#include <stdlib.h>

enum { RING = 512 };

struct News {
    pthread_mutex_t lock;
    pthread_cond_t grown;
    bool closed;
    uint64_t count;
    NewsItem items[RING];
};

News *news_create(void) {
    News *news = allocate(1, sizeof *news);
    pthread_mutex_init(&news->lock, NULL);
    pthread_cond_init(&news->grown, NULL);
    return news;
}

void news_close(News *news) {
    pthread_mutex_lock(&news->lock);
    news->closed = true;
    pthread_mutex_unlock(&news->lock);
    pthread_cond_broadcast(&news->grown);
}

bool news_is_closed(News *news) {
    pthread_mutex_lock(&news->lock);
    bool closed = news->closed;
    pthread_mutex_unlock(&news->lock);
    return closed;
}

void news_destroy(News *news) {
    for (int i = 0; i < RING; i++) free(news->items[i].text);
    free(news);
}

void news_publish(News *news, NewsItem item) {
    pthread_mutex_lock(&news->lock);
    NewsItem *slot = &news->items[news->count++ % RING];
    free(slot->text);
    *slot = item;
    pthread_mutex_unlock(&news->lock);
    pthread_cond_broadcast(&news->grown);
}

uint64_t news_latest(News *news) {
    pthread_mutex_lock(&news->lock);
    uint64_t count = news->count;
    pthread_mutex_unlock(&news->lock);
    return count;
}

bool news_wait(News *news, uint64_t *cursor, int64_t viewer, double seconds,
               bool (*hear)(void *context, const NewsItem *item), void *context) {
    double deadline = clock_steady() + seconds;
    bool heard = false;
    pthread_mutex_lock(&news->lock);
    do {
        if (news->count - *cursor > RING) {
            *cursor = news->count;
            heard = hear(context, &(NewsItem){.kind = NEWS_RESET});
        }
        for (; *cursor < news->count; ++*cursor) {
            const NewsItem *item = &news->items[*cursor % RING];
            bool own = item->owner == viewer;
            if (item->kind == NEWS_UNSHARED ? !own : own || item->shared) heard |= hear(context, item);
        }
    } while (!heard && !news->closed && wait_until(&news->grown, &news->lock, deadline));
    pthread_mutex_unlock(&news->lock);
    return heard;
}
