/* Units, as options and file headers spell them. */
#ifndef SERVER_FORMATS_INPUTS_UNITS_H
#define SERVER_FORMATS_INPUTS_UNITS_H

#include "server/formats/inputs/cell.h"
#include "server/formats/inputs/reading.h"

typedef enum {
    QUANTITY_NONE,
    QUANTITY_LENGTH,
    QUANTITY_SPEED,
    QUANTITY_PRESSURE,
    QUANTITY_TIME,
    QUANTITY_ANGLE,
    QUANTITY_DISCHARGE
} Quantity;

typedef struct {
    const char *name;
    Quantity quantity;
    double size;           /* in SI units; angles stay in degrees */
    const char *spellings; /* others, each between spaces, and with _ for a space of its own */
} Unit;

const Unit *unit_named(const char *spelling); /* NULL for NULL or an unknown one */
const Unit *unit_of_length(double metres);    /* NULL if none is of that size */
const char *unit_si_name(Quantity quantity);

/* Also finds a unit among other words, as in "feet above MLLW" or "days since 1970-01-01". */
const Unit *unit_in_words(Span words);

/* From a place that holds nothing but a unit. `unknown` gets the text if that names none known here. */
const Unit *unit_stated(const char *text, Excerpt *unknown);

/* The unit given by option `key`, or else the one the file states, or else NULL. */
const Unit *unit_chosen(const Reading *reading, const char *key, const Unit *stated);

/* Fails if the file states a unit that is unknown, unless option `key` overrides it. */
bool unit_check_known(Reading *reading, const char *key, const Excerpt *unknown);

/* The factor from the chosen unit to SI, which fails unless the unit measures `quantity`. */
bool unit_factor(Reading *reading, const char *key, const Unit *stated, Quantity quantity, double *factor);

#endif
