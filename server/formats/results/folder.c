#include "server/formats/results/folder.h"

#include "server/base/json.h"

bool format_is_known(const json_t *document, int known, const char *path, Error *error) {
    double version = json_number_at(document, "format_version", 0);
    return version <= known || FAIL(error, ERROR_BAD_INPUT,
                                    "%s has format version %g, and this program knows only up to %d: upgrade Undular",
                                    path, version, known);
}
