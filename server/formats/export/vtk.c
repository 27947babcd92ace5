/* VTK XML image data, with a point at each cell centre so that ParaView can warp and contour it at once.
 * The arrays follow the XML as raw binary, each after its length in bytes. */
#include "server/formats/export/formats.h"

#include "server/base/memory.h"

#include <inttypes.h>
#include <stdlib.h>

static void write_header(const Export *export, const UndGrid *grid) {
    UndBox whole = whole_grid(grid);
    double origin[3] = {0}, spacing[3] = {1, 1, 1};
    for (int axis = 0; axis < grid->dims; axis++) {
        origin[axis] = cell_centre(&grid->axis[axis], 0);
        spacing[axis] = cell_width(&grid->axis[axis]);
    }
    Path extent = path_format("0 %" PRId64 " 0 %" PRId64 " 0 %" PRId64, whole.count[0] - 1, whole.count[1] - 1,
                              whole.count[2] - 1);
    fprintf(
        export->file,
        "<?xml version=\"1.0\"?>\n"
        "<VTKFile type=\"ImageData\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
        "  <ImageData WholeExtent=\"%s\" Origin=\"%.17g %.17g %.17g\" Spacing=\"%.17g %.17g %.17g\">\n"
        "    <FieldData>\n"
        "      <DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" format=\"ascii\">%.17g</DataArray>\n"
        "    </FieldData>\n"
        "    <Piece Extent=\"%s\">\n"
        "      <PointData Scalars=\"%s\">\n",
        extent.text, origin[0], origin[1], origin[2], spacing[0], spacing[1], spacing[2], export->time, extent.text,
        export->fields.field[0]->array.name);
    int64_t offset = 0;
    for (int i = 0; i < export->fields.count; i++) {
        const ArrayShape *array = &export->fields.field[i]->array;
        fprintf(export->file,
                "        <DataArray type=\"Float%d\" Name=\"%s\" format=\"appended\" offset=\"%" PRId64 "\"/>\n",
                8 * array->value_bytes, array->name, offset);
        offset += (int64_t)sizeof(uint64_t) + box_cells(&whole) * array->value_bytes;
    }
    fputs("      </PointData>\n    </Piece>\n  </ImageData>\n  <AppendedData encoding=\"raw\">\n_", export->file);
}

static void write_values(FILE *file, const double *values, int64_t count, int value_bytes) {
    if (value_bytes == sizeof(double)) {
        fwrite(values, sizeof *values, count, file);
        return;
    }
    float *narrowed = allocate(count, sizeof *narrowed);
    for (int64_t i = 0; i < count; i++) narrowed[i] = (float)values[i];
    fwrite(narrowed, sizeof *narrowed, count, file);
    free(narrowed);
}

bool write_vtk(const Export *export, Error *error) {
    const UndGrid *grid = &reader_catalogue(export->reader)->grid;
    UndBox whole = whole_grid(grid);
    write_header(export, grid);
    double *values = NULL;
    bool ok = true;
    for (int i = 0; ok && i < export->fields.count; i++) {
        const ArrayShape *array = &export->fields.field[i]->array;
        uint64_t bytes = box_cells(&whole) * array->value_bytes;
        fwrite(&bytes, sizeof bytes, 1, export->file);
        for (UndBox band = {0}; ok && !ferror(export->file) && reader_next_band(export->reader, &band);) {
            if (!values) values = allocate(box_cells(&band), sizeof *values);
            Lattice cells = lattice_of(band);
            ok = reader_read(export->reader, array, export->frame, &cells, values, error);
            write_values(export->file, values, box_cells(&band), array->value_bytes);
        }
    }
    free(values);
    fputs("\n  </AppendedData>\n</VTKFile>\n", export->file);
    return ok;
}
