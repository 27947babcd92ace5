#include "server/formats/inputs/cell.h"

#include "api/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { LONGEST_NUMBER = 96 };

Span span_trim(Span span, const char *characters) {
    while (span.start < span.end && strchr(characters, *span.start)) span.start++;
    while (span.start < span.end && strchr(characters, span.end[-1])) span.end--;
    return span;
}

bool span_has(Span span, char character) { return memchr(span.start, character, span_length(span)); }

bool span_is_one_of(Span span, const char *words) {
    char word[40];
    if (span_length(span) + 3 > sizeof word || span_has(span, ' ')) return false;
    snprintf(word, sizeof word, " %.*s ", (int)span_length(span), span.start);
    return strcasestr(words, word);
}

Excerpt span_excerpt(Span span) {
    enum { MOST = 48 };
    Excerpt excerpt = {{0}};
    memcpy(excerpt.text, span.start, span_length(span) < MOST + 4 ? span_length(span) : MOST + 4);
    if (span_length(span) > MOST) memcpy(excerpt.text + text_prefix(excerpt.text, MOST), "...", 4);
    return excerpt;
}

static bool is_digit(char character) { return character >= '0' && character <= '9'; }

/* Copies a number without its separators of thousands, and with a point for `mark`, for strtod. */
static bool read_number(Span cell, char mark, double *value) {
    char plain[LONGEST_NUMBER], *to = plain;
    const char *at = cell.start;
    if (*at == '-' || *at == '+') *to++ = *at++;
    int digits = 0, in_group = 0, groups = 0;
    for (; at < cell.end && *at != mark; at++) {
        if (is_digit(*at)) {
            *to++ = *at;
            digits++;
            in_group++;
        } else if (strchr(".,' ", *at)) {
            if (groups ? in_group != 3 : in_group < 1 || in_group > 3 || to[-in_group] == '0') return false;
            groups++;
            in_group = 0;
        } else {
            break;
        }
    }
    if (groups && in_group != 3) return false;
    if (at < cell.end && *at == mark) {
        *to++ = '.';
        for (at++; at < cell.end && is_digit(*at); digits++) *to++ = *at++;
    }
    if (!digits) return false;
    if (at < cell.end) {
        if (!strchr("eEdD", *at)) return false; /* Fortran writes 1.0D+00 */
        *to++ = 'e';
        for (at++; at < cell.end;) *to++ = *at++;
    }
    *to = 0;
    char *stop;
    *value = strtod(plain, &stop);
    return stop == to && isfinite(*value);
}

typedef struct {
    bool with_point, with_comma; /* whether it is a number with that decimal mark */
    double point, comma;
} Readings;

static Readings read_both_ways(Span cell) {
    Readings readings = {0};
    if (span_length(cell) == 0 || span_length(cell) >= LONGEST_NUMBER) return readings;
    readings.with_point = read_number(cell, '.', &readings.point);
    readings.with_comma = read_number(cell, ',', &readings.comma);
    return readings;
}

char cell_decimal_mark(Span cell) {
    Readings readings = read_both_ways(cell);
    return readings.with_point == readings.with_comma ? 0 : readings.with_point ? '.' : ',';
}

static bool take_digits(const char **at, int least, int most, int *value) {
    int count = 0;
    for (*value = 0; is_digit((*at)[count]) && count <= most; count++) *value = 10 * *value + (*at)[count] - '0';
    if (count < least || count > most) return false;
    *at += count;
    return true;
}

static bool take(const char **at, const char *characters) {
    if (!**at || !strchr(characters, **at)) return false;
    ++*at;
    return true;
}

/* Year first, or 31.12.2024. 01/02/2024 has two meanings and stays text. */
static bool take_day(const char **at, double *seconds) {
    int year, month, day;
    const char *iso = *at, *dotted = *at;
    if (take_digits(&iso, 4, 4, &year) && take(&iso, "-/") && take_digits(&iso, 1, 2, &month) && take(&iso, "-/") &&
        take_digits(&iso, 1, 2, &day))
        *at = iso;
    else if (take_digits(&dotted, 1, 2, &day) && take(&dotted, ".") && take_digits(&dotted, 1, 2, &month) &&
             take(&dotted, ".") && take_digits(&dotted, 4, 4, &year))
        *at = dotted;
    else
        return false;
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *seconds = (double)timegm(&date);
    return date.tm_mon == month - 1 && date.tm_mday == day;
}

static bool take_clock(const char **at, double *seconds) {
    int hour, minute, second = 0;
    if (!take_digits(at, 1, 2, &hour) || !take(at, ":") || !take_digits(at, 2, 2, &minute)) return false;
    if (take(at, ":") && !take_digits(at, 2, 2, &second)) return false;
    if (hour > 24 || minute > 59 || second > 60) return false;
    *seconds += 3600 * hour + 60 * minute + second;
    if (take(at, ".,")) {
        double digits = 0, unit = 1;
        for (; is_digit(**at); unit *= 10) digits = 10 * digits + (*(*at)++ - '0');
        *seconds += digits / unit;
    }
    take(at, " ");
    int east = **at == '+' ? 1 : -1;
    if (take(at, "+-")) {
        minute = 0;
        if (take_digits(at, 4, 4, &hour)) {
            minute = hour % 100;
            hour /= 100;
        } else if (!take_digits(at, 2, 2, &hour) || (take(at, ":") && !take_digits(at, 2, 2, &minute))) {
            return false;
        }
        *seconds -= east * (3600 * hour + 60 * minute);
    }
    if (strcmp(*at, "Z") == 0 || strcmp(*at, "UTC") == 0 || strcmp(*at, "GMT") == 0) *at += strlen(*at);
    return true;
}

static bool read_date(Span cell, double *seconds) {
    char text[LONGEST_NUMBER] = {0};
    memcpy(text, cell.start, span_length(cell));
    const char *at = text;
    if (take_day(&at, seconds)) return !*at || (take(&at, "T ") && take_clock(&at, seconds) && !*at);
    *seconds = 0;
    at = text;
    /* 12:30 alone could be hours and minutes, or minutes and seconds. */
    return strchr(text, ':') != strrchr(text, ':') && take_clock(&at, seconds) && !*at;
}

static CellKind parse(Span cell, Decimal decimal, double *value) {
    if (span_length(cell) == 0) return CELL_EMPTY;
    if (span_length(cell) >= LONGEST_NUMBER) return CELL_TEXT;
    if (decimal <= DECIMAL_POINT && !span_has(cell, ',') && read_number(cell, '.', value)) return CELL_NUMBER;

    Readings readings = read_both_ways(cell);
    bool as_comma = !readings.with_point;
    if (readings.with_point && readings.with_comma && readings.point != readings.comma) {
        bool has_comma = span_has(cell, ',');
        if (decimal == DECIMAL_MIXED || decimal == (has_comma ? DECIMAL_UNSEEN : DECIMAL_SEEN_COMMA))
            return CELL_IN_DOUBT;
        as_comma = decimal >= DECIMAL_SEEN_COMMA;
    }
    *value = as_comma ? readings.comma : readings.point;
    if (readings.with_point || readings.with_comma) return CELL_NUMBER;
    if (read_date(cell, value)) return CELL_DATE;
    return span_is_one_of(cell, " nan -nan +nan na n/a #n/a null none - -- ") ? CELL_EMPTY : CELL_TEXT;
}

CellKind cell_parse(Span cell, Decimal decimal, double *value) {
    CellKind kind = parse(cell, decimal, value);
    if (kind != CELL_NUMBER && kind != CELL_DATE) *value = NAN;
    return kind;
}

const char *cell_complaint(CellKind kind) {
    if (kind == CELL_IN_DOUBT) return "could be a fraction or thousands; set \"decimal\" to \"point\" or \"comma\"";
    return "is not a number";
}
