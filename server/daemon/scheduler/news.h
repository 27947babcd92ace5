/* What has happened to jobs lately, for those who follow them. The latest items are kept in a ring, so a
 * slow reader costs no memory and holds nobody up: it is told that it missed some. Thread-safe. */
#ifndef SERVER_DAEMON_SCHEDULER_NEWS_H
#define SERVER_DAEMON_SCHEDULER_NEWS_H

#include "server/base/buffer.h"
#include "server/daemon/store/values.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    NEWS_JOB, /* it changed; `text` is the API's Job */
    NEWS_DELETED,
    NEWS_UNSHARED, /* to all but its owner, as good as deleted */
    NEWS_QUEUE,    /* places in the queue moved */
    NEWS_RESET     /* too much changed to tell */
} NewsKind;

typedef struct {
    NewsKind kind;
    Id job;
    int64_t owner;
    bool shared; /* for everyone, rather than the owner alone */
    char *text;
} NewsItem;

typedef struct News News;

News *news_create(void);
void news_close(News *news); /* wakes every reader for good */
bool news_is_closed(News *news);
void news_destroy(News *news);

void news_publish(News *news, NewsItem item); /* takes the text */
uint64_t news_latest(News *news);             /* a cursor for what follows */

/* Calls `hear`, which must be quick, with each item after `cursor` that `viewer` may see, until one call has
 * returned true and no item is left, or `seconds` have passed. Returns whether one did. */
bool news_wait(News *news, uint64_t *cursor, int64_t viewer, double seconds,
               bool (*hear)(void *context, const NewsItem *item), void *context);

#endif
