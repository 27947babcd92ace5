/* Calls that stay open: event streams, and answers held back by `wait`. */
#include "server/base/clock.h"
#include "server/base/memory.h"
#include "server/daemon/routes/handlers.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static const double LOOK_SECONDS = 2;       /* between checks that the client is there and still allowed */
static const double HEARTBEAT_SECONDS = 15; /* keeps proxies from closing a quiet stream */

typedef struct Subscriber {
    uint64_t cursor;
    Id job;       /* empty for all */
    bool queued;  /* its place in the queue matters */
    json_t *told; /* the job as last sent */
    Buffer *out;
    bool greeted;
    double next_look;
} Subscriber;

int most_subscriptions(const Service *service) { return (service->settings.most_connections + 3) / 4; }

static int subscriptions_of(const Service *service, int64_t user) {
    int count = 0;
    for (const Call *call = service->subscribed; call; call = call->next_subscribed)
        count += !user || call->user.number == user;
    return count;
}

int count_subscriptions(Service *service) {
    pthread_mutex_lock(&service->subscribed_lock);
    int count = subscriptions_of(service, 0);
    pthread_mutex_unlock(&service->subscribed_lock);
    return count;
}

/* One user may not take all the connections. */
static Subscriber *subscribe(Call *call, Id job) {
    Service *service = call->service;
    pthread_mutex_lock(&service->subscribed_lock);
    bool allowed = subscriptions_of(service, call->user.number) < most_subscriptions(service);
    if (allowed) {
        call->next_subscribed = service->subscribed;
        service->subscribed = call;
    }
    pthread_mutex_unlock(&service->subscribed_lock);
    if (!allowed) {
        http_reply_problem(call->http, 429,
                           "You have the limit of %d event streams and waits open. One /events stream "
                           "follows every job.",
                           most_subscriptions(service));
        http_add_header(call->http, "Retry-After", "5");
        return NULL;
    }
    call->subscriber = allocate(1, sizeof(Subscriber));
    *call->subscriber = (Subscriber){
        .cursor = feed_latest(service->settings.feed), .job = job, .next_look = clock_steady() + LOOK_SECONDS};
    return call->subscriber;
}

void unsubscribe(Call *call) {
    if (!call->subscriber) return;
    pthread_mutex_lock(&call->service->subscribed_lock);
    Call **link = &call->service->subscribed;
    while (*link != call) link = &(*link)->next_subscribed;
    *link = call->next_subscribed;
    pthread_mutex_unlock(&call->service->subscribed_lock);
    json_decref(call->subscriber->told);
    free(call->subscriber);
}

typedef enum { HEARD, TIMED_OUT, HUNG_UP } Listening;

static Listening listen_for(Call *call, double seconds, bool (*hear)(void *subscriber, const FeedItem *item)) {
    Subscriber *subscriber = call->subscriber;
    Feed *feed = call->service->settings.feed;
    for (double deadline = clock_steady() + seconds, now; (now = clock_steady()) < deadline;) {
        if (now >= subscriber->next_look) {
            if (http_client_left(call->http) || !still_authenticated(call)) return HUNG_UP;
            subscriber->next_look = now + LOOK_SECONDS;
        }
        if (feed_wait(feed, &subscriber->cursor, call->user.number, fmin(deadline, subscriber->next_look) - now, hear,
                      subscriber))
            return HEARD;
        if (feed_is_closed(feed)) return HUNG_UP;
    }
    return TIMED_OUT;
}

static bool concerns(void *context, const FeedItem *item) {
    const Subscriber *subscriber = context;
    if (item->kind == FEED_QUEUE) return subscriber->queued;
    return item->kind == FEED_RESET || !subscriber->job.text[0] || strcmp(item->job.text, subscriber->job.text) == 0;
}

bool long_poll(Call *call, Id job, bool (*is_done)(Call *call)) {
    double seconds = 0;
    if (!query_number(call, "wait", 0, INFINITY, &seconds)) return false;
    if (seconds == 0) return true;
    if (!subscribe(call, job)) return false;
    double deadline = clock_steady() + seconds;
    while (!is_done(call) && listen_for(call, deadline - clock_steady(), concerns) == HEARD) continue;
    return !call->http->status;
}

static void add_event(Buffer *out, const char *name, json_t *data) {
    buffer_printf(out, "event: %s\ndata: ", name);
    json_add_to_buffer(out, data, false);
    buffer_add_text(out, "\n\n");
    json_decref(data);
}

static bool keep_open(Listening listening, Buffer *out) {
    if (listening == TIMED_OUT) buffer_add_text(out, ": still here\n\n");
    return listening != HUNG_UP;
}

/* ---- Every job ---- */

static bool pass_on(void *context, const FeedItem *item) {
    Buffer *out = ((Subscriber *)context)->out;
    if (item->kind == FEED_JOB)
        buffer_printf(out, "event: job\ndata: %s\n\n", item->text);
    else if (item->kind == FEED_QUEUE || item->kind == FEED_RESET)
        add_event(out, item->kind == FEED_QUEUE ? "queue" : "reset", json_object());
    else
        add_event(out, "deleted", json_pack("{ss}", "id", item->job.text));
    return true;
}

static bool produce_all(void *context, Buffer *out) {
    Call *call = context;
    call->subscriber->out = out;
    if (call->subscriber->greeted) return keep_open(listen_for(call, HEARTBEAT_SECONDS, pass_on), out);
    call->subscriber->greeted = true;
    buffer_add_text(out, "retry: 1000\n");
    return pass_on(call->subscriber, &(FeedItem){.kind = FEED_RESET});
}

void follow_jobs(Call *call) {
    if (subscribe(call, (Id){0})) http_reply_stream(call->http, "text/event-stream", produce_all, call);
}

/* ---- One job ---- */

static bool differs(const json_t *before, const json_t *now, const char *const *keys) {
    while (*keys && json_equal(json_object_get(before, *keys), json_object_get(now, *keys))) keys++;
    return *keys;
}

static void tell_changes(const json_t *before, json_t *now, Buffer *out) {
    static const char *const STATUS[] = {"status", "name", "shared", "queue_position", "waiting_for", NULL};
    static const char *const PROGRESS[] = {"progress", "frames", NULL};
    json_t *id = json_object_get(now, "id");
    if (before) {
        for (json_int_t frame = (json_int_t)json_number_at(before, "frames", 0);
             frame < (json_int_t)json_number_at(now, "frames", 0); frame++)
            add_event(out, "frame", json_pack("{sO sI}", "id", id, "frame", frame));
        if (differs(before, now, PROGRESS))
            add_event(out, "progress",
                      json_pack("{sO sO sO sO}", "id", id, "progress", json_object_get(now, "progress"), "frames",
                                json_object_get(now, "frames"), "time_left", json_object_get(now, "time_left")));
    }
    if (differs(before, now, STATUS)) add_event(out, "status", json_incref(now));
}

static bool produce_one(void *context, Buffer *out) {
    Call *call = context;
    Subscriber *subscriber = call->subscriber;
    Listening listening = subscriber->told ? listen_for(call, HEARTBEAT_SECONDS, concerns) : HEARD;
    if (listening != HEARD) return keep_open(listening, out);

    JobRecord job;
    Db *db = call_read(call);
    bool visible = job_find(db, subscriber->job, &job) && (job.shared || job.owner == call->user.number);
    bool ok = store_finish(db, NULL), go_on = ok && visible && !status_is_final(job.status);
    if (ok && visible) {
        json_t *now = scheduler_describe(call->service->scheduler, &job);
        tell_changes(subscriber->told, now, out);
        json_decref(subscriber->told);
        subscriber->told = now;
        subscriber->queued = job.status == STATUS_QUEUED;
    } else if (ok) {
        add_event(out, "deleted", json_pack("{ss}", "id", subscriber->job.text));
    }
    if (go_on && !out->size)
        buffer_add_text(out, ":\n\n"); /* news that changes nothing must not starve the heartbeat */
    job_record_free(&job);
    return go_on;
}

void follow_job(Call *call) {
    if (subscribe(call, call->job.id)) http_reply_stream(call->http, "text/event-stream", produce_one, call);
}
