/* The lists of wave components that other models read. */
#include "server/base/memory.h"
#include "server/formats/inputs/spectrum_formats.h"

#include <math.h>
#include <stdlib.h>

/* ---- Celeris: "[NumberOfWaves] N", then rows of amplitude, period, direction and phase, both in radians ---- */

static const char CELERIS_MARK[] = "[NumberOfWaves]";

static bool find_celeris_mark(Records *records) {
    for (int line = 0; line < 20 && records_next_line(records); line++) {
        Span *rest = &records->lines.line;
        const char *mark = memmem(rest->start, span_length(*rest), CELERIS_MARK, strlen(CELERIS_MARK));
        if (mark) return rest->start = mark + strlen(CELERIS_MARK), true;
    }
    return false;
}

bool is_celeris(Records records) { return find_celeris_mark(&records); }

/* Its waves are amplitude sin(omega t + phase). */
UndWaveComponent celeris_component(const double row[4]) {
    return (UndWaveComponent){1 / row[1], row[0], M_PI_2 - row[3], row[2] * (180 / M_PI)};
}

bool celeris_read(Records *records, Spectrum *spectrum) {
    double count = 0, row[4];
    spectrum->format = "Celeris wave list";
    find_celeris_mark(records);
    records_leading_numbers(records, &count, 1);
    if (!(count >= 1 && count <= MOST_COMPONENTS))
        return REFUSE(records->reading, "line %zu must give the number of waves, from 1 to %d", records->lines.number,
                      MOST_COMPONENTS);
    spectrum->sea.component_count = (size_t)count;
    spectrum->components = allocate((size_t)count, sizeof *spectrum->components);
    for (size_t n = 0; n < (size_t)count; n++) {
        if (!records_read(records, "a wave (amplitude, period, direction and phase)", row, 4)) return false;
        spectrum->components[n] = celeris_component(row);
    }
    if (records_next_line(records) && records_leading_numbers(records, row, 4) == 4)
        reading_note(records->reading,
                     "It lists more waves than the %g that it names, and those from line %zu on are not sent.", count,
                     records->lines.number);
    return true;
}

/* ---- FUNWAVE-TVD ----
 * WK_DATA2D has the numbers of frequencies and directions, the peak period, the frequencies, the directions, and a row
 * of amplitudes for each direction. WK_NEW_DATA2D has one number, and a direction for each frequency. Phases may follow
 * the amplitudes. All angles are in degrees. */

typedef struct {
    size_t frequencies, directions, count;
    bool is_matrix, has_phases;
    double *frequency, *direction, *amplitude, *phase;
} Funwave;

static size_t read_sizes(Records *records, double sizes[3]) {
    size_t count = records_next_line(records) ? records_leading_numbers(records, sizes, 3) : 0;
    for (size_t n = 0; n < count; n++)
        if (!(sizes[n] >= 1 && sizes[n] == floor(sizes[n]))) return 0;
    return count < 3 ? count : 0;
}

bool is_funwave(Records records) {
    double values[3];
    bool fits = read_sizes(&records, values);
    for (int line = 0; line < 2 && fits; line++)
        fits = records_next_line(&records) && records_leading_numbers(&records, values, 2) == 1;
    return fits;
}

/* A matrix without phases is a spectrum in bins. Sending it as one keeps its directions from sharing frequencies. */
static bool fill_bins(const Funwave *file, Spectrum *spectrum) {
    enum { FEWEST_BINS = 8 };
    const size_t last = file->frequencies - 1;
    if (!file->is_matrix || file->has_phases || file->frequencies < FEWEST_BINS ||
        isnan(sector_of(file->direction, file->directions)))
        return false;
    spectrum_allocate_table(spectrum, file->frequencies, file->directions);
    spectrum->sea.sector = sector_of(file->direction, file->directions);
    memcpy(spectrum->frequencies, file->frequency, file->frequencies * sizeof(double));
    memcpy(spectrum->directions, file->direction, file->directions * sizeof(double));
    for (size_t row = 0; row <= last; row++) {
        double span = fabs(file->frequency[row + (row < last)] - file->frequency[row - (row > 0)]);
        for (size_t n = 0; n < file->directions; n++)
            spectrum->density[row * file->directions + n] = pow(file->amplitude[n * file->frequencies + row], 2) / span;
    }
    return true;
}

static void fill_components(const Funwave *file, Spectrum *spectrum) {
    spectrum->sea.component_count = file->count;
    spectrum->components = allocate(file->count, sizeof *spectrum->components);
    for (size_t n = 0; n < file->count; n++)
        spectrum->components[n] = (UndWaveComponent){file->frequency[n % file->frequencies], file->amplitude[n],
                                                     file->has_phases ? file->phase[n] * (M_PI / 180) : NAN,
                                                     file->direction[file->is_matrix ? n / file->frequencies : n]};
}

bool funwave_read(Records *records, Spectrum *spectrum) {
    double sizes[3] = {1, 1}, peak_period;
    const bool is_matrix = read_sizes(records, sizes) == 2;
    spectrum->format = "FUNWAVE-TVD wave list";
    if (sizes[0] * sizes[1] > MOST_COMPONENTS)
        return REFUSE(records->reading, "it has %g components, and the limit is %d", sizes[0] * sizes[1],
                      MOST_COMPONENTS);
    const size_t count = (size_t)(sizes[0] * sizes[1]);
    double *values = allocate(4 * count, sizeof *values);
    Funwave file = {(size_t)sizes[0],   (size_t)sizes[is_matrix], count, is_matrix, false, values, values + count,
                    values + 2 * count, values + 3 * count};
    bool done = records_read(records, "the peak period", &peak_period, 1) &&
                records_read(records, "the frequencies", file.frequency, file.frequencies) &&
                records_read(records, "the directions", file.direction, file.directions) &&
                records_read(records, "the amplitudes", file.amplitude, count);
    Records ahead = *records;
    file.has_phases = done && records_next_line(&ahead) && records_leading_numbers(&ahead, file.phase, 1);
    if (file.has_phases) done = records_read(records, "the phases", file.phase, count);
    if (done && !fill_bins(&file, spectrum)) fill_components(&file, spectrum);
    free(values);
    return done;
}
