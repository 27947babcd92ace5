#include "server/formats/export/canvas.h"

#include "server/base/memory.h"

#include <math.h>
#include <stdlib.h>

Canvas canvas_create(int width, int height) {
    Canvas canvas = {
        width,  height, allocate((size_t)width * height, sizeof(Colour)), allocate((size_t)width * height, 1),
        height, 0};
    canvas_fill(&canvas, 0, 0, width, height, (Colour){255, 255, 255});
    return canvas;
}

void canvas_free(Canvas *canvas) {
    free(canvas->pixels);
    free(canvas->cover);
}

static int within(double position, int size) { return (int)fmin(fmax(position, 0), size); }

void canvas_fill(Canvas *canvas, int left, int top, int width, int height, Colour colour) {
    int right = within(left + width, canvas->width), bottom = within(top + height, canvas->height);
    for (int j = within(top, canvas->height); j < bottom; j++)
        for (int i = within(left, canvas->width); i < right; i++) canvas->pixels[j * canvas->width + i] = colour;
}

void canvas_segment(Canvas *canvas, Spot from, Spot to, double thickness) {
    double reach = thickness / 2 + 0.5, dx = to.x - from.x, dy = to.y - from.y,
           length_squared = fmax(dx * dx + dy * dy, 1e-12);
    int left = within(fmin(from.x, to.x) - reach, canvas->width),
        right = within(fmax(from.x, to.x) + reach + 1, canvas->width);
    int top = within(fmin(from.y, to.y) - reach, canvas->height),
        bottom = within(fmax(from.y, to.y) + reach + 1, canvas->height);
    for (int j = top; j < bottom; j++)
        for (int i = left; i < right; i++) {
            double x = i + 0.5 - from.x, y = j + 0.5 - from.y,
                   along = fmin(fmax((x * dx + y * dy) / length_squared, 0), 1);
            uint8_t cover = (uint8_t)(255 * fmin(fmax(reach - hypot(x - along * dx, y - along * dy), 0), 1));
            if (cover > canvas->cover[j * canvas->width + i]) canvas->cover[j * canvas->width + i] = cover;
        }
    if (top < canvas->top) canvas->top = top;
    if (bottom > canvas->bottom) canvas->bottom = bottom;
}

static uint8_t blend(int under, int over, int cover) { return (uint8_t)(under + (over - under) * cover / 255); }

void canvas_ink(Canvas *canvas, Colour colour) {
    for (int i = canvas->top * canvas->width; i < canvas->bottom * canvas->width; i++) {
        Colour under = canvas->pixels[i];
        int cover = canvas->cover[i];
        canvas->pixels[i] = (Colour){blend(under.red, colour.red, cover), blend(under.green, colour.green, cover),
                                     blend(under.blue, colour.blue, cover)};
        canvas->cover[i] = 0;
    }
    canvas->top = canvas->height;
    canvas->bottom = 0;
}
