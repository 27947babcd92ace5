/* One cell of a text file, as a number in any usual spelling, or as a date. */
#ifndef SERVER_FORMATS_INPUTS_CELL_H
#define SERVER_FORMATS_INPUTS_CELL_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef struct {
    const char *start, *end;
} Span;

static inline Span span_of(const char *text) { return (Span){text, text + strlen(text)}; }
static inline size_t span_length(Span span) { return (size_t)(span.end - span.start); }
Span span_trim(Span span, const char *characters);
bool span_has(Span span, char character);
bool span_is_one_of(Span span, const char *words); /* ignoring case; `words` has a space around each */

/* The start of a span, fit for a message. */
typedef struct {
    char text[64];
} Excerpt;

Excerpt span_excerpt(Span span);

/* What 1,234 and 1.234 mean. Other spellings have only one meaning. */
typedef enum {
    DECIMAL_UNSEEN,     /* nothing in the file tells: 1.234 is a fraction, 1,234 is in doubt */
    DECIMAL_POINT,      /* 1,234 is a thousand and more */
    DECIMAL_SEEN_COMMA, /* 1,234 is a fraction, 1.234 is in doubt */
    DECIMAL_COMMA,      /* 1.234 is a thousand and more */
    DECIMAL_MIXED       /* both are in doubt */
} Decimal;

typedef enum {
    CELL_NUMBER,
    CELL_DATE, /* in seconds since 1970, or since midnight */
    CELL_IN_DOUBT,
    CELL_EMPTY, /* or a word for that, such as NaN */
    CELL_TEXT
} CellKind;

/* `value` is NaN for all but a number or a date. */
CellKind cell_parse(Span cell, Decimal decimal, double *value);

/* Just a number such as -12.5 or 3e-4, quickly, and to the bit as strtod reads it. */
bool cell_parse_plain(Span cell, double *value);

/* '.' or ',' if the cell is a number that shows which is the decimal mark, or else 0. */
char cell_decimal_mark(Span cell);

/* Why a cell of this kind gives no value, to follow its quoted text. */
const char *cell_complaint(CellKind kind);

#endif
