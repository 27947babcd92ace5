/* What passes between the job decoder and any reader. */
#include "server/formats/inputs/loader.h"

#include "api/text.h"
#include "server/base/json.h"
#include "server/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Quantity quantity_at(const char *pointer) {
    Span key = span_of(path_name(pointer));
    return span_is_one_of(key, " bed bed_motion surface elevation bubble_radius ") ? QUANTITY_LENGTH
           : span_is_one_of(key, " pressure rest_pressure ")                       ? QUANTITY_PRESSURE
           : span_is_one_of(key, " u v w ")                                        ? QUANTITY_SPEED
           : span_is_one_of(key, " discharge ")                                    ? QUANTITY_DISCHARGE
                                                                                   : QUANTITY_NONE;
}

bool find_input(const InputLoader *loader, Reading *reading, Path *path) {
    return loader->finder.find(loader->finder.context, option_text(reading, "file"), path, &reading->error);
}

bool hand_over(bool done, Reading *reading, JobInput *input) {
    Excerpt shown = span_excerpt(span_of(reading->name ? reading->name : path_name(option_text(reading, "file"))));
    for (char *next = reading->notes.data, *note; done && (note = strsep(&next, "\n")) && *note;) {
        char *named = format_text("%s: %s", shown.text, note);
        json_array_append_new(input->notes, json_text(named));
        free(named);
    }
    buffer_free(&reading->notes);
    input->working_bytes = fmax(input->working_bytes, reading->working_bytes);
    if (done) return true;
    char *message = format_text("%s: %s", shown.text, reading->error.message);
    snprintf(input->message, sizeof input->message, "%.*s", (int)text_prefix(message, sizeof input->message - 1),
             message);
    free(message);
    return false;
}

static void close_raster(void *raster) {
    raster_free(raster);
    free(raster);
}

void keep_raster(Raster *raster, JobInput *input) {
    input->close = close_raster;
    input->handle = raster;
    input->kept_bytes = raster_bytes(raster);
}
