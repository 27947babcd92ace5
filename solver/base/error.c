#include "solver/base/error.h"

#include <stdarg.h>
#include <stdio.h>

bool und_fail(UndError *error, UndStatus status, const char *format, ...) {
    *error = (UndError){.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}

bool und_refuse(UndError *error, UndSubject subject, int index, const char *format, ...) {
    *error = (UndError){.status = UND_BAD_SETUP, .subject = subject, .index = index};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}

Place und_place(const UndGrid *grid, const double point[3]) {
    Place place = {""};
    for (int axis = 0, used = 0; axis < grid->dims; axis++)
        used += snprintf(place.text + used, sizeof place.text - used, "%s%c = %.6g", axis ? ", " : "", 'x' + axis,
                         point[axis]);
    return place;
}
