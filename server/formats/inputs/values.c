#include "server/formats/inputs/values.h"

#include <math.h>

Range values_range(const double *values, size_t count, size_t stride) {
    Range range = {.min = NAN, .max = NAN};
    for (size_t i = 0; i < count; i++) {
        range.min = fmin(range.min, values[i * stride]);
        range.max = fmax(range.max, values[i * stride]);
        if (isnan(values[i * stride]) && range.holes++ == 0) range.first_hole = i;
    }
    return range;
}

/* A usual marker of holes, far from every other value, in a file that declares none. */
static double stray_marker(const double *values, size_t count, Range range) {
    static const double MARKERS[] = {-999, -9999, -99999, -32767, -32768, 999, 9999, 99999};
    for (size_t m = 0; m < sizeof MARKERS / sizeof *MARKERS; m++) {
        if (range.min != MARKERS[m] && range.max != MARKERS[m]) continue;
        double largest_other = 0;
        for (size_t i = 0; i < count; i++)
            if (values[i] != MARKERS[m]) largest_other = fmax(largest_other, fabs(values[i]));
        if (range.min < range.max && largest_other < fabs(MARKERS[m]) / 2) return MARKERS[m];
    }
    return range.min < -1e30 ? range.min : range.max > 1e30 ? range.max : NAN;
}

static bool choose_sign(Reading *reading, const Statements *statements, Quantity quantity, Range range, double *sign) {
    *sign = option_is(reading, "positive", "down") ? -1 : 1;
    if (option_text(reading, "positive") || quantity != QUANTITY_LENGTH || statements->positive_up) return true;
    if (statements->positive_down) {
        *sign = -1;
        reading_note(reading, "Its values are positive down, as it states, and were made elevations.");
    } else if (statements->named_depth && range.max > 0 && option_number(reading, "scale", 1) > 0) {
        return REFUSE(reading, "its values are called depths, but an elevation is needed; set \"positive\" to \"down\" "
                               "if they grow downwards, or to \"up\"");
    }
    return true;
}

bool values_convert(Reading *reading, const Statements *statements, Quantity quantity, double *values, size_t count) {
    double nodata = option_number(reading, "nodata", NAN), factor, sign;
    for (size_t i = 0; i < count; i++)
        if (values[i] == nodata) values[i] = NAN;
    Range range = values_range(values, count, 1);
    double marker = isnan(nodata) ? stray_marker(values, count, range) : NAN;
    if (!isnan(marker))
        return REFUSE(reading,
                      "it holds %.17g, far from its other values, which seems to mark a hole; set \"nodata\" "
                      "to that, or to another number if it is real",
                      marker);
    if (!unit_factor(reading, "units", statements->value_unit, quantity, &factor) ||
        !choose_sign(reading, statements, quantity, range, &sign))
        return false;
    double scale = sign * factor * option_number(reading, "scale", 1), offset = option_number(reading, "offset", 0);
    for (size_t i = 0; i < count; i++) values[i] = values[i] * scale + offset;
    return true;
}
