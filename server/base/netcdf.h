/* libnetcdf, loaded at first use and held by one thread at a time, since it is not thread-safe:
 *
 *     const Netcdf *netcdf = netcdf_acquire(error);
 *     if (netcdf) { netcdf->nc_open(...); ...; netcdf_release(); }
 *
 * A direct call of an nc_ function would link the library into every start of the program. */
#ifndef SERVER_BASE_NETCDF_H
#define SERVER_BASE_NETCDF_H

#include "server/base/library.h"

#include <netcdf.h>
#include <netcdf_mem.h>

// clang-format off
#define NETCDF_FUNCTIONS(F) \
    F(nc_open) F(nc_open_mem) F(nc_create) F(nc_close) F(nc_enddef) F(nc_strerror) \
    F(nc_inq) F(nc_inq_nvars) F(nc_inq_dim) F(nc_inq_dimlen) F(nc_inq_dimname) F(nc_inq_var) F(nc_inq_varid) \
    F(nc_inq_varname) F(nc_inq_vartype) F(nc_inq_varndims) F(nc_inq_vardimid) F(nc_inq_var_fill) F(nc_inq_att) \
    F(nc_inq_type) F(nc_inq_var_chunking) F(nc_set_var_chunk_cache) \
    F(nc_get_att_text) F(nc_get_att_string) F(nc_get_att_double) \
    F(nc_get_var_double) F(nc_get_vara_double) F(nc_get_vara_float) \
    F(nc_def_dim) F(nc_def_var) F(nc_def_var_chunking) F(nc_def_var_deflate) \
    F(nc_put_att_text) F(nc_put_att_double) F(nc_put_var_double) F(nc_put_vara_double)
// clang-format on

typedef struct {
    NETCDF_FUNCTIONS(LIBRARY_POINTER)
} Netcdf;

const Netcdf *netcdf_acquire(Error *error);
void netcdf_release(void);

#endif
