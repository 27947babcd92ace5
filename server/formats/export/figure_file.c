/* Reads what a figure needs from the results. */
#include "server/formats/export/formats.h"

#include "server/formats/export/figure.h"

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

/* The bed, the maxima and the means mean something on land that is dry now. */
static bool hides_on_land(const char *field) {
    for (UndOutput output = 0; output < UND_OUTPUT_COUNT; output++) {
        const UndOutputInfo *info = und_output_info(output);
        if (strcmp(info->name, field) == 0) return !(info->steady || info->needs_maxima || info->needs_means);
    }
    return true;
}

bool write_figure(const Export *export, Error *error) {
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
    bool shows_bed = is_profile && (strcmp(view.field, "surface") == 0 || strcmp(view.field, "max_surface") == 0);
    Picture field, depth = {0}, bed = {0};
    bool ok = picture_read(export->reader, &view, &field, error) &&
              (!hides_on_land(view.field) || read_if_stored(export, view, "h", &depth, error)) &&
              (!shows_bed || read_if_stored(export, view, "bed", &bed, error));
    const Figure figure = {.title = catalogue->title,
                           .radial = catalogue->grid.geometry != UND_CARTESIAN,
                           .field = &field,
                           .depth = &depth,
                           .bed = &bed,
                           .scale = {request->min, request->max},
                           .film_depth = catalogue_film_depth(catalogue)};
    ok = ok && draw_figure(&figure, request->format, export->file, error);
    free(field.values);
    free(depth.values);
    free(bed.values);
    return ok;
}
