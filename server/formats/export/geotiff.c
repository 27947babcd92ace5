/* One frame of a 2-D run as a GeoTIFF, with a band for each field and a pixel for each cell. */
#include "server/formats/export/formats.h"

#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/formats/maps/crs.h"
#include "server/formats/maps/tiff_library.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

enum { NO_DATA = -9999 };

static void add_item(Buffer *xml, int band, const char *role, const char *name, const char *text) {
    buffer_printf(xml, "<Item name=\"%s\"", name);
    if (role) buffer_printf(xml, " sample=\"%d\" role=\"%s\"", band, role);
    buffer_add_text(xml, ">");
    for (; *text; text++) buffer_add(xml, strchr("<>&", *text) ? "_" : text, 1);
    buffer_add_text(xml, "</Item>");
}

static void describe_image(const Export *export, TIFF *image) {
    const UndAxis *axes = reader_catalogue(export->reader)->grid.axis;
    int bands = export->fields.count, bits = 8 * export->fields.field[0]->array.value_bytes;
    tiff.TIFFSetField(image, TIFFTAG_IMAGEWIDTH, (uint32_t)axes[0].cells);
    tiff.TIFFSetField(image, TIFFTAG_IMAGELENGTH, (uint32_t)axes[1].cells);
    tiff.TIFFSetField(image, TIFFTAG_SAMPLESPERPIXEL, bands);
    tiff.TIFFSetField(image, TIFFTAG_BITSPERSAMPLE, bits);
    tiff.TIFFSetField(image, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
    tiff.TIFFSetField(image, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    tiff.TIFFSetField(image, TIFFTAG_PLANARCONFIG, bands > 1 ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG);
    if (bands > 1) tiff.TIFFSetField(image, TIFFTAG_EXTRASAMPLES, bands - 1, (uint16_t[MOST_FIELDS]){0});
    tiff.TIFFSetField(image, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
    tiff.TIFFSetField(image, TIFFTAG_PREDICTOR, PREDICTOR_FLOATINGPOINT);
    tiff.TIFFSetField(image, TIFFTAG_ROWSPERSTRIP, (uint32_t)divide_up(1 << 15, axes[0].cells));
    tiff.TIFFSetField(image, TIFFTAG_GEOPIXELSCALE, 3, (double[]){cell_width(&axes[0]), cell_width(&axes[1]), 0});
    tiff.TIFFSetField(image, TIFFTAG_GEOTIEPOINTS, 6, (double[]){0, 0, 0, axes[0].min, axes[1].max, 0});
    tiff.TIFFSetField(image, TAG_GDAL_NODATA, path_format("%d", NO_DATA).text);

    Buffer xml = {0};
    buffer_add_text(&xml, "<GDALMetadata>");
    add_item(&xml, 0, NULL, "TIME_SECONDS", path_format("%.15g", export->time).text);
    for (int band = 0; band < bands; band++) {
        add_item(&xml, band, "description", "DESCRIPTION", export->fields.field[band]->array.name);
        add_item(&xml, band, "unittype", "UNITTYPE", export->fields.field[band]->units);
    }
    buffer_add_text(&xml, "</GDALMetadata>");
    tiff.TIFFSetField(image, TAG_GDAL_METADATA, xml.data);
    buffer_free(&xml);
}

/* A system with no EPSG code goes into a citation, where GDAL and ArcGIS look for it. */
static bool describe_system(const char *wkt, GTIF *keys, Error *error) {
    Crs *crs = crs_open(wkt, error);
    if (!crs) return false;
    long code = strncmp(crs->id, "EPSG:", 5) == 0 ? strtol(crs->id + 5, NULL, 10) : KvUserDefined;
    char *cited = code < KvUserDefined ? NULL : crs_wkt(crs, true);
    bool done = code < KvUserDefined || cited ||
                FAIL(error, ERROR_BAD_INPUT, "a GeoTIFF cannot hold the system \"%s\"", crs->name);
    tiff.GTIFKeySet(keys, GTModelTypeGeoKey, TYPE_SHORT, 1, cited ? KvUserDefined : ModelTypeProjected);
    tiff.GTIFKeySet(keys, GTRasterTypeGeoKey, TYPE_SHORT, 1, RasterPixelIsArea);
    if (cited) {
        char *citation = format_text("ESRI PE String = %s", cited);
        tiff.GTIFKeySet(keys, PCSCitationGeoKey, TYPE_ASCII, 0, citation);
        free(citation);
    } else {
        tiff.GTIFKeySet(keys, ProjectedCSTypeGeoKey, TYPE_SHORT, 1, (int)code);
    }
    tiff.GTIFWriteKeys(keys);
    free(cited);
    crs_close(crs);
    return done;
}

/* In place, to the band's precision. A value that happens to be NO_DATA moves off it. */
static void pack_row(double *row, int64_t count, int value_bytes) {
    for (int64_t i = 0; i < count; i++) {
        double value = isnan(row[i]) ? NO_DATA : row[i] == NO_DATA ? nextafterf(NO_DATA, 0) : row[i];
        float single = (float)value;
        memcpy((char *)row + i * value_bytes, value_bytes == sizeof single ? (void *)&single : &value, value_bytes);
    }
}

/* A TIFF starts at the top, so the store's bands of rows are read in reverse. */
static bool write_band(const Export *export, TIFF *image, int band, Error *error) {
    const ArrayShape *array = &export->fields.field[band]->array;
    int64_t columns = array->cells[0], rows = array->cells[1], height = array->chunk_cells[1];
    double *values = allocate(columns * height, sizeof *values);
    bool ok = true;
    for (int64_t first = (rows - 1) / height * height; ok && first >= 0; first -= height) {
        Lattice cells = lattice_of((UndBox){{0, first, 0}, {columns, smaller(height, rows - first), 1}});
        ok = reader_read(export->reader, array, export->frame, &cells, values, error);
        for (int64_t j = cells.box.count[1] - 1; ok && j >= 0; j--) {
            pack_row(values + j * columns, columns, array->value_bytes);
            ok = tiff.TIFFWriteScanline(image, values + j * columns, (uint32_t)(rows - 1 - first - j), (uint16_t)band) >
                     0 ||
                 FAIL(error, ERROR_SYSTEM, "cannot write the GeoTIFF");
        }
    }
    free(values);
    return ok;
}

bool write_geotiff(const Export *export, Error *error) {
    const Catalogue *catalogue = reader_catalogue(export->reader);
    if (catalogue->grid.dims != 2)
        return FAIL(error, ERROR_BAD_INPUT, "a GeoTIFF is a map, so it needs a 2-D run, but this one is %d-D",
                    catalogue->grid.dims);
    if (export->fields.count == 0) return FAIL(error, ERROR_NOT_FOUND, "the run stored no fields");
    const ArrayShape *array = &export->fields.field[0]->array;
    bool is_big = (double)array->cells[0] * (double)array->cells[1] * export->fields.count * array->value_bytes > 4e9;
    const char *wkt = json_string_at(catalogue->grid_mapping, "crs_wkt", NULL);
    TiffFile file;
    bool ok = tiff_open(&file, fcntl(fileno(export->file), F_DUPFD_CLOEXEC, 0), is_big ? "w8" : "w", error);
    if (!ok && error->kind == ERROR_BAD_INPUT)
        error_set(error, ERROR_SYSTEM, "cannot write the GeoTIFF: %s", tiff_complaint());
    if (ok) describe_image(export, file.image);
    ok = ok && (!wkt || describe_system(wkt, file.keys, error));
    for (int band = 0; ok && band < export->fields.count; band++) ok = write_band(export, file.image, band, error);
    ok = ok &&
         (tiff.TIFFFlush(file.image) || FAIL(error, ERROR_SYSTEM, "cannot write the GeoTIFF: %s", tiff_complaint()));
    tiff_close(&file);
    return ok;
}
