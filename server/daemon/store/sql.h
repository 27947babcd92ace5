/* Statements, for the files of this folder. Values are always bound, never pasted into SQL.
 * They must run on the SQLite 3.26 of Rocky Linux 8, which has no RETURNING and no iif. */
#ifndef SERVER_DAEMON_STORE_SQL_H
#define SERVER_DAEMON_STORE_SQL_H

#include "server/daemon/store/store.h"

#include <jansson.h>
#include <pthread.h>
#include <sqlite3.h>

typedef struct {
    enum { VALUE_END, VALUE_INT, VALUE_REAL, VALUE_TEXT, VALUE_JSON } type;
    int64_t integer;
    double real;         /* NaN binds NULL */
    const void *pointer; /* NULL binds NULL */
} Value;

#define INT(value) ((Value){.type = VALUE_INT, .integer = (value)})
#define REAL(value) ((Value){.type = VALUE_REAL, .real = (value)})
#define TEXT(value) ((Value){.type = VALUE_TEXT, .pointer = (value)})
#define JSON(value) ((Value){.type = VALUE_JSON, .pointer = (value)})

/* `sql` must be a constant: its address finds the prepared statement. The values are ?1, ?2 and so on. */
#define SQL(sql, ...) (sql), ((const Value[]){__VA_OPT__(__VA_ARGS__, ){0}})

typedef struct {
    Db *db;
    sqlite3_stmt *statement;
    int column;
} Rows;

Rows db_query(Db *db, const char *sql, const Value *values);
bool rows_next(Rows *rows);

/* Each of these takes the row's next column. */
int64_t rows_int(Rows *rows);
double rows_real(Rows *rows);      /* NaN for NULL */
const char *rows_text(Rows *rows); /* valid until the next row */
char *rows_copy(Rows *rows);       /* the caller frees it */
json_t *rows_json(Rows *rows);

int64_t db_run(Db *db, const char *sql, const Value *values);     /* returns the number of rows changed */
int64_t db_integer(Db *db, const char *sql, const Value *values); /* the first value, or 0 */
json_t *db_texts(Db *db, const char *sql, const Value *values);   /* the first column, as an array */
void db_script(Db *db, const char *sql);
void db_fail(Db *db, const Error *error);

/* Brings the tables to the present version. */
void schema_migrate(Db *db);
extern const int SCHEMA_VERSION;

enum { MOST_STATEMENTS = 128 };

struct Db {
    Store *store;
    sqlite3 *handle;
    bool borrowed, failed;
    Error error;
    int statement_count;
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } statements[MOST_STATEMENTS];
};

enum { READERS = 4 };

struct Store {
    Path folder;
    pthread_mutex_t write_lock, pool_lock;
    pthread_cond_t reader_returned;
    Db writer, readers[READERS];
};

bool db_open(Db *db, const char *path, int flags);
void db_close(Db *db);
void db_reset_statements(Db *db);

#endif
