#include "server/formats/inputs/dates.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <time.h>

enum { LONGEST_DATE = 96 };

static bool is_digit(char character) { return character >= '0' && character <= '9'; }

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

bool date_from_parts(double year, double month, double day, double *seconds) {
    if (!(year >= 1 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= 31) || year != floor(year) ||
        month != floor(month))
        return false;
    struct tm date = {.tm_year = (int)year - 1900, .tm_mon = (int)month - 1, .tm_mday = (int)day};
    *seconds = (double)timegm(&date) + 86400 * (day - floor(day));
    return date.tm_mday == (int)day;
}

static bool take_month_name(const char **at, int *month) {
    static const char NAMES[] = "janfebmaraprmayjunjulaugsepoctnovdec";
    for (size_t i = 0; i < 12; i++) {
        if (strncasecmp(*at, NAMES + 3 * i, 3) != 0) continue;
        *month = (int)i + 1;
        *at += 3;
        return true;
    }
    return false;
}

static bool take_year_last(const char **at, const char *marks, int *first, int *second, int *year) {
    return take_digits(at, 1, 2, first) && take(at, marks) && take_digits(at, 1, 2, second) && take(at, marks) &&
           take_digits(at, 4, 4, year);
}

static bool take_day(const char **at, DateOrder order, double *seconds) {
    int year, month, day;
    const char *iso = *at, *dotted = *at, *named = *at, *slashed = *at;
    bool day_first = order == DATE_DAY_FIRST;
    if (take_digits(&iso, 4, 4, &year) && take(&iso, "-/.") && take_digits(&iso, 1, 2, &month) && take(&iso, "-/.") &&
        take_digits(&iso, 1, 2, &day))
        *at = iso;
    else if (take_year_last(&dotted, ".", &day, &month, &year))
        *at = dotted;
    else if (take_digits(&named, 1, 2, &day) && take(&named, "-/ ") && take_month_name(&named, &month) &&
             take(&named, "-/ ") && take_digits(&named, 4, 4, &year))
        *at = named;
    else if (order && take_year_last(&slashed, "/-", day_first ? &day : &month, day_first ? &month : &day, &year))
        *at = slashed;
    else
        return false;
    return date_from_parts(year, month, day, seconds);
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
    if (!strncasecmp(*at, "AM", 2) || !strncasecmp(*at, "PM", 2)) {
        if (hour > 12) return false;
        *seconds += 12 * 3600 * ((toupper((unsigned char)**at) == 'P') - (hour == 12));
        *at += 2;
        take(at, " ");
    }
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

bool date_parse(const char *start, size_t length, DateOrder order, double *seconds) {
    if (length >= LONGEST_DATE || !is_digit(*start)) return false;
    char text[LONGEST_DATE] = {0};
    memcpy(text, start, length);
    const char *at = text;
    if (take_day(&at, order, seconds)) return !*at || (take(&at, "T ") && take_clock(&at, seconds) && !*at);
    at = text;
    *seconds = 0;
    return take_clock(&at, seconds) && !*at;
}

DateOrder date_order_shown(const char *text) {
    bool day_first = false, month_first = false;
    for (const char *at = text; *at; at++) {
        int first, second, year;
        const char *date = at;
        if ((at > text && is_digit(at[-1])) || !take_year_last(&date, "/-", &first, &second, &year)) continue;
        day_first |= first > 12;
        month_first |= second > 12;
    }
    return day_first == month_first ? DATE_ORDER_UNKNOWN : day_first ? DATE_DAY_FIRST : DATE_MONTH_FIRST;
}

bool date_from_digits(double number, double *seconds) {
    double parts[6] = {0};
    if (!(number >= 1e7 && number < 1e14) || number != floor(number)) return false;
    int count = number < 1e8 ? 3 : number < 1e10 ? 4 : number < 1e12 ? 5 : 6;
    for (int i = count - 1; i > 0; i--) {
        parts[i] = fmod(number, 100);
        number = floor(number / 100);
    }
    if (number < 1800 || number > 2200 || parts[3] > 24 || parts[4] > 59 || parts[5] > 60 ||
        !date_from_parts(number, parts[1], parts[2], seconds))
        return false;
    *seconds += 3600 * parts[3] + 60 * parts[4] + parts[5];
    return true;
}
