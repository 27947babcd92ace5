#include "server/formats/inputs/units.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static const Unit UNITS[] = {
    {"m", QUANTITY_LENGTH, 1, " meter meters metre metres "},
    {"cm", QUANTITY_LENGTH, 1e-2, " centimeter centimeters centimetre centimetres "},
    {"dm", QUANTITY_LENGTH, 1e-1, " decimeter decimeters decimetre decimetres "},
    {"mm", QUANTITY_LENGTH, 1e-3, " millimeter millimeters millimetre millimetres "},
    {"um", QUANTITY_LENGTH, 1e-6, " µm μm micron microns "},
    {"km", QUANTITY_LENGTH, 1e3, " kilometer kilometers kilometre kilometres "},
    {"ft", QUANTITY_LENGTH, 0.3048, " foot feet international_foot international_feet "},
    {"us-ft", QUANTITY_LENGTH, 1200.0 / 3937,
     " us_survey_foot us_survey_feet survey_foot survey_feet us_foot us_feet us_ft foot_us ftus usft "},
    {"in", QUANTITY_LENGTH, 0.0254, " inch inches "},
    {"yd", QUANTITY_LENGTH, 0.9144, " yard yards "},
    {"fathom", QUANTITY_LENGTH, 1.8288, " fathoms fath ftm "},
    {"nmi", QUANTITY_LENGTH, 1852, " nautical_mile nautical_miles "},
    {"m/s", QUANTITY_SPEED, 1,
     " m_s-1 m.s-1 m_s^-1 m_s**-1 m/sec meter/second meters/second metres/second meter_second-1 meters_per_second "
     "metres_per_second "},
    {"cm/s", QUANTITY_SPEED, 1e-2, " cm_s-1 cm.s-1 cm/sec "},
    {"ft/s", QUANTITY_SPEED, 0.3048, " ft_s-1 ft/sec feet_per_second "},
    {"knot", QUANTITY_SPEED, 1852.0 / 3600, " knots kn kt "},
    {"m2/s", QUANTITY_DISCHARGE, 1, " m²/s m^2/s m2_s-1 m3/s/m m³/s/m "},
    {"Pa", QUANTITY_PRESSURE, 1, " pascal pascals N/m2 N_m-2 "},
    {"kPa", QUANTITY_PRESSURE, 1e3, ""},
    {"MPa", QUANTITY_PRESSURE, 1e6, ""},
    {"bar", QUANTITY_PRESSURE, 1e5, ""},
    {"hPa", QUANTITY_PRESSURE, 1e2, " mbar "},
    {"atm", QUANTITY_PRESSURE, 101325, ""},
    {"psi", QUANTITY_PRESSURE, 6894.757293168, ""},
    {"s", QUANTITY_TIME, 1, " sec secs second seconds "},
    {"ms", QUANTITY_TIME, 1e-3, " msec milliseconds "},
    {"us", QUANTITY_TIME, 1e-6, " µs μs microseconds "},
    {"min", QUANTITY_TIME, 60, " mins minute minutes "},
    {"h", QUANTITY_TIME, 3600, " hr hrs hour hours "},
    {"d", QUANTITY_TIME, 86400, " day days "},
    {"degrees", QUANTITY_ANGLE, 1,
     " deg degree ° degrees_east degrees_north degree_east degree_north degrees_E degrees_N degree_E degree_N "
     "degreesE degreesN degreeE degreeN °E °N decimal_degrees "},
};
enum { UNIT_COUNT = sizeof UNITS / sizeof *UNITS };

static const char *const QUANTITY_NAMES[] = {
    "a plain number", "a length", "a speed", "a pressure", "a time", "an angle", "a discharge for each metre of width"};

const Unit *unit_named(const char *spelling) {
    char word[40];
    if (!spelling || !*spelling || snprintf(word, sizeof word, " %s ", spelling) >= (int)sizeof word) return NULL;
    for (char *at = word + 1; at[1]; at++)
        if (*at == ' ') *at = '_';
    for (size_t i = 0; i < UNIT_COUNT; i++)
        if (strcasecmp(spelling, UNITS[i].name) == 0) return &UNITS[i];
    for (size_t i = 0; i < UNIT_COUNT; i++)
        if (strcasestr(UNITS[i].spellings, word)) return &UNITS[i];
    return NULL;
}

const Unit *unit_of_length(double metres) {
    for (size_t i = 0; i < UNIT_COUNT; i++)
        if (UNITS[i].quantity == QUANTITY_LENGTH && fabs(metres / UNITS[i].size - 1) < 1e-8) return &UNITS[i];
    return NULL;
}

/* A factor, a power or a quotient, as in "10 m", "m s-2" and "m per day". */
static bool changes_a_unit(Span word) {
    return !isalpha((unsigned char)*word.start) || span_has(word, '/') || span_has(word, '^') ||
           (span_has(word, '-') && span_length(word) <= 4) || span_is_one_of(word, " per square cubic of ");
}

const Unit *unit_in_words(Span words) {
    const char *gaps = " \t,;()[]_";
    const Unit *found = unit_named(span_excerpt(span_trim(words, gaps)).text);
    if (found) return found;
    for (Span word = {words.start, words.start};
         (word.start = span_trim((Span){word.end, words.end}, gaps).start) < span_trim(words, gaps).end;) {
        for (word.end = word.start; word.end < words.end && !strchr(gaps, *word.end);) word.end++;
        if (found && span_is_one_of(word, " since after from above below relative ")) break;
        if (span_is_one_of(word, " in ")) continue;
        const Unit *unit = unit_named(span_excerpt(word).text);
        bool is_year = found && span_length(word) == 4 && strchr("12", *word.start); /* of a datum */
        if (unit ? found != NULL : changes_a_unit(word) && !is_year) return NULL;
        if (unit) found = unit;
    }
    return found;
}

const Unit *unit_stated(const char *text, Excerpt *unknown) {
    Span words = span_trim(span_of(text), " ");
    const Unit *unit = unit_in_words(words);
    if (!unit && !span_is_one_of(words, " 1 - none unknown unspecified n/a ")) *unknown = span_excerpt(words);
    return unit;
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

bool unit_check_known(Reading *reading, const char *key, const Excerpt *unknown) {
    return !*unknown->text || option_text(reading, key) ||
           REFUSE(reading, "it states the unit \"%s\", which is unknown here; set \"%s\" to the unit that is meant%s",
                  unknown->text, key, strcmp(key, "units") == 0 ? ", with \"scale\" if none fits" : "");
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
