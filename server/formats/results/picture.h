/* The line or plane of values that a DisplayRequest asks for. */
#ifndef SERVER_FORMATS_RESULTS_PICTURE_H
#define SERVER_FORMATS_RESULTS_PICTURE_H

#include "server/formats/results/display.h"
#include "server/formats/results/reader.h"

typedef struct {
    const char *name;
    int64_t count, stride;
    double first, step; /* value i lies at first + i * step */
} PictureAxis;

typedef struct {
    const char *field, *units, *long_name;
    int64_t frame;
    double time;
    int dims;
    PictureAxis axes[2];
    const char *slice_axis; /* NULL below 3-D */
    double slice_position;
    double *values; /* the caller frees them, after a failure too */
    Range range;
} Picture;

static inline int64_t picture_size(const Picture *picture) {
    return picture->axes[0].count * (picture->dims == 2 ? picture->axes[1].count : 1);
}

bool picture_read(Reader *reader, const DisplayRequest *request, Picture *picture, Error *error);
bool picture_of_solver(const UndSolver *solver, const UndGrid *grid, const DisplayRequest *request, Picture *picture,
                       Error *error);

#endif
