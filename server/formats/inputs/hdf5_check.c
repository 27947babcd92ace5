#include "server/formats/inputs/netcdf_file.h"

#include "server/base/library.h"

#include <hdf5.h>

// clang-format off
#define HDF5_FUNCTIONS(F) \
    F(H5Eset_auto2) F(H5Fopen) F(H5Fclose) F(H5Lvisit) F(H5Oopen) F(H5Oclose) F(H5Iget_type) \
    F(H5Dget_create_plist) F(H5Pget_layout) F(H5Pget_external_count) F(H5Pclose)
// clang-format on
#define EXPANDED_NAME(name) LIBRARY_NAME(name) /* newer versions make H5Lvisit a macro */

static struct { HDF5_FUNCTIONS(LIBRARY_POINTER) } hdf5;

/* Returns 1, which ends the visit, for an object that lies outside the file. */
static herr_t visit(hid_t group, const char *name, const H5L_info_t *link, void *unused) {
    (void)unused;
    if (link->type == H5L_TYPE_SOFT) return 0;
    if (link->type != H5L_TYPE_HARD) return 1;
    hid_t object = hdf5.H5Oopen(group, name, H5P_DEFAULT);
    if (object < 0) return -1;
    herr_t outside = 0;
    if (hdf5.H5Iget_type(object) == H5I_DATASET) {
        hid_t properties = hdf5.H5Dget_create_plist(object);
        outside = hdf5.H5Pget_layout(properties) == H5D_VIRTUAL || hdf5.H5Pget_external_count(properties) != 0;
        hdf5.H5Pclose(properties);
    }
    hdf5.H5Oclose(object);
    return outside;
}

bool hdf5_is_self_contained(Reading *reading, const char *path) {
    static const char *const NAMES[] = {HDF5_FUNCTIONS(EXPANDED_NAME) NULL};
    /* Asked through libnetcdf, these are the functions of the very HDF5 library that it uses. */
    if (!hdf5.H5Pclose && !library_load(NETCDF_SONAME, NAMES, &hdf5, &reading->error)) return false;
    const unsigned read_only = 0; /* the macro H5F_ACC_RDONLY calls the library, which is not linked */
    hdf5.H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t file = hdf5.H5Fopen(path, read_only, H5P_DEFAULT);
    herr_t outside = file < 0 ? -1 : hdf5.H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, visit, NULL);
    if (file >= 0) hdf5.H5Fclose(file);
    if (outside < 0) return REFUSE(reading, "it starts as NetCDF-4, but is damaged or cut short");
    return !outside || REFUSE(reading, "it takes data from other files; make a plain copy with nccopy");
}
