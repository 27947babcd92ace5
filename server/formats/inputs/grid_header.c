#include "server/formats/inputs/grid_header.h"

#include "server/formats/inputs/raster.h"

#include <ctype.h>
#include <math.h>

enum { MOST_TITLE_LINES = 100 };

/* Triples run along x, y and time, and pairs along x and y. */
typedef enum {
    NCOLS,
    NROWS,
    MT,
    X_LOWER,
    Y_LOWER,
    T0,
    DX,
    DY,
    DT,
    WEST,
    SOUTH,
    EAST,
    NORTH,
    NODATA,
    MULTIPLIER,
    IGNORED,
    KEY_COUNT
} Key;

static const struct {
    const char *name, *spellings;
} KEYS[KEY_COUNT] = {
    {"ncols", " ncols mx cols "},
    {"nrows", " nrows my rows "},
    {"mt", " mt "},
    {"xllcorner", " xllcorner xllcenter xllcentre xlower xll "},
    {"yllcorner", " yllcorner yllcenter yllcentre ylower yll "},
    {"t0", " t0 "},
    {"cellsize", " cellsize dx "},
    {"dy", " dy "},
    {"dt", " dt "},
    {"west", " west "},
    {"south", " south "},
    {"east", " east "},
    {"north", " north "},
    {"nodata_value", " nodata_value nodata nodataval nodatavalue null "},
    {"multiplier", " multiplier "},
    {"type", " type proj zone byteorder "},
};

typedef struct {
    double value[KEY_COUNT];
    size_t line[KEY_COUNT]; /* 0 if absent */
    bool at_corner[2];      /* the lower left point is the corner of a cell, not its centre */
    bool value_first;
} Entries;

typedef struct {
    Key key;
    Span word, value;
} Entry;

/* A keyword at the start of the line (ESRI), or as its first word after the value (GeoClaw). */
static bool find_entry(Span line, Entry *entry) {
    const char *padding = " \t,;=:\"|";
    const char *at = line.start;
    while (at + 1 < line.end && !(isalpha((unsigned char)at[0]) && (isalpha((unsigned char)at[1]) || *at == 't'))) at++;
    Span word = {at, at};
    while (word.end < line.end &&
           (isalpha((unsigned char)*word.end) || *word.end == '_' || (word.end == at + 1 && *word.end == '0')))
        word.end++;
    Span before = span_trim((Span){line.start, word.start}, padding);
    entry->word = word;
    entry->value = span_length(before) ? before : span_trim((Span){word.end, line.end}, padding);
    for (entry->key = 0; entry->key < KEY_COUNT; entry->key++)
        if (span_is_one_of(word, KEYS[entry->key].spellings))
            return entry->key < NODATA || !span_length(before) || !span_is_one_of(word, " null ");
    return false;
}

/* A title may say "rows 3" or "north 5" too, so those words start a header only in the company of a GRASS edge. */
static bool starts_header(Lines lines) {
    Entry entry;
    double count;
    if (!find_entry(lines.line, &entry)) return false;
    if (entry.key <= NROWS && !span_is_one_of(entry.word, " rows cols "))
        return cell_parse(entry.value, DECIMAL_POINT, &count) <= CELL_IN_DOUBT;
    int edges = 0;
    do edges += entry.key >= WEST && entry.key <= NORTH;
    while (lines.number < MOST_TITLE_LINES && lines_next_content(&lines) && find_entry(lines.line, &entry));
    return edges >= 3;
}

static bool is_surfer(Lines lines) {
    return lines_next_content(&lines) && span_is_one_of(span_trim(lines.line, " \t,;\""), " DSAA ");
}

/* Leaves `lines` just before the header. */
static bool find_header(Lines *lines) {
    for (Lines ahead = *lines; ahead.number < MOST_TITLE_LINES && lines_next_content(&ahead); *lines = ahead)
        if (is_surfer(*lines) || starts_header(ahead)) return true;
    return false;
}

bool grid_header_detect(const char *text) { return find_header(&(Lines){.next = text}); }

static Decimal decimal_of(const Reading *reading, Span value) {
    return span_has(value, ',') && !span_has(value, '.') && !option_is(reading, "decimal", "point") ? DECIMAL_COMMA
                                                                                                    : DECIMAL_POINT;
}

/* GRASS writes 41:30:15N. */
static bool parse_bearing(Span text, double *degrees) {
    if (span_length(text) < 2 || !strchr("NSEW", text.end[-1])) return false;
    double part, unit = strchr("SW", text.end[-1]) ? -1 : 1;
    Span cell;
    *degrees = 0;
    for (Cells cells = {.rest = {text.start, text.end - 1}, .separator = ':'}; cells_next(&cells, &cell); unit /= 60) {
        if (cell_parse(cell, DECIMAL_POINT, &part) != CELL_NUMBER) return false;
        *degrees += part * unit;
    }
    return true;
}

static bool read_entry(Reading *reading, const Entry *entry, size_t line, Entries *header) {
    if (entry->key == IGNORED) return true;
    Span value = entry->value, second;
    Decimal decimal = entry->key > MT ? decimal_of(reading, value) : DECIMAL_POINT;
    Cells cells = {.rest = value, .separator = ' '};
    if (entry->key == DX && cells_next(&cells, &value) && cells_next(&cells, &second) &&
        cell_parse(second, decimal, &header->value[DY]) == CELL_NUMBER) /* GeoClaw allows "dx dy cellsize" */
        header->line[DY] = line;
    if (header->line[entry->key])
        return REFUSE(reading, "line %zu repeats %s from line %zu", line, KEYS[entry->key].name,
                      header->line[entry->key]);
    CellKind kind = cell_parse(value, decimal, &header->value[entry->key]);
    bool is_marker = entry->key == NODATA && (kind == CELL_EMPTY || span_is_one_of(value, " * "));
    bool is_edge = entry->key >= WEST && entry->key <= NORTH;
    if (kind != CELL_NUMBER && !is_marker && !(is_edge && parse_bearing(value, &header->value[entry->key])))
        return REFUSE(reading, "line %zu: the %s, \"%s\", is not a number", line, span_excerpt(entry->word).text,
                      span_excerpt(value).text);
    header->line[entry->key] = line;
    header->value_first |= value.start < entry->word.start;
    if (entry->key == X_LOWER || entry->key == Y_LOWER)
        header->at_corner[entry->key - X_LOWER] = span_is_one_of(entry->word, " xllcorner yllcorner ");
    return true;
}

static bool require(Reading *reading, const Entries *entries, Key key, size_t last_line) {
    double value = entries->value[key];
    if (!entries->line[key])
        return REFUSE(reading, "its header, which ends at line %zu, has no %s", last_line, KEYS[key].name);
    if (key <= MT && (value < 1 || value != floor(value) || value > RASTER_MOST_POINTS))
        return REFUSE(reading, "line %zu: %s must be a whole number from 1 to %d, not %g", entries->line[key],
                      KEYS[key].name, RASTER_MOST_POINTS, value);
    if (key >= DX && key <= DT && value <= 0 && !(key == DT && entries->value[MT] == 1))
        return REFUSE(reading, "line %zu: %s must be above 0, not %g", entries->line[key], KEYS[key].name, value);
    return true;
}

/* GRASS gives the outer edges of the cells, and Surfer the outer points. */
static bool lay_between_edges(Reading *reading, Entries *entries, size_t last_line, bool of_cells) {
    for (int axis = 0; axis < 2; axis++) {
        if (!require(reading, entries, NCOLS + axis, last_line) || !require(reading, entries, WEST + axis, last_line) ||
            !require(reading, entries, EAST + axis, last_line))
            return false;
        double span = entries->value[EAST + axis] - entries->value[WEST + axis];
        if (axis == 0 && of_cells && span <= 0 && span >= -360 && fabs(entries->value[NORTH]) <= 90) span += 360;
        if (!(span > 0))
            return REFUSE(reading, "line %zu: its %s edge must lie beyond its %s edge", entries->line[EAST + axis],
                          KEYS[EAST + axis].name, KEYS[WEST + axis].name);
        entries->value[X_LOWER + axis] = entries->value[WEST + axis];
        entries->value[DX + axis] = span / fmax(entries->value[NCOLS + axis] - !of_cells, 1);
        entries->line[X_LOWER + axis] = entries->line[DX + axis] = entries->line[WEST + axis];
        entries->at_corner[axis] = of_cells;
    }
    return true;
}

static bool read_surfer(Reading *reading, Lines *lines, Entries *entries) {
    static const Key PAIRS[4][2] = {{NCOLS, NROWS}, {WEST, EAST}, {SOUTH, NORTH}, {IGNORED, IGNORED}};
    lines_next_content(lines);
    Dialect dialect = dialect_detect(reading, *lines);
    for (int pair = 0; pair < 4; pair++) {
        bool found = lines_next_content(lines);
        Cells cells = {.rest = span_trim(lines->line, " \t,;|"), .separator = dialect.separator};
        for (int i = 0; found && i < 2; i++) {
            Span cell;
            found = cells_next(&cells, &cell) &&
                    cell_parse(cell, dialect.decimal, &entries->value[PAIRS[pair][i]]) == CELL_NUMBER;
            entries->line[PAIRS[pair][i]] = lines->number;
        }
        if (!found) return REFUSE(reading, "line %zu of a Surfer grid must hold two numbers", lines->number);
    }
    entries->value[NODATA] = 1.70141e38;
    return lay_between_edges(reading, entries, lines->number, false);
}

static bool read_keywords(Reading *reading, Lines *lines, Entries *entries, HeaderStyle *style) {
    Entry entry;
    for (Lines ahead = *lines; lines_next_content(&ahead) && find_entry(ahead.line, &entry); *lines = ahead)
        if (!read_entry(reading, &entry, ahead.number, entries)) return false;
    if (!entries->line[DY]) {
        entries->value[DY] = entries->value[DX];
        entries->line[DY] = entries->line[DX];
    }
    *style = entries->line[WEST] || entries->line[NORTH] ? HEADER_GRASS
             : entries->line[MT]                         ? HEADER_DTOPO
             : entries->value_first                      ? HEADER_GEOCLAW
                                                         : HEADER_ESRI;
    return *style != HEADER_GRASS || lay_between_edges(reading, entries, lines->number, true);
}

bool grid_header_read(Reading *reading, Lines *lines, GridHeader *header) {
    Entries entries = {.value = {[MT] = 1, [NODATA] = NAN, [MULTIPLIER] = 1}};
    HeaderStyle style = HEADER_SURFER;
    find_header(lines);
    if (!(is_surfer(*lines) ? read_surfer(reading, lines, &entries) : read_keywords(reading, lines, &entries, &style)))
        return false;
    for (Key key = NCOLS; key <= DT; key++)
        if ((key % 3 < 2 || style == HEADER_DTOPO) && !require(reading, &entries, key, lines->number)) return false;
    const char *registration = option_text(reading, "registration"), *first_row = option_text(reading, "first_row");
    *header = (GridHeader){style, .nodata = entries.value[NODATA], .multiplier = entries.value[MULTIPLIER],
                           .north_first = first_row ? strcmp(first_row, "north") == 0 : style != HEADER_SURFER};
    for (int axis = 0; axis < 3; axis++) {
        bool at_corner = axis < 2 && (registration ? strcmp(registration, "corner") == 0 : entries.at_corner[axis]);
        header->count[axis] = (size_t)entries.value[NCOLS + axis];
        header->step[axis] = entries.value[DX + axis];
        header->first[axis] = entries.value[X_LOWER + axis] + (at_corner ? header->step[axis] / 2 : 0);
    }
    return true;
}
