/* SWAN's spectral files, in one dimension or two. A header of keywords is followed by a spectrum for each time and
 * location. Nautical directions are those that the waves come from, clockwise from north, which is taken as +y. */
#include "server/base/memory.h"
#include "server/formats/inputs/spectrum_formats.h"

#include <math.h>
#include <stdlib.h>

#define SEA_WATER_WEIGHT (1025 * 9.81) /* N/m^3, as in SWAN */

enum { MOST_QUANTITIES = 3, MOST_LOCATIONS = 1000000 };

typedef struct {
    bool is_nautical, has_power; /* the spread is given as the power of a cosine */
    size_t locations, quantities;
    double scale; /* to m^2/Hz */
    double missing[MOST_QUANTITIES];
} Header;

bool is_swan(Records records) {
    return records_next_line(&records) && span_is_one_of(records_first_word(&records), " swan swash ");
}

static bool starts_with(const Records *records, const char *words) {
    return span_is_one_of(records_first_word(records), words);
}

static bool next_line(Records *records, const char *what) {
    return records_next_line(records) ||
           REFUSE(records->reading, "it ends at line %zu, before %s", records->lines.number, what);
}

static bool read_quantities(Records *records, Header *header) {
    if (!records_read_count(records, "the number of quantities", MOST_QUANTITIES, &header->quantities)) return false;
    for (size_t n = 0; n < header->quantities && n < MOST_QUANTITIES; n++) {
        static const char *const NAMES[MOST_QUANTITIES] = {" vadens endens ", " ndir cdir ",
                                                           " dsprdegr dsprd dspr dsprp "};
        if (!next_line(records, "the name of a quantity")) return false;
        if (!starts_with(records, NAMES[n]))
            return REFUSE(records->reading, "line %zu names the quantity \"%s\", which is not part of a wave spectrum",
                          records->lines.number, span_excerpt(records_first_word(records)).text);
        if (n == 0) header->scale = starts_with(records, " endens ") ? 1 / SEA_WATER_WEIGHT : 1;
        if (n == 1) header->is_nautical = starts_with(records, " ndir ");
        header->has_power = starts_with(records, " dsprp ");
        if (!next_line(records, "a unit") || !records_read(records, "the exception value", &header->missing[n], 1))
            return false;
    }
    return true;
}

static bool read_axis(Records *records, bool of_directions, Spectrum *spectrum) {
    UndSpectrum *sea = &spectrum->sea;
    size_t count, most = MOST_DENSITIES / (of_directions ? sea->frequency_count : 1);
    if (!records_read_count(records, of_directions ? "the number of directions" : "the number of frequencies", most,
                            &count))
        return false;
    spectrum_allocate_table(spectrum, of_directions ? sea->frequency_count : count, of_directions ? count : 0);
    return records_read(records, of_directions ? "the directions" : "the frequencies",
                        of_directions ? spectrum->directions : spectrum->frequencies, count);
}

static bool read_header(Records *records, Header *header, Spectrum *spectrum) {
    bool sound = records_next_line(records);
    while (sound && next_line(records, "QUANT")) {
        const bool has_frequencies = spectrum->sea.frequency_count > 0;
        if (starts_with(records, " quant ") && has_frequencies) return read_quantities(records, header);
        if (starts_with(records, " time ")) {
            sound = next_line(records, "the time coding option");
        } else if (starts_with(records, " locations lonlat ")) {
            sound = records_read_count(records, "the number of locations", MOST_LOCATIONS, &header->locations);
            for (size_t n = 0; sound && n < header->locations; n++) sound = next_line(records, "the last location");
        } else if (starts_with(records, " afreq rfreq freq ")) {
            sound = read_axis(records, false, spectrum);
        } else if (starts_with(records, " ndir cdir ") && has_frequencies) {
            header->is_nautical = starts_with(records, " ndir ");
            sound = read_axis(records, true, spectrum);
        } else {
            return REFUSE(records->reading,
                          "line %zu has \"%s\" where one of SWAN's keywords belongs: TIME, LOCATIONS or LONLAT, AFREQ, "
                          "NDIR or CDIR, QUANT",
                          records->lines.number, span_excerpt(records_first_word(records)).text);
        }
    }
    return false;
}

static double of_travel(const Header *header, double direction) {
    return header->is_nautical ? 270 - direction : direction;
}

static bool read_matrix(Records *records, const Header *header, Spectrum *spectrum) {
    UndSpectrum *sea = &spectrum->sea;
    const size_t count = sea->frequency_count * sea->direction_count;
    double factor;
    sea->sector = sector_of(spectrum->directions, sea->direction_count);
    if (!(sea->sector > 0)) return REFUSE(records->reading, "its directions are not evenly spaced");
    if (!records_read(records, "the factor", &factor, 1) ||
        !records_read(records, "the densities", spectrum->density, count))
        return false;
    for (size_t n = 0; n < count; n++)
        spectrum->density[n] *= spectrum->density[n] == header->missing[0] ? 0 : factor * header->scale * sea->sector;
    for (size_t n = 0; n < sea->direction_count; n++)
        spectrum->directions[n] = of_travel(header, spectrum->directions[n]);
    return true;
}

static bool read_rows(Records *records, const Header *header, Spectrum *spectrum) {
    const size_t rows = spectrum->sea.frequency_count;
    double *directions = allocate(2 * rows, sizeof *directions), *spreads = directions + rows;
    bool done = true;
    spectrum->takes_spread = header->quantities == 2;
    for (size_t n = 0; done && n < rows; n++) {
        double row[MOST_QUANTITIES] = {0, 0, option_number(records->reading, "spread", 0)};
        done = records_read(records, "a frequency's row", row, header->quantities);
        bool is_missing = row[0] == header->missing[0] || (header->quantities > 1 && row[1] == header->missing[1]);
        spectrum->density[n] = is_missing ? 0 : row[0] * header->scale;
        directions[n] = of_travel(header, row[1]);
        spreads[n] = header->has_power ? 180 / M_PI / sqrt(fabs(row[2]) + 1.2) : row[2];
    }
    done = done && (header->quantities == 1 || spectrum_spread_out(records->reading, spectrum, directions, spreads));
    free(directions);
    return done;
}

static bool begins_spectrum(const Records *records) { return starts_with(records, " factor zero nodata location "); }

bool swan_read(Records *records, Spectrum *spectrum) {
    Reading *reading = records->reading;
    Header header = {.locations = 1};
    spectrum->format = "SWAN spectrum";
    if (!read_header(records, &header, spectrum)) return false;
    const size_t location = (size_t)option_number(reading, "location", 1),
                 record = (size_t)option_number(reading, "record", 1);
    const size_t wanted = (record - 1) * header.locations + location;
    Records found = *records;
    size_t count = 0;
    while (records_next_line(records))
        if (begins_spectrum(records) && ++count == wanted) found = *records;
    const size_t times = (count + header.locations - 1) / header.locations;
    if (location > header.locations || wanted > count)
        return REFUSE(reading, "it has %zu location%s and %zu time%s, so it has no location %zu at time %zu",
                      header.locations, header.locations == 1 ? "" : "s", times, times == 1 ? "" : "s", location,
                      record);
    if (header.locations > 1 && !option_given(reading, "location"))
        reading_note(reading, "It has %zu locations, and the first is used; \"location\" picks another.",
                     header.locations);
    if (times > 1 && !option_given(reading, "record"))
        reading_note(reading, "It has %zu times, and the first is used for the whole run; \"record\" picks another.",
                     times);
    if (starts_with(&found, " zero nodata "))
        return REFUSE(reading, "line %zu says that location %zu has no waves at time %zu", found.lines.number, location,
                      record);
    return (spectrum->sea.direction_count ? read_matrix : read_rows)(&found, &header, spectrum);
}
