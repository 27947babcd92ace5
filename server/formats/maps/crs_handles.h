/* PROJ's objects behind a Crs. */
#ifndef SERVER_FORMATS_MAPS_CRS_HANDLES_H
#define SERVER_FORMATS_MAPS_CRS_HANDLES_H

#include "server/formats/maps/crs.h"
#include "server/formats/maps/proj_library.h"

typedef struct CrsHandles {
    PJ_CONTEXT *context;
    PJ *horizontal; /* with its shift to WGS 84, if the definition gives one */
    PJ *plain;      /* without */
} CrsHandles;

#endif
