/* Formulas in space (x, y, z, r), in time (t) or in both (x, y, r, t), evaluated by muparser. */
#ifndef API_FORMULA_H
#define API_FORMULA_H

#include "api/faults.h"

typedef enum { FORMULA_IN_SPACE, FORMULA_IN_TIME, FORMULA_IN_BOTH } FormulaKind;
typedef struct Formula Formula;

/* Returns NULL with a sentence in `fault`. Threads may compile at once, and each evaluate its own formulas. */
Formula *formula_compile(const char *text, FormulaKind kind, Phrase *fault);
void formula_free(void *formula);

bool formula_uses(const Formula *formula, char variable);
bool formula_is_constant(const Formula *formula);

/* These fit UndField and UndSignal. 1/0 and the like give values that are not finite. */
void formula_sample(void *formula, const double *x, double y, double z, size_t count, double *values);
double formula_at(void *formula, double time);
void formula_sample_in_time(void *formula, const double *x, double y, double time, size_t count, double *values);

#endif
