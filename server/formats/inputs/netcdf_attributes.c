/* What a NetCDF file's attributes say about its numbers. */
#include "server/formats/inputs/netcdf_file.h"

#include "server/base/memory.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool add_text(const NetcdfFile *file, int variable, const char *attribute, Buffer *text) {
    enum { LONGEST_TEXT = 1 << 16 };
    nc_type type;
    size_t length;
    char *string = NULL;
    if (file->library->nc_inq_att(file->id, variable, attribute, &type, &length) != NC_NOERR) return false;
    if (type == NC_CHAR && length < LONGEST_TEXT) {
        string = allocate(length + 1, 1);
        file->library->nc_get_att_text(file->id, variable, attribute, string);
    } else if (type == NC_STRING && length == 1) {
        file->library->nc_get_att_string(file->id, variable, attribute, &string);
    }
    bool found = string && *string;
    if (found) buffer_add_text(text, string);
    free(string);
    return found;
}

NetcdfName netcdf_text(const NetcdfFile *file, int variable, const char *attribute) {
    NetcdfName value = {{0}};
    Buffer text = {0};
    if (add_text(file, variable, attribute, &text)) snprintf(value.text, sizeof value.text, "%s", text.data);
    buffer_free(&text);
    return value;
}

typedef struct {
    double *values; /* free them */
    size_t count;
    nc_type type; /* NC_NAT if the attribute is absent */
} Numbers;

/* Some writers give a number as text. */
static Numbers read_numbers(const NetcdfFile *file, int variable, const char *attribute) {
    enum { MOST_NUMBERS = 1 << 10 };
    Numbers numbers = {0};
    if (file->library->nc_inq_att(file->id, variable, attribute, &numbers.type, &numbers.count)) return (Numbers){0};
    numbers.values = allocate(MOST_NUMBERS, sizeof(double));
    if (numbers.type == NC_CHAR || numbers.type == NC_STRING) {
        NetcdfName text = netcdf_text(file, variable, attribute);
        numbers.count = 0;
        for (char *at = text.text, *end; numbers.values[numbers.count] = strtod(at, &end), end > at; numbers.count++)
            at = end + strspn(end, "fF, ");
    } else if (numbers.count > MOST_NUMBERS ||
               file->library->nc_get_att_double(file->id, variable, attribute, numbers.values)) {
        numbers.count = 0;
    }
    return numbers;
}

double netcdf_number(const NetcdfFile *file, int variable, const char *attribute, double fallback) {
    Numbers numbers = read_numbers(file, variable, attribute);
    double value = numbers.count == 1 ? numbers.values[0] : numbers.type ? NAN : fallback;
    free(numbers.values);
    return value;
}

/* ---- Packing and holes ---- */

static double default_fill(nc_type type, double wrap) {
    static const double FILLS[] = {[NC_BYTE] = NC_FILL_BYTE,
                                   [NC_SHORT] = NC_FILL_SHORT,
                                   [NC_INT] = NC_FILL_INT,
                                   [NC_FLOAT] = NC_FILL_FLOAT,
                                   [NC_DOUBLE] = NC_FILL_DOUBLE,
                                   [NC_UBYTE] = NC_FILL_UBYTE,
                                   [NC_USHORT] = NC_FILL_USHORT,
                                   [NC_UINT] = NC_FILL_UINT,
                                   [NC_INT64] = (double)NC_FILL_INT64,
                                   [NC_UINT64] = (double)NC_FILL_UINT64};
    return wrap ? wrap - 1 : type > NC_NAT && type <= NC_UINT64 ? FILLS[type] : NAN;
}

static double wrap_of(const NetcdfFile *file, int variable, nc_type type) {
    if (strcasecmp(netcdf_text(file, variable, "_Unsigned").text, "true") != 0 &&
        strcasecmp(netcdf_text(file, variable, "signedness").text, "unsigned") != 0)
        return 0;
    return type == NC_BYTE    ? 0x1p8
           : type == NC_SHORT ? 0x1p16
           : type == NC_INT   ? 0x1p32
           : type == NC_INT64 ? 0x1p64
                              : 0;
}

/* An attribute's number as the variable would store it. */
static double as_stored(double value, nc_type type, double wrap) {
    return type == NC_FLOAT && fabs(value) <= FLT_MAX ? (float)value : value < 0 ? value + wrap : value;
}

/* Limits apply to the stored numbers, unless they have the type of the unpacked ones instead. */
static bool read_limits(const NetcdfFile *file, int variable, nc_type type, Packing *packing) {
    static const char *const NAMES[] = {"valid_range", "valid_min", "valid_max"};
    bool packs_integers = type != NC_FLOAT && type != NC_DOUBLE && (packing->scale != 1 || packing->offset != 0);
    bool sound = true;
    for (int i = 0; i < 3; i++) {
        Numbers limits = read_numbers(file, variable, NAMES[i]);
        sound &= !limits.type || limits.count == (i ? 1 : 2);
        packing->valid_is_unpacked |= packs_integers && (limits.type == NC_FLOAT || limits.type == NC_DOUBLE);
        for (size_t k = 0; sound && k < limits.count; k++)
            packing->valid[i == 2 ? 1 : k] = as_stored(limits.values[k], type, limits.type == type ? packing->wrap : 0);
        free(limits.values);
    }
    return sound;
}

bool netcdf_packing(Reading *reading, const NetcdfFile *file, int variable, Packing *packing) {
    nc_type type = NC_NAT;
    file->library->nc_inq_vartype(file->id, variable, &type);
    double wrap = wrap_of(file, variable, type);
    Numbers missing = read_numbers(file, variable, "missing_value");
    for (size_t i = 0; i < missing.count; i++) missing.values[i] = as_stored(missing.values[i], type, wrap);
    *packing = (Packing){wrap,
                         as_stored(netcdf_number(file, variable, "_FillValue", default_fill(type, wrap)), type, wrap),
                         missing.values,
                         missing.count,
                         {-INFINITY, INFINITY},
                         .scale = netcdf_number(file, variable, "scale_factor", 1),
                         .offset = netcdf_number(file, variable, "add_offset", 0)};
    if (!isfinite(packing->scale + packing->offset))
        return REFUSE(reading, "its scale_factor or add_offset is not one number");
    return read_limits(file, variable, type, packing) ||
           REFUSE(reading, "its valid_range is not two numbers, or its valid_min or valid_max not one");
}

double netcdf_unpack(const Packing *packing, double stored) {
    if (stored < 0) stored += packing->wrap;
    double value = stored * packing->scale + packing->offset, limited = packing->valid_is_unpacked ? value : stored;
    double rounding = packing->valid_is_unpacked ? fabs(packing->scale) / 2 : 0;
    bool is_hole = stored == packing->fill || isinf(stored) || limited < packing->valid[0] - rounding ||
                   limited > packing->valid[1] + rounding;
    for (size_t i = 0; i < packing->missing_count; i++) is_hole |= stored == packing->missing[i];
    return is_hole ? NAN : value;
}

void netcdf_state_values(const NetcdfFile *file, Statements *statements) {
    int id = file->variable.id;
    NetcdfName positive = netcdf_text(file, id, "positive"), units = netcdf_text(file, id, "units");
    /* GMT's older grids have these placeholders. */
    if (strcmp(units.text, "z") != 0 && strcmp(units.text, "user_z_unit") != 0)
        statements->value_unit = unit_stated(units.text, &statements->unknown_value_unit);
    statements->positive_down = strcasecmp(positive.text, "down") == 0;
    statements->positive_up = strcasecmp(positive.text, "up") == 0;
    statements->named_depth = strcasestr(file->variable.name.text, "depth") || strcasestr(units.text, " below ") ||
                              strstr(netcdf_text(file, id, "standard_name").text, "depth");
}

/* ---- The coordinate system ---- */

static void add_parameters(const NetcdfFile *file, int mapping, bool is_conic, double metres, Buffer *crs) {
    static const char *const KEYS[][2] = {{"false_easting", "x_0"},
                                          {"false_northing", "y_0"},
                                          {"longitude_of_central_meridian", "lon_0"},
                                          {"longitude_of_projection_origin", "lon_0"},
                                          {"straight_vertical_longitude_from_pole", "lon_0"},
                                          {"latitude_of_projection_origin", "lat_0"},
                                          {"scale_factor_at_central_meridian", "k_0"},
                                          {"scale_factor_at_projection_origin", "k_0"},
                                          {"earth_radius", "R"},
                                          {"semi_major_axis", "a"},
                                          {"semi_minor_axis", "b"},
                                          {"inverse_flattening", "rf"}};
    for (size_t i = 0; i < sizeof KEYS / sizeof *KEYS; i++) {
        double value = netcdf_number(file, mapping, KEYS[i][0], 0);
        if (value != 0) buffer_printf(crs, " +%s=%.17g", KEYS[i][1], i < 2 ? value * metres : value);
    }
    Numbers parallels = read_numbers(file, mapping, "standard_parallel");
    if (parallels.count && is_conic)
        buffer_printf(crs, " +lat_1=%.17g +lat_2=%.17g", parallels.values[0], parallels.values[parallels.count - 1]);
    else if (parallels.count)
        buffer_printf(crs, " +lat_ts=%.17g", parallels.values[0]);
    free(parallels.values);
}

void netcdf_state_system(const NetcdfFile *file, Source *source) {
    static const char *const DEFINITIONS[] = {"crs_wkt", "spatial_ref", "esri_pe_string", "epsg_code", "proj4", NULL};
    static const char *const PROJECTIONS[][2] = {{"transverse_mercator", "tmerc"},
                                                 {"lambert_conformal_conic", "lcc"},
                                                 {"mercator", "merc"},
                                                 {"lambert_azimuthal_equal_area", "laea"},
                                                 {"polar_stereographic", "stere"},
                                                 {"albers_conical_equal_area", "aea"}};
    NetcdfName name = netcdf_text(file, file->variable.id, "grid_mapping");
    name.text[strcspn(name.text, ": ")] = '\0';
    int mapping;
    if (!*name.text || file->library->nc_inq_varid(file->id, name.text, &mapping)) mapping = file->variable.id;
    for (const char *const *attribute = DEFINITIONS; *attribute; attribute++)
        if (add_text(file, mapping, *attribute, &source->crs)) return;
    NetcdfName kind = netcdf_text(file, mapping, "grid_mapping_name");
    const Unit *unit = source->statements.coordinate_unit;
    for (size_t i = 0; i < sizeof PROJECTIONS / sizeof *PROJECTIONS; i++) {
        if (strcmp(kind.text, PROJECTIONS[i][0]) != 0) continue;
        buffer_printf(&source->crs, "+proj=%s", PROJECTIONS[i][1]);
        add_parameters(file, mapping, strstr(kind.text, "conic"), unit ? unit->size : 1, &source->crs);
        return;
    }
    source->statements.has_unknown_system = *kind.text && strcmp(kind.text, "latitude_longitude") != 0;
}
