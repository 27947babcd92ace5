/* The coordinate system that a job gets when its grid is given in longitude and latitude. */
#ifndef API_MAP_H
#define API_MAP_H

#include <jansson.h>

/* The code of the UTM zone of the box's middle, or of the polar system where UTM ends. */
json_t *system_for_box(double west, double east, double south, double north);

#endif
