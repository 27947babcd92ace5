#include "server/daemon/store/users.h"

#include "server/base/clock.h"
#include "server/daemon/store/sql.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

const char USER_NAME_RULE[] = "a user's name has 1 to 64 letters, digits or _ . @ - and does not start with . @ -";

bool user_name_is_valid(const char *name) {
    size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.@-");
    return length > 0 && length < sizeof(User){0}.name && !name[length] && !strchr(".@-", name[0]);
}

double user_quota(const User *user, Quota quota, const int64_t defaults[QUOTA_COUNT]) {
    int64_t limit = user->quotas[quota] == QUOTA_DEFAULT ? defaults[quota] : user->quotas[quota];
    return limit == QUOTA_UNLIMITED ? INFINITY : (double)limit;
}

#define SELECT_USER                                                                                                    \
    "SELECT number, name, admin, disabled, password_hash IS NOT NULL, created, quota_jobs, quota_disk,"                \
    " quota_seconds, quota_cores, unfinished_jobs, disk_bytes FROM users "

static bool read_user(Rows rows, User *user) {
    if (!rows_next(&rows)) return false;
    user->number = rows_int(&rows);
    snprintf(user->name, sizeof user->name, "%s", rows_text(&rows));
    user->admin = rows_int(&rows);
    user->disabled = rows_int(&rows);
    user->has_password = rows_int(&rows);
    user->created = rows_real(&rows);
    for (int i = 0; i < QUOTA_COUNT; i++) user->quotas[i] = rows_int(&rows);
    user->unfinished_jobs = rows_int(&rows);
    user->disk_bytes = rows_int(&rows);
    return true;
}

bool user_by_name(Db *db, const char *name, User *user) {
    return read_user(db_query(db, SQL(SELECT_USER "WHERE name = ?1", TEXT(name))), user);
}

bool user_by_number(Db *db, int64_t number, User *user) {
    return read_user(db_query(db, SQL(SELECT_USER "WHERE number = ?1", INT(number))), user);
}

bool user_after(Db *db, const char *name, User *user) {
    return read_user(db_query(db, SQL(SELECT_USER "WHERE name > ?1 ORDER BY name LIMIT 1", TEXT(name))), user);
}

bool user_first_admin(Db *db, User *user) {
    return read_user(db_query(db, SQL(SELECT_USER "WHERE admin AND NOT disabled ORDER BY number LIMIT 1")), user);
}

bool user_add(Db *db, const char *name, bool admin, User *user) {
    return db_run(db, SQL("INSERT OR IGNORE INTO users (name, admin, created) VALUES (?1, ?2, ?3)", TEXT(name),
                          INT(admin), REAL(clock_unix()))) &&
           user_by_name(db, name, user);
}

bool user_save(Db *db, const User *user) {
    if ((!user->admin || user->disabled) &&
        db_integer(db, SQL("SELECT min(number = ?1) FROM users WHERE admin AND NOT disabled", INT(user->number))))
        return false;
    db_run(db, SQL("UPDATE users SET admin = ?2, disabled = ?3, quota_jobs = ?4, quota_disk = ?5, quota_seconds = ?6,"
                   " quota_cores = ?7 WHERE number = ?1",
                   INT(user->number), INT(user->admin), INT(user->disabled), INT(user->quotas[QUOTA_JOBS]),
                   INT(user->quotas[QUOTA_DISK]), INT(user->quotas[QUOTA_SECONDS]), INT(user->quotas[QUOTA_CORES])));
    return true;
}
