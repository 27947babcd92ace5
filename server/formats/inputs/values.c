#include "server/formats/inputs/values.h"

#include <float.h>
#include <math.h>

Range values_range(const double *values, size_t count, size_t stride) {
    Range range = {.min = NAN, .max = NAN};
    for (size_t i = 0; i < count; i++) {
        double value = values[i * stride];
        if (isnan(value)) {
            if (range.holes++ == 0) range.first_hole = i;
            continue;
        }
        if (!(value >= range.min)) range.min = value;
        if (!(value <= range.max)) range.max = value;
    }
    return range;
}

static const double MARKERS[] = {-999, -9999, -99999, -32767, -32768, 999, 9999, 99999};
enum { MARKER_COUNT = sizeof MARKERS / sizeof *MARKERS };

Screen screen_start(const Reading *reading) {
    return (Screen){.nodata = option_number(reading, "nodata", NAN), .min = INFINITY, .max = -INFINITY};
}

void screen_values(Screen *screen, double *values, size_t count) {
    double in_single = fabs(screen->nodata) <= FLT_MAX ? (float)screen->nodata : NAN;
    for (size_t i = 0; i < count; i++) {
        double value = values[i];
        size_t marker = fabs(value) < 999 ? MARKER_COUNT : 0;
        while (marker < MARKER_COUNT && value != MARKERS[marker]) marker++;
        if (value == screen->nodata || value == in_single) {
            values[i] = NAN;
        } else if (marker < MARKER_COUNT) {
            screen->markers |= 1U << marker;
        } else {
            if (value < screen->min) screen->min = value;
            if (value > screen->max) screen->max = value;
        }
    }
}

/* A usual marker of holes, far from every other value, in a file that declares none. A buoy in 5800 m of water
 * has values that are large, but close together. */
static double stray_marker(const Screen *screen) {
    for (size_t i = 0; i < MARKER_COUNT; i++) {
        if (!(screen->markers >> i & 1)) continue;
        double gap = fmax(screen->min - MARKERS[i], MARKERS[i] - screen->max), size = fabs(MARKERS[i]);
        if (screen->min > screen->max
                ? size > 999
                : fmax(-screen->min, screen->max) < size / 2 || gap > fmax(1000, 10 * (screen->max - screen->min)))
            return MARKERS[i];
    }
    return screen->min < -1e30 ? screen->min : screen->max > 1e30 ? screen->max : NAN;
}

static bool choose_sign(Reading *reading, const Statements *statements, Quantity quantity, double max, double *sign) {
    *sign = option_is(reading, "positive", "down") ? -1 : 1;
    if (option_text(reading, "positive") || quantity != QUANTITY_LENGTH || statements->positive_up) return true;
    if (statements->positive_down) {
        *sign = -1;
        reading_note(reading, "Its values are positive down, as it states, and were made elevations.");
    } else if (statements->named_depth && max > 0 && option_number(reading, "scale", 1) > 0) {
        return REFUSE(reading, "its values are called depths, but an elevation is needed; set \"positive\" to \"down\" "
                               "if they grow downwards, or to \"up\"");
    }
    return true;
}

bool values_convert(Reading *reading, const Statements *statements, Quantity quantity, const Screen *screen,
                    double *values, size_t count) {
    double marker = isnan(screen->nodata) ? stray_marker(screen) : NAN, factor, sign;
    if (!isnan(marker))
        return REFUSE(reading,
                      "it holds %.17g, far from its other values, which seems to mark a hole; set \"nodata\" "
                      "to that, or to another number if it is real",
                      marker);
    if ((quantity != QUANTITY_NONE && !unit_check_known(reading, "units", &statements->unknown_value_unit)) ||
        !unit_factor(reading, "units", statements->value_unit, quantity, &factor) ||
        !choose_sign(reading, statements, quantity, screen->max, &sign))
        return false;
    double scale = sign * factor * option_number(reading, "scale", 1), offset = option_number(reading, "offset", 0);
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i])) values[i] = values[i] * scale + offset;
    return true;
}
