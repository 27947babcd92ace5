#include "solver/forcing/waves.h"

#include "solver/base/error.h"

#include <math.h>

/* c/c0 at a frequency, from omega^2 = g h k^2 (1 + (alpha - 1) (kh)^2/3)/(1 + alpha (kh)^2/3). That is a
 * quadratic in (c/c0)^2, and plain SGN carries no wave above omega^2 = 3 g/h: then 0. */
static double slowness_at(const UndWater *water, double depth, double frequency) {
    if (water->hydrostatic) return 1;
    double alpha = fmax(water->dispersion_alpha, 1), shortness = frequency * frequency * depth / (3 * water->gravity);
    double half = (1 - alpha * shortness) / 2;
    return sqrt(fmax(half + sqrt(half * half + (alpha - 1) * shortness), 0));
}

static double typical_slowness(const UndSetup *setup, const Survey *survey, int edge) {
    double period = setup->boundary[edge / 2][edge % 2].waves.period;
    return slowness_at(&setup->water, survey->edge_depth[edge / 2][edge % 2], period > 0 ? 2 * M_PI / period : 0);
}

bool und_check_waves(const UndSetup *setup, const Survey *survey, int edge, UndError *error) {
    const UndWaves *waves = &setup->boundary[edge / 2][edge % 2].waves;
    double depth = survey->edge_depth[edge / 2][edge % 2];
    if (depth == 0) return und_refuse(error, UND_ABOUT_BOUNDARY, edge, "This wave maker stands on dry land.");
    if (waves->kind != UND_WAVES_SERIES && waves->height > depth)
        return und_refuse(error, UND_ABOUT_BOUNDARY, edge, "Waves %g m high cannot exist in the %.3g m of water here.",
                          waves->height, depth);
    if (typical_slowness(setup, survey, edge) < 0.4)
        return und_refuse(
            error, UND_ABOUT_BOUNDARY, edge,
            "A period of %g s is too short for the model in the %.3g m of water here. Use at least %.3g s, "
            "or a dispersion_alpha of 1.159.",
            waves->period, depth, 4 * sqrt(depth / setup->water.gravity));
    return true;
}

/* SplitMix64, so that a seed gives the same sea on every machine. */
static double uniform(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return (double)((z ^ z >> 31) >> 11) * 0x1p-53;
}

/* One component at a random place in each of equal bands from 0.5 to 3 times the peak frequency, so
 * the sea never repeats. Those that the model can carry are scaled to the variance Hs^2/16. */
static void build_sea(const UndSetup *setup, double depth, WaveMaker *maker) {
    const UndWaves *waves = maker->waves;
    uint64_t state = waves->seed;
    double variance = 0, peakedness = waves->peakedness > 0 ? waves->peakedness : 3.3;
    maker->components = SEA_COMPONENTS;
    for (int n = 0; n < SEA_COMPONENTS; n++) {
        double ratio = 0.5 + 2.5 * (n + uniform(&state)) / SEA_COMPONENTS, width = ratio < 1 ? 0.07 : 0.09;
        double density =
            pow(ratio, -5) * exp(-1.25 * pow(ratio, -4)) * pow(peakedness, exp(-0.5 * pow((ratio - 1) / width, 2)));
        maker->frequency[n] = 2 * M_PI * ratio / waves->period;
        maker->phase[n] = 2 * M_PI * uniform(&state);
        double own = slowness_at(&setup->water, depth, maker->frequency[n]) / maker->slowness;
        variance += own > 0 ? density / 2 : 0;
        /* The boundary has the typical wave's impedance; this factor makes up for the difference. */
        maker->amplitude[n] = sqrt(density) * own * (own + 1) / 2;
    }
    for (int n = 0; n < SEA_COMPONENTS; n++) maker->amplitude[n] *= waves->height / 4 / sqrt(variance);
}

void und_build_wave_maker(const UndSetup *setup, const Survey *survey, int edge, WaveMaker *maker) {
    const UndWaves *waves = &setup->boundary[edge / 2][edge % 2].waves;
    *maker = (WaveMaker){.waves = waves, .slowness = typical_slowness(setup, survey, edge)};
    if (waves->kind == UND_WAVES_JONSWAP) build_sea(setup, survey->edge_depth[edge / 2][edge % 2], maker);
    if (waves->kind == UND_WAVES_REGULAR) {
        maker->components = 1;
        maker->amplitude[0] = waves->height / 2;
        maker->frequency[0] = 2 * M_PI / waves->period;
    }
}

double und_incoming_height(const WaveMaker *maker, double time) {
    const UndWaves *waves = maker->waves;
    if (waves->kind == UND_WAVES_SERIES) return signal_at(&waves->elevation, time);
    double height = 0;
    for (int n = 0; n < maker->components; n++)
        height += maker->amplitude[n] * sin(maker->frequency[n] * time + maker->phase[n]);
    return time < waves->ramp ? height * (1 - cos(M_PI * time / waves->ramp)) / 2 : height;
}
