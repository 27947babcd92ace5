#include "server/formats/export/figure.h"

#include "server/formats/export/lettering.h"
#include "server/formats/export/palette.h"

#include <stdio.h>
#include <string.h>

enum { LEFT = 130, TOP = 90, BOTTOM = 85, TICK = 6, BAR_GAP = 28, BAR_WIDTH = 24, BAR_MARGIN = 140 };
static const double TEXT = 13, TITLE = 17;
static const Colour INK = {34, 38, 44}, FAINT = {228, 231, 235}, CURVE = {24, 98, 178}, LAND = {208, 190, 152},
                    BLANK = {190, 193, 198};

/* Values along one side of a plot, from the pixel `start` over `length` pixels, which is negative upwards. */
typedef struct {
    Range range;
    int start, length;
} Scale;

static double fraction_of(const Range *range, double value) { return (value - range->min) / (range->max - range->min); }
static double pixel_of(const Scale *scale, double value) {
    return scale->start + scale->length * fraction_of(&scale->range, value);
}

static Range extent_of(const PictureAxis *axis) {
    return (Range){axis->first - axis->step / 2, axis->first + ((double)axis->count - 0.5) * axis->step};
}

/* Receding water leaves a film behind. */
static bool is_dry(const Figure *figure, int64_t index) {
    return figure->depth->values && figure->depth->values[index] <= fmin(0.01, 2e-4 * figure->depth->range.max);
}

/* Never empty, nor a single value. */
static Range range_of_values(const Figure *figure) {
    Range range = EMPTY_RANGE;
    for (int64_t i = 0; i < picture_size(figure->field); i++) {
        double value = figure->field->values[i];
        if (isfinite(value) && !is_dry(figure, i)) range_include(&range, value, value);
    }
    if (figure->bed->values) range_include(&range, figure->bed->range.min, figure->bed->range.max);
    if (range.min > range.max) return (Range){0, 1};
    double size = fmax(fabs(range.min), fabs(range.max)), pad = size > 1e-200 ? 0.01 * size : 1;
    return range.max - range.min > 1e-9 * size && size > 1e-200 ? range : (Range){range.min - pad, range.max + pad};
}

/* ---- Axes ---- */

enum { MOST_TICKS = 32 };

typedef struct {
    int count;
    int pixel[MOST_TICKS];
    char label[MOST_TICKS][32];
    double widest;
} Ticks;

/* At multiples of 1, 2 or 5 times a power of ten, at least `spacing` pixels apart. */
static Ticks ticks_of(const Scale *scale, double spacing) {
    double least = (scale->range.max - scale->range.min) * spacing / fabs((double)scale->length),
           power = floor(log10(least));
    double step = pow(10, power), size = fmax(fabs(scale->range.min), fabs(scale->range.max));
    step *= least <= step ? 1 : least <= 2 * step ? 2 : least <= 5 * step ? 5 : 10;
    int decimals = (int)fmax(-floor(log10(step) + 1e-9), 0),
        digits = (int)fmin(fmax(floor(log10(size)) - power + 1, 1), 15);
    Ticks ticks = {0};
    for (double first = ceil(scale->range.min / step - 1e-6); ticks.count < MOST_TICKS; ticks.count++) {
        double value = (first + ticks.count) * step + 0.0;
        if (!(value <= scale->range.max + 1e-6 * step)) break;
        char *label = ticks.label[ticks.count];
        if (size < 1e8 && decimals <= 5)
            snprintf(label, sizeof *ticks.label, "%.*f", decimals, value);
        else
            snprintf(label, sizeof *ticks.label, "%.*g", digits, value);
        int low = scale->length > 0 ? scale->start : scale->start + scale->length,
            high = low + (int)fabs((double)scale->length);
        ticks.pixel[ticks.count] = (int)fmin(fmax(floor(pixel_of(scale, value)), low - 1), high);
        ticks.widest = fmax(ticks.widest, text_width(label, TEXT));
    }
    return ticks;
}

static Ticks upright_ticks(const Scale *scale) { return ticks_of(scale, fmin(50, -scale->length / 4.0)); }

static Ticks level_ticks(const Scale *scale) {
    Ticks ticks = ticks_of(scale, 70);
    return ticks.widest < 55 ? ticks : ticks_of(scale, ticks.widest + 25);
}

static void draw_outline(Canvas *canvas, int left, int top, int width, int height) {
    canvas_fill(canvas, left - 1, top - 1, width + 2, 1, INK);
    canvas_fill(canvas, left - 1, top + height, width + 2, 1, INK);
    canvas_fill(canvas, left - 1, top, 1, height, INK);
    canvas_fill(canvas, left + width, top, 1, height, INK);
}

/* Along the line x = `edge`, on its left if `side` is -1 and on its right if 1. */
static void draw_upright_axis(Canvas *canvas, const Scale *scale, int edge, int side, const char *name) {
    Ticks ticks = upright_ticks(scale);
    for (int i = 0; i < ticks.count; i++) {
        canvas_fill(canvas, side < 0 ? edge - TICK : edge, ticks.pixel[i], TICK, 1, INK);
        canvas_text(canvas, (Spot){edge + side * (TICK + 7), ticks.pixel[i] + 0.5}, (Lettering){TEXT, side < 0, false},
                    ticks.label[i]);
    }
    double x = fmin(fmax(edge + side * (ticks.widest + 38), TEXT), canvas->width - TEXT);
    canvas_text(canvas, (Spot){x, scale->start + scale->length / 2.0}, (Lettering){TEXT, 0.5, true}, name);
}

static void draw_axes(Canvas *canvas, const Scale *x, const char *x_name, const Scale *y, const char *y_name) {
    draw_outline(canvas, LEFT, TOP, x->length, -y->length);
    draw_upright_axis(canvas, y, LEFT, -1, y_name);
    Ticks ticks = level_ticks(x);
    for (int i = 0; i < ticks.count; i++) {
        canvas_fill(canvas, ticks.pixel[i], y->start, 1, TICK, INK);
        canvas_text(canvas, (Spot){ticks.pixel[i] + 0.5, y->start + 21}, (Lettering){TEXT, 0.5, false}, ticks.label[i]);
    }
    canvas_text(canvas, (Spot){LEFT + x->length / 2.0, y->start + 54}, (Lettering){TEXT, 0.5, false}, x_name);
    canvas_ink(canvas, INK);
}

/* CF writes m/s as "m s-1". */
static Path label_of(const Picture *field) {
    if (strcmp(field->units, "1") == 0) return path_format("%s", field->field);
    const char *space = strchr(field->units, ' '), *minus = space ? strchr(space, '-') : NULL;
    if (!minus) return path_format("%s (%s)", field->field, field->units);
    return path_format("%s (%.*s/%.*s%s)", field->field, (int)(space - field->units), field->units,
                       (int)(minus - space - 1), space + 1, strcmp(minus, "-1") == 0 ? "" : minus + 1);
}

static void draw_heading(Canvas *canvas, const Figure *figure) {
    const Picture *field = figure->field;
    Path title = path_format("%s", can_letter(figure->title) ? figure->title : "");
    for (size_t length = strlen(title.text); length > 3 && text_width(title.text, TITLE) > canvas->width - LEFT - 20;
         length--)
        memcpy(title.text + length - 4, "...", 4);
    Path slice =
        field->slice_axis ? path_format(", %s = %.6g m", field->slice_axis, field->slice_position) : (Path){""};
    canvas_text(canvas, (Spot){LEFT, 32}, (Lettering){.height = TITLE}, title.text);
    canvas_text(canvas, (Spot){LEFT, 65}, (Lettering){.height = TEXT},
                path_format("%s at t = %.6g s%s", field->long_name, field->time, slice.text).text);
    canvas_ink(canvas, INK);
}

/* ---- Profiles ---- */

static int64_t index_at(const PictureAxis *axis, int pixel, int pixels) {
    return (int64_t)((pixel + 0.5) / pixels * (double)axis->count);
}

static double row_of(const Scale *y, double value) { return fmin(fmax(pixel_of(y, value), TOP), y->start); }

static void draw_curve(Canvas *canvas, const Figure *figure, const Scale *x, const Scale *y) {
    const PictureAxis *axis = figure->field->axes;
    Spot last = {NAN, NAN};
    for (int64_t i = 0; i < axis->count; i++) {
        double value = figure->field->values[i];
        Spot spot = {pixel_of(x, axis->first + (double)i * axis->step),
                     isfinite(value) && !is_dry(figure, i) ? row_of(y, value) : NAN};
        if (fabs(spot.x - last.x) + fabs(spot.y - last.y) < 0.3) continue;
        if (!isnan(spot.y)) canvas_segment(canvas, isnan(last.y) ? spot : last, spot, 2);
        last = spot;
    }
    canvas_ink(canvas, CURVE);
}

static Canvas draw_profile(const Figure *figure) {
    enum { WIDTH = 1020, HEIGHT = 480, RIGHT = 50 };
    Canvas canvas = canvas_create(LEFT + WIDTH + RIGHT, TOP + HEIGHT + BOTTOM);
    Range range = range_of_values(figure);
    double pad = 0.06 * (range.max - range.min);
    Scale x = {extent_of(figure->field->axes), LEFT, WIDTH};
    Scale y = {figure->scale.min < figure->scale.max ? figure->scale : (Range){range.min - pad, range.max + pad},
               TOP + HEIGHT, -HEIGHT};
    Ticks across = level_ticks(&x), up = upright_ticks(&y);
    for (int i = 0; i < across.count; i++) canvas_fill(&canvas, across.pixel[i], TOP, 1, HEIGHT, FAINT);
    for (int i = 0; i < up.count; i++) canvas_fill(&canvas, LEFT, up.pixel[i], WIDTH, 1, FAINT);
    for (int i = 0; figure->bed->values && i < WIDTH; i++) {
        int top = (int)lround(row_of(&y, figure->bed->values[index_at(figure->field->axes, i, WIDTH)]));
        canvas_fill(&canvas, LEFT + i, top, 1, y.start - top, LAND);
    }
    draw_curve(&canvas, figure, &x, &y);
    draw_axes(&canvas, &x, figure->radial ? "r (m)" : "x (m)", &y, label_of(figure->field).text);
    return canvas;
}

/* ---- Maps ---- */

static PaletteKind palette_for(const char *field) {
    if (strcmp(field, "schlieren") == 0) return PALETTE_GREY;
    bool is_signed = strcmp(field, "relaxed_rate") == 0 || (strlen(field) == 1 && strchr("uvw", field[0]));
    return is_signed ? PALETTE_DIVERGING : PALETTE_RISING;
}

static Range colour_range(const Figure *figure, PaletteKind kind) {
    if (figure->scale.min < figure->scale.max) return figure->scale;
    Range range = range_of_values(figure);
    double size = fmax(fabs(range.min), fabs(range.max));
    return kind == PALETTE_DIVERGING ? (Range){-size, size} : range;
}

static Canvas draw_map(const Figure *figure) {
    enum {
        MOST_WIDTH = 1100,
        MOST_HEIGHT = 800,
        LEAST_SIDE = 240
    }; /* true to scale, unless a side would be under the least */
    const Picture *field = figure->field;
    Range across = extent_of(&field->axes[0]), up = extent_of(&field->axes[1]);
    double zoom = fmin(MOST_WIDTH / (across.max - across.min), MOST_HEIGHT / (up.max - up.min));
    int width = (int)lround(fmax(zoom * (across.max - across.min), LEAST_SIDE)),
        height = (int)lround(fmax(zoom * (up.max - up.min), LEAST_SIDE));
    int bar = LEFT + width + BAR_GAP;
    Canvas canvas = canvas_create(bar + BAR_WIDTH + BAR_MARGIN, TOP + height + BOTTOM);

    PaletteKind kind = palette_for(field->field);
    Palette palette = palette_create(kind);
    Scale x = {across, LEFT, width}, y = {up, TOP + height, -height},
          colours = {colour_range(figure, kind), TOP + height, -height};
    for (int j = 0; j < height; j++) {
        for (int i = 0; i < width; i++) {
            int64_t index =
                index_at(&field->axes[1], j, height) * field->axes[0].count + index_at(&field->axes[0], i, width);
            double value = field->values[index];
            canvas.pixels[(y.start - 1 - j) * canvas.width + LEFT + i] =
                is_dry(figure, index) ? LAND
                : isnan(value)        ? BLANK
                                      : palette_colour(&palette, fraction_of(&colours.range, value));
        }
        canvas_fill(&canvas, bar, y.start - 1 - j, BAR_WIDTH, 1, palette_colour(&palette, (j + 0.5) / height));
    }
    draw_outline(&canvas, bar, TOP, BAR_WIDTH, height);
    draw_upright_axis(&canvas, &colours, bar + BAR_WIDTH, 1, label_of(field).text);
    draw_axes(&canvas, &x, path_format("%s (m)", field->axes[0].name).text, &y,
              path_format("%s (m)", field->axes[1].name).text);
    return canvas;
}

Canvas draw_figure(const Figure *figure) {
    Canvas canvas = figure->field->dims == 1 ? draw_profile(figure) : draw_map(figure);
    draw_heading(&canvas, figure);
    return canvas;
}
