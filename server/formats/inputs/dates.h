/* Dates, in seconds since 1970, and times of day, in seconds since midnight. */
#ifndef SERVER_FORMATS_INPUTS_DATES_H
#define SERVER_FORMATS_INPUTS_DATES_H

#include <stdbool.h>
#include <stddef.h>

/* What 01/02/2024 means. While that is unknown, it is no date. */
typedef enum { DATE_ORDER_UNKNOWN, DATE_DAY_FIRST, DATE_MONTH_FIRST } DateOrder;

/* 2024-12-31, 31.12.2024, 31-Dec-2024 or 12/31/2024; 23:59, 11:59:30.5 PM or 23:59+01:00; or one of each. */
bool date_parse(const char *start, size_t length, DateOrder order, double *seconds);

/* From the dates in `text` that can be read one way only. */
DateOrder date_order_shown(const char *text);

bool date_from_parts(double year, double month, double day, double *seconds);
bool date_from_digits(double number, double *seconds); /* 20241231, up to 20241231235930 */

#endif
