#include "server/formats/inputs/geotiff_file.h"

#include "server/base/memory.h"
#include "server/formats/maps/crs.h"
#include "server/formats/maps/proj_library.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* 0 if it is absent. */
static int short_key(GTIF *keys, geokey_t key) {
    int size;
    tagtype_t type;
    unsigned short value = 0;
    if (keys && tiff.GTIFKeyInfo(keys, key, &size, &type) == 1 && type == TYPE_SHORT)
        tiff.GTIFKeyGet(keys, key, &value, 0, 1);
    return value;
}

static bool is_code(int value) { return value > 0 && value < KvUserDefined; }

static const double *numbers_tag(TIFF *image, uint32_t tag, uint16_t least) {
    uint16_t count = 0;
    const double *values = NULL;
    return tiff.TIFFGetField(image, tag, &count, &values) && count >= least ? values : NULL;
}

/* ---- Where the pixels lie ---- */

static bool read_axes(Reading *reading, GeotiffImage *image, Raster *raster) {
    TIFF *file = image->file.image;
    const double *scale = numbers_tag(file, TIFFTAG_GEOPIXELSCALE, 2),
                 *tie = numbers_tag(file, TIFFTAG_GEOTIEPOINTS, 6);
    const double *matrix = numbers_tag(file, TIFFTAG_GEOTRANSMATRIX, 16);
    double origin[2], step[2];
    for (size_t axis = 0; axis < 2; axis++) {
        if (scale && tie) {
            step[axis] = axis ? -scale[1] : scale[0];
            origin[axis] = tie[3 + axis] - tie[axis] * step[axis];
        } else if (matrix && matrix[1] == 0 && matrix[4] == 0) {
            step[axis] = matrix[5 * axis];
            origin[axis] = matrix[3 + 4 * axis];
        } else {
            return REFUSE(reading, matrix || tie ? "its pixels are rotated, or placed by control points; straighten "
                                                   "it with gdalwarp"
                                                 : "it is a TIFF with no coordinates; add them with gdal_translate, "
                                                   "which also takes them from a .tfw file beside it");
        }
        double last = origin[axis] + step[axis] * image->size[axis];
        if (!isfinite(last) || !(fabs(step[axis]) > 1e-13 * fmax(fabs(last), fabs(origin[axis]))))
            return REFUSE(reading, "its pixels have a size of %g at %g", step[axis], origin[axis]);
        /* The origin is the first pixel's corner, unless the file says that pixels are points. */
        bool are_points = short_key(image->file.keys, GTRasterTypeGeoKey) == RasterPixelIsPoint;
        image->falling[axis] = step[axis] < 0;
        double lowest = (image->falling[axis] ? image->size[axis] - 1 : 0) + (are_points ? 0 : 0.5);
        raster->axis[axis] = axis_even(origin[axis] + lowest * step[axis], fabs(step[axis]), image->size[axis]);
    }
    return true;
}

/* ---- The coordinate system ---- */

static const Unit *unit_of_code(int code, Excerpt *unknown) {
    static const struct {
        int code;
        const char *name;
    } CODES[] = {{9001, "m"},  {9002, "ft"}, {9003, "us-ft"}, {9014, "fathom"},
                 {9036, "km"}, {1033, "cm"}, {1025, "mm"}};
    for (size_t i = 0; i < sizeof CODES / sizeof *CODES; i++)
        if (CODES[i].code == code) return unit_named(CODES[i].name);
    if (code && unknown) snprintf(unknown->text, sizeof unknown->text, "EPSG unit %d", code);
    return NULL;
}

/* ArcGIS and GDAL put a system that the keys cannot express into a citation. */
static bool add_cited_system(GTIF *keys, geokey_t key, Buffer *crs) {
    static const char PREFIX[] = "ESRI PE String = ";
    int size;
    tagtype_t type;
    int length = tiff.GTIFKeyInfo(keys, key, &size, &type);
    if (length <= 0 || type != TYPE_ASCII) return false;
    char *text = allocate((size_t)length + 1, 1);
    tiff.GTIFKeyGet(keys, key, text, 0, length);
    const char *wkt = strstr(text, PREFIX);
    if (wkt) buffer_printf(crs, "%.*s", (int)strcspn(wkt + strlen(PREFIX), "|"), wkt + strlen(PREFIX));
    free(text);
    return wkt;
}

/* libgeotiff's PROJ string names an ellipsoid but no datum, so that is put back. */
static bool add_defined_system(Reading *reading, GTIF *keys, Buffer *crs) {
    if (!proj_load(&reading->error)) return false;
    PJ_CONTEXT *context = proj.proj_context_create();
    proj_isolate(context);
    tiff.GTIFAttachPROJContext(keys, context);
    GTIFDefn definition;
    char *text = tiff.GTIFGetDefn(keys, &definition) ? tiff.GTIFGetProj4Defn(&definition) : NULL;
    tiff.GTIFAttachPROJContext(keys, NULL);
    proj.proj_context_destroy(context);
    Crs *system = text && strstr(text, "+proj=") ? crs_open(text, NULL) : NULL;
    if (system && !system->is_geographic && is_code(definition.GCS))
        crs_set_datum(system, path_format("EPSG:%d", definition.GCS).text);
    char *wkt = system ? crs_wkt(system, false) : NULL;
    if (wkt) buffer_add_text(crs, wkt);
    free(wkt);
    crs_close(system);
    tiff.GTIFFreeMemory(text);
    return true;
}

static bool read_system(Reading *reading, GTIF *keys, Source *source) {
    Statements *statements = &source->statements;
    int model = short_key(keys, GTModelTypeGeoKey), projected = short_key(keys, ProjectedCSTypeGeoKey);
    int geographic = short_key(keys, GeographicTypeGeoKey);
    bool is_geographic = model == ModelTypeGeographic || (!model && !projected && geographic);
    statements->coordinate_unit =
        is_geographic ? unit_named("degrees") : unit_of_code(short_key(keys, ProjLinearUnitsGeoKey), NULL);
    if (!model && !projected && !geographic) return true;
    if (is_code(is_geographic ? geographic : projected))
        buffer_printf(&source->crs, "EPSG:%d", is_geographic ? geographic : projected);
    else if (!add_cited_system(keys, PCSCitationGeoKey, &source->crs) &&
             !add_cited_system(keys, GTCitationGeoKey, &source->crs) &&
             !add_defined_system(reading, keys, &source->crs))
        return false;
    statements->has_unknown_system = !source->crs.size;
    return true;
}

/* ---- What the values mean ---- */

/* The text of <Item name="..." sample="BAND" role="ROLE">text</Item> in GDAL's metadata, or "". */
static Excerpt band_item(const char *xml, int band, const char *role) {
    Path sample = path_format("sample=\"%d\"", band), wanted = path_format("role=\"%s\"", role);
    for (const char *item = xml, *text; item && (item = strstr(item, "<Item ")) && (text = strchr(item, '>'));
         item = text)
        if (memmem(item, (size_t)(text - item), sample.text, strlen(sample.text)) &&
            memmem(item, (size_t)(text - item), wanted.text, strlen(wanted.text)))
            return span_excerpt((Span){text + 1, strchrnul(text, '<')});
    return (Excerpt){""};
}

static bool read_heights(Reading *reading, GTIF *keys, Statements *statements) {
    int code = short_key(keys, VerticalCSTypeGeoKey);
    const Unit *unit = unit_of_code(short_key(keys, VerticalUnitsGeoKey), &statements->unknown_value_unit);
    if (is_code(code) && !proj_load(&reading->error)) return false;
    Crs *system = is_code(code) ? crs_open(path_format(CRS_WGS84 "+%d", code).text, NULL) : NULL;
    statements->positive_down = system && system->has_depths;
    statements->value_unit = unit || !system ? unit : unit_of_length(system->height_metres);
    crs_close(system);
    return true;
}

static void read_packing(GeotiffImage *image, const char *xml) {
    TIFF *file = image->file.image;
    const char *nodata = NULL;
    image->declares_nodata = tiff.TIFFGetField(file, TAG_GDAL_NODATA, &nodata) && nodata && *nodata;
    image->nodata = image->declares_nodata ? strtod(nodata, NULL) : NAN;
    /* In a file with a vertical system, the third number of the pixel's size scales the heights. */
    const double *size = numbers_tag(file, TIFFTAG_GEOPIXELSCALE, 3), *tie = numbers_tag(file, TIFFTAG_GEOTIEPOINTS, 6);
    bool scales_heights = size && tie && size[2] != 0 && short_key(image->file.keys, VerticalCSTypeGeoKey);
    Excerpt scale = band_item(xml, image->band, "scale"), offset = band_item(xml, image->band, "offset");
    image->scale = *scale.text ? strtod(scale.text, NULL) : scales_heights ? size[2] : 1;
    image->offset = *offset.text ? strtod(offset.text, NULL) : scales_heights ? tie[5] - tie[2] * size[2] : 0;
}

bool geotiff_read_tags(Reading *reading, GeotiffImage *image, Source *source) {
    Statements *statements = &source->statements;
    if (!image->file.keys) return REFUSE(reading, "its GeoTIFF keys are damaged");
    if (!read_axes(reading, image, &source->raster) || !read_system(reading, image->file.keys, source) ||
        !read_heights(reading, image->file.keys, statements))
        return false;
    const char *xml = NULL;
    tiff.TIFFGetField(image->file.image, TAG_GDAL_METADATA, &xml);
    read_packing(image, xml);
    if (!isfinite(image->scale + image->offset)) return REFUSE(reading, "its scale or offset is not a number");
    Excerpt unit = band_item(xml, image->band, "unittype");
    if (*unit.text) statements->value_unit = unit_stated(unit.text, &statements->unknown_value_unit);
    statements->named_depth = strcasestr(band_item(xml, image->band, "description").text, "depth");
    return true;
}
