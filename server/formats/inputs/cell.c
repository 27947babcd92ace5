#include "server/formats/inputs/cell.h"

#include "api/text.h"
#include "server/formats/inputs/dates.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

/* Digits below 2^53 and a power of ten up to 1e22 are both exact, so one operation on them rounds correctly. */
bool cell_parse_plain(Span cell, double *value) {
    static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const char *at = cell.start;
    bool negative = at < cell.end && *at == '-';
    uint64_t whole = 0;
    int digits = 0, power = 0;
    for (at += negative; at < cell.end && is_digit(*at); digits++) whole = 10 * whole + (uint64_t)(*at++ - '0');
    if (at < cell.end && *at == '.')
        for (at++; at < cell.end && is_digit(*at); digits++, power--) whole = 10 * whole + (uint64_t)(*at++ - '0');
    if (cell.end - at >= 2 && cell.end - at <= 5 && (*at == 'e' || *at == 'E') && is_digit(cell.end[-1])) {
        int sign = *++at == '-' ? -1 : 1, exponent = 0;
        for (at += *at == '-' || *at == '+'; at < cell.end && is_digit(*at);) exponent = 10 * exponent + *at++ - '0';
        power += sign * exponent;
    }
    if (at != cell.end || digits == 0 || digits > 19 || whole >> 53 || abs(power) > 22) return false;
    double size = power < 0 ? (double)whole / POWERS[-power] : (double)whole * POWERS[power];
    *value = negative ? -size : size;
    return true;
}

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

static CellKind parse(Span cell, Decimal decimal, double *value) {
    if (span_length(cell) == 0) return CELL_EMPTY;
    if (span_length(cell) >= LONGEST_NUMBER) return CELL_TEXT;
    if (decimal <= DECIMAL_POINT && cell_parse_plain(cell, value)) return CELL_NUMBER;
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
    if (date_parse(cell.start, span_length(cell), DATE_ORDER_UNKNOWN, value)) return CELL_DATE;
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
