#include "server/formats/export/palette.h"

#include <math.h>

static uint8_t srgb_of(double linear) {
    linear = fmin(fmax(linear, 0), 1);
    return (uint8_t)lround(255 * (linear < 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055));
}

/* The matrices are those that define Oklab (Bjorn Ottosson, 2020). */
static Colour colour_of(double lightness, double chroma, double hue_degrees) {
    double a = chroma * cos(hue_degrees * M_PI / 180), b = chroma * sin(hue_degrees * M_PI / 180);
    double l = pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
    double m = pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
    double s = pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
    return (Colour){srgb_of(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s),
                    srgb_of(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s),
                    srgb_of(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s)};
}

Palette palette_create(PaletteKind kind) {
    Palette palette;
    for (int i = 0; i < PALETTE_COLOURS; i++) {
        double t = i / (PALETTE_COLOURS - 1.0), off_centre = fabs(2 * t - 1);
        switch (kind) {
        case PALETTE_RISING:
            palette.colours[i] =
                colour_of(0.27 + 0.67 * t, 0.09 + 0.3 * (t - 0.38) * (t - 0.38) - 0.05 * pow(t, 4), 295 - 192 * t);
            break;
        case PALETTE_DIVERGING:
            palette.colours[i] =
                colour_of(0.97 - 0.55 * off_centre, 0.15 * sin(off_centre * M_PI / 2), t < 0.5 ? 258 : 28);
            break;
        case PALETTE_GREY: palette.colours[i] = colour_of(1 - 0.9 * t, 0, 0); break;
        }
    }
    return palette;
}

Colour palette_colour(const Palette *palette, double fraction) {
    return palette->colours[lround(fmin(fmax(fraction, 0), 1) * (PALETTE_COLOURS - 1))];
}
