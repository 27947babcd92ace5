/* history.csv: a row of conserved totals for each frame. */
#ifndef SERVER_FORMATS_RESULTS_HISTORY_H
#define SERVER_FORMATS_RESULTS_HISTORY_H

#include "server/base/buffer.h"
#include "solver/undular.h"

#include <jansson.h>

void history_add_header(Buffer *rows);
void history_add_row(Buffer *rows, const UndProgress *progress, const UndTotals *totals);

/* Sets mass_drift and energy_drift in `description` to lists of `frames` values, null where unknown. */
void history_describe(const char *folder, int64_t frames, json_t *description);

#endif
