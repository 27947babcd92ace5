/* Coordinate reference systems, and transformations between them. The easting or the longitude always comes first,
 * whatever order a system's definition gives. Each object serves one thread at a time. */
#ifndef SERVER_FORMATS_MAPS_CRS_H
#define SERVER_FORMATS_MAPS_CRS_H

#include "server/base/error.h"

#include <jansson.h>
#include <stddef.h>

#define CRS_WGS84 "EPSG:4326"

typedef struct {
    char name[128];
    char id[48];          /* such as "EPSG:32618", or "" */
    bool is_geographic;   /* in degrees; otherwise it is projected */
    bool is_mirrored;     /* it has westings or southings */
    double metres;        /* in a unit of its projected coordinates */
    double height_metres; /* in a unit of its heights, or 0 if it has none */
    bool has_depths;      /* its heights grow downwards */
    double area[4];       /* that it is meant for: west, south, east and north, with west < east */
    struct CrsHandles *handles;
} Crs;

/* `text` is a code such as "EPSG:32618", a system's exact name, WKT, PROJJSON or a PROJ string. The message of a
 * failure is a clause that starts with the quoted text. */
Crs *crs_open(const char *text, Error *error);
void crs_close(Crs *crs);

/* Of their horizontal parts. */
bool crs_equal(const Crs *one, const Crs *other);

/* Moves a projected system onto the datum of a geographic one, if PROJ knows that. */
void crs_set_datum(Crs *crs, const char *geographic);

/* The horizontal part as WKT 2, or in ESRI's dialect. Free it. NULL if the dialect cannot express it. */
char *crs_wkt(const Crs *crs, bool for_esri);

/* The attributes of a CF grid mapping. "crs_wkt" is always among them. */
json_t *crs_grid_mapping(const Crs *crs);

typedef struct Transform Transform;

/* `from` must outlive it. */
Transform *transform_open(const Crs *from, const Crs *to, Error *error);
void transform_close(Transform *transform);

/* In place. A point beyond the systems' reach becomes NaN, and gives false. */
bool transform_forward(Transform *transform, double point[2]);
bool transform_inverse(Transform *transform, double point[2]);

/* Whether, at the last point, PROJ knew no shift between the two datums and so applied none. */
bool transform_ignored_datum(Transform *transform);

#endif
