/* Turns a solver's cells into stored values: rounded to the field's tolerance and precision. */
#ifndef SERVER_RESULTS_SAMPLER_H
#define SERVER_RESULTS_SAMPLER_H

#include "server/results/catalogue.h"

/* Stores the cells of `box` at their places in `values`, which is packed as `layout`, and widens `range`. */
void sample_cells(const UndSolver *solver, UndOutput output, const StoredField *field, const UndBox *box,
                  const UndBox *layout, void *values, Range *range);

#endif
