/* Colour scales whose lightness, in the Oklab space, changes at an even rate. */
#ifndef SERVER_FORMATS_EXPORT_PALETTE_H
#define SERVER_FORMATS_EXPORT_PALETTE_H

#include <stdint.h>

typedef struct {
    uint8_t red, green, blue;
} Colour;

typedef enum {
    PALETTE_RISING,    /* dark blue through green to yellow */
    PALETTE_DIVERGING, /* blue through white to red */
    PALETTE_GREY       /* white to black */
} PaletteKind;

enum { PALETTE_COLOURS = 511 };

typedef struct {
    Colour colours[PALETTE_COLOURS];
} Palette;

Palette palette_create(PaletteKind kind);
Colour palette_colour(const Palette *palette, double fraction); /* clamped to 0..1 */

#endif
