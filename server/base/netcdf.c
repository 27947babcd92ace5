#include "server/base/netcdf.h"

#include <pthread.h>
#include <stdlib.h>

#ifndef NETCDF_SONAME /* the build names the version that it compiled against */
#define NETCDF_SONAME "libnetcdf.so"
#endif

static pthread_mutex_t in_use = PTHREAD_MUTEX_INITIALIZER;

/* HDF5 leaves a file that it could not write half closed, and would crash on it when the program exits. */
static bool skip_hdf5_cleanup(Error *error) {
    int (*skip)(void) = NULL;
    if (!library_load(NETCDF_SONAME, (const char *const[]){"H5dont_atexit", NULL}, &skip, error)) return false;
    skip();
    return true;
}

const Netcdf *netcdf_acquire(Error *error) {
    static const char *const NAMES[] = {NETCDF_FUNCTIONS(LIBRARY_NAME) NULL};
    static Netcdf netcdf;
    static bool loaded;
    pthread_mutex_lock(&in_use);
    /* HDF5 takes a file that it cannot lock for a damaged one, and many network file systems have no locks. */
    if (!loaded) setenv("HDF5_USE_FILE_LOCKING", "FALSE", true);
    loaded = loaded || (skip_hdf5_cleanup(error) && library_load(NETCDF_SONAME, NAMES, &netcdf, error));
    if (loaded) return &netcdf;
    pthread_mutex_unlock(&in_use);
    return NULL;
}

void netcdf_release(void) { pthread_mutex_unlock(&in_use); }
