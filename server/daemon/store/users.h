/* Users, and the secrets that prove who they are. Only hashes are stored. */
#ifndef SERVER_DAEMON_STORE_USERS_H
#define SERVER_DAEMON_STORE_USERS_H

#include "server/daemon/store/store.h"

#include <jansson.h>

typedef enum { QUOTA_JOBS, QUOTA_DISK, QUOTA_SECONDS, QUOTA_CORES, QUOTA_COUNT } Quota;
enum { QUOTA_DEFAULT = -1, QUOTA_UNLIMITED = 0 };

typedef struct {
    int64_t number;
    char name[65];
    bool admin, disabled, has_password;
    double created;
    int64_t quotas[QUOTA_COUNT];
    int64_t unfinished_jobs, disk_bytes;
} User;

extern const char USER_NAME_RULE[];
bool user_name_is_valid(const char *name);

/* With the server's default applied. No limit is infinity. */
double user_quota(const User *user, Quota quota, const int64_t defaults[QUOTA_COUNT]);

bool user_add(Db *db, const char *name, bool admin, User *user); /* false if the name is taken */
bool user_by_name(Db *db, const char *name, User *user);
bool user_by_number(Db *db, int64_t number, User *user);
bool user_after(Db *db, const char *name, User *user); /* the next by name; "" gives the first */
bool user_first_admin(Db *db, User *user);             /* that is not disabled */

/* Saves the role, `disabled` and the quotas. False, with nothing saved, if no admin would be left. */
bool user_save(Db *db, const User *user);

/* ---- Passwords. Hashing is slow on purpose, so hold no connection meanwhile. ---- */

typedef struct {
    char text[128]; /* empty for no password */
} PasswordHash;

bool password_hash(const char *password, PasswordHash *hash, Error *error); /* refuses short ones */
bool password_matches(const PasswordHash *hash, const char *password);      /* takes as long with no password */

PasswordHash user_password(Db *db, int64_t user);
/* Also ends the user's logins and links, but for the login `kept`. */
void user_set_password(Db *db, int64_t user, const PasswordHash *hash, Id kept);

/* ---- Credentials ---- */

typedef enum {
    CREDENTIAL_TOKEN,   /* for scripts; lasts until revoked */
    CREDENTIAL_SESSION, /* a browser's cookie */
    CREDENTIAL_LINK     /* traded once for a session */
} CredentialKind;

enum { SESSION_SECONDS = 30 * 86400, LINK_SECONDS = 7 * 86400 };

typedef struct {
    Id id;
    char secret[64]; /* known only on creation */
    bool from_link;  /* a session that a link began */
    double created, expires, used;
} Credential;

/* `name` is the user's for a token, and "link" or "password" for a session. */
Credential credential_create(Db *db, int64_t user, CredentialKind kind, const char *name);
/* False if the secret is unknown or expired, or its user is disabled. */
bool credential_find(Db *db, CredentialKind kind, const char *secret, Credential *credential, User *user);
void credential_touch(Db *db, int64_t user, Id id);
bool credential_revoke(Db *db, int64_t user, CredentialKind kind, Id id);

json_t *tokens_describe(Db *db, int64_t user); /* an array of the API's Token, oldest first */
void tokens_revoke_unused(Db *db, int64_t user, const char *name);

#endif
