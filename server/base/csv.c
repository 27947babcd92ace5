#include "server/base/csv.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool looks_like_formula(const char *text) {
    if (!text[0] || !strchr("=+-@\t\r", text[0])) return false;
    char *end;
    strtod(text, &end);
    return *end || strspn(text, "+-.0123456789eE") != strlen(text);
}

void csv_add_text(Buffer *csv, const char *text) {
    bool quoted = strpbrk(text, ",\"\r\n") != NULL;
    if (quoted) buffer_add_text(csv, "\"");
    if (looks_like_formula(text)) buffer_add_text(csv, "'");
    for (; *text; text++) buffer_add(csv, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    if (quoted) buffer_add_text(csv, "\"");
}

void csv_add_number(Buffer *csv, double value) {
    if (isnan(value)) return;
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value) snprintf(text, sizeof text, "%.17g", value);
    buffer_add_text(csv, text);
}

void csv_add_float(Buffer *csv, float value) {
    if (isnan(value)) return;
    size_t start = csv->size;
    csv_add_digits(csv, value, 7);
    if (strtof(csv->data + start, NULL) == value) return;
    buffer_truncate(csv, start);
    csv_add_digits(csv, value, 9);
}

void csv_add_digits(Buffer *csv, double value, int digits) {
    static const double TENS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,
                                  1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19};
    if (isnan(value)) return;
    double size = fabs(value);
    if (size < 1e-4 || size + 1 >= TENS[digits]) {
        if (size == 0)
            buffer_add(csv, "0", 1);
        else
            buffer_printf(csv, "%.*g", digits, value);
        return;
    }
    int decimals = 0;
    while (decimals < digits + 3 && size * TENS[decimals] < TENS[digits - 1]) decimals++;
    uint64_t whole = (uint64_t)llround(size * TENS[decimals]);
    for (; decimals > 0 && whole % 10 == 0; decimals--) whole /= 10;

    char text[32], *first = text + sizeof text;
    for (int place = 0; whole || place <= decimals; place++, whole /= 10) {
        if (place == decimals && place > 0) *--first = '.';
        *--first = (char)('0' + whole % 10);
    }
    if (value < 0) *--first = '-';
    buffer_add(csv, first, text + sizeof text - first);
}
