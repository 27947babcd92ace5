/* A picture in memory, with smooth lines. Pixel (i, j) covers i..i+1 from the left and j..j+1 from the top. */
#ifndef SERVER_FORMATS_EXPORT_CANVAS_H
#define SERVER_FORMATS_EXPORT_CANVAS_H

#include <stdint.h>

typedef struct {
    uint8_t red, green, blue;
} Colour;

typedef struct {
    double x, y;
} Spot;

typedef struct {
    int width, height;
    Colour *pixels;
    /* The stroke being drawn: its cover of each pixel, and the rows that it has touched. */
    uint8_t *cover;
    int top, bottom;
} Canvas;

Canvas canvas_create(int width, int height); /* white */
void canvas_free(Canvas *canvas);
void canvas_fill(Canvas *canvas, int left, int top, int width, int height, Colour colour);

/* Segments gather until they are inked, so that their joints are no darker than the rest. */
void canvas_segment(Canvas *canvas, Spot from, Spot to, double thickness);
void canvas_ink(Canvas *canvas, Colour colour);

#endif
