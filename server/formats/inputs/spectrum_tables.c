#include "server/base/memory.h"
#include "server/formats/inputs/spectrum_formats.h"

#include <math.h>
#include <stdlib.h>

static size_t sectors_of(const Spectrum *spectrum) {
    return spectrum->sea.direction_count ? spectrum->sea.direction_count : 1;
}

void spectrum_allocate_table(Spectrum *spectrum, size_t frequencies, size_t directions) {
    spectrum->sea.frequency_count = frequencies;
    spectrum->sea.direction_count = directions;
    spectrum->frequencies = reallocate(spectrum->frequencies, frequencies, sizeof(double));
    spectrum->directions = reallocate(spectrum->directions, directions + 1, sizeof(double));
    free(spectrum->density);
    spectrum->density = allocate(frequencies * sectors_of(spectrum), sizeof(double));
}

bool spectrum_spread_out(Reading *reading, Spectrum *spectrum, const double *directions, const double *spreads) {
    enum { SECTORS = 360 };
    const size_t rows = spectrum->sea.frequency_count;
    if (rows > MOST_DENSITIES / SECTORS)
        return REFUSE(reading, "it has %zu frequencies, and with directions the limit is %d", rows,
                      MOST_DENSITIES / SECTORS);
    double *totals = spectrum->density;
    spectrum->density = NULL;
    spectrum_allocate_table(spectrum, rows, SECTORS);
    spectrum->sea.sector = 1;
    for (int n = 0; n < SECTORS; n++) spectrum->directions[n] = n - 179;
    for (size_t row = 0; row < rows; row++) {
        double *density = spectrum->density + row * SECTORS, sum = 0, spread = fmax(spreads[row], 0.3);
        for (int n = 0; n < SECTORS && totals[row]; n++)
            sum += density[n] = exp(-0.5 * pow(remainder(spectrum->directions[n] - directions[row], 360) / spread, 2));
        for (int n = 0; n < SECTORS && totals[row]; n++) density[n] *= totals[row] / sum;
    }
    free(totals);
    return true;
}

/* They may start anywhere on the circle, and go either way round it. */
double sector_of(const double *directions, size_t count) {
    double sum = 0;
    for (size_t n = 1; n < count; n++) sum += remainder(directions[n] - directions[n - 1], 360);
    double sector = count > 1 ? sum / (double)(count - 1) : 0;
    for (size_t n = 1; n < count; n++)
        if (!(fabs(remainder(directions[n] - directions[n - 1], 360) - sector) < 0.05 * fabs(sector))) return NAN;
    return fabs(sector);
}

double spectrum_variance(const Spectrum *spectrum) {
    const size_t sectors = sectors_of(spectrum);
    double sum = 0;
    for (size_t n = 0; n < spectrum->sea.component_count; n++) sum += pow(spectrum->components[n].amplitude, 2) / 2;
    for (size_t n = sectors; n < spectrum->sea.frequency_count * sectors; n++)
        sum += (spectrum->density[n] + spectrum->density[n - sectors]) / 2 *
               (spectrum->frequencies[n / sectors] - spectrum->frequencies[n / sectors - 1]);
    return sum;
}

static void swap(double *a, double *b) {
    double kept = *a;
    *a = *b;
    *b = kept;
}

static bool check_table(Reading *reading, Spectrum *spectrum) {
    const size_t rows = spectrum->sea.frequency_count, sectors = sectors_of(spectrum);
    double *at = spectrum->frequencies;
    if (rows < 2) return REFUSE(reading, "it has one frequency, and a spectrum needs at least two");
    const bool falls = at[0] > at[rows - 1];
    for (size_t row = 0, other = rows - 1; falls && row < other; row++, other--) {
        swap(&at[row], &at[other]);
        for (size_t n = 0; n < sectors; n++)
            swap(&spectrum->density[row * sectors + n], &spectrum->density[other * sectors + n]);
    }
    for (size_t row = 0; row < rows; row++) {
        if (!(at[row] >= 0 && isfinite(at[row]))) return REFUSE(reading, "it has a frequency of %g Hz", at[row]);
        if (row && at[row] <= at[row - 1])
            return REFUSE(reading, "its frequencies must be in order, each once, but %g Hz stands beside %g Hz",
                          at[row], at[row - 1]);
        for (size_t n = row * sectors; n < (row + 1) * sectors; n++)
            if (!(spectrum->density[n] >= 0 && isfinite(spectrum->density[n])))
                return REFUSE(reading, "its density at %g Hz is %g, and must be 0 or above", at[row],
                              spectrum->density[n]);
    }
    return true;
}

/* A negative amplitude is half a turn of the phase. */
static bool check_components(Reading *reading, Spectrum *spectrum) {
    for (size_t n = 0; n < spectrum->sea.component_count; n++) {
        UndWaveComponent *wave = &spectrum->components[n];
        if (!(wave->frequency > 0 && isfinite(wave->frequency + wave->amplitude)))
            return REFUSE(reading, "component %zu has a period of %g s and an amplitude of %g m", n + 1,
                          1 / wave->frequency, wave->amplitude);
        if (wave->amplitude < 0) wave->phase += M_PI;
        wave->amplitude = fabs(wave->amplitude);
    }
    return true;
}

bool spectrum_finish(Reading *reading, Spectrum *spectrum) {
    UndSpectrum *sea = &spectrum->sea;
    if (!(sea->component_count ? check_components(reading, spectrum) : check_table(reading, spectrum))) return false;
    if (!(spectrum_variance(spectrum) > 0)) return REFUSE(reading, "its spectrum has no energy");
    sea->components = spectrum->components;
    sea->frequencies = spectrum->frequencies;
    sea->directions = spectrum->directions;
    sea->density = spectrum->density;
    bool has_directions = sea->component_count ? !isnan(sea->components[0].direction) : sea->direction_count > 0;
    if (has_directions && option_number(reading, "spread", 0) > 0 && !spectrum->takes_spread)
        reading_note(reading, "It has its own directions, so \"spread\" is not used.");
    return true;
}
