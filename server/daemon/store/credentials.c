#include "server/base/clock.h"
#include "server/base/json.h"
#include "server/daemon/store/sql.h"
#include "server/daemon/store/users.h"

#include <math.h>
#include <sodium.h>
#include <string.h>

static const struct {
    const char *name, *prefix;
    double seconds;
} KINDS[] = {[CREDENTIAL_TOKEN] = {"token", "und_", NAN},
             [CREDENTIAL_SESSION] = {"session", "", SESSION_SECONDS},
             [CREDENTIAL_LINK] = {"link", "", LINK_SECONDS}};

/* Secrets have 192 random bits, so a fast hash protects them. */
Credential credential_create(Db *db, int64_t user, CredentialKind kind, const char *name) {
    Credential credential = {.id = id_new(), .created = clock_unix(), .used = NAN};
    credential.expires = credential.created + KINDS[kind].seconds;
    unsigned char random[24];
    randombytes_buf(random, sizeof random);
    sodium_bin2hex(stpcpy(credential.secret, KINDS[kind].prefix), 2 * sizeof random + 1, random, sizeof random);
    Digest hash = digest_of(credential.secret, strlen(credential.secret));
    db_run(db, SQL("INSERT INTO credentials (hash, id, owner, kind, name, created, expires)"
                   " VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)",
                   TEXT(hash.text), TEXT(credential.id.text), INT(user), TEXT(KINDS[kind].name), TEXT(name),
                   REAL(credential.created), REAL(credential.expires)));
    return credential;
}

bool credential_find(Db *db, CredentialKind kind, const char *secret, Credential *credential, User *user) {
    Digest hash = digest_of(secret, strlen(secret));
    Rows rows = db_query(db, SQL("SELECT id, kind = 'session' AND name = 'link', created, expires, used, owner"
                                 " FROM credentials WHERE hash = ?1 AND kind = ?2",
                                 TEXT(hash.text), TEXT(KINDS[kind].name)));
    if (!rows_next(&rows)) return false;
    *credential = (Credential){.id = id_from(rows_text(&rows))};
    credential->from_link = rows_int(&rows);
    credential->created = rows_real(&rows);
    credential->expires = rows_real(&rows);
    credential->used = rows_real(&rows);
    return !(credential->expires < clock_unix()) && user_by_number(db, rows_int(&rows), user) && !user->disabled;
}

void credential_touch(Db *db, int64_t user, Id id) {
    db_run(db, SQL("UPDATE credentials SET used = ?3 WHERE owner = ?1 AND id = ?2", INT(user), TEXT(id.text),
                   REAL(clock_unix())));
}

bool credential_revoke(Db *db, int64_t user, CredentialKind kind, Id id) {
    return db_run(db, SQL("DELETE FROM credentials WHERE owner = ?1 AND kind = ?2 AND id = ?3", INT(user),
                          TEXT(KINDS[kind].name), TEXT(id.text)));
}

json_t *tokens_describe(Db *db, int64_t user) {
    json_t *tokens = json_array();
    Rows rows = db_query(db, SQL("SELECT id, name, created, used FROM credentials WHERE owner = ?1 AND kind = 'token'"
                                 " ORDER BY created",
                                 INT(user)));
    while (rows_next(&rows)) {
        const char *id = rows_text(&rows), *name = rows_text(&rows);
        double created = rows_real(&rows), used = rows_real(&rows);
        json_array_append_new(tokens, json_pack("{ss so so so}", "id", id, "name", json_text(name), "created_at",
                                                json_time(created), "last_used_at", json_time(used)));
    }
    return tokens;
}

void tokens_revoke_unused(Db *db, int64_t user, const char *name) {
    db_run(db, SQL("DELETE FROM credentials WHERE owner = ?1 AND kind = 'token' AND name = ?2 AND used IS NULL",
                   INT(user), TEXT(name)));
}
