#include "server/formats/export/axes.h"

#include <math.h>

enum { MOST_TICKS = 32, TICK = 6, FARTHEST_NAME = 122 };
static const Colour FAINT = {228, 231, 235};

typedef struct {
    int count;
    int pixel[MOST_TICKS];
    char label[MOST_TICKS][32];
    double widest;
} Ticks;

/* At multiples of 1, 2 or 5 times a power of ten, at least `spacing` pixels apart. The range lies from the pixel
 * `start` over `length` pixels, which is negative upwards. */
static Ticks ticks_of(Canvas *canvas, const Range *range, int start, int length, double spacing) {
    double least = (range->max - range->min) * spacing / fabs((double)length), power = floor(log10(least));
    double step = pow(10, power), size = fmax(fabs(range->min), fabs(range->max));
    step *= least <= step ? 1 : least <= 2 * step ? 2 : least <= 5 * step ? 5 : 10;
    int decimals = (int)fmax(-floor(log10(step) + 1e-9), 0),
        digits = (int)fmin(fmax(floor(log10(size)) - power + 1, 1), 15);
    Ticks ticks = {0};
    for (double first = ceil(range->min / step - 1e-6); ticks.count < MOST_TICKS; ticks.count++) {
        double value = (first + ticks.count) * step + 0.0;
        if (!(value <= range->max + 1e-6 * step)) break;
        char *label = ticks.label[ticks.count];
        const char *sign = value < 0 ? "−" : "";
        if (size < 1e8 && decimals <= 5)
            snprintf(label, sizeof *ticks.label, "%s%.*f", sign, decimals, fabs(value));
        else
            snprintf(label, sizeof *ticks.label, "%s%.*g", sign, digits, fabs(value));
        double pixel = floor(start + length * fraction_of(range, value) - 1e-3);
        ticks.pixel[ticks.count] =
            (int)(pixel >= fmax(start, start + length) - 1 ? fmax(start, start + length) : pixel);
        ticks.widest = fmax(ticks.widest, canvas_text_width(canvas, TEXT_SIZE, label));
    }
    return ticks;
}

static Ticks upright_ticks(Canvas *canvas, const Plot *plot) {
    const Frame *frame = &plot->frame;
    return ticks_of(canvas, &plot->y, frame->top + frame->height, -frame->height, fmin(50, frame->height / 4.0));
}

static Ticks level_ticks(Canvas *canvas, const Plot *plot) {
    Ticks ticks = ticks_of(canvas, &plot->x, plot->frame.left, plot->frame.width, 70);
    return ticks.widest < 55 ? ticks
                             : ticks_of(canvas, &plot->x, plot->frame.left, plot->frame.width, ticks.widest + 25);
}

void draw_grid_lines(Canvas *canvas, const Plot *plot) {
    const Frame *frame = &plot->frame;
    Ticks across = level_ticks(canvas, plot), up = upright_ticks(canvas, plot);
    for (int i = 0; i < across.count; i++)
        canvas_fill(canvas, (Frame){across.pixel[i], frame->top, 1, frame->height}, FAINT);
    for (int i = 0; i < up.count; i++) canvas_fill(canvas, (Frame){frame->left, up.pixel[i], frame->width, 1}, FAINT);
}

static void draw_outline(Canvas *canvas, const Frame *frame) {
    for (int corner = 0; corner <= 4; corner++)
        canvas_trace(canvas, (Spot){frame->left - 0.5 + (corner == 1 || corner == 2 ? frame->width + 1 : 0),
                                    frame->top - 0.5 + (corner == 2 || corner == 3 ? frame->height + 1 : 0)});
    canvas_stroke_path(canvas, 1, INK);
}

/* On the plot's left if `side` is -1, and on its right if 1. */
static void draw_upright_axis(Canvas *canvas, const Plot *plot, int side, const char *name) {
    const Frame *frame = &plot->frame;
    int edge = side < 0 ? frame->left : frame->left + frame->width;
    Ticks ticks = upright_ticks(canvas, plot);
    draw_outline(canvas, frame);
    for (int i = 0; i < ticks.count; i++) {
        canvas_fill(canvas, (Frame){side < 0 ? edge - TICK : edge, ticks.pixel[i], TICK, 1}, INK);
        canvas_text(canvas, (Spot){edge + side * (TICK + 6), ticks.pixel[i] + 0.5},
                    (Lettering){.size = TEXT_SIZE, .anchor = side < 0}, INK, ticks.label[i]);
    }
    canvas_text(canvas, (Spot){edge + side * fmin(ticks.widest + 34, FARTHEST_NAME), frame->top + frame->height / 2.0},
                (Lettering){.size = TEXT_SIZE, .anchor = 0.5, .upright = true}, INK, name);
}

void draw_right_axis(Canvas *canvas, const Plot *plot, const char *name) { draw_upright_axis(canvas, plot, 1, name); }

void draw_axes(Canvas *canvas, const Plot *plot, const char *x_name, const char *y_name) {
    const Lettering centred = {.size = TEXT_SIZE, .anchor = 0.5};
    const int bottom = plot->frame.top + plot->frame.height;
    draw_upright_axis(canvas, plot, -1, y_name);
    Ticks ticks = level_ticks(canvas, plot);
    for (int i = 0; i < ticks.count; i++) {
        canvas_fill(canvas, (Frame){ticks.pixel[i], bottom, 1, TICK}, INK);
        canvas_text(canvas, (Spot){ticks.pixel[i] + 0.5, bottom + 21}, centred, INK, ticks.label[i]);
    }
    canvas_text(canvas, (Spot){plot->frame.left + plot->frame.width / 2.0, bottom + 54}, centred, INK, x_name);
}
