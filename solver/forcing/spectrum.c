#include "solver/forcing/spectrum.h"

#include <math.h>

/* JONSWAP, by Hasselmann and others (1973). TMA multiplies it by Kitaigorodskii's factor, in the form of Thompson
 * and Vincent. */
static double standard_density(const Sea *sea, double frequency) {
    const UndWaves *waves = sea->waves;
    double ratio = frequency * waves->period, peakedness = waves->peakedness > 0 ? waves->peakedness : 3.3;
    double off_peak = (ratio - 1) / (ratio < 1 ? 0.07 : 0.09), inverse = 1 / (ratio * ratio * ratio * ratio);
    double density = inverse / ratio * exp(-1.25 * inverse + log(peakedness) * exp(-0.5 * off_peak * off_peak));
    if (waves->kind != UND_WAVES_TMA) return density;
    double deepness = fmin(2 * M_PI * frequency * sqrt(sea->depth / sea->gravity), 2);
    return density * (deepness < 1 ? deepness * deepness / 2 : 1 - (2 - deepness) * (2 - deepness) / 2);
}

static double tabled_density(const UndSpectrum *spectrum, size_t row, long sector) {
    size_t sectors = spectrum->direction_count ? spectrum->direction_count : 1;
    if (sector >= 0) return spectrum->density[row * sectors + sector];
    double sum = 0;
    for (size_t n = 0; n < sectors; n++) sum += spectrum->density[row * sectors + n];
    return sum;
}

/* The density is linear between the rows, and 0 beyond them. */
static double tabled_variance(const UndSpectrum *spectrum, double low, double high, long sector) {
    const double *at = spectrum->frequencies;
    size_t row = 0;
    for (size_t end = spectrum->frequency_count; end - row > 1;) {
        size_t middle = (row + end) / 2;
        *(at[middle] <= low ? &row : &end) = middle;
    }
    double sum = 0;
    for (; row + 1 < spectrum->frequency_count && at[row] < high; row++) {
        double from = fmax(low, at[row]), to = fmin(high, at[row + 1]);
        if (!(to > from)) continue;
        double share = ((from + to) / 2 - at[row]) / (at[row + 1] - at[row]);
        sum += (to - from) * ((1 - share) * tabled_density(spectrum, row, sector) +
                              share * tabled_density(spectrum, row + 1, sector));
    }
    return sum;
}

double und_variance_between(const Sea *sea, double low, double high, long sector) {
    if (sea->waves->kind == UND_WAVES_SPECTRUM) return tabled_variance(&sea->waves->spectrum, low, high, sector);
    int parts = (int)ceil(200 * (high - low) * sea->waves->period);
    double sum = 0;
    for (int n = 0; n < parts; n++) sum += standard_density(sea, low + (high - low) * (n + 0.5) / parts) / parts;
    return sum * (high - low);
}

double und_top_of_spectrum(const Sea *sea) {
    const UndSpectrum *spectrum = &sea->waves->spectrum;
    if (sea->waves->kind != UND_WAVES_SPECTRUM) return 12 / sea->waves->period;
    return spectrum->frequencies[spectrum->frequency_count - 1];
}

double und_own_direction(const UndSpectrum *spectrum) {
    size_t count = spectrum->component_count ? spectrum->component_count : spectrum->direction_count;
    double x = 0, y = 0;
    for (size_t n = 0; n < count; n++) {
        const UndWaveComponent *wave = spectrum->component_count ? &spectrum->components[n] : NULL;
        double weight = wave ? wave->amplitude * wave->amplitude : tabled_variance(spectrum, 0, INFINITY, (long)n);
        double angle = (wave ? wave->direction : spectrum->directions[n]) * (M_PI / 180);
        x += weight * cos(angle);
        y += weight * sin(angle);
    }
    return count ? atan2(y, x) * (180 / M_PI) : NAN;
}

/* Components come at any spacing, so their energy is summed in bands 5 % wide, from 1e-6 Hz up. */
static double peak_of_components(const UndSpectrum *spectrum) {
    enum { BANDS = 512 };
    double energy[BANDS] = {0}, moment[BANDS] = {0};
    int peak = 0;
    for (size_t n = 0; n < spectrum->component_count; n++) {
        const UndWaveComponent *wave = &spectrum->components[n];
        int band = (int)fmin(fmax(20 * log(1e6 * wave->frequency), 0), BANDS - 1);
        energy[band] += wave->amplitude * wave->amplitude;
        moment[band] += wave->amplitude * wave->amplitude * wave->frequency;
    }
    for (int band = 1; band < BANDS; band++)
        if (energy[band] * exp(0.05 * (peak - band)) > energy[peak]) peak = band;
    return energy[peak] / moment[peak];
}

double und_peak_period(const UndSpectrum *spectrum) {
    if (spectrum->component_count) return peak_of_components(spectrum);
    double greatest = 0, period = NAN;
    for (size_t n = 0; n < spectrum->frequency_count; n++) {
        double density = tabled_density(spectrum, n, -1);
        if (density > greatest && spectrum->frequencies[n] > 0)
            greatest = density, period = 1 / spectrum->frequencies[n];
    }
    return period;
}
