/* Cells of a CSV file (RFC 4180). The caller adds the commas and line ends. */
#ifndef SERVER_BASE_CSV_H
#define SERVER_BASE_CSV_H

#include "server/base/buffer.h"

/* Quotes as needed. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
void csv_add_text(Buffer *csv, const char *text);

/* Digits that read back as the same double, or float. NaN is an empty cell. */
void csv_add_number(Buffer *csv, double value);
void csv_add_float(Buffer *csv, float value);

/* Of a value that was stored in `value_bytes`, 4 or 8. */
static inline void csv_add_stored(Buffer *csv, double value, int value_bytes) {
    if (value_bytes == sizeof(float))
        csv_add_float(csv, (float)value);
    else
        csv_add_number(csv, value);
}

/* As printf's "%.*g" but for the rounding of a near tie, several times faster. `digits` is 1 to 15. */
void csv_add_digits(Buffer *csv, double value, int digits);

#endif
