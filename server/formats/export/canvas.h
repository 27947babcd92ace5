/* A page to draw on, which becomes a PNG, SVG or PDF file. Lengths are in the PNG's pixels, from the top left. */
#ifndef SERVER_FORMATS_EXPORT_CANVAS_H
#define SERVER_FORMATS_EXPORT_CANVAS_H

#include "server/formats/export/export.h"
#include "server/formats/export/palette.h"

#include <stdio.h>

typedef struct {
    double x, y;
} Spot;

typedef struct {
    int left, top, width, height;
} Frame;

typedef struct {
    double size;
    double anchor;     /* from 0 to 1: the share of the text that lies before its spot */
    bool upright;      /* it reads from the bottom up */
    double most_width; /* longer text ends in an ellipsis; 0 for no limit */
} Lettering;

typedef struct Canvas Canvas;

Canvas *canvas_open(ExportFormat format, FILE *file, int width, int height, Error *error); /* white */
bool canvas_close(Canvas *canvas, Error *error); /* the caller checks the file for write errors */

void canvas_fill(Canvas *canvas, Frame frame, Colour colour);
void canvas_clip(Canvas *canvas, const Frame *frame); /* NULL ends it */

/* A path is built up, and then stroked or filled. A spot that is not a number breaks it. */
void canvas_trace(Canvas *canvas, Spot spot);
void canvas_stroke_path(Canvas *canvas, double thickness, Colour colour);
void canvas_fill_path(Canvas *canvas, Colour colour);

/* Fills a frame with pixels. `colour_at` gets the shares of the way from its left and from its bottom. */
void canvas_paint(Canvas *canvas, Frame frame, Colour (*colour_at)(const void *context, Spot share),
                  const void *context);

/* Text is plain UTF-8 in any script that an installed font has. Its spot is half way up its digits. */
void canvas_text(Canvas *canvas, Spot spot, Lettering lettering, Colour colour, const char *text);
double canvas_text_width(Canvas *canvas, double size, const char *text);

#endif
