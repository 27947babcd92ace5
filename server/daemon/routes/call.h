/* One request, as its handler sees it. By then the caller is known and allowed, and the job, sweep or file
 * in the path has been found. A helper that returns false or NULL has replied. */
#ifndef SERVER_DAEMON_ROUTES_CALL_H
#define SERVER_DAEMON_ROUTES_CALL_H

#include "server/base/json.h"
#include "server/daemon/http/throttle.h"
#include "server/daemon/routes/service.h"

#include <semaphore.h>

enum {
    LONGEST_NAME = 200,
    MOST_SEGMENTS = 3,
    PAGE_SIZE_DEFAULT = 50,
    PAGE_SIZE_MOST = 1000,
    WRITE_COST = 20 /* of a request other than GET, against the rate limit */
};

/* Slow work queues at a gate of its kind, which bounds its memory and leaves the other kinds free. */
typedef enum { GATE_PASSWORD, GATE_CHECK, GATE_INPUT, GATE_DISPLAY, GATE_EXPORT, GATE_COUNT } Gate;

typedef enum { TRIES_BY_PAIR, TRIES_BY_CLIENT, TRIES_BY_NAME, TRIES_COUNT } LoginTries;

typedef struct Call Call;

struct Service {
    ServiceSettings settings;
    Store *store;
    Scheduler *scheduler;
    sem_t gates[GATE_COUNT];
    Throttle *request_rate, *login_tries[TRIES_COUNT];
    struct RequestLog *log;
    struct Metrics *metrics;
    pthread_mutex_t subscribed_lock;
    Call *subscribed; /* the calls that stream or wait */
};

typedef enum { ANYONE, USERS, ADMINS } Audience;

/* What {id} names. Anyone it is shared with may GET it; all else is for its owner. */
typedef enum { ABOUT_NOTHING, ABOUT_JOB, ABOUT_SWEEP, ABOUT_FILE } Subject;

typedef struct {
    const char *method;
    const char *pattern; /* as in the OpenAPI document; {path} takes the rest */
    Audience audience;
    Subject subject;
    void (*handle)(Call *call);
    const char *query;           /* its parameters, with spaces between */
    void (*prepare)(Call *call); /* before the body */
} Route;

extern const Route ROUTES[];
extern const size_t ROUTE_COUNT;

struct Call {
    Service *service;
    HttpRequest *http;
    const Route *route; /* NULL for the web page and for unknown paths */
    char segments[MOST_SEGMENTS][256];

    User user; /* number 0 if unknown */
    Credential credential;
    bool by_cookie;

    JobRecord job;
    SweepRecord sweep;
    json_t *file;

    json_t *body, *faults;
    void *download; /* the state of a streamed reply */
    void (*close_download)(void *download);
    Path scratch;                  /* removed at the end, if still there */
    struct Subscriber *subscriber; /* set while it streams or waits */
    Call *next_subscribed;
};

/* ---- call.c ---- */

Db *call_read(Call *call);
Db *call_write(Call *call);
bool call_finish(Call *call, Db *db);

void reply_error(Call *call, const Error *error);
bool reply_if_faults(Call *call); /* 422, and true, if `faults` has any */
void add_location(Call *call, const char *collection, const char *id);
void add_download_name(Call *call, const char *name, const char *suffix);

void gate_enter(Call *call, Gate gate);
void gate_leave(Call *call, Gate gate);
json_t *run_subprocess(Call *call, Gate gate, const json_t *spec, Error *error); /* does not reply */

/* ---- parameters.c. These leave `value` alone if the parameter is absent. ---- */

bool parse_number(Call *call, const char *name, const char *text, double min, double max, bool whole, double *value);
bool query_number(Call *call, const char *name, double min, double max, double *value);
bool query_integer(Call *call, const char *name, double min, double max, int64_t *value);
/* Sets `choice` to the index of the value among `words`, which end with NULL. */
bool query_choice(Call *call, const char *name, const char *const *words, int *choice);
bool query_flag(const Call *call, const char *name);
bool query_page(Call *call, int *limit, int64_t *before);
json_t *json_cursor(int64_t number); /* null for 0 */

typedef struct {
    const char *name; /* NULL ends a list */
    enum { MEMBER_TEXT, MEMBER_NAME, MEMBER_FLAG, MEMBER_NUMBER, MEMBER_LIMIT, MEMBER_OBJECT } type;
    bool required;
} Member;

void check_members(json_t *object, const char *pointer, const Member *members, json_t *faults);
bool read_body(Call *call, const Member *members); /* sets `body`; an empty one reads as {} */
bool read_change(Call *call, Change *change);

/* ---- auth.c ---- */

#define SESSION_COOKIE "undular_session"

bool authenticate(Call *call); /* true also if nobody is found */
bool still_authenticated(Call *call);
bool refuse_cross_site(Call *call); /* true if it did */
bool verify_password(Call *call, const char *name, const char *password, User *user, bool *right);
bool hash_new_password(Call *call, PasswordHash *hash); /* the body's "password" */

/* ---- events.c ---- */

/* Holds the call for its `wait` parameter, until `is_done` or the server stops. `is_done` is asked at first
 * and whenever a job changes (only `job`, unless it is empty). */
bool long_poll(Call *call, Id job, bool (*is_done)(Call *call));
void unsubscribe(Call *call);
int most_subscriptions(const Service *service); /* for one user */
int count_subscriptions(Service *service);

/* ---- subject.c ---- */

bool load_subject(Call *call, Subject subject, Id id); /* again, if it is loaded */
void free_subject(Call *call);

/* ---- Others ---- */

void reply_job(Call *call, int status, Id id);
void reply_sweep(Call *call, int status, Id id);
void reply_picture(Call *call, Buffer *picture, bool gzip);
bool query_slice_into(Call *call, json_t *spec); /* sets "slice" and "position" if they are given */
json_t *describe_user(Call *call, const User *user);
void serve_page(Call *call);

#endif
