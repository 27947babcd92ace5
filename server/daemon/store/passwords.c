#include "server/daemon/store/sql.h"
#include "server/daemon/store/users.h"

#include <sodium.h>
#include <stdio.h>
#include <string.h>

enum { SHORTEST_PASSWORD = 8, LONGEST_PASSWORD = 1024 };

_Static_assert(sizeof(PasswordHash) == crypto_pwhash_STRBYTES, "libsodium's hashes must fit");

static bool argon2(const char *password, PasswordHash *hash) {
    return crypto_pwhash_str(hash->text, password, strlen(password), crypto_pwhash_OPSLIMIT_INTERACTIVE,
                             crypto_pwhash_MEMLIMIT_INTERACTIVE) == 0;
}

bool password_hash(const char *password, PasswordHash *hash, Error *error) {
    if (strlen(password) < SHORTEST_PASSWORD || strlen(password) > LONGEST_PASSWORD)
        return FAIL(error, ERROR_BAD_INPUT, "a password has %d to %d characters", SHORTEST_PASSWORD, LONGEST_PASSWORD);
    return argon2(password, hash) || FAIL(error, ERROR_SYSTEM, "there is not enough memory to hash the password");
}

bool password_matches(const PasswordHash *hash, const char *password) {
    if (hash->text[0]) return crypto_pwhash_str_verify(hash->text, password, strlen(password)) == 0;
    argon2(password, &(PasswordHash){0}); /* so that the time taken does not tell which names exist */
    return false;
}

PasswordHash user_password(Db *db, int64_t user) {
    PasswordHash hash = {0};
    Rows rows = db_query(db, SQL("SELECT ifnull(password_hash, '') FROM users WHERE number = ?1", INT(user)));
    if (rows_next(&rows)) snprintf(hash.text, sizeof hash.text, "%s", rows_text(&rows));
    return hash;
}

void user_set_password(Db *db, int64_t user, const PasswordHash *hash, Id kept) {
    db_run(db, SQL("UPDATE users SET password_hash = ?2 WHERE number = ?1", INT(user), TEXT(hash->text)));
    db_run(db, SQL("DELETE FROM credentials WHERE owner = ?1 AND kind != 'token' AND id != ?2", INT(user),
                   TEXT(kept.text)));
    /* A link allows one new password without the old. */
    db_run(db, SQL("UPDATE credentials SET name = 'password' WHERE owner = ?1 AND kind = 'session'", INT(user)));
}
