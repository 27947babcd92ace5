#include "server/formats/export/formats.h"

#include "server/formats/export/figure.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>

static const char *field_to_draw(const Export *export) {
    for (int i = 0; i < export->fields.count; i++) {
        const char *name = export->fields.field[i]->array.name;
        if (strcmp(name, "surface") == 0 || strcmp(name, "pressure") == 0) return name;
    }
    return export->fields.field[0]->array.name;
}

/* Leaves picture->values NULL if the run did not store the field. */
static bool read_if_stored(const Export *export, DisplayRequest view, const char *name, Picture *picture,
                           Error *error) {
    view.field = name;
    return !reader_find_field(export->reader, name, NULL) || picture_read(export->reader, &view, picture, error);
}

static bool write_canvas(const Canvas *canvas, FILE *file, Error *error) {
    png_image image = {
        .version = PNG_IMAGE_VERSION, .width = canvas->width, .height = canvas->height, .format = PNG_FORMAT_RGB};
    return png_image_write_to_stdio(&image, file, 0, canvas->pixels, 0, NULL) || ferror(file) ||
           FAIL(error, ERROR_SYSTEM, "cannot make the PNG: %s", image.message);
}

bool write_png(const Export *export, Error *error) {
    const ExportRequest *request = export->request;
    const Catalogue *catalogue = reader_catalogue(export->reader);
    if (request->fields && export->fields.count > 1)
        return FAIL(error, ERROR_BAD_INPUT, "a picture shows one field, not %d", export->fields.count);
    bool is_profile = catalogue->grid.dims == 1;
    DisplayRequest view = {.field = field_to_draw(export),
                           .frame = export->frame,
                           .slice = request->slice,
                           .slice_at = request->slice_at,
                           .position = request->position,
                           .size = is_profile ? 1 << 20 : FIGURE_MOST_PIXELS};
    /* The bed and the maxima mean something on land that is dry now. */
    bool shows_land = strcmp(view.field, "bed") != 0 && strncmp(view.field, "max_", 4) != 0 &&
                      strcmp(view.field, "arrival_time") != 0;
    bool shows_bed = is_profile && (strcmp(view.field, "surface") == 0 || strcmp(view.field, "max_surface") == 0);
    Picture field, depth = {0}, bed = {0};
    bool ok = picture_read(export->reader, &view, &field, error) &&
              (!shows_land || read_if_stored(export, view, "h", &depth, error)) &&
              (!shows_bed || read_if_stored(export, view, "bed", &bed, error));
    if (ok) {
        Canvas canvas = draw_figure(&(Figure){catalogue->title,
                                              catalogue->grid.geometry != UND_CARTESIAN,
                                              &field,
                                              &depth,
                                              &bed,
                                              {request->min, request->max}});
        ok = write_canvas(&canvas, export->file, error);
        canvas_free(&canvas);
    }
    free(field.values);
    free(depth.values);
    free(bed.values);
    return ok;
}
