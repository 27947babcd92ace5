/* Text on a canvas, in a built-in stroke font, so that pictures need no fonts on the machine. */
#ifndef SERVER_FORMATS_EXPORT_LETTERING_H
#define SERVER_FORMATS_EXPORT_LETTERING_H

#include "server/formats/export/canvas.h"

#include <stdbool.h>

typedef struct {
    double height; /* of a capital, in pixels */
    double anchor; /* the point of the text that lies at the spot: 0 its start, 0.5 its middle, 1 its end */
    bool upward;
} Lettering;

bool can_letter(const char *text); /* the font has printable ASCII only */
double text_width(const char *text, double height);

/* Centred on `spot` across the line of text. Ink it with canvas_ink. */
void canvas_text(Canvas *canvas, Spot spot, Lettering lettering, const char *text);

#endif
