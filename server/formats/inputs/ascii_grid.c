#include "server/formats/inputs/ascii_grid.h"

#include "server/base/memory.h"
#include "server/formats/inputs/lines.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { MOST_TITLE_LINES = 100 };

typedef enum { NCOLS, NROWS, X_LOWER, Y_LOWER, DX, DY, NODATA, KEY_COUNT } Key;

static const struct {
    const char *name, *spellings;
} KEYS[KEY_COUNT] = {
    {"ncols", " ncols mx "},
    {"nrows", " nrows my "},
    {"xllcorner", " xllcorner xllcenter xllcentre xlower xll "},
    {"yllcorner", " yllcorner yllcenter yllcentre ylower yll "},
    {"cellsize", " cellsize dx "},
    {"dy", " dy "},
    {"nodata_value", " nodata_value nodata nodataval nodatavalue "},
};

typedef struct {
    double value[KEY_COUNT];
    size_t line[KEY_COUNT]; /* 0 if absent */
    bool at_corner[2];      /* the lower left point is the corner of a cell, not its centre */
    bool value_first;
} Header;

typedef struct {
    Key key;
    Span word, value;
} Entry;

/* A keyword at the start of the line (ESRI), or as its first word after the value (GeoClaw). */
static bool find_entry(Span line, Entry *entry) {
    const char *padding = " \t,;=:\"|";
    const char *at = line.start;
    while (at + 1 < line.end && !(isalpha((unsigned char)at[0]) && isalpha((unsigned char)at[1]))) at++;
    Span word = {at, at};
    while (word.end < line.end && (isalpha((unsigned char)*word.end) || *word.end == '_')) word.end++;
    Span before = span_trim((Span){line.start, word.start}, padding);
    entry->word = word;
    entry->value = span_length(before) ? before : span_trim((Span){word.end, line.end}, padding);
    for (entry->key = 0; entry->key < KEY_COUNT; entry->key++)
        if (span_is_one_of(word, KEYS[entry->key].spellings)) return true;
    return false;
}

/* Leaves `lines` just before the header. */
static bool find_header(Lines *lines) {
    for (Lines ahead = *lines; ahead.number < MOST_TITLE_LINES && lines_next_content(&ahead); *lines = ahead) {
        Entry entry;
        double count;
        if (find_entry(ahead.line, &entry) && entry.key <= NROWS &&
            cell_parse(entry.value, DECIMAL_POINT, &count) <= CELL_IN_DOUBT)
            return true;
    }
    return false;
}

bool ascii_grid_detect(const char *text) { return find_header(&(Lines){.next = text}); }

static bool read_entry(Reading *reading, const Entry *entry, size_t line, Header *header) {
    Span value = entry->value, second;
    Decimal decimal =
        span_has(value, ',') && !span_has(value, '.') && entry->key > NROWS && !option_is(reading, "decimal", "point")
            ? DECIMAL_COMMA
            : DECIMAL_POINT;
    Cells cells = {.rest = value, .separator = ' '};
    if (entry->key == DX && cells_next(&cells, &value) && cells_next(&cells, &second) &&
        cell_parse(second, decimal, &header->value[DY]) == CELL_NUMBER) /* GeoClaw allows "dx dy cellsize" */
        header->line[DY] = line;
    if (header->line[entry->key])
        return REFUSE(reading, "line %zu repeats %s from line %zu", line, KEYS[entry->key].name,
                      header->line[entry->key]);
    CellKind kind = cell_parse(value, decimal, &header->value[entry->key]);
    if (kind != CELL_NUMBER && !(entry->key == NODATA && kind == CELL_EMPTY))
        return REFUSE(reading, "line %zu: the %s, \"%s\", is not a number", line, span_excerpt(entry->word).text,
                      span_excerpt(value).text);
    header->line[entry->key] = line;
    header->value_first |= value.start < entry->word.start;
    if (entry->key == X_LOWER || entry->key == Y_LOWER)
        header->at_corner[entry->key - X_LOWER] = span_is_one_of(entry->word, " xllcorner yllcorner ");
    return true;
}

static bool read_header(Reading *reading, Lines *lines, Header *header) {
    *header = (Header){.value[NODATA] = NAN};
    find_header(lines);
    Entry entry;
    for (Lines ahead = *lines; lines_next_content(&ahead) && find_entry(ahead.line, &entry); *lines = ahead)
        if (!read_entry(reading, &entry, ahead.number, header)) return false;
    if (!header->line[DY]) {
        header->value[DY] = header->value[DX];
        header->line[DY] = header->line[DX];
    }
    for (Key key = NCOLS; key < NODATA; key++) {
        double value = header->value[key];
        if (!header->line[key])
            return REFUSE(reading, "its header, which ends at line %zu, has no %s", lines->number, KEYS[key].name);
        if (key <= NROWS && (value < 1 || value != floor(value) || value > RASTER_MOST_POINTS))
            return REFUSE(reading, "line %zu: %s must be a whole number from 1 to %d, not %g", header->line[key],
                          KEYS[key].name, RASTER_MOST_POINTS, value);
        if (key >= DX && value <= 0)
            return REFUSE(reading, "line %zu: %s must be above 0, not %g", header->line[key], KEYS[key].name, value);
    }
    return true;
}

static Span without_margins(Span line) { return span_trim(line, " \t,;|"); }

static size_t count_values(Lines lines, char separator, size_t *on_first_line) {
    size_t count = 0;
    *on_first_line = 0;
    while (lines_next_content(&lines)) {
        Span cell;
        for (Cells cells = {.rest = without_margins(lines.line), .separator = separator}; cells_next(&cells, &cell);)
            count++;
        if (!*on_first_line) *on_first_line = count;
    }
    return count;
}

/* Line breaks mean nothing in these formats, but where each row has its line they show which one is wrong. */
static bool refuse_count(Reading *reading, Lines lines, char separator, const Header *header, size_t found) {
    size_t columns = (size_t)header->value[NCOLS], rows = (size_t)header->value[NROWS], whole = 0, odd_count = 0;
    Lines odd = {0};
    while (lines_next_content(&lines)) {
        size_t count = 0;
        Span cell;
        for (Cells cells = {.rest = without_margins(lines.line), .separator = separator}; cells_next(&cells, &cell);)
            count++;
        whole += count == columns;
        if (count == columns || odd.number) continue;
        odd = lines;
        odd_count = count;
    }
    if (whole && odd.number)
        return REFUSE(reading, "line %zu has %zu values, but ncols is %zu", odd.number, odd_count, columns);
    return REFUSE(reading, "its header promises %zu by %zu = %zu values, but it has %zu and ends at line %zu", columns,
                  rows, columns * rows, found, lines.number);
}

static bool read_values(Reading *reading, Lines lines, Dialect dialect, double nodata, Raster *raster) {
    size_t count = 0, columns = raster->axis[0].count;
    while (lines_next_content(&lines)) {
        Span cell;
        for (Cells cells = {.rest = without_margins(lines.line), .separator = dialect.separator};
             cells_next(&cells, &cell); count++) {
            double value;
            CellKind kind = cell_parse(cell, dialect.decimal, &value);
            if (kind != CELL_NUMBER && kind != CELL_EMPTY)
                return REFUSE(reading, "line %zu: \"%s\" %s", lines.number, span_excerpt(cell).text,
                              cell_complaint(kind));
            if (raster->axis[1].count == 1)
                raster->lines[count] = lines.number;
            else if (count % columns == 0)
                raster->lines[count / columns] = lines.number;
            /* Writers round a huge marker such as -3.4028235e38 differently in the header and the rows. */
            bool is_hole = value == nodata || (fabs(nodata) > 1e20 && fabs(value / nodata - 1) < 1e-4);
            raster->values[count] = is_hole ? NAN : value;
        }
    }
    return true;
}

bool ascii_grid_read(Reading *reading, const char *text, Raster *raster, Statements *statements) {
    Lines lines = {.next = text};
    Header header;
    if (!read_header(reading, &lines, &header)) return false;
    size_t size[2] = {(size_t)header.value[NCOLS], (size_t)header.value[NROWS]}, on_first_line;

    Dialect dialect = dialect_detect(reading, lines);
    size_t found = count_values(lines, dialect.separator, &on_first_line), promised = size[0] * size[1];
    /* One value a line with decimal commas looks like two columns. */
    if (found > promised && dialect.separator == ',' && count_values(lines, ' ', &on_first_line) == promised)
        dialect = dialect_with(reading, lines, ' ');
    else if (found != promised)
        return refuse_count(reading, lines, dialect.separator, &header, found);

    for (int axis = 0; axis < 2; axis++) {
        const char *registration = option_text(reading, "registration");
        bool at_corner = registration ? strcmp(registration, "corner") == 0 : header.at_corner[axis];
        double step = header.value[DX + axis];
        raster->axis[axis] = axis_even(header.value[X_LOWER + axis] + (at_corner ? step / 2 : 0), step, size[axis]);
    }
    statements->format = !header.value_first  ? "ESRI ASCII grid"
                         : on_first_line == 1 ? "GeoClaw topo type 2"
                                              : "GeoClaw topo type 3";
    raster->lines = allocate(size[size[1] > 1], sizeof(size_t));
    if (!raster_allocate_values(reading, raster) || !read_values(reading, lines, dialect, header.value[NODATA], raster))
        return false;
    if (!option_is(reading, "first_row", "south")) raster_flip_rows(raster);
    return true;
}
