#include "server/formats/export/figure.h"

#include "server/formats/export/axes.h"

#include <math.h>
#include <string.h>

enum { LEFT = 135, TOP = 90, BOTTOM = 85, BAR_GAP = 28, BAR_WIDTH = 24, BAR_MARGIN = 140, TITLE_SIZE = 23 };
static const Colour CURVE = {24, 98, 178}, LAND = {208, 190, 152}, BLANK = {190, 193, 198};

static Range extent_of(const PictureAxis *axis) {
    return (Range){axis->first - axis->step / 2, axis->first + ((double)axis->count - 0.5) * axis->step};
}

static bool is_dry(const Figure *figure, int64_t index) {
    return figure->depth->values && figure->depth->values[index] <= figure->film_depth;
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

/* CF writes m/s as "m s-1". */
static Path label_of(const Picture *field) {
    if (strcmp(field->units, "1") == 0) return path_format("%s", field->field);
    const char *space = strchr(field->units, ' '), *minus = space ? strchr(space, '-') : NULL;
    if (strcmp(field->units, "s-1") == 0) return path_format("%s (1/s)", field->field);
    if (!minus) return path_format("%s (%s)", field->field, field->units);
    const char *power = strcmp(minus, "-1") == 0   ? ""
                        : strcmp(minus, "-2") == 0 ? "²"
                        : strcmp(minus, "-3") == 0 ? "³"
                                                   : minus + 1;
    return path_format("%s (%.*s/%.*s%s)", field->field, (int)(space - field->units), field->units,
                       (int)(minus - space - 1), space + 1, power);
}

static void draw_heading(Canvas *canvas, const Figure *figure, int page_width) {
    const Picture *field = figure->field;
    const double room = page_width - LEFT - 10;
    Path slice =
        field->slice_axis ? path_format(", %s = %.6g m", field->slice_axis, field->slice_position) : (Path){""};
    Path caption = path_format("%s at t = %.6g s%s", field->long_name, field->time, slice.text);
    double fit = fmin(room / canvas_text_width(canvas, TEXT_SIZE, caption.text), 1);
    canvas_text(canvas, (Spot){LEFT, 32}, (Lettering){.size = TITLE_SIZE, .most_width = room}, INK, figure->title);
    canvas_text(canvas, (Spot){LEFT, 65}, (Lettering){.size = fit * TEXT_SIZE}, INK, caption.text);
}

/* ---- Profiles ---- */

static Spot profile_spot(const Plot *plot, const Picture *picture, int64_t index) {
    return spot_of(plot, picture->axes[0].first + (double)index * picture->axes[0].step, picture->values[index]);
}

/* Where cells are narrower than a third of a pixel, the lowest and the highest stand for all. */
static void trace_profile(Canvas *canvas, const Plot *plot, const Figure *figure, const Picture *picture) {
    const int64_t count = picture->axes[0].count, group = count / (3 * (int64_t)plot->frame.width) + 1;
    const double *values = picture->values;
    for (int64_t first = 0; first < count; first += group) {
        int64_t low = -1, high = -1;
        for (int64_t i = first; i < first + group && i < count; i++) {
            if (!isfinite(values[i]) || (picture == figure->field && is_dry(figure, i))) continue;
            if (low < 0 || values[i] < values[low]) low = i;
            if (high < 0 || values[i] > values[high]) high = i;
        }
        canvas_trace(canvas, low < 0 ? (Spot){NAN, NAN} : profile_spot(plot, picture, low < high ? low : high));
        if (low != high) canvas_trace(canvas, profile_spot(plot, picture, low < high ? high : low));
    }
}

static void draw_bed(Canvas *canvas, const Plot *plot, const Figure *figure) {
    const Picture *bed = figure->bed;
    canvas_trace(canvas, spot_of(plot, plot->x.min, fmin(plot->y.min, bed->range.min)));
    canvas_trace(canvas, spot_of(plot, plot->x.min, bed->values[0]));
    trace_profile(canvas, plot, figure, bed);
    canvas_trace(canvas, spot_of(plot, plot->x.max, bed->values[bed->axes[0].count - 1]));
    canvas_trace(canvas, spot_of(plot, plot->x.max, fmin(plot->y.min, bed->range.min)));
    canvas_fill_path(canvas, LAND);
}

static void draw_profile(Canvas *canvas, const Figure *figure, Frame frame) {
    Range range = range_of_values(figure);
    double pad = 0.06 * (range.max - range.min);
    const Plot plot = {frame, extent_of(figure->field->axes),
                       figure->scale.min < figure->scale.max ? figure->scale
                                                             : (Range){range.min - pad, range.max + pad}};
    canvas_clip(canvas, &frame);
    draw_grid_lines(canvas, &plot);
    if (figure->bed->values) draw_bed(canvas, &plot, figure);
    trace_profile(canvas, &plot, figure, figure->field);
    canvas_stroke_path(canvas, 2, CURVE);
    canvas_clip(canvas, NULL);
    draw_axes(canvas, &plot, figure->radial ? "r (m)" : "x (m)", label_of(figure->field).text);
}

/* ---- Maps ---- */

static PaletteKind palette_for(const char *field) {
    if (strcmp(field, "schlieren") == 0) return PALETTE_GREY;
    static const char *const SIGNED[] = {"u", "v", "w", "relaxed_rate", "mean_u", "mean_v", "vorticity", NULL};
    bool is_signed = false;
    for (const char *const *name = SIGNED; *name; name++) is_signed |= strcmp(field, *name) == 0;
    return is_signed ? PALETTE_DIVERGING : PALETTE_RISING;
}

static Range colour_range(const Figure *figure, PaletteKind kind) {
    if (figure->scale.min < figure->scale.max) return figure->scale;
    Range range = range_of_values(figure);
    double size = fmax(fabs(range.min), fabs(range.max));
    return kind == PALETTE_DIVERGING ? (Range){-size, size} : range;
}

typedef struct {
    const Figure *figure;
    Palette palette;
    Range range;
} Colouring;

static Colour map_colour(const void *context, Spot share) {
    const Colouring *colouring = context;
    const Picture *field = colouring->figure->field;
    int64_t index = (int64_t)(share.y * (double)field->axes[1].count) * field->axes[0].count +
                    (int64_t)(share.x * (double)field->axes[0].count);
    if (is_dry(colouring->figure, index)) return LAND;
    double value = field->values[index];
    return isnan(value) ? BLANK : palette_colour(&colouring->palette, fraction_of(&colouring->range, value));
}

static Colour bar_colour(const void *palette, Spot share) { return palette_colour(palette, share.y); }

static void draw_map(Canvas *canvas, const Figure *figure, Frame frame) {
    const Picture *field = figure->field;
    const PaletteKind kind = palette_for(field->field);
    const Colouring colouring = {figure, palette_create(kind), colour_range(figure, kind)};
    const Plot map = {frame, extent_of(&field->axes[0]), extent_of(&field->axes[1])};
    const Plot bar = {{frame.left + frame.width + BAR_GAP, frame.top, BAR_WIDTH, frame.height}, .y = colouring.range};
    canvas_paint(canvas, map.frame, map_colour, &colouring);
    canvas_paint(canvas, bar.frame, bar_colour, &colouring.palette);
    draw_right_axis(canvas, &bar, label_of(field).text);
    draw_axes(canvas, &map, path_format("%s (m)", field->axes[0].name).text,
              path_format("%s (m)", field->axes[1].name).text);
}

/* A map is true to scale, unless a side would be under the least. */
static Frame frame_for(const Picture *field) {
    enum { PROFILE_WIDTH = 1015, PROFILE_HEIGHT = 480, MOST_WIDTH = 1100, MOST_HEIGHT = 800, LEAST_SIDE = 240 };
    if (field->dims == 1) return (Frame){LEFT, TOP, PROFILE_WIDTH, PROFILE_HEIGHT};
    Range across = extent_of(&field->axes[0]), up = extent_of(&field->axes[1]);
    double zoom = fmin(MOST_WIDTH / (across.max - across.min), MOST_HEIGHT / (up.max - up.min));
    return (Frame){LEFT, TOP, (int)lround(fmax(zoom * (across.max - across.min), LEAST_SIDE)),
                   (int)lround(fmax(zoom * (up.max - up.min), LEAST_SIDE))};
}

bool draw_figure(const Figure *figure, ExportFormat format, FILE *file, Error *error) {
    enum { PROFILE_MARGIN = 50 };
    const bool is_profile = figure->field->dims == 1;
    const Frame frame = frame_for(figure->field);
    const int width = LEFT + frame.width + (is_profile ? PROFILE_MARGIN : BAR_GAP + BAR_WIDTH + BAR_MARGIN);
    Canvas *canvas = canvas_open(format, file, width, TOP + frame.height + BOTTOM, error);
    if (!canvas) return false;
    (is_profile ? draw_profile : draw_map)(canvas, figure, frame);
    draw_heading(canvas, figure, width);
    return canvas_close(canvas, error);
}
