/* Who is calling: tokens, login cookies and passwords. */
#include "api/faults.h"
#include "server/base/clock.h"
#include "server/daemon/routes/call.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static bool find_caller(Call *call, Db *db, Credential *credential, User *user) {
    const char *header = http_header(call->http, "Authorization"), *cookie = http_cookie(call->http, SESSION_COOKIE);
    call->by_cookie = !header || strncasecmp(header, "Bearer ", 7) != 0; /* a proxy may have its own Basic login */
    if (call->by_cookie) return cookie && credential_find(db, CREDENTIAL_SESSION, cookie, credential, user);
    return credential_find(db, CREDENTIAL_TOKEN, header + 7 + strspn(header + 7, " "), credential, user);
}

bool authenticate(Call *call) {
    Db *db = call_read(call);
    bool found = find_caller(call, db, &call->credential, &call->user);
    if (!found) call->user = (User){0};
    if (!call_finish(call, db)) return false;
    if (found && !call->by_cookie && !(call->credential.used > clock_unix() - 60)) {
        db = store_write(call->service->store, SURVIVES_KILL);
        credential_touch(db, call->user.number, call->credential.id);
        store_finish(db, NULL);
    }
    return true;
}

bool still_authenticated(Call *call) {
    Db *db = call_read(call);
    bool found = find_caller(call, db, &(Credential){0}, &(User){0});
    return store_finish(db, NULL) && found;
}

/* A page from another origin cannot add a header without asking first, and we never agree. SameSite alone
 * would let in other ports of this host, and other hosts of this domain. */
bool refuse_cross_site(Call *call) {
    const char *site = http_header(call->http, "Sec-Fetch-Site");
    if (http_header(call->http, "X-Requested-With") && (!site || strcmp(site, "same-origin") == 0)) return false;
    http_reply_problem(call->http, 403,
                       "Logging in, and any change made with a login cookie, needs the header "
                       "X-Requested-With and must come from this site.");
    return true;
}

/* Charges the first `count` throttles in turn, and returns how many of them agreed. */
static int charge_tries(Call *call, const char *name, int count, double cost, double *wait) {
    char keys[TRIES_COUNT][160];
    snprintf(keys[TRIES_BY_NAME], sizeof *keys, "%.64s", name);
    for (char *letter = keys[TRIES_BY_NAME]; *letter; letter++) *letter = (char)tolower((unsigned char)*letter);
    snprintf(keys[TRIES_BY_CLIENT], sizeof *keys, "%s", call->http->client);
    snprintf(keys[TRIES_BY_PAIR], sizeof *keys, "%s %.64s", call->http->client, keys[TRIES_BY_NAME]);
    int agreed = 0;
    while (agreed < count && (*wait = throttle_take(call->service->login_tries[agreed], keys[agreed], cost)) == 0)
        agreed++;
    return agreed;
}

/* A try is paid for in advance, so that many at once gain nothing, and refunded if it was right. */
bool verify_password(Call *call, const char *name, const char *password, User *user, bool *right) {
    double wait, ignored;
    int charged = charge_tries(call, name, TRIES_COUNT, 1, &wait);
    if (charged < TRIES_COUNT) {
        charge_tries(call, name, charged, -1, &ignored);
        http_reply_problem(call->http, 429, "Too many wrong passwords. Try again in %.0f s.", ceil(wait));
        http_add_header(call->http, "Retry-After", "%.0f", ceil(wait));
        return false;
    }
    Db *db = call_read(call);
    PasswordHash hash =
        user_by_name(db, name, user) && !user->disabled ? user_password(db, user->number) : (PasswordHash){0};
    if (!call_finish(call, db)) return false;
    gate_enter(call, GATE_PASSWORD);
    *right = password_matches(&hash, password);
    gate_leave(call, GATE_PASSWORD);
    if (*right) charge_tries(call, name, TRIES_COUNT, -1, &ignored);
    return true;
}

bool hash_new_password(Call *call, PasswordHash *hash) {
    Error error;
    gate_enter(call, GATE_PASSWORD);
    bool ok = password_hash(json_string_at(call->body, "password", ""), hash, &error);
    gate_leave(call, GATE_PASSWORD);
    if (ok) return true;
    if (error.kind == ERROR_BAD_INPUT) fault_add(call->faults, "/password", "Not accepted: %s.", error.message);
    if (!reply_if_faults(call)) reply_error(call, &error);
    return false;
}
