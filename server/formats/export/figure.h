/* A picture of results with axes: a profile in 1-D, and otherwise a colour map with its colour bar. */
#ifndef SERVER_FORMATS_EXPORT_FIGURE_H
#define SERVER_FORMATS_EXPORT_FIGURE_H

#include "server/formats/export/canvas.h"
#include "server/formats/results/picture.h"

enum { FIGURE_MOST_PIXELS = 2000 }; /* along an axis, with room to spare */

typedef struct {
    const char *title;
    bool radial;
    const Picture *field;
    const Picture *depth, *bed; /* at the same points, where land is to be shown; either may have no values */
    Range scale;                /* empty for the values' own */
    double film_depth;          /* a cell that holds no more is land */
} Figure;

bool draw_figure(const Figure *figure, ExportFormat format, FILE *file, Error *error);

#endif
