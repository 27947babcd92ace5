/* A header, then a row for each cell with its coordinates and fields, x running fastest. */
#include "server/formats/export/formats.h"

#include "server/base/csv.h"
#include "server/base/memory.h"

#include <stdlib.h>

enum { POSITION_DIGITS = 15 };

/* `values` holds each field's band in turn. */
static void write_rows(const Export *export, const UndBox *band, const double *values) {
    const UndGrid *grid = &reader_catalogue(export->reader)->grid;
    Buffer row = {0};
    for (UndBox cell = {0}; next_part(band, 1, &cell); values++) {
        for (int axis = 0; axis < grid->dims; axis++) {
            csv_add_digits(&row, cell_centre(&grid->axis[axis], cell.first[axis]), POSITION_DIGITS);
            buffer_add(&row, ",", 1);
        }
        for (int i = 0; i < export->fields.count; i++) {
            csv_add_stored(&row, values[i * box_cells(band)], export->fields.field[i]->array.value_bytes);
            buffer_add(&row, i + 1 < export->fields.count ? "," : "\n", 1);
        }
        fwrite(row.data, 1, row.size, export->file);
        buffer_truncate(&row, 0);
    }
    buffer_free(&row);
}

bool write_csv(const Export *export, Error *error) {
    const FieldList *fields = &export->fields;
    for (int axis = 0; axis < reader_catalogue(export->reader)->grid.dims; axis++)
        fprintf(export->file, "%s,", axis_name(axis));
    for (int i = 0; i < fields->count; i++)
        fprintf(export->file, "%s%c", fields->field[i]->array.name, i + 1 < fields->count ? ',' : '\n');
    double *values = NULL;
    bool ok = true;
    for (UndBox band = {0}; ok && !ferror(export->file) && reader_next_band(export->reader, &band);) {
        if (!values) values = allocate(fields->count * box_cells(&band), sizeof *values);
        Lattice cells = lattice_of(band);
        for (int i = 0; ok && i < fields->count; i++)
            ok = reader_read(export->reader, &fields->field[i]->array, export->frame, &cells,
                             values + i * box_cells(&band), error);
        if (ok) write_rows(export, &band, values);
    }
    free(values);
    return ok;
}
