#include "server/daemon/store/sql.h"

#include "server/base/json.h"
#include "server/base/memory.h"

#include <assert.h>
#include <errno.h>
#include <math.h>

enum { BUSY_MILLISECONDS = 30000 };

void db_fail(Db *db, const Error *error) {
    if (!db->failed) db->error = *error;
    db->failed = true;
}

static bool check(Db *db, int code) {
    if (code == SQLITE_OK || code == SQLITE_DONE || code == SQLITE_ROW) return true;
    Error error;
    bool of_system = code == SQLITE_IOERR || code == SQLITE_CANTOPEN;
    errno = code == SQLITE_FULL ? ENOSPC : of_system ? sqlite3_system_errno(db->handle) : 0;
    if (errno == ENOSPC || errno == EDQUOT)
        error_set_errno(&error, "the database failed");
    else
        error_set(&error, ERROR_SYSTEM, "the database failed: %s", sqlite3_errmsg(db->handle));
    db_fail(db, &error);
    return false;
}

bool db_open(Db *db, const char *path, int flags) {
    if (!check(db, sqlite3_open_v2(path, &db->handle, flags | SQLITE_OPEN_NOMUTEX, NULL))) return false;
    sqlite3_busy_timeout(db->handle, BUSY_MILLISECONDS);
    db_script(db, "PRAGMA foreign_keys = ON; PRAGMA cache_size = -512; PRAGMA temp_store = MEMORY");
    return !db->failed;
}

void db_close(Db *db) {
    for (int i = 0; i < db->statement_count; i++) sqlite3_finalize(db->statements[i].statement);
    sqlite3_close(db->handle);
    db->handle = NULL;
    db->statement_count = 0;
}

void db_reset_statements(Db *db) {
    for (int i = 0; i < db->statement_count; i++)
        if (sqlite3_stmt_busy(db->statements[i].statement)) sqlite3_reset(db->statements[i].statement);
}

void db_script(Db *db, const char *sql) {
    if (!db->failed) check(db, sqlite3_exec(db->handle, sql, NULL, NULL, NULL));
}

static sqlite3_stmt *prepare(Db *db, const char *sql) {
    for (int i = 0; i < db->statement_count; i++)
        if (db->statements[i].sql == sql) return db->statements[i].statement;
    assert(db->statement_count < MOST_STATEMENTS);
    sqlite3_stmt *statement;
    if (!check(db, sqlite3_prepare_v3(db->handle, sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, NULL))) return NULL;
    db->statements[db->statement_count].sql = sql;
    return db->statements[db->statement_count++].statement = statement;
}

static int bind(sqlite3_stmt *statement, int index, const Value *value) {
    if (value->type == VALUE_INT) return sqlite3_bind_int64(statement, index, value->integer);
    if (value->type == VALUE_REAL) return sqlite3_bind_double(statement, index, value->real);
    if (!value->pointer) return sqlite3_bind_null(statement, index);
    Buffer text = {0};
    if (value->type == VALUE_JSON) json_add_to_buffer(&text, value->pointer, false);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): that is how SQLite defines it
    int code = sqlite3_bind_text(statement, index, text.data ? text.data : value->pointer, -1, SQLITE_TRANSIENT);
    buffer_free(&text);
    return code;
}

Rows db_query(Db *db, const char *sql, const Value *values) {
    Rows rows = {.db = db, .statement = db->failed ? NULL : prepare(db, sql)};
    if (!rows.statement) return rows;
    sqlite3_reset(rows.statement);
    for (int i = 0; values[i].type != VALUE_END; i++) check(db, bind(rows.statement, i + 1, &values[i]));
    return rows;
}

bool rows_next(Rows *rows) {
    if (rows->db->failed) return false;
    int code = sqlite3_step(rows->statement);
    rows->column = 0;
    return check(rows->db, code) && code == SQLITE_ROW;
}

int64_t rows_int(Rows *rows) { return sqlite3_column_int64(rows->statement, rows->column++); }

double rows_real(Rows *rows) {
    int column = rows->column++;
    if (sqlite3_column_type(rows->statement, column) == SQLITE_NULL) return NAN;
    return sqlite3_column_double(rows->statement, column);
}

const char *rows_text(Rows *rows) { return (const char *)sqlite3_column_text(rows->statement, rows->column++); }

char *rows_copy(Rows *rows) {
    const char *text = rows_text(rows);
    return text ? format_text("%s", text) : NULL;
}

json_t *rows_json(Rows *rows) {
    const char *text = rows_text(rows);
    return text ? json_loads(text, 0, NULL) : NULL;
}

int64_t db_run(Db *db, const char *sql, const Value *values) {
    Rows rows = db_query(db, sql, values);
    while (rows_next(&rows)) continue;
    return db->failed ? 0 : sqlite3_changes(db->handle);
}

int64_t db_integer(Db *db, const char *sql, const Value *values) {
    Rows rows = db_query(db, sql, values);
    int64_t value = rows_next(&rows) ? rows_int(&rows) : 0;
    if (rows.statement) check(db, sqlite3_reset(rows.statement));
    return value;
}

json_t *db_texts(Db *db, const char *sql, const Value *values) {
    json_t *texts = json_array();
    for (Rows rows = db_query(db, sql, values); rows_next(&rows);)
        json_array_append_new(texts, json_text(rows_text(&rows)));
    return texts;
}
