/* The caller's API tokens. */
#include "server/daemon/routes/handlers.h"

enum { MOST_TOKENS = 200 };

void list_tokens(Call *call) {
    Db *db = call_read(call);
    http_reply_json(call->http, 200, json_pack("{so}", "tokens", tokens_describe(db, call->user.number)));
    call_finish(call, db);
}

void create_token(Call *call) {
    static const Member MEMBERS[] = {{"name", MEMBER_NAME, true}, {0}};
    if (!read_body(call, MEMBERS)) return;
    const char *name = json_string_at(call->body, "name", "");
    Db *db = call_write(call);
    json_t *tokens = tokens_describe(db, call->user.number);
    if (json_array_size(tokens) < MOST_TOKENS) {
        Credential token = credential_create(db, call->user.number, CREDENTIAL_TOKEN, name);
        http_reply_json(call->http, 201,
                        json_pack("{ss ss so sn ss}", "id", token.id.text, "name", name, "created_at",
                                  json_time(token.created), "last_used_at", "token", token.secret));
    } else {
        http_reply_problem(call->http, 403, "You have the limit of %d tokens. Revoke one first.", MOST_TOKENS);
    }
    json_decref(tokens);
    call_finish(call, db);
}

void revoke_token(Call *call) {
    Db *db = call_write(call);
    if (credential_revoke(db, call->user.number, CREDENTIAL_TOKEN, id_from(call->segments[0])))
        http_reply_empty(call->http, 204);
    else
        http_reply_problem(call->http, 404, "There is no such token.");
    call_finish(call, db);
}
