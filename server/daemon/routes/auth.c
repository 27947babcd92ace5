/* Who is calling: tokens, login cookies and passwords. */
#include "api/faults.h"
#include "server/base/clock.h"
#include "server/daemon/routes/handlers.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const char COOKIE[] = "undular_session";

static bool find_caller(Call *call, Db *db, Credential *credential, User *user) {
    const char *header = http_header(call->http, "Authorization"), *cookie = http_cookie(call->http, COOKIE);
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

/* With no Path, the browser takes the folder of /session, which is right under any proxy's sub-path. */
static void set_cookie(Call *call, const char *secret, int seconds) {
    http_add_header(call->http, "Set-Cookie", "%s=%s; Max-Age=%d; HttpOnly; SameSite=Strict%s", COOKIE, secret, seconds,
                    call->http->secure ? "; Secure" : "");
}

static void reply_session(Call *call) {
    http_reply_json(call->http, 200,
                    json_pack("{so}", "user", call->user.number ? describe_user(call, &call->user) : json_null()));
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
static bool verify_password(Call *call, const char *name, const char *password, User *user, bool *right) {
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

void log_in(Call *call) {
    static const Member MEMBERS[] = {
        {"name", MEMBER_TEXT, false}, {"password", MEMBER_TEXT, false}, {"key", MEMBER_TEXT, false}, {0}};
    if (refuse_cross_site(call) || !read_body(call, MEMBERS)) return;
    const char *name = json_string_at(call->body, "name", NULL),
               *password = json_string_at(call->body, "password", NULL);
    const char *key = json_string_at(call->body, "key", NULL);
    if (!key && !(name && password)) fault_add(call->faults, "", "Give \"name\" and \"password\", or \"key\".");
    User user = {0};
    bool right = false;
    if (reply_if_faults(call) || (!key && !verify_password(call, name, password, &user, &right))) return;

    Credential link, session = {0};
    Db *db = call_write(call);
    if (key)
        right = credential_find(db, CREDENTIAL_LINK, key, &link, &user) &&
                credential_revoke(db, user.number, CREDENTIAL_LINK, link.id);
    if (right) session = credential_create(db, user.number, CREDENTIAL_SESSION, key ? "link" : "password");
    if (!call_finish(call, db)) return;
    if (!right) {
        http_reply_problem(call->http, 401, "%s",
                           key ? "This login link has been used or has expired." : "Wrong name or password.");
        return;
    }
    call->user = user;
    reply_session(call);
    set_cookie(call, session.secret, SESSION_SECONDS);
}

void get_session(Call *call) {
    if (authenticate(call)) reply_session(call);
}

void log_out(Call *call) {
    Db *db = call_write(call);
    credential_revoke(db, call->user.number, CREDENTIAL_SESSION, call->credential.id);
    if (!call_finish(call, db)) return;
    http_reply_empty(call->http, 204);
    set_cookie(call, "", 0);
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

void set_password(Call *call) {
    static const Member MEMBERS[] = {{"current", MEMBER_TEXT, false}, {"password", MEMBER_TEXT, true}, {0}};
    if (!read_body(call, MEMBERS)) return;
    const char *current = json_string_at(call->body, "current", NULL);
    bool right = !call->user.has_password || call->credential.from_link;
    if (!right && current && !verify_password(call, call->user.name, current, &(User){0}, &right)) return;
    if (!right) fault_add(call->faults, "/current", "Must be your present password.");
    PasswordHash hash;
    if (reply_if_faults(call) || !hash_new_password(call, &hash)) return;
    Db *db = call_write(call);
    user_set_password(db, call->user.number, &hash, call->credential.id);
    if (call_finish(call, db)) http_reply_empty(call->http, 204);
}
