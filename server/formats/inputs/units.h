/* Units, as options and file headers spell them. */
#ifndef SERVER_FORMATS_INPUTS_UNITS_H
#define SERVER_FORMATS_INPUTS_UNITS_H

#include "server/formats/inputs/reading.h"

typedef enum {
    QUANTITY_NONE,
    QUANTITY_LENGTH,
    QUANTITY_SPEED,
    QUANTITY_PRESSURE,
    QUANTITY_TIME,
    QUANTITY_ANGLE
} Quantity;

typedef struct {
    const char *name;
    Quantity quantity;
    double size;           /* in SI units; angles stay in degrees */
    const char *spellings; /* others, each between spaces */
} Unit;

const Unit *unit_named(const char *spelling); /* NULL for NULL or an unknown one */
const char *unit_si_name(Quantity quantity);

/* The unit given by option `key`, or else the one the file states, or else NULL. */
const Unit *unit_chosen(const Reading *reading, const char *key, const Unit *stated);

/* The factor from that unit to SI, which fails unless the unit measures `quantity`. */
bool unit_factor(Reading *reading, const char *key, const Unit *stated, Quantity quantity, double *factor);

#endif
