/* gauges.csv, whole or one column of it. */
#include "server/base/csv.h"
#include "server/base/memory.h"
#include "server/daemon/routes/handlers.h"
#include "server/formats/results/folder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PIECE_BYTES = 1 << 16 };

typedef struct {
    HttpRequest *http;
    FILE *file;
    size_t column;
    Buffer header; /* until it is sent */
    char *line;
    size_t line_room;
} ColumnReader;

static void close_reader(void *context) {
    ColumnReader *reader = context;
    if (reader->file) fclose(reader->file);
    buffer_free(&reader->header);
    free(reader->line);
    free(reader);
}

/* Reads the header, and finds the column whose cell there is `wanted`. Quoted cells may hold commas and line ends. */
static bool find_column(ColumnReader *reader, const char *wanted) {
    Buffer cell = {0};
    bool quoted = false;
    size_t column = 0;
    for (int letter = 0; (letter != '\n' || quoted) && (letter = getc(reader->file)) != EOF;) {
        quoted ^= letter == '"';
        if (quoted || (letter != ',' && letter != '\n')) {
            buffer_add(&cell, &(char){(char)letter}, 1);
            continue;
        }
        if (!reader->column && cell.size && strcmp(cell.data, wanted) == 0) reader->column = column;
        buffer_truncate(&cell, 0);
        column++;
    }
    buffer_free(&cell);
    return reader->column > 0;
}

static void add_row(const ColumnReader *reader, Buffer *out) {
    const char *cell = reader->line;
    buffer_add(out, cell, strcspn(cell, ",\n"));
    for (size_t i = 0; cell && i < reader->column; i++) cell = strchr(cell + 1, ',');
    if (cell) buffer_add(out, cell, 1 + strcspn(cell + 1, ",\n"));
    buffer_add_text(out, "\n");
}

/* A last line with no end is one that the worker is still writing. */
static bool produce_rows(void *context, Buffer *out) {
    ColumnReader *reader = context;
    buffer_add(out, reader->header.data, reader->header.size);
    buffer_truncate(&reader->header, 0);
    while (out->size < PIECE_BYTES) {
        ssize_t length = getline(&reader->line, &reader->line_room, reader->file);
        if (length <= 0 || reader->line[length - 1] != '\n') {
            reader->http->broken_off = ferror(reader->file);
            return false;
        }
        add_row(reader, out);
    }
    return true;
}

void get_gauges(Call *call) {
    const char *name = http_query(call->http, "column");
    Path path = path_join(store_result_folder(call->service->store, call->job.id).text, RESULT_GAUGES);
    if (!name || !path_exists(path.text)) {
        get_result_file(call);
        return;
    }
    ColumnReader *reader = call->download = allocate(1, sizeof *reader);
    *reader = (ColumnReader){.http = call->http, .file = fopen(path.text, "re")};
    call->close_download = close_reader;
    buffer_add_text(&reader->header, "time,");
    csv_add_text(&reader->header, name);
    if (!reader->file) {
        http_reply_problem(call->http, 500, "Cannot open the file: %m.");
    } else if (find_column(reader, reader->header.data + strlen("time,"))) {
        buffer_add_text(&reader->header, "\n");
        http_reply_stream(call->http, "text/csv; charset=utf-8", produce_rows, reader);
    } else {
        http_reply_problem(call->http, 404, "The job's gauges have no column \"%.100s\".", name);
    }
}
