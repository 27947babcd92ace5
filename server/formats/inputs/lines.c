#include "server/formats/inputs/lines.h"

#include <ctype.h>
#include <string.h>

enum { SAMPLE_LINES = 500 };

/* U+FF01 to U+FF5E, which East Asian keyboards type; 0 for any other character. */
static char full_width_to_ascii(const char *at) {
    if (at[0] != '\xef' || (at[1] != '\xbc' && at[1] != '\xbd')) return 0;
    int ascii = ' ' + (at[1] & 1) * 64 + (at[2] & 63);
    return ascii <= '~' ? (char)ascii : 0;
}

void lines_make_plain(char *text) {
    static const struct {
        const char *fancy, *plain;
    } SWAPS[] = {{"\u2212", "-"},  {"\u2013", "-"}, {"\u00a0", " "}, {"\u202f", " "}, {"\u2009", " "},
                 {"\u3000", " "},  {"\u2019", "'"}, {"\u200b", ""},  {"\ufeff", ""},  {"\u201c", "\""},
                 {"\u201d", "\""}, {"\u200e", ""},  {"\x1a", ""},    {"\f", ""}};
    char *to = text;
    for (const char *at = text; *at;) {
        if (full_width_to_ascii(at)) {
            *to++ = full_width_to_ascii(at);
            at += 3;
            continue;
        }
        size_t count = *at >= ' ' && *at <= '~' ? 0 : sizeof SWAPS / sizeof *SWAPS, i = 0;
        while (i < count && strncmp(at, SWAPS[i].fancy, strlen(SWAPS[i].fancy)) != 0) i++;
        if (i == count) {
            *to++ = *at++;
            continue;
        }
        if (*SWAPS[i].plain) *to++ = *SWAPS[i].plain;
        at += strlen(SWAPS[i].fancy);
    }
    *to = 0;
}

static bool starts_comment(Span content) {
    static const char *const SPREADSHEET_ERRORS[] = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
    for (size_t i = 0; i < sizeof SPREADSHEET_ERRORS / sizeof *SPREADSHEET_ERRORS; i++)
        if (strncmp(content.start, SPREADSHEET_ERRORS[i], strlen(SPREADSHEET_ERRORS[i])) == 0) return false;
    return strchr("#%!", *content.start) || strncmp(content.start, "//", 2) == 0;
}

/* A spreadsheet that took a whole row for one cell saves it in quotes. */
static bool is_quoted_row(Span line, Span content) {
    return content.start == line.start + 1 && *line.start == '"' && *content.end == '"' && !span_has(content, '"') &&
           content.end + 1 == line.end && (span_has(content, ' ') || span_has(content, '\t') || span_has(content, ';'));
}

bool lines_next(Lines *lines) {
    while (*lines->next) {
        Span line = {lines->next, strchrnul(lines->next, '\n')};
        lines->next = line.end + (*line.end == '\n');
        lines->number++;
        Span content = span_trim(line, " \t,;|\"");
        if (span_length(content) == 0) continue;
        if (is_quoted_row(line, content)) line = content;
        lines->is_comment = starts_comment(content);
        if (lines->is_comment) {
            line.start = content.start + strspn(content.start, "#%!/ ");
        } else {
            const char *remark = memmem(content.start, span_length(content), "# ", 2);
            if (remark && isblank((unsigned char)remark[-1])) line.end = remark - 1;
        }
        lines->line = line;
        return true;
    }
    return false;
}

bool lines_next_content(Lines *lines) {
    while (lines_next(lines))
        if (!lines->is_comment) return true;
    return false;
}

static const char *end_of_cell(const char *at, const char *end, char separator) {
    for (bool quoted = false; at < end; at++) {
        if (*at == '"') quoted = !quoted;
        if (!quoted && (*at == separator || (separator == ' ' && *at == '\t'))) break;
    }
    return at;
}

/* Whether a word is a date and the next its time of day, which make one cell. */
static bool runs_into_clock(Span word, const char *end) {
    double seconds;
    return end - word.end > 5 && *word.end == ' ' && (word.end[2] == ':' || word.end[3] == ':') &&
           cell_parse(word, DECIMAL_POINT, &seconds) == CELL_DATE;
}

static bool runs_into_half_of_day(Span word, const char *end) {
    return end - word.end >= 3 && *word.end == ' ' && (word.end[2] | ' ') == 'm' && span_has(word, ':') &&
           span_is_one_of((Span){word.end + 1, end_of_cell(word.end + 1, end, ' ')}, " am pm ");
}

bool cells_next(Cells *cells, Span *cell) {
    if (cells->separator == ' ') {
        cells->rest = span_trim(cells->rest, " \t");
        while (span_length(cells->rest) && strchr(",;", cells->rest.end[-1])) cells->rest.end--;
        cells->ended = span_length(cells->rest) == 0;
    }
    if (cells->ended) return false;
    const char *end = cells->rest.end;
    Span found = {cells->rest.start, end_of_cell(cells->rest.start, end, cells->separator)};
    if (cells->separator == ' ' && runs_into_clock(found, end)) found.end = end_of_cell(found.end + 1, end, ' ');
    if (cells->separator == ' ' && runs_into_half_of_day(found, end)) found.end += 3;
    cells->ended = found.end == end;
    cells->rest.start = found.end + !cells->ended;
    *cell = span_trim(found, " \t\"'");
    return true;
}

static size_t count_cells(Span line, char separator) {
    size_t count = 0;
    Span cell;
    for (Cells cells = {.rest = line, .separator = separator}; cells_next(&cells, &cell);) count++;
    return count;
}

static bool all_cells_read(Span line, char separator) {
    double value;
    Span cell;
    for (Cells cells = {.rest = line, .separator = separator}; cells_next(&cells, &cell);)
        if (cell_parse(cell, DECIMAL_POINT, &value) == CELL_TEXT) return false;
    return true;
}

static bool is_mostly_digits(Span line) {
    long lead = 0;
    for (const char *at = line.start; at < line.end; at++)
        lead += isdigit((unsigned char)*at) ? 1 : isalpha((unsigned char)*at) ? -1 : 0;
    return lead > 0;
}

/* "0,5 1,25" is two numbers with decimal commas; "0,5" and "0, 5" are two cells. */
static bool commas_separate(const Reading *reading, Span line) {
    if (count_cells(line, ',') < 2) return false;
    if (!span_has(span_trim(line, " ,"), ',')) return count_cells(line, ' ') == 1;
    if (memmem(line.start, span_length(line), ", ", 2) || !all_cells_read(line, ' ')) return true;
    return count_cells(line, ' ') == 1 && !option_is(reading, "decimal", "comma");
}

/* Tabs count one by one, so that a cell can be empty, unless they only line the columns up. */
static bool tabs_separate(const Span *sample, size_t count) {
    size_t width = count_cells(sample[count - 1], '\t'), agreeing = 0;
    for (size_t i = 0; i < count; i++) {
        if (!all_cells_read(sample[i], '\t') && all_cells_read(sample[i], ' ')) return false;
        if (all_cells_read(sample[i], '\t') && count_cells(sample[i], '\t') != width) return false;
        agreeing += count_cells(sample[i], '\t') == width;
    }
    return width > 1 && 2 * agreeing > count;
}

static char detect_separator(const Reading *reading, Lines lines) {
    Span sample[SAMPLE_LINES];
    size_t count = 0, semicolons = 0, bars = 0, commas = 0;
    for (Lines scan = lines; count < SAMPLE_LINES && lines_next_content(&scan);)
        if (is_mostly_digits(scan.line)) sample[count++] = scan.line;
    if (count < 2)
        for (count = 0; count < SAMPLE_LINES && lines_next_content(&lines);) sample[count++] = lines.line;
    if (count == 0) return ' ';
    for (size_t i = 0; i < count; i++) {
        semicolons += count_cells(span_trim(sample[i], " \t;"), ';') > 1;
        bars += span_has(sample[i], '|');
        commas += commas_separate(reading, sample[i]);
    }
    if (2 * semicolons >= count) return ';';
    if (2 * bars >= count) return '|';
    if (2 * commas >= count) return ',';
    if (count_cells(sample[count - 1], ';') > 1) return ';'; /* one column, padded by a spreadsheet */
    return tabs_separate(sample, count) ? '\t' : ' ';
}

static Decimal detect_decimal(const Reading *reading, Lines lines, char separator) {
    if (option_is(reading, "decimal", "point")) return DECIMAL_POINT;
    if (option_is(reading, "decimal", "comma")) return DECIMAL_COMMA;
    if (!strchr(lines.next, separator == ',' ? '"' : ',')) return DECIMAL_POINT;
    bool point = false, comma = false, comma_in_doubt = false;
    while (lines_next_content(&lines)) {
        if (!is_mostly_digits(lines.line)) continue;
        Span cell;
        for (Cells cells = {.rest = lines.line, .separator = separator}; cells_next(&cells, &cell);) {
            char mark = cell_decimal_mark(cell);
            point |= mark == '.';
            comma |= mark == ',';
            comma_in_doubt |= !mark && span_has(cell, ',');
        }
    }
    if (point) return comma ? DECIMAL_MIXED : DECIMAL_POINT;
    /* Spreadsheets write semicolons just where the comma is the decimal mark. */
    return comma || (comma_in_doubt && separator == ';') ? DECIMAL_SEEN_COMMA : DECIMAL_UNSEEN;
}

Dialect dialect_with(const Reading *reading, Lines lines, char separator) {
    return (Dialect){separator, detect_decimal(reading, lines, separator)};
}

Dialect dialect_detect(const Reading *reading, Lines lines) {
    return dialect_with(reading, lines, detect_separator(reading, lines));
}
