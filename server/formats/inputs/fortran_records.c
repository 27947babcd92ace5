#include "server/formats/inputs/spectrum_formats.h"

#include <ctype.h>
#include <math.h>

/* Commas part numbers, unless no number has a decimal point. */
Records records_of(Reading *reading, const char *text) {
    Records records = {reading, {.next = text}, " \t;\""};
    for (Records ahead = records; records_next_line(&ahead);) {
        Span word = records_first_word(&ahead);
        if (span_length(word) && !isalpha((unsigned char)*word.start) && span_has(word, '.'))
            return (Records){reading, {.next = text}, " \t;\","};
    }
    return records;
}

bool records_next_line(Records *records) {
    while (lines_next_content(&records->lines))
        if (!strchr("$!=", *span_trim(records->lines.line, " \t\"").start)) return true;
    return false;
}

static Span next_word(const Records *records, Span *rest) {
    while (rest->start < rest->end && strchr(records->separators, *rest->start)) rest->start++;
    Span word = {rest->start, rest->start};
    while (word.end < rest->end && !strchr(records->separators, *word.end)) word.end++;
    rest->start = word.end;
    return word;
}

Span records_first_word(const Records *records) {
    return next_word(records, &(Span){records->lines.line.start, records->lines.line.end});
}

/* Leaves the word that ended them in `other`. */
static size_t parse_numbers(const Records *records, double *values, size_t most, Span *other) {
    const Decimal decimal = strchr(records->separators, ',') ? DECIMAL_POINT : DECIMAL_COMMA;
    Span rest = records->lines.line;
    size_t count = 0;
    for (double value; cell_parse(*other = next_word(records, &rest), decimal, &value) == CELL_NUMBER && count < most;)
        values[count++] = value;
    return count;
}

size_t records_leading_numbers(const Records *records, double *values, size_t most) {
    return parse_numbers(records, values, most, &(Span){0});
}

bool records_read(Records *records, const char *what, double *values, size_t count) {
    for (size_t done = 0; done < count;) {
        if (!records_next_line(records))
            return REFUSE(records->reading, "it ends at line %zu, after %zu of the %zu numbers of %s",
                          records->lines.number, done, count, what);
        Span other;
        size_t found = parse_numbers(records, values + done, count - done, &other);
        double surplus;
        done += found;
        if (done == count && cell_parse_plain(other, &surplus))
            return REFUSE(records->reading, "line %zu goes on after the %zu number%s of %s", records->lines.number,
                          count, count > 1 ? "s" : "", what);
        if (!found || (done < count && span_length(other) && !strchr("-!#%", *other.start)))
            return REFUSE(records->reading, "line %zu has \"%s\" where a number of %s belongs", records->lines.number,
                          span_excerpt(other).text, what);
    }
    return true;
}

bool records_read_count(Records *records, const char *what, size_t most, size_t *count) {
    double value;
    if (!records_read(records, what, &value, 1)) return false;
    if (!(value >= 1 && value <= (double)most && value == floor(value)))
        return REFUSE(records->reading, "line %zu gives %g as %s, which must be from 1 to %zu", records->lines.number,
                      value, what, most);
    *count = (size_t)value;
    return true;
}
