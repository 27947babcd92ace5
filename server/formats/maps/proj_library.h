/* PROJ, loaded at first use: with its dependencies it takes longer to load than a small job takes to run. */
#ifndef SERVER_FORMATS_MAPS_PROJ_LIBRARY_H
#define SERVER_FORMATS_MAPS_PROJ_LIBRARY_H

#include "server/base/library.h"

#include <proj.h>
#include <proj_experimental.h>

#if PROJ_VERSION_MAJOR >= 7 /* before that it has no network */
#define PROJ_NETWORK_FUNCTIONS(F) F(proj_context_set_enable_network)
#else
#define PROJ_NETWORK_FUNCTIONS(F)
#endif

#if PROJ_VERSION_MAJOR * 100 + PROJ_VERSION_MINOR >= 901
#define PROJ_TELLS_OPERATION
#define PROJ_OPERATION_FUNCTIONS(F) F(proj_trans_get_last_used_operation)
#else
#define PROJ_OPERATION_FUNCTIONS(F)
#endif

// clang-format off
#define PROJ_FUNCTIONS(F) \
    F(proj_context_create) F(proj_context_destroy) PROJ_NETWORK_FUNCTIONS(F) F(proj_log_func) \
    F(proj_create) F(proj_clone) F(proj_destroy) F(proj_is_crs) F(proj_get_type) F(proj_get_name) \
    F(proj_get_id_auth_name) F(proj_get_id_code) F(proj_get_area_of_use) F(proj_as_wkt) F(proj_get_source_crs) \
    F(proj_crs_get_sub_crs) F(proj_crs_get_coordinate_system) F(proj_cs_get_axis_info) \
    F(proj_crs_alter_geodetic_crs) F(proj_is_equivalent_to_with_ctx) F(proj_get_ellipsoid) \
    F(proj_ellipsoid_get_parameters) F(proj_crs_get_coordoperation) F(proj_coordoperation_get_method_info) \
    F(proj_coordoperation_get_param_count) F(proj_coordoperation_get_param) \
    F(proj_coordoperation_has_ballpark_transformation) F(proj_create_crs_to_crs_from_pj) \
    F(proj_normalize_for_visualization) F(proj_trans) PROJ_OPERATION_FUNCTIONS(F) F(proj_errno_reset)
// clang-format on

typedef struct {
    PROJ_FUNCTIONS(LIBRARY_POINTER)
} Proj;

/* Usable once proj_load has succeeded. */
extern Proj proj;

bool proj_load(Error *error);

/* Stops a context from using the network and from printing. */
void proj_isolate(PJ_CONTEXT *context);

#endif
