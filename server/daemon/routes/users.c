/* Users, for admins. */
#include "api/faults.h"
#include "server/daemon/routes/handlers.h"
#include "server/daemon/store/uploads.h"

#include <math.h>

/* In the order of Quota. */
static const Member QUOTAS[] = {{"queued_jobs", MEMBER_LIMIT, false},
                                {"disk_bytes", MEMBER_LIMIT, false},
                                {"run_seconds", MEMBER_LIMIT, false},
                                {"cores", MEMBER_LIMIT, false},
                                {0}};

json_t *describe_user(Call *call, const User *user) {
    json_t *quotas = json_object();
    for (Quota quota = 0; quota < QUOTA_COUNT; quota++) {
        double limit = user_quota(user, quota, call->service->settings.policy->quotas);
        json_object_set_new(quotas, QUOTAS[quota].name,
                            json_integer(isfinite(limit) ? (json_int_t)limit : QUOTA_UNLIMITED));
    }
    return json_pack("{ss sb sb sb so so s{sI sI si}}", "name", user->name, "admin", user->admin, "disabled",
                     user->disabled, "has_password", user->has_password, "created_at", json_time(user->created),
                     "quotas", quotas, "usage", "queued_jobs", (json_int_t)user->unfinished_jobs, "disk_bytes",
                     (json_int_t)user->disk_bytes, "cores", scheduler_cores_of(call->service->scheduler, user->number));
}

void list_users(Call *call) {
    json_t *users = json_array();
    Db *db = call_read(call);
    for (User user = {0}; user_after(db, user.name, &user);) json_array_append_new(users, describe_user(call, &user));
    http_reply_json(call->http, 200, json_pack("{so}", "users", users));
    call_finish(call, db);
}

static bool find_user(Call *call, Db *db, User *user) {
    if (user_by_name(db, call->segments[0], user)) return true;
    http_reply_problem(call->http, 404, "There is no such user.");
    return false;
}

void get_user(Call *call) {
    User user;
    Db *db = call_read(call);
    if (find_user(call, db, &user)) http_reply_json(call->http, 200, describe_user(call, &user));
    call_finish(call, db);
}

static bool read_settings(Call *call, const Member *members, PasswordHash *hash) {
    if (!read_body(call, members)) return false;
    check_members(json_object_get(call->body, "quotas"), "/quotas", QUOTAS, call->faults);
    const char *name = json_string_at(call->body, "name", NULL);
    if (name && !user_name_is_valid(name)) fault_add(call->faults, "/name", "Not accepted: %s.", USER_NAME_RULE);
    return !reply_if_faults(call) && (!json_object_get(call->body, "password") || hash_new_password(call, hash));
}

static void apply_settings(Call *call, Db *db, User *user, const PasswordHash *hash, int status) {
    const json_t *admin = json_object_get(call->body, "admin"), *disabled = json_object_get(call->body, "disabled");
    if (admin) user->admin = json_is_true(admin);
    if (disabled) user->disabled = json_is_true(disabled);
    for (Quota quota = 0; quota < QUOTA_COUNT; quota++) {
        const json_t *limit = json_object_get(json_object_get(call->body, "quotas"), QUOTAS[quota].name);
        if (limit) user->quotas[quota] = json_is_null(limit) ? QUOTA_DEFAULT : (int64_t)json_number_value(limit);
    }
    if (!user_save(db, user)) {
        http_reply_problem(call->http, 409, "%s is the last admin. Make another first.", user->name);
        return;
    }
    if (hash->text[0]) user_set_password(db, user->number, hash, call->credential.id);
    user->has_password |= hash->text[0] != '\0';
    http_reply_json(call->http, status, describe_user(call, user));
}

void add_user(Call *call) {
    static const Member MEMBERS[] = {{"name", MEMBER_TEXT, true},
                                     {"password", MEMBER_TEXT, false},
                                     {"admin", MEMBER_FLAG, false},
                                     {"quotas", MEMBER_OBJECT, false},
                                     {0}};
    PasswordHash hash = {0};
    if (!read_settings(call, MEMBERS, &hash)) return;
    const char *name = json_string_at(call->body, "name", "");
    User user;
    Db *db = call_write(call);
    if (user_add(db, name, false, &user)) {
        apply_settings(call, db, &user, &hash, 201);
        add_location(call, "users", name);
    } else {
        http_reply_problem(call->http, 409, "There is already a user named %s.", name);
    }
    call_finish(call, db);
}

void change_user(Call *call) {
    static const Member MEMBERS[] = {{"admin", MEMBER_FLAG, false},
                                     {"disabled", MEMBER_FLAG, false},
                                     {"password", MEMBER_TEXT, false},
                                     {"quotas", MEMBER_OBJECT, false},
                                     {0}};
    PasswordHash hash = {0};
    if (!read_settings(call, MEMBERS, &hash)) return;
    User user;
    Db *db = call_write(call);
    if (find_user(call, db, &user)) apply_settings(call, db, &user, &hash, 200);
    call_finish(call, db);
}

/* The admin learns how much there was, and nothing of what it was. */
void delete_user_data(Call *call) {
    static const char *const FLAGS[] = {"false", "true", NULL};
    int spare_shared = false;
    if (!query_choice(call, "spare_shared", FLAGS, &spare_shared)) return;
    User user = {0}, after = {0};
    Db *db = call_write(call);
    if (find_user(call, db, &user) && !user.disabled)
        http_reply_problem(call->http, 409, "Only a disabled user's data can be deleted. Disable %s first.", user.name);
    json_t *ids = call->http->status ? NULL : jobs_of_owner(db, user.number, spare_shared);
    int64_t files = ids ? uploads_delete_of(db, user.number, spare_shared) : 0;
    Error error;
    if (call_finish(call, db) && ids && !scheduler_delete(call->service->scheduler, ids, &error))
        reply_error(call, &error);
    if (!call->http->status) {
        store_collect_garbage(call->service->store);
        db = call_read(call);
        user_by_number(db, user.number, &after);
        http_reply_json(call->http, 200,
                        json_pack("{sI sI sI}", "jobs", (json_int_t)json_array_size(ids), "files", (json_int_t)files,
                                  "disk_bytes", (json_int_t)(user.disk_bytes - after.disk_bytes)));
        call_finish(call, db);
    }
    json_decref(ids);
}

void create_login_link(Call *call) {
    User user;
    Db *db = call_write(call);
    if (find_user(call, db, &user)) {
        Credential link = credential_create(db, user.number, CREDENTIAL_LINK, "");
        http_reply_json(call->http, 201,
                        json_pack("{ss so}", "key", link.secret, "expires_at", json_time(link.expires)));
    }
    call_finish(call, db);
}
