#include "server/formats/results/history.h"

#include "server/base/csv.h"
#include "server/base/files.h"
#include "server/base/json.h"
#include "server/formats/results/folder.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MASS_DRIFT_COLUMN = 4, ENERGY_DRIFT_COLUMN = 5 };

void history_add_header(Buffer *rows) { buffer_add_text(rows, "time,steps,mass,energy,mass_drift,energy_drift\n"); }

void history_add_row(Buffer *rows, const UndProgress *progress, const UndTotals *totals) {
    csv_add_number(rows, progress->time);
    buffer_printf(rows, ",%" PRId64, progress->steps);
    const double values[] = {totals->mass, totals->energy, totals->mass_drift, totals->energy_drift};
    for (int i = 0; i < 4; i++) {
        buffer_add_text(rows, ",");
        csv_add_digits(rows, values[i], i < 2 ? 15 : 6);
    }
    buffer_add_text(rows, "\n");
}

static json_t *cell_of(const char *row, int column) {
    for (; row && column > 0; column--)
        if ((row = strchr(row, ','))) row++;
    char *end = NULL;
    double value = row ? strtod(row, &end) : NAN;
    return json_finite(end == row ? NAN : value);
}

void history_describe(const char *folder, int64_t frames, json_t *description) {
    Buffer text = {0};
    char *rest = file_read(path_join(folder, RESULT_HISTORY).text, (size_t)1 << 28, &text, NULL) ? text.data : NULL;
    json_t *mass = json_array(), *energy = json_array();
    strsep(&rest, "\n");
    for (int64_t frame = 0; frame < frames; frame++) {
        const char *row = strsep(&rest, "\n");
        json_array_append_new(mass, cell_of(row, MASS_DRIFT_COLUMN));
        json_array_append_new(energy, cell_of(row, ENERGY_DRIFT_COLUMN));
    }
    json_object_set_new(description, "mass_drift", mass);
    json_object_set_new(description, "energy_drift", energy);
    buffer_free(&text);
}
