#include "solver/undular.h"

#include <math.h>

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
    size_t sectors = spectrum->direction_count ? spectrum->direction_count : 1;
    double greatest = 0, period = NAN;
    for (size_t n = 0; n < spectrum->frequency_count; n++) {
        double density = 0;
        for (size_t m = 0; m < sectors; m++) density += spectrum->density[n * sectors + m];
        if (density > greatest && spectrum->frequencies[n] > 0)
            greatest = density, period = 1 / spectrum->frequencies[n];
    }
    return period;
}
