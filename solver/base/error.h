#ifndef SOLVER_BASE_ERROR_H
#define SOLVER_BASE_ERROR_H

#include "solver/undular.h"

/* Both fill in `error` and return false. */
bool und_fail(UndError *error, UndStatus status, const char *format, ...) __attribute__((format(printf, 3, 4)));
bool und_refuse(UndError *error, UndSubject subject, int index, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

typedef struct {
    char text[80];
} Place;

Place und_place(const UndGrid *grid, const double point[3]); /* "x = 1, y = 2" */

#endif
