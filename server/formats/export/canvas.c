#include "server/formats/export/canvas.h"

#include "server/base/memory.h"
#include "server/formats/export/graphics.h"

#include <math.h>
#include <stdlib.h>

/* In points for each pixel: an SVG is the size of the PNG in a browser, and a PDF about as wide as an A4 page. */
static const double SVG_SCALE = 0.75, PDF_SCALE = 0.5;
static const double DIGIT_HEIGHT = 0.73; /* over the font's size */
static const double FARTHEST = 1e5;      /* Cairo's coordinates are in fixed point */

struct Canvas {
    const Graphics *with;
    ExportFormat format;
    FILE *file;
    cairo_surface_t *surface;
    cairo_t *cairo;
    PangoLayout *layout;
    bool pen_down;
};

static cairo_status_t write_bytes(void *file, const unsigned char *bytes, unsigned count) {
    return fwrite(bytes, 1, count, file) == count ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_WRITE_ERROR;
}

/* Without hinting, text has the same shape in every format. */
static PangoLayout *create_layout(const Graphics *with) {
    PangoFontMap *fonts = with->pango_cairo_font_map_new();
    PangoContext *context = with->pango_font_map_create_context(fonts);
    cairo_font_options_t *options = with->cairo_font_options_create();
    with->cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    with->cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    with->cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    with->pango_cairo_context_set_font_options(context, options);
    with->cairo_font_options_destroy(options);
    PangoLayout *layout = with->pango_layout_new(context);
    with->pango_layout_set_single_paragraph_mode(layout, TRUE);
    with->pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    (with->g_object_unref)(context);
    (with->g_object_unref)(fonts);
    return layout;
}

Canvas *canvas_open(ExportFormat format, FILE *file, int width, int height, Error *error) {
    const Graphics *with = graphics_load(error);
    if (!with) return NULL;
    double scale = format == EXPORT_SVG ? SVG_SCALE : format == EXPORT_PDF ? PDF_SCALE : 1;
    Canvas *canvas = allocate(1, sizeof *canvas);
    *canvas = (Canvas){.with = with, .format = format, .file = file, .layout = create_layout(with)};
    if (format == EXPORT_SVG)
        canvas->surface = with->cairo_svg_surface_create_for_stream(write_bytes, file, scale * width, scale * height);
    else if (format == EXPORT_PDF)
        canvas->surface = with->cairo_pdf_surface_create_for_stream(write_bytes, file, scale * width, scale * height);
    else
        canvas->surface = with->cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    /* Without a date, the same results always give the same bytes. */
    if (format == EXPORT_PDF) with->cairo_pdf_surface_set_metadata(canvas->surface, CAIRO_PDF_METADATA_CREATE_DATE, "");
    canvas->cairo = with->cairo_create(canvas->surface);
    with->cairo_scale(canvas->cairo, scale, scale);
    with->cairo_set_line_join(canvas->cairo, CAIRO_LINE_JOIN_ROUND);
    with->cairo_set_line_cap(canvas->cairo, CAIRO_LINE_CAP_ROUND);
    canvas_fill(canvas, (Frame){0, 0, width, height}, (Colour){255, 255, 255});
    return canvas;
}

bool canvas_close(Canvas *canvas, Error *error) {
    const Graphics *with = canvas->with;
    cairo_status_t status = with->cairo_status(canvas->cairo);
    with->cairo_destroy(canvas->cairo);
    if (!status && canvas->format == EXPORT_PNG)
        status = with->cairo_surface_write_to_png_stream(canvas->surface, write_bytes, canvas->file);
    with->cairo_surface_finish(canvas->surface);
    if (!status) status = with->cairo_surface_status(canvas->surface);
    with->cairo_surface_destroy(canvas->surface);
    (with->g_object_unref)(canvas->layout);
    bool ok = !status || ferror(canvas->file) ||
              FAIL(error, ERROR_SYSTEM, "cannot draw the figure: %s", with->cairo_status_to_string(status));
    free(canvas);
    return ok;
}

static void set_colour(Canvas *canvas, Colour colour) {
    canvas->with->cairo_set_source_rgb(canvas->cairo, colour.red / 255.0, colour.green / 255.0, colour.blue / 255.0);
}

static void trace_frame(Canvas *canvas, Frame frame) {
    canvas->with->cairo_rectangle(canvas->cairo, frame.left, frame.top, frame.width, frame.height);
}

void canvas_fill(Canvas *canvas, Frame frame, Colour colour) {
    trace_frame(canvas, frame);
    canvas_fill_path(canvas, colour);
}

void canvas_clip(Canvas *canvas, const Frame *frame) {
    canvas->with->cairo_reset_clip(canvas->cairo);
    if (!frame) return;
    trace_frame(canvas, *frame);
    canvas->with->cairo_clip(canvas->cairo);
}

void canvas_trace(Canvas *canvas, Spot spot) {
    bool goes_on = canvas->pen_down;
    canvas->pen_down = !isnan(spot.x + spot.y);
    if (!canvas->pen_down) return;
    double x = fmin(fmax(spot.x, -FARTHEST), FARTHEST), y = fmin(fmax(spot.y, -FARTHEST), FARTHEST);
    if (!goes_on) canvas->with->cairo_move_to(canvas->cairo, x, y);
    canvas->with->cairo_line_to(canvas->cairo, x, y); /* so that a lone spot shows as a dot */
}

void canvas_stroke_path(Canvas *canvas, double thickness, Colour colour) {
    set_colour(canvas, colour);
    canvas->with->cairo_set_line_width(canvas->cairo, thickness);
    canvas->with->cairo_stroke(canvas->cairo);
    canvas->pen_down = false;
}

void canvas_fill_path(Canvas *canvas, Colour colour) {
    set_colour(canvas, colour);
    canvas->with->cairo_fill(canvas->cairo);
    canvas->pen_down = false;
}

/* SVG and PDF get finer pixels, since they will be printed or enlarged. */
void canvas_paint(Canvas *canvas, Frame frame, Colour (*colour_at)(const void *context, Spot share),
                  const void *context) {
    const Graphics *with = canvas->with;
    const int fineness = canvas->format == EXPORT_PNG ? 1 : 2;
    const int width = fineness * frame.width, height = fineness * frame.height;
    cairo_surface_t *image = with->cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    unsigned char *bytes = with->cairo_image_surface_get_data(image);
    for (int j = 0; bytes && j < height; j++) {
        uint32_t *row = (uint32_t *)(bytes + (ptrdiff_t)j * with->cairo_image_surface_get_stride(image));
        for (int i = 0; i < width; i++) {
            Colour colour = colour_at(context, (Spot){(i + 0.5) / width, 1 - (j + 0.5) / height});
            row[i] = 0xff000000 | colour.red << 16 | colour.green << 8 | colour.blue;
        }
    }
    with->cairo_surface_mark_dirty(image);
    with->cairo_save(canvas->cairo);
    trace_frame(canvas, frame);
    with->cairo_translate(canvas->cairo, frame.left, frame.top);
    with->cairo_scale(canvas->cairo, 1.0 / fineness, 1.0 / fineness);
    with->cairo_set_source_surface(canvas->cairo, image, 0, 0);
    with->cairo_pattern_set_filter(with->cairo_get_source(canvas->cairo), CAIRO_FILTER_NEAREST);
    with->cairo_fill(canvas->cairo);
    with->cairo_restore(canvas->cairo);
    with->cairo_surface_destroy(image);
}

/* Returns the text's extent, in Pango's units. */
static PangoRectangle lay_out(Canvas *canvas, Lettering lettering, const char *text) {
    const Graphics *with = canvas->with;
    PangoFontDescription *font = with->pango_font_description_from_string("DejaVu Sans, sans-serif");
    with->pango_font_description_set_absolute_size(font, lettering.size * PANGO_SCALE);
    with->pango_layout_set_font_description(canvas->layout, font);
    with->pango_font_description_free(font);
    with->pango_layout_set_width(canvas->layout,
                                 lettering.most_width > 0 ? (int)(lettering.most_width * PANGO_SCALE) : -1);
    with->pango_layout_set_text(canvas->layout, text, -1);
    PangoRectangle extent;
    with->pango_layout_get_extents(canvas->layout, NULL, &extent);
    return extent;
}

double canvas_text_width(Canvas *canvas, double size, const char *text) {
    return (double)lay_out(canvas, (Lettering){.size = size}, text).width / PANGO_SCALE;
}

void canvas_text(Canvas *canvas, Spot spot, Lettering lettering, Colour colour, const char *text) {
    const Graphics *with = canvas->with;
    PangoRectangle extent = lay_out(canvas, lettering, text);
    double baseline = (double)with->pango_layout_get_baseline(canvas->layout) / PANGO_SCALE;
    with->cairo_save(canvas->cairo);
    set_colour(canvas, colour);
    with->cairo_translate(canvas->cairo, spot.x, spot.y);
    if (lettering.upright) with->cairo_rotate(canvas->cairo, -M_PI_2);
    with->cairo_move_to(canvas->cairo, -(extent.x + lettering.anchor * extent.width) / PANGO_SCALE,
                        DIGIT_HEIGHT / 2 * lettering.size - baseline);
    with->pango_cairo_show_layout(canvas->cairo, canvas->layout);
    with->cairo_restore(canvas->cairo);
}
