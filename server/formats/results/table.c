#include "server/formats/results/table.h"

#include <fcntl.h>
#include <unistd.h>

bool table_open(Table *table, const char *folder, const char *name, int64_t bytes, Error *error) {
    *table = (Table){.path = path_join(folder, name), .bytes = bytes};
    table->file = open(table->path.text, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    table->is_open = table->file >= 0;
    return (table->is_open && (lseek(table->file, 0, SEEK_END) == bytes || ftruncate(table->file, bytes) == 0)) ||
           FAIL_ERRNO(error, "cannot write %s", table->path.text);
}

bool table_flush(Table *table, Error *error) {
    if (!table->is_open) return true;
    if (!write_fully(table->file, table->rows.data, table->rows.size)) {
        error_set_errno(error, "cannot write %s", table->path.text);
        if (ftruncate(table->file, table->bytes) != 0) table_close(table); /* leave no half row */
        return false;
    }
    table->bytes += (int64_t)table->rows.size;
    buffer_truncate(&table->rows, 0);
    return true;
}

void table_close(Table *table) {
    if (table->is_open) close(table->file);
    table->is_open = false;
    buffer_free(&table->rows);
}
