/* Cairo, and Pango for text, loaded at first use: with their dependencies they take longer to load than a small job
 * takes to run. A direct call of one of their functions would link them into every start of the program. */
#ifndef SERVER_FORMATS_EXPORT_GRAPHICS_H
#define SERVER_FORMATS_EXPORT_GRAPHICS_H

#include "server/base/library.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <pango/pangocairo.h>

// clang-format off
#define GRAPHICS_FUNCTIONS(F) \
    F(cairo_image_surface_create) F(cairo_image_surface_get_data) F(cairo_image_surface_get_stride) \
    F(cairo_svg_surface_create_for_stream) F(cairo_pdf_surface_create_for_stream) \
    F(cairo_surface_write_to_png_stream) F(cairo_surface_mark_dirty) F(cairo_surface_finish) \
    F(cairo_pdf_surface_set_metadata) F(cairo_surface_status) F(cairo_surface_destroy) \
    F(cairo_create) F(cairo_destroy) F(cairo_status) F(cairo_status_to_string) F(cairo_save) F(cairo_restore) \
    F(cairo_translate) F(cairo_scale) F(cairo_rotate) F(cairo_clip) F(cairo_reset_clip) \
    F(cairo_move_to) F(cairo_line_to) F(cairo_rectangle) F(cairo_fill) F(cairo_stroke) \
    F(cairo_set_line_width) F(cairo_set_line_join) F(cairo_set_line_cap) \
    F(cairo_set_source_rgb) F(cairo_set_source_surface) F(cairo_get_source) F(cairo_pattern_set_filter) \
    F(cairo_font_options_create) F(cairo_font_options_set_antialias) F(cairo_font_options_set_hint_style) \
    F(cairo_font_options_set_hint_metrics) F(cairo_font_options_destroy) \
    F(pango_cairo_font_map_new) F(pango_font_map_create_context) F(pango_cairo_context_set_font_options) \
    F(pango_font_description_from_string) F(pango_font_description_set_absolute_size) \
    F(pango_font_description_free) F(pango_layout_new) F(pango_layout_set_font_description) \
    F(pango_layout_set_text) F(pango_layout_set_width) F(pango_layout_set_ellipsize) \
    F(pango_layout_set_single_paragraph_mode) F(pango_layout_get_extents) F(pango_layout_get_baseline) \
    F(pango_cairo_show_layout) F(g_object_unref)
// clang-format on

typedef struct {
    GRAPHICS_FUNCTIONS(LIBRARY_POINTER)
} Graphics;

const Graphics *graphics_load(Error *error); /* thread-safe */

#endif
