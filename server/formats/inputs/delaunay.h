/* Delaunay triangulation in time n log n for any points, those on straight lines or circles included. */
#ifndef SERVER_FORMATS_INPUTS_DELAUNAY_H
#define SERVER_FORMATS_INPUTS_DELAUNAY_H

#include <stddef.h>
#include <stdint.h>

enum { DELAUNAY_REACH = 1 << 30, DELAUNAY_BYTES_PER_POINT = 100 };

/* Coordinates from 0 to DELAUNAY_REACH, on which the geometric tests are exact. */
typedef struct {
    int32_t x, y;
    uint32_t id;
} Vertex;

/* Calls `visit` with the ids of each triangle's corners, anticlockwise, and returns the number of triangles.
 * Sorts the vertices. Of several at one place, one is used. */
size_t delaunay_triangulate(Vertex *vertices, size_t count, void (*visit)(void *context, const uint32_t ids[3]),
                            void *context);

#endif
