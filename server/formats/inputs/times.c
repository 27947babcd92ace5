#include "server/formats/inputs/times.h"

#include "server/formats/inputs/dates.h"

#include <math.h>

enum { YEAR, MONTH, DAY, HOUR, MINUTE, SECOND };

static const struct {
    const char *labels;
    double least, most, seconds;
} PARTS[MOST_TIME_COLUMNS] = {
    {" yy yyyy yr year ", 1800, 2200, 0}, {" mm mo mon month ", 1, 12, 0},      {" dd dy day ", 1, 31, 0},
    {" hh hr hour ", 0, 24, 3600},        {" mm mn mi min minute ", 0, 59, 60}, {" ss sec second ", 0, 60, 1}};

static bool holds_part(const Table *table, size_t column, int part, bool whole) {
    if (column >= table->width || table->columns[column].has_dates) return false;
    for (size_t row = 0; row < table->rows; row++) {
        double value = table_at(table, row, column);
        if (!(value >= PARTS[part].least && value <= PARTS[part].most) || (whole && value != floor(value)))
            return false;
    }
    return true;
}

/* 20241231 and 202412312359, or under the heading "date" a spreadsheet's count of days. */
static bool number_as_date(const Column *column, double number, double *seconds) {
    const double days_to_1970 = 25569;
    *seconds = round((number - days_to_1970) * 86400e3) / 1e3;
    return (number > 1e4 && number < 1e5 && strcasestr(column->label.text, "date")) ||
           date_from_digits(number, seconds);
}

static bool holds_numbered_dates(const Reading *reading, const Table *table, size_t column) {
    double seconds;
    if (table->columns[column].has_dates || table->columns[column].unit || option_given(reading, "time_units"))
        return false;
    for (size_t row = 0; row < table->rows; row++)
        if (!number_as_date(&table->columns[column], table_at(table, row, column), &seconds)) return false;
    return true;
}

static bool tell_rows_apart(const Table *table, const TimeColumns *times) {
    for (size_t row = 1; row < table->rows; row++) {
        bool same = true;
        for (size_t i = 0; i < times->count; i++)
            same &= table_at(table, row, times->columns[i]) == table_at(table, row - 1, times->columns[i]);
        if (same) return false;
    }
    return true;
}

/* A column without a name must leave one for the values. After a lone date, or with fractions, it could be values
 * itself, so it joins only if the rows need it. */
static bool continues_clock(const Reading *reading, const Table *table, const TimeColumns *times, size_t next,
                            int part) {
    if (table->has_header) return column_is_labelled(&table->columns[next], PARTS[part].labels);
    bool needed = !tell_rows_apart(table, times);
    return next + 1 < table->width && option_number(reading, "column", 0) != (double)(next + 1) &&
           (needed || times->count > 1) && holds_part(table, next, part, part < SECOND || !needed);
}

static void add_clock_parts(const Reading *reading, const Table *table, TimeColumns *times) {
    for (int part = HOUR; part <= SECOND; part++) {
        size_t next = times->columns[times->count - 1] + 1;
        if (next >= table->width || !continues_clock(reading, table, times, next, part)) return;
        times->columns[times->count++] = next;
    }
}

static void add_time_of_day(const Reading *reading, const Table *table, TimeColumns *times) {
    for (size_t column = 0; column < table->width; column++)
        if (table->columns[column].has_dates && !table->columns[column].has_days) {
            times->columns[times->count++] = column;
            return;
        }
    add_clock_parts(reading, table, times);
}

static bool find_year_month_day(const Table *table, TimeColumns *times) {
    long year = table_find(table, PARTS[YEAR].labels), month = table_find(table, PARTS[MONTH].labels);
    long day = table_find(table, PARTS[DAY].labels);
    if (year >= 0 && month >= 0 && day >= 0)
        *times = (TimeColumns){{(size_t)year, (size_t)month, (size_t)day}, .count = 3};
    else if (table->width > 3 && holds_part(table, 0, YEAR, true) && holds_part(table, 1, MONTH, true) &&
             holds_part(table, 2, DAY, true))
        *times = (TimeColumns){{0, 1, 2}, .count = 3};
    return times->count;
}

static bool has_time_of_day(const Table *table, size_t column) {
    for (size_t row = 0; row < table->rows; row++)
        if (fmod(table_at(table, row, column), 86400) != 0 && table->columns[column].has_days) return true;
    return false;
}

/* Such as 01/02/2024. Passing over them would leave the times of day to stand for the whole time. */
static bool holds_unread_dates(const Column *column) {
    const char *text = column->fault.text.text;
    return column->fault.line && (column_is_labelled(column, " date date_time datetime ") ||
                                  (strspn(text, "0123456789") && (strchr(text, '/') != strrchr(text, '/') ||
                                                                  strchr(text, '-') != strrchr(text, '-'))));
}

static bool find_day(const Reading *reading, const Table *table, TimeColumns *times) {
    for (size_t column = 0; column < table->width; column++) {
        const Column *candidate = &table->columns[column];
        bool may_be_numbered = column == 0 || strcasestr(candidate->label.text, "date");
        bool unread = holds_unread_dates(candidate);
        if (!candidate->has_days && !unread && !(may_be_numbered && holds_numbered_dates(reading, table, column)))
            continue;
        *times = (TimeColumns){{column}, .count = 1};
        return true;
    }
    return false;
}

/* A column called "hours" states its unit too. */
static const Unit *unit_of_times(const Column *column) {
    const Unit *unit = column->unit                     ? column->unit
                       : strlen(column->label.text) > 2 ? unit_named(column->label.text)
                                                        : NULL;
    return column->unit || (unit && unit->quantity == QUANTITY_TIME) ? unit : NULL;
}

static long find_single_column(const Table *table) {
    for (size_t column = 0; column < table->width; column++)
        if (table->columns[column].has_dates) return (long)column;
    long named = table_find(table, " t time times timestamp elapsed elapsed_time ");
    for (size_t column = 0; named < 0 && column < table->width; column++) {
        const Unit *unit = unit_of_times(&table->columns[column]);
        if (unit && unit->quantity == QUANTITY_TIME) named = (long)column;
    }
    return named;
}

static void find_columns(Reading *reading, const Table *table, TimeColumns *times) {
    if (find_day(reading, table, times)) {
        if (!has_time_of_day(table, times->columns[0])) add_time_of_day(reading, table, times);
    } else if (find_year_month_day(table, times)) {
        add_time_of_day(reading, table, times);
    } else {
        long column = find_single_column(table);
        *times = (TimeColumns){{column < 0 ? 0 : (size_t)column}, .count = 1};
        if (column < 0 && table->width > 2)
            reading_note(reading, "Column 1 was taken as the time. \"time_column\" picks another.");
    }
    if (times->count < 2) return;
    Buffer list = {0};
    for (size_t i = 0; i < times->count; i++)
        buffer_printf(&list, "%s%zu", i == 0 ? "" : i + 1 < times->count ? ", " : " and ", times->columns[i] + 1);
    reading_note(reading, "Columns %s were joined into a date and time.", list.data);
    buffer_free(&list);
}

static bool choose_columns(Reading *reading, const Table *table, const json_t *choice, TimeColumns *times) {
    times->count = json_is_array(choice) ? json_array_size(choice) : 1;
    for (size_t i = 0; i < times->count; i++)
        if (!table_choose(reading, table, "time_column", json_is_array(choice) ? json_array_get(choice, i) : choice,
                          &times->columns[i]))
            return false;
    return true;
}

/* A day comes first, in one column or three, and then a time of day, in one column or up to three. */
static bool join_row(const Table *table, const TimeColumns *times, bool is_numbered, size_t row, double *seconds) {
    double values[MOST_TIME_COLUMNS] = {0};
    for (size_t i = 0; i < times->count; i++) values[i] = table_at(table, row, times->columns[i]);
    size_t used = table->columns[times->columns[0]].has_dates || is_numbered ? 1 : 3;
    *seconds = values[0];
    if (used == 3 ? !date_from_parts(values[0], values[1], values[2], seconds)
                  : is_numbered && !number_as_date(&table->columns[times->columns[0]], values[0], seconds))
        return false;
    for (int part = HOUR; used < times->count; used++, part++) {
        bool is_clock = table->columns[times->columns[used]].has_dates;
        if (part > SECOND || (!is_clock && !(values[used] >= 0 && values[used] < PARTS[part].most + 1))) return false;
        *seconds += is_clock ? values[used] : values[used] * PARTS[part].seconds;
    }
    return true;
}

bool times_gather(Reading *reading, Table *table, TimeColumns *times) {
    const json_t *choice = json_object_get(reading->options, "time_column");
    *times = (TimeColumns){0};
    if (!choice) find_columns(reading, table, times);
    if (choice && !choose_columns(reading, table, choice, times)) return false;
    for (size_t i = 0; i < times->count; i++)
        if (!table_check_column(reading, table, times->columns[i], false)) return false;
    size_t first = times->columns[0];
    bool is_numbered = holds_numbered_dates(reading, table, first);
    times->are_dates = times->count > 1 || is_numbered || table->columns[first].has_dates;
    for (size_t row = 0; times->are_dates && row < table->rows; row++) {
        double seconds;
        if (!join_row(table, times, is_numbered, row, &seconds))
            return REFUSE(reading,
                          "line %zu has no valid date and time; \"time_column\" lists a date and a time of day, or a "
                          "year, month, day, hour, minute and second",
                          table->lines[row]);
        table->values[row * table->width + first] = seconds;
    }
    return true;
}

bool times_convert(Reading *reading, const Table *table, const TimeColumns *times, double *values, size_t count) {
    const Column *column = &table->columns[times->columns[0]];
    const char *start_date = option_text(reading, "start_date");
    double factor = 1, start = times->are_dates ? values[0] : 0;
    if (start_date && !times->are_dates)
        return REFUSE(reading, "its times are numbers, not dates, so set \"time_offset\" instead of \"start_date\"");
    if (start_date && !date_parse(start_date, strlen(start_date), DATE_ORDER_UNKNOWN, &start))
        return REFUSE(reading, "\"start_date\" is no date; write it as 2024-12-31 23:59:00");
    if (times->count == 1 && column->has_short_clocks && !option_is(reading, "time_units", "h"))
        return REFUSE(reading, "its times, such as 12:30, could be hours and minutes, or minutes and seconds; set "
                               "\"time_units\" to \"h\" for the first, or write them as 00:12:30");
    if (times->are_dates && !start_date) reading_note(reading, "Its dates became seconds after the earliest.");
    if (!times->are_dates && !(unit_check_known(reading, "time_units", &column->unknown_unit) &&
                               unit_factor(reading, "time_units", unit_of_times(column), QUANTITY_TIME, &factor)))
        return false;
    double offset = option_number(reading, "time_offset", 0);
    for (size_t i = 0; i < count; i++) values[i] = (values[i] - start) * factor + offset;
    return true;
}
