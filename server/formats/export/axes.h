/* The axes of a figure: their ticks, labels and grid lines. */
#ifndef SERVER_FORMATS_EXPORT_AXES_H
#define SERVER_FORMATS_EXPORT_AXES_H

#include "server/formats/export/canvas.h"
#include "server/formats/results/picture.h"

enum { TEXT_SIZE = 17 };
static const Colour INK = {34, 38, 44};

/* A frame, and the values along its sides. */
typedef struct {
    Frame frame;
    Range x, y;
} Plot;

static inline double fraction_of(const Range *range, double value) {
    return (value - range->min) / (range->max - range->min);
}

static inline Spot spot_of(const Plot *plot, double x, double y) {
    return (Spot){plot->frame.left + plot->frame.width * fraction_of(&plot->x, x),
                  plot->frame.top + plot->frame.height * (1 - fraction_of(&plot->y, y))};
}

void draw_grid_lines(Canvas *canvas, const Plot *plot);
void draw_axes(Canvas *canvas, const Plot *plot, const char *x_name, const char *y_name);
void draw_right_axis(Canvas *canvas, const Plot *plot, const char *name); /* with the outline, for a colour bar */

#endif
