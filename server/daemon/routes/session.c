/* Logging in and out, and changing one's password. */
#include "api/faults.h"
#include "server/daemon/routes/handlers.h"

/* With no Path, the browser takes the folder of /session, which is right under any proxy's sub-path. */
static void set_cookie(Call *call, const char *secret, int seconds) {
    http_add_header(call->http, "Set-Cookie", "%s=%s; Max-Age=%d; HttpOnly; SameSite=Strict%s", SESSION_COOKIE, secret,
                    seconds, call->http->secure ? "; Secure" : "");
}

static void reply_session(Call *call) {
    http_reply_json(call->http, 200,
                    json_pack("{so}", "user", call->user.number ? describe_user(call, &call->user) : json_null()));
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
