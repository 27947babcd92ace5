/* Cuts text into lines and cells, and works out how a file separates them. */
#ifndef SERVER_FORMATS_INPUTS_LINES_H
#define SERVER_FORMATS_INPUTS_LINES_H

#include "server/formats/inputs/cell.h"
#include "server/formats/inputs/reading.h"

/* Turns the minus signs, spaces and quotes of word processors into ASCII, in place. */
void lines_make_plain(char *text);

/* Start from {text}. A copy goes on from the same place. */
typedef struct {
    const char *next;
    size_t number; /* of the line last given, from 1 */
    Span line;
    bool is_comment; /* `line` then leaves out the mark */
} Lines;

bool lines_next(Lines *lines);         /* passes over blank lines, and those with only separators */
bool lines_next_content(Lines *lines); /* passes over comments too */

typedef struct {
    char separator; /* ' ' stands for any run of spaces and tabs */
    Decimal decimal;
} Dialect;

/* From the rows of numbers after `lines`. */
Dialect dialect_detect(const Reading *reading, Lines lines);
Dialect dialect_with(const Reading *reading, Lines lines, char separator);

/* Start from {line, separator}. */
typedef struct {
    Span rest;
    char separator;
    bool ended;
} Cells;

bool cells_next(Cells *cells, Span *cell); /* without its quotes and outer spaces */

#endif
