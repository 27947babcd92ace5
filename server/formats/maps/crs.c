#include "server/formats/maps/crs_handles.h"

#include "api/text.h"
#include "server/base/memory.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* On a server, a definition that names a file would read the server's. */
static bool names_a_file(const char *text) {
    static const char *const KEYS[] = {"init", "grids", "file", "model"};
    if (strcasestr(text, "PARAMETERFILE") || strcasestr(text, "PROJ4_GRIDS")) return true;
    if (text[strspn(text, " \t\r\n")] == '{' && (strcasestr(text, "file") || strchr(text, '\\'))) return true;
    for (size_t i = 0; i < sizeof KEYS / sizeof *KEYS; i++)
        for (const char *at = text; (at = strcasestr(at, KEYS[i]));) {
            at += strlen(KEYS[i]);
            at += strspn(at, " \t\r\n");
            if (*at == '=' && !(strncmp(at, "=@null", 6) == 0 && strchr(" \"", at[6]))) return true;
        }
    return false;
}

static PJ *create(PJ_CONTEXT *context, const char *text) {
    text += strspn(text, " \t\r\n");
    bool is_code = isdigit((unsigned char)*text) && !text[strspn(text, "0123456789")];
    bool lacks_type = (*text == '+' || strncmp(text, "proj=", 5) == 0) && !strstr(text, "type=crs");
    char *whole = format_text("%s%s%s", is_code ? "EPSG:" : "", text, lacks_type ? " +type=crs" : "");
    PJ *object = proj.proj_create(context, whole);
    /* PROJ takes any other words for part of a name, so that "foo" would be Amersfoort. */
    bool is_definition = strpbrk(whole, "[{=") || (strchr(whole, ':') && !strchr(whole, ' '));
    const char *name = object ? proj.proj_get_name(object) : NULL;
    if (object && (!proj.proj_is_crs(object) || (!is_definition && (!name || strcasecmp(name, whole) != 0))))
        object = proj.proj_destroy(object);
    free(whole);
    return object;
}

static PJ *without_shift(PJ_CONTEXT *context, const PJ *object) {
    return proj.proj_get_type(object) == PJ_TYPE_BOUND_CRS ? proj.proj_get_source_crs(context, object)
                                                           : proj.proj_clone(context, object);
}

/* The size of an axis's unit in metres or radians, or 0. */
static double read_axis(PJ_CONTEXT *context, const PJ *object, int index, const char *direction, bool *points_there) {
    PJ *axes = proj.proj_crs_get_coordinate_system(context, object);
    const char *stated = "";
    double unit = 0;
    if (axes) proj.proj_cs_get_axis_info(context, axes, index, NULL, NULL, &stated, &unit, NULL, NULL, NULL);
    *points_there |= strcmp(stated, direction) == 0;
    proj.proj_destroy(axes);
    return unit;
}

static void split_off_heights(Crs *crs, PJ *whole) {
    CrsHandles *handles = crs->handles;
    handles->horizontal = whole;
    if (proj.proj_get_type(whole) != PJ_TYPE_COMPOUND_CRS) return;
    handles->horizontal = proj.proj_crs_get_sub_crs(handles->context, whole, 0);
    PJ *vertical = proj.proj_crs_get_sub_crs(handles->context, whole, 1);
    PJ *plain = without_shift(handles->context, vertical);
    if (proj.proj_get_type(plain) == PJ_TYPE_VERTICAL_CRS)
        crs->height_metres = read_axis(handles->context, plain, 0, "down", &crs->has_depths);
    proj.proj_destroy(plain);
    proj.proj_destroy(vertical);
    proj.proj_destroy(whole);
}

/* Returns what is wrong with it, or NULL. */
static const char *inspect(Crs *crs) {
    CrsHandles *handles = crs->handles;
    const PJ *plain = handles->plain = without_shift(handles->context, handles->horizontal);
    PJ_TYPE type = proj.proj_get_type(plain);
    crs->is_geographic = type == PJ_TYPE_GEOGRAPHIC_2D_CRS || type == PJ_TYPE_GEOGRAPHIC_3D_CRS;
    if (!crs->is_geographic && type != PJ_TYPE_PROJECTED_CRS) return "is neither a projected nor a geographic system";
    double unit = 0;
    for (int axis = 0; axis < 2; axis++) unit = read_axis(handles->context, plain, axis, "west", &crs->is_mirrored);
    if (crs->is_geographic && fabs(unit * 180 / M_PI - 1) > 1e-9) return "has angles that are not in degrees";
    crs->metres = crs->is_geographic ? 0 : unit;

    const char *name = proj.proj_get_name(plain), *authority = proj.proj_get_id_auth_name(plain, 0);
    if (name) memcpy(crs->name, name, text_prefix(name, sizeof crs->name - 1));
    if (authority) snprintf(crs->id, sizeof crs->id, "%.20s:%.20s", authority, proj.proj_get_id_code(plain, 0));
    double *area = crs->area;
    if (!proj.proj_get_area_of_use(handles->context, plain, area, area + 1, area + 2, area + 3, NULL) || area[1] < -90)
        memcpy(area, (double[]){-180, -90, 180, 90}, sizeof crs->area);
    if (area[2] < area[0]) area[2] += 360;
    return NULL;
}

Crs *crs_open(const char *text, Error *error) {
    if (!proj_load(error)) return NULL;
    Crs *crs = allocate(1, sizeof *crs);
    crs->handles = allocate(1, sizeof *crs->handles);
    if (!(crs->handles->context = proj.proj_context_create())) out_of_memory();
    proj_isolate(crs->handles->context);
    bool allowed = !names_a_file(text);
    PJ *whole = allowed ? create(crs->handles->context, text) : NULL;
    if (whole) split_off_heights(crs, whole);
    const char *fault = !allowed ? "names a file or uses +init; give a code such as \"EPSG:32618\" instead"
                        : !whole ? "is no system that PROJ knows; give a code such as \"EPSG:32618\", or WKT"
                                 : inspect(crs);
    if (!fault) return crs;
    int shown = (int)text_prefix(text, 60);
    error_set(error, ERROR_BAD_INPUT, "\"%.*s%s\" %s", shown, text, text[shown] ? "..." : "", fault);
    crs_close(crs);
    return NULL;
}

void crs_close(Crs *crs) {
    if (!crs) return;
    proj.proj_destroy(crs->handles->plain);
    proj.proj_destroy(crs->handles->horizontal);
    proj.proj_context_destroy(crs->handles->context);
    free(crs->handles);
    free(crs);
}

bool crs_equal(const Crs *one, const Crs *other) {
    return proj.proj_is_equivalent_to_with_ctx(one->handles->context, one->handles->horizontal,
                                               other->handles->horizontal,
                                               PJ_COMP_EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS);
}

void crs_set_datum(Crs *crs, const char *geographic) {
    CrsHandles *handles = crs->handles;
    PJ *datum = create(handles->context, geographic);
    PJ *moved = datum ? proj.proj_crs_alter_geodetic_crs(handles->context, handles->plain, datum) : NULL;
    proj.proj_destroy(datum);
    if (!moved) return;
    proj.proj_destroy(handles->plain);
    proj.proj_destroy(handles->horizontal);
    handles->horizontal = moved;
    handles->plain = proj.proj_clone(handles->context, moved);
}

char *crs_wkt(const Crs *crs, bool for_esri) {
    const CrsHandles *handles = crs->handles;
    const char *wkt = proj.proj_as_wkt(handles->context, for_esri ? handles->plain : handles->horizontal,
                                       for_esri ? PJ_WKT1_ESRI : PJ_WKT2_2019, (const char *[]){"MULTILINE=NO", NULL});
    return wkt ? format_text("%s", wkt) : NULL;
}

struct Transform {
    PJ_CONTEXT *context;
    PJ *operation;
};

Transform *transform_open(const Crs *from, const Crs *to, Error *error) {
    PJ_CONTEXT *context = from->handles->context;
    PJ *defined =
        proj.proj_create_crs_to_crs_from_pj(context, from->handles->horizontal, to->handles->horizontal, NULL, NULL);
    PJ *operation = defined ? proj.proj_normalize_for_visualization(context, defined) : NULL;
    proj.proj_destroy(defined);
    if (!operation) {
        error_set(error, ERROR_BAD_INPUT, "PROJ knows no way from \"%s\" to \"%s\"", from->name, to->name);
        return NULL;
    }
    Transform *transform = allocate(1, sizeof *transform);
    *transform = (Transform){context, operation};
    return transform;
}

void transform_close(Transform *transform) {
    if (transform) proj.proj_destroy(transform->operation);
    free(transform);
}

static bool apply(Transform *transform, PJ_DIRECTION direction, double point[2]) {
    PJ_COORD moved = proj.proj_trans(transform->operation, direction, (PJ_COORD){{point[0], point[1], 0, HUGE_VAL}});
    bool reached = isfinite(moved.v[0]) && isfinite(moved.v[1]);
    if (!reached) proj.proj_errno_reset(transform->operation);
    for (int axis = 0; axis < 2; axis++) point[axis] = reached ? moved.v[axis] : NAN;
    return reached;
}

bool transform_forward(Transform *transform, double point[2]) { return apply(transform, PJ_FWD, point); }
bool transform_inverse(Transform *transform, double point[2]) { return apply(transform, PJ_INV, point); }

bool transform_ignored_datum(Transform *transform) {
#ifdef PROJ_TELLS_OPERATION
    PJ *used = proj.proj_trans_get_last_used_operation(transform->operation);
#else
    PJ *used = proj.proj_clone(transform->context, transform->operation); /* NULL if it chooses among several */
#endif
    bool ignored = used && proj.proj_coordoperation_has_ballpark_transformation(transform->context, used);
    proj.proj_destroy(used);
    return ignored;
}
