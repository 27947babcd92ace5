/* Turns a solver's cells into stored values: rounded to the field's tolerance and precision. */
#ifndef SERVER_FORMATS_RESULTS_SAMPLER_H
#define SERVER_FORMATS_RESULTS_SAMPLER_H

#include "server/formats/results/catalogue.h"

/* Whether the frame after the catalogue's last includes this field. */
static inline bool is_due(const Catalogue *catalogue, int field) {
    return catalogue->fields[field].array.timed || catalogue->frames == 0;
}

/* For each field that is due, stores the cells of `box` at their places in that field's block of `values`,
 * and widens its range. The blocks follow one another, each packed as `layout`. */
void sample_cells(const UndSolver *solver, const Catalogue *catalogue, const UndOutput *outputs, const UndBox *box,
                  const UndBox *layout, char *values, Range *ranges);

#endif
