/* A system as the CF conventions describe it (appendix F), for readers that do not take WKT. */
#include "server/formats/maps/crs_handles.h"

#include "server/base/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* By the EPSG codes of the methods. The names of the origin's longitude and scale differ among them. */
static const struct {
    int code;
    const char *name, *longitude, *scale;
} METHODS[] = {
    {9807, "transverse_mercator", "longitude_of_central_meridian", "scale_factor_at_central_meridian"},
    {9802, "lambert_conformal_conic", "longitude_of_central_meridian", NULL},
    {9822, "albers_conical_equal_area", "longitude_of_central_meridian", NULL},
    {9820, "lambert_azimuthal_equal_area", "longitude_of_projection_origin", NULL},
    {9804, "mercator", "longitude_of_projection_origin", "scale_factor_at_projection_origin"},
    {9805, "mercator", "longitude_of_projection_origin", NULL},
    {9810, "polar_stereographic", "straight_vertical_longitude_from_pole", "scale_factor_at_projection_origin"},
    {9829, "polar_stereographic", "straight_vertical_longitude_from_pole", NULL},
};

static void add_parallel(json_t *attributes, double latitude) {
    if (!json_object_get(attributes, "standard_parallel"))
        json_object_set_new(attributes, "standard_parallel", json_array());
    json_array_append_new(json_object_get(attributes, "standard_parallel"), json_real(latitude));
}

static void add_parameter(json_t *attributes, size_t method, long code, double value) {
    const char *name = NULL;
    switch (code) {
    case 8801:
    case 8821: name = "latitude_of_projection_origin"; break;
    case 8802:
    case 8822:
    case 8833: name = METHODS[method].longitude; break;
    case 8805: name = METHODS[method].scale; break;
    case 8806:
    case 8826: name = "false_easting"; break;
    case 8807:
    case 8827: name = "false_northing"; break;
    case 8823:
    case 8824: add_parallel(attributes, value); break;
    case 8832: /* the parallel of true scale, whose sign tells the pole */
        add_parallel(attributes, value);
        name = "latitude_of_projection_origin";
        value = copysign(90, value);
        break;
    default: break;
    }
    if (name) json_object_set_new(attributes, name, json_real(value));
}

static void add_projection(json_t *attributes, PJ_CONTEXT *context, const PJ *conversion) {
    const char *code = NULL, *category;
    proj.proj_coordoperation_get_method_info(context, conversion, NULL, NULL, &code);
    for (size_t method = 0; code && method < sizeof METHODS / sizeof *METHODS; method++) {
        if (METHODS[method].code != strtol(code, NULL, 10)) continue;
        json_object_set_new(attributes, "grid_mapping_name", json_string(METHODS[method].name));
        for (int i = 0; i < proj.proj_coordoperation_get_param_count(context, conversion); i++) {
            const char *parameter = NULL;
            double value, to_si;
            if (!proj.proj_coordoperation_get_param(context, conversion, i, NULL, NULL, &parameter, &value, NULL,
                                                    &to_si, NULL, NULL, NULL, &category) ||
                !parameter)
                continue;
            double factor = strcmp(category, "angular") == 0 ? to_si * 180 / M_PI : to_si;
            add_parameter(attributes, method, strtol(parameter, NULL, 10),
                          fabs(factor - 1) < 1e-12 ? value : value * factor);
        }
    }
}

json_t *crs_grid_mapping(const Crs *crs) {
    const CrsHandles *handles = crs->handles;
    json_t *attributes = json_object();
    PJ *conversion = proj.proj_crs_get_coordoperation(handles->context, handles->plain);
    PJ *ellipsoid = proj.proj_get_ellipsoid(handles->context, handles->plain);
    double radius, inverse_flattening;
    if (conversion) add_projection(attributes, handles->context, conversion);
    if (ellipsoid &&
        proj.proj_ellipsoid_get_parameters(handles->context, ellipsoid, &radius, NULL, NULL, &inverse_flattening))
        json_object_update_new(
            attributes, json_pack("{sf sf}", "semi_major_axis", radius, "inverse_flattening", inverse_flattening));
    proj.proj_destroy(conversion);
    proj.proj_destroy(ellipsoid);
    char *wkt = crs_wkt(crs, false);
    json_object_set_new(attributes, "projected_crs_name", json_text(crs->name));
    json_object_set_new(attributes, "crs_wkt", json_text(wkt ? wkt : ""));
    free(wkt);
    return attributes;
}
