/* The parsed values, in the file's order, are held in memory or in a file of this form:
 *
 *   double  values[levels * rows * columns]
 *   size_t  lines[rows], or [columns] if there is one row: the line on which each starts
 *   Trailer */
#include "server/formats/inputs/ascii_grid.h"

#include "server/base/memory.h"
#include "server/formats/inputs/grid_header.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PIECE_BYTES = 1 << 18, LONGEST_WORD = 128 };

typedef struct {
    size_t on_first_line;
    double working_bytes; /* that parsing took, and would take again without the cache */
} Trailer;

typedef struct {
    GridHeader header;
    double *values; /* or NULL if they are in `descriptor` */
    int descriptor;
    size_t *lines;
    Trailer trailer;
} Parsed;

static double promised(const GridHeader *header) {
    return (double)header->count[0] * (double)header->count[1] * (double)header->count[2];
}

static size_t line_count(const GridHeader *header) { return header->count[header->count[1] > 1]; }

static void record_line(Parsed *parsed, size_t index, size_t line) {
    size_t stride = parsed->header.count[1] > 1 ? parsed->header.count[0] : 1;
    if (index % stride == 0 && index / stride < line_count(&parsed->header)) parsed->lines[index / stride] = line;
}

/* ---- Handing over ---- */

static bool read_window(Reading *reading, void *handle, const Window *window, double *values) {
    const Parsed *parsed = handle;
    const GridHeader *header = &parsed->header;
    size_t width = window->count[0];
    for (size_t j = 0; j < window->count[1]; j++, values += width) {
        size_t row = header->north_first ? header->count[1] - 1 - window->first[1] - j : window->first[1] + j;
        size_t first = (window->level * header->count[1] + row) * header->count[0] + window->first[0];
        if (parsed->values)
            memcpy(values, parsed->values + first, width * sizeof *values);
        else if (!read_fully_at(parsed->descriptor, values, width * sizeof *values, (int64_t)(first * sizeof *values)))
            return FAIL_ERRNO(&reading->error, "cannot read its parsed copy");
        /* Writers round a huge marker such as -3.4028235e38 differently in the header and the rows. */
        double margin = fabs(header->nodata) > 1e20 ? 1e-4 * fabs(header->nodata) : 0;
        for (size_t i = 0; i < width; i++)
            values[i] = fabs(values[i] - header->nodata) <= margin ? NAN : values[i] * header->multiplier;
    }
    return true;
}

static void close_parsed(void *handle) {
    Parsed *parsed = handle;
    if (parsed->descriptor >= 0) close(parsed->descriptor);
    free(parsed->values);
    free(parsed->lines);
    free(parsed);
}

static Parsed *start_parsed(const GridHeader *header) {
    Parsed *parsed = allocate(1, sizeof *parsed);
    *parsed = (Parsed){*header, .descriptor = -1, .lines = allocate(line_count(header), sizeof(size_t))};
    return parsed;
}

static void hand_over(Reading *reading, Parsed *parsed, Source *source) {
    static const char *const FORMATS[] = {"ESRI ASCII grid", "GeoClaw topo type 3", "GeoClaw dtopo", "GRASS ASCII grid",
                                          "Surfer ASCII grid"};
    const GridHeader *header = &parsed->header;
    Raster *raster = &source->raster;
    for (int axis = 0; axis < 2; axis++)
        raster->axis[axis] = axis_even(header->first[axis], header->step[axis], header->count[axis]);
    if (header->style == HEADER_DTOPO) source->times = axis_even(header->first[2], header->step[2], header->count[2]);
    size_t count = line_count(header);
    raster->lines = allocate(count, sizeof(size_t));
    for (size_t i = 0; i < count; i++)
        raster->lines[i] = parsed->lines[header->north_first && header->count[1] > 1 ? count - 1 - i : i];
    bool is_type_2 = header->style == HEADER_GEOCLAW && parsed->trailer.on_first_line == 1;
    source->statements.format = is_type_2 ? "GeoClaw topo type 2" : FORMATS[header->style];
    source->stored = (StoredValues){.read = read_window, .close = close_parsed, .handle = parsed};
    reading->working_bytes = fmax(reading->working_bytes, parsed->trailer.working_bytes);
}

static bool write_ending(int descriptor, const Parsed *parsed) {
    return write_fully(descriptor, parsed->lines, line_count(&parsed->header) * sizeof(size_t)) &&
           write_fully(descriptor, &parsed->trailer, sizeof parsed->trailer);
}

/* ---- From the whole text ---- */

static Cells cells_of(Span line, char separator) { return (Cells){span_trim(line, " \t,;|"), .separator = separator}; }

static size_t count_on_line(Span line, char separator) {
    size_t count = 0;
    Span cell;
    for (Cells cells = cells_of(line, separator); cells_next(&cells, &cell);) count++;
    return count;
}

/* GRASS writes a hole as a star. */
static CellKind parse_value(Span cell, Decimal decimal, double *value) {
    CellKind kind = cell_parse(cell, decimal, value);
    return kind == CELL_EMPTY || (span_length(cell) == 1 && *cell.start == '*') ? CELL_NUMBER : kind;
}

static double count_values(Lines lines, char separator) {
    size_t count = 0;
    while (lines_next_content(&lines)) count += count_on_line(lines.line, separator);
    return (double)count;
}

/* Line breaks mean nothing in these formats, but where each row has its line they show which one is wrong. */
static bool refuse_count(Reading *reading, Lines lines, char separator, const GridHeader *header, double found) {
    size_t columns = header->count[0], whole = 0, odd_count = 0;
    Lines odd = {0};
    while (lines_next_content(&lines)) {
        size_t count = count_on_line(lines.line, separator);
        whole += count == columns;
        if (count == columns || odd.number) continue;
        odd = lines;
        odd_count = count;
    }
    if (whole && odd.number)
        return REFUSE(reading, "line %zu has %zu values, but ncols is %zu", odd.number, odd_count, columns);
    return REFUSE(reading, "its header promises %zu by %zu = %.0f values, but it has %.0f and ends at line %zu",
                  columns, header->count[1] * header->count[2], promised(header), found, lines.number);
}

static bool read_values(Reading *reading, Lines lines, Dialect dialect, Parsed *parsed) {
    size_t count = 0;
    while (lines_next_content(&lines)) {
        Span cell;
        for (Cells cells = cells_of(lines.line, dialect.separator); cells_next(&cells, &cell); count++) {
            CellKind kind = parse_value(cell, dialect.decimal, &parsed->values[count]);
            if (kind != CELL_NUMBER)
                return REFUSE(reading, "line %zu: \"%s\" %s", lines.number, span_excerpt(cell).text,
                              cell_complaint(kind));
            record_line(parsed, count, lines.number);
        }
        if (!parsed->trailer.on_first_line) parsed->trailer.on_first_line = count;
    }
    return true;
}

bool ascii_grid_read(Reading *reading, const char *text, const CacheEntry *entry, Source *source) {
    Lines lines = {.next = text};
    GridHeader header;
    if (!grid_header_read(reading, &lines, &header)) return false;
    Dialect dialect = dialect_detect(reading, lines);
    double found = count_values(lines, dialect.separator), bytes = promised(&header) * sizeof(double);
    /* One value a line with decimal commas looks like two columns. */
    if (found > promised(&header) && dialect.separator == ',' && count_values(lines, ' ') == promised(&header))
        dialect = dialect_with(reading, lines, ' ');
    else if (found != promised(&header))
        return refuse_count(reading, lines, dialect.separator, &header, found);

    Parsed *parsed = start_parsed(&header);
    parsed->trailer.working_bytes = reading->working_bytes + bytes;
    parsed->values = malloc((size_t)bytes);
    if (!(parsed->values ? read_values(reading, lines, dialect, parsed)
                         : FAIL(&reading->error, ERROR_SYSTEM, "no memory for its %.0f values", promised(&header)))) {
        close_parsed(parsed);
        return false;
    }
    CacheDraft draft;
    if (*entry->path.text && cache_begin(entry, bytes, &draft)) {
        if (write_fully(draft.descriptor, parsed->values, (size_t)bytes) && write_ending(draft.descriptor, parsed))
            cache_commit(entry, &draft);
        cache_abandon(&draft);
    }
    hand_over(reading, parsed, source);
    return true;
}

/* ---- A piece at a time ---- */

typedef struct {
    Parsed *parsed;
    size_t header_lines, line, count, total;
    size_t next_row; /* the index of the next value whose line is recorded */
    bool after_return;
    double values[PIECE_BYTES / 2 + LONGEST_WORD]; /* of one piece */
    size_t held;
    char text[PIECE_BYTES + LONGEST_WORD];
} Stream;

static bool is_gap(char character) { return character == ' ' || (character >= '\t' && character <= '\r'); }

static bool take_word(Stream *stream, Span word) {
    Parsed *parsed = stream->parsed;
    double *value = &stream->values[stream->held++];
    if (stream->count == stream->total ||
        (!cell_parse_plain(word, value) && (memchr(word.start, 0, span_length(word)) || span_has(word, ',') ||
                                            parse_value(word, DECIMAL_POINT, value) != CELL_NUMBER)))
        return false;
    if (stream->count == stream->next_row) {
        record_line(parsed, stream->count, stream->line);
        stream->next_row += parsed->header.count[1] > 1 ? parsed->header.count[0] : 1;
    }
    parsed->trailer.on_first_line += stream->line == parsed->lines[0];
    stream->count++;
    return true;
}

/* The piece ends in a gap. */
static bool parse_piece(Stream *stream, const char *at, const char *end) {
    while (at < end) {
        if (is_gap(*at)) {
            stream->line += *at == '\r' || (*at == '\n' && !stream->after_return);
            stream->after_return = *at++ == '\r';
            continue;
        }
        Span word = {at, at};
        while (!is_gap(*word.end)) word.end++;
        if (stream->line > stream->header_lines && !take_word(stream, word)) return false;
        stream->after_return = false;
        at = word.end;
    }
    return true;
}

static bool parse_stream(Stream *stream, int from, int to) {
    for (size_t kept = 0;;) {
        ssize_t got = read(from, stream->text + kept, PIECE_BYTES);
        if (got < 0) return false;
        if (got == 0) stream->text[kept++] = ' ';
        const char *end = stream->text + kept + got, *cut = end;
        while (cut > stream->text && !is_gap(cut[-1])) cut--;
        stream->held = 0;
        kept = (size_t)(end - cut);
        if (kept >= LONGEST_WORD || !parse_piece(stream, stream->text, cut) ||
            !write_fully(to, stream->values, stream->held * sizeof(double)))
            return false;
        if (got == 0) return stream->count == stream->total;
        memmove(stream->text, cut, kept);
    }
}

static bool parse_file(const char *path, size_t header_lines, const CacheEntry *entry, Parsed *parsed) {
    CacheDraft draft;
    if (!cache_begin(entry, promised(&parsed->header) * sizeof(double), &draft)) return false;
    int from = open(path, O_RDONLY | O_CLOEXEC);
    Stream *stream = allocate(1, sizeof *stream);
    stream->parsed = parsed;
    stream->header_lines = header_lines;
    stream->line = 1;
    stream->total = (size_t)promised(&parsed->header);
    parsed->trailer.working_bytes = sizeof *stream;
    bool done = from >= 0 && parse_stream(stream, from, draft.descriptor) && write_ending(draft.descriptor, parsed);
    if (from >= 0) close(from);
    free(stream);
    if (!done) {
        cache_abandon(&draft);
        return false;
    }
    cache_commit(entry, &draft);
    parsed->descriptor = draft.descriptor;
    return true;
}

static bool open_cached(const CacheEntry *entry, Parsed *parsed) {
    size_t line_bytes = line_count(&parsed->header) * sizeof(size_t);
    int64_t offset = (int64_t)(promised(&parsed->header) * sizeof(double));
    if ((parsed->descriptor = cache_open(entry)) < 0) return false;
    if (read_fully_at(parsed->descriptor, &parsed->trailer, sizeof parsed->trailer, offset + (int64_t)line_bytes) &&
        read_fully_at(parsed->descriptor, parsed->lines, line_bytes, offset))
        return true;
    close(parsed->descriptor);
    parsed->descriptor = -1;
    return false;
}

bool ascii_grid_read_large(Reading *reading, const char *path, const char *start, const CacheEntry *entry,
                           Source *source) {
    Lines lines = {.next = start};
    GridHeader header;
    double file_bytes = 0;
    json_decref(cache_stamp(path, &file_bytes));
    if (!grid_header_detect(start) || !grid_header_read(reading, &lines, &header) || !*lines.next ||
        promised(&header) > file_bytes)
        return false;
    Parsed *parsed = start_parsed(&header);
    if (open_cached(entry, parsed) ||
        (!option_is(reading, "decimal", "comma") && parse_file(path, lines.number, entry, parsed))) {
        hand_over(reading, parsed, source);
        return true;
    }
    close_parsed(parsed);
    return false;
}
