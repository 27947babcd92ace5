#include "server/formats/inputs/units.h"

#include <string.h>

static const Unit UNITS[] = {
    {"m", QUANTITY_LENGTH, 1, " meter meters metre metres "},
    {"cm", QUANTITY_LENGTH, 1e-2, " centimeter centimeters centimetre centimetres "},
    {"mm", QUANTITY_LENGTH, 1e-3, " millimeter millimeters millimetre millimetres "},
    {"um", QUANTITY_LENGTH, 1e-6, " µm μm micron microns "},
    {"km", QUANTITY_LENGTH, 1e3, " kilometer kilometers kilometre kilometres "},
    {"ft", QUANTITY_LENGTH, 0.3048, " foot feet "},
    {"in", QUANTITY_LENGTH, 0.0254, " inch inches "},
    {"fathom", QUANTITY_LENGTH, 1.8288, " fathoms "},
    {"m/s", QUANTITY_SPEED, 1, " m s-1 m.s-1 "},
    {"cm/s", QUANTITY_SPEED, 1e-2, " cm s-1 "},
    {"knot", QUANTITY_SPEED, 1852.0 / 3600, " knots kn kt "},
    {"Pa", QUANTITY_PRESSURE, 1, " pascal "},
    {"kPa", QUANTITY_PRESSURE, 1e3, ""},
    {"MPa", QUANTITY_PRESSURE, 1e6, ""},
    {"bar", QUANTITY_PRESSURE, 1e5, ""},
    {"hPa", QUANTITY_PRESSURE, 1e2, " mbar "},
    {"atm", QUANTITY_PRESSURE, 101325, ""},
    {"psi", QUANTITY_PRESSURE, 6894.757293168, ""},
    {"s", QUANTITY_TIME, 1, " sec secs second seconds "},
    {"ms", QUANTITY_TIME, 1e-3, " msec milliseconds "},
    {"us", QUANTITY_TIME, 1e-6, " µs μs microseconds "},
    {"min", QUANTITY_TIME, 60, " minute minutes "},
    {"h", QUANTITY_TIME, 3600, " hr hour hours "},
    {"degrees", QUANTITY_ANGLE, 1,
     " deg degree ° degrees_east degrees_north degree_east degree_north degrees_E degrees_N degree_E degree_N "},
};
enum { UNIT_COUNT = sizeof UNITS / sizeof *UNITS };

static const char *const QUANTITY_NAMES[] = {"a plain number", "a length", "a speed",
                                             "a pressure",     "a time",   "an angle"};

const Unit *unit_named(const char *spelling) {
    char word[40];
    if (!spelling || !*spelling || snprintf(word, sizeof word, " %s ", spelling) >= (int)sizeof word) return NULL;
    for (size_t i = 0; i < UNIT_COUNT; i++)
        if (strcasecmp(spelling, UNITS[i].name) == 0) return &UNITS[i];
    for (size_t i = 0; i < UNIT_COUNT; i++)
        if (strcasestr(UNITS[i].spellings, word)) return &UNITS[i];
    return NULL;
}

const char *unit_si_name(Quantity quantity) {
    for (size_t i = 0; i < UNIT_COUNT; i++)
        if (UNITS[i].quantity == quantity) return UNITS[i].name;
    return NULL;
}

const Unit *unit_chosen(const Reading *reading, const char *key, const Unit *stated) {
    const Unit *given = unit_named(option_text(reading, key));
    return given ? given : stated;
}

bool unit_factor(Reading *reading, const char *key, const Unit *stated, Quantity quantity, double *factor) {
    const Unit *unit = unit_chosen(reading, key, stated);
    bool given = option_text(reading, key);
    *factor = 1;
    if (!unit || (!given && quantity == QUANTITY_NONE)) return true;
    if (unit->quantity != quantity && given)
        return REFUSE(reading, "\"%s\" is %s, which is %s, but %s is needed here", key, unit->name,
                      QUANTITY_NAMES[unit->quantity], QUANTITY_NAMES[quantity]);
    if (unit->quantity != quantity)
        return REFUSE(reading, "the file gives %s in %s where %s is needed; pick other data, or set \"%s\"",
                      QUANTITY_NAMES[unit->quantity], unit->name, QUANTITY_NAMES[quantity], key);
    *factor = unit->size;
    if (!given && unit->size != 1)
        reading_note(reading, "Converted from %s, as the file states, to %s.", unit->name, unit_si_name(quantity));
    return true;
}
