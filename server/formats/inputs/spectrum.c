#include "server/formats/inputs/source.h"
#include "server/formats/inputs/spectrum_formats.h"

#include <stdlib.h>

static const size_t LONGEST_SPECTRUM = (size_t)1 << 30, LONGEST_GUESSED = (size_t)64 << 20;

bool spectrum_read(Reading *reading, const char *path, bool models_only, Spectrum *spectrum) {
    char *text = source_text(reading, path, models_only ? LONGEST_GUESSED : LONGEST_SPECTRUM);
    if (!text) return false;
    Records records = records_of(reading, text);
    bool done = is_swan(records)      ? swan_read(&records, spectrum)
                : is_celeris(records) ? celeris_read(&records, spectrum)
                : is_funwave(records) ? funwave_read(&records, spectrum)
                                      : !models_only && spectrum_columns_read(reading, text, spectrum);
    free(text);
    return done && spectrum_finish(reading, spectrum);
}

void spectrum_free(Spectrum *spectrum) {
    free(spectrum->components);
    free(spectrum->frequencies);
    free(spectrum->directions);
    free(spectrum->density);
    *spectrum = (Spectrum){0};
}
