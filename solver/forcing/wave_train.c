/* A sea has one sine in each band of frequency, with a direction of its own. Sines that shared a frequency would
 * interfere in a fixed pattern, and the wave height would vary along the shore. */
#include "solver/forcing/wave_train.h"

#include "solver/forcing/dispersion.h"
#include "solver/forcing/spectrum.h"
#include "solver/plan/plan.h"

#include <stdlib.h>
#include <string.h>

#define RADIANS (M_PI / 180)
#define WIDEST_ANGLE 85.0 /* from straight in, at which a sea's waves count as entering */
#define MOST_MADE_UP 1.1  /* the variance of the carried bands is raised by up to this, to make up for the others */
#define NEGLIGIBLE 5e-4   /* share of the variance */

enum { BANDS = 256, SPREAD_SECTORS = 256 };

/* ---- Edges ---- */

double und_inward_part(int edge, double direction) {
    return (edge % 2 ? -1 : 1) * (edge < 2 ? cos(direction) : sin(direction));
}

double und_along_part(int edge, double direction) {
    double part = edge < 2 ? sin(direction) : cos(direction);
    return fabs(part) < 1e-10 ? 0 : part;
}

double und_typical_period(const UndWaves *waves) {
    return waves->kind == UND_WAVES_SPECTRUM ? und_peak_period(&waves->spectrum) : waves->period;
}

static double own_direction(const UndWaves *waves) {
    return waves->kind == UND_WAVES_SPECTRUM ? und_own_direction(&waves->spectrum) : NAN;
}

static double mean_direction(const UndSetup *setup, int edge) {
    const UndWaves *waves = &boundary_at(setup, edge)->waves;
    if (waves->has_direction) return waves->direction;
    return isnan(own_direction(waves)) ? inward_direction(edge) : own_direction(waves);
}

static bool same_spectra(const UndSpectrum *a, const UndSpectrum *b) {
    if (a->component_count != b->component_count || a->frequency_count != b->frequency_count) return false;
    if (a->component_count) return !memcmp(a->components, b->components, a->component_count * sizeof *a->components);
    size_t values = a->frequency_count * (a->direction_count ? a->direction_count : 1);
    return a->direction_count == b->direction_count && !memcmp(a->density, b->density, values * sizeof *a->density);
}

static bool share_waves(const UndSetup *setup, int edge, int other) {
    const UndWaves *a = &boundary_at(setup, edge)->waves, *b = &boundary_at(setup, other)->waves;
    if (other == edge) return true;
    return boundary_at(setup, other)->kind == UND_WAVES && a->kind == b->kind && a->kind != UND_WAVES_SERIES &&
           a->height == b->height && a->period == b->period && a->peakedness == b->peakedness && a->seed == b->seed &&
           a->spread == b->spread && (a->kind != UND_WAVES_SPECTRUM || same_spectra(&a->spectrum, &b->spectrum)) &&
           fabs(remainder(mean_direction(setup, edge) - mean_direction(setup, other), 360)) < 1e-9;
}

static int leader_of(const UndSetup *setup, const Survey *survey, int edge) {
    double direction = mean_direction(setup, edge) * RADIANS;
    int leader = edge;
    for (int other = 0; other < 2 * setup->grid.dims; other++) {
        double gain = und_inward_part(other, direction) - und_inward_part(leader, direction);
        if (other / 2 != edge / 2 && share_waves(setup, edge, other) && survey->edge_depth[other / 2][other % 2] > 0 &&
            gain > (other < leader ? -1e-9 : 1e-9))
            leader = other;
    }
    return leader;
}

/* ---- Directions, in degrees ---- */

typedef struct {
    const UndSetup *setup;
    WaveTrain *train;
    Sea sea;
    bool sends[4];   /* the edges that share the train */
    double rotation; /* of a spectrum's own directions */
    uint64_t random;
    double quantile; /* of the last direction picked */
} Maker;

static bool enters(const Maker *maker, double direction) {
    for (int edge = 0; edge < 4; edge++)
        if (maker->sends[edge] && und_inward_part(edge, direction * RADIANS) >= cos(WIDEST_ANGLE * RADIANS))
            return true;
    return false;
}

/* Equal sectors, of which those that do not enter have no weight. */
typedef struct {
    size_t count;
    double width, *middle, *weight;
    double entering, total;
} Sectors;

static void weigh_sector(const Maker *maker, Sectors *sectors, size_t n, double middle, double weight) {
    sectors->middle[n] = middle;
    sectors->weight[n] = enters(maker, middle) ? weight : 0;
    sectors->entering += sectors->weight[n];
    sectors->total += weight;
}

static void weigh_normal_spread(const Maker *maker, Sectors *sectors) {
    const double spread = maker->setup->grid.dims > 1 ? maker->train->waves->spread : 0;
    *sectors =
        (Sectors){SPREAD_SECTORS, fmin(9 * spread, 360) / SPREAD_SECTORS, sectors->middle, sectors->weight, 0, 0};
    for (size_t n = 0; n < SPREAD_SECTORS && spread > 0; n++) {
        double off = ((double)n + 0.5 - SPREAD_SECTORS / 2.0) * sectors->width;
        weigh_sector(maker, sectors, n, maker->train->direction / RADIANS + off, exp(-0.5 * pow(off / spread, 2)));
    }
}

static void weigh_table(const Maker *maker, double low, double high, Sectors *sectors) {
    const UndSpectrum *spectrum = &maker->train->waves->spectrum;
    *sectors = (Sectors){spectrum->direction_count, spectrum->sector, sectors->middle, sectors->weight, 0, 0};
    for (size_t n = 0; n < sectors->count; n++)
        weigh_sector(maker, sectors, n, spectrum->directions[n] + maker->rotation,
                     und_variance_between(&maker->sea, low, high, (long)n));
}

/* Quantiles a golden section apart, so that any few neighbouring bands cover the directions evenly. */
static double pick_direction(Maker *maker, const Sectors *sectors) {
    maker->quantile = fmod(maker->quantile + (sqrt(5) - 1) / 2, 1);
    double rest = maker->quantile * sectors->entering;
    for (size_t n = 0; n < sectors->count && sectors->entering > 0; rest -= sectors->weight[n++]) {
        if (!(rest < sectors->weight[n])) continue;
        double direction = sectors->middle[n] + (rest / sectors->weight[n] - 0.5) * sectors->width;
        return (enters(maker, direction) ? direction : sectors->middle[n]) * RADIANS;
    }
    return maker->train->direction;
}

/* Between periodic sides, a whole number of wavelengths must fit along the edge. */
static void fit_to_grid(const UndSetup *setup, const WaveTrain *train, Sine *sine) {
    const int edge = train->leader, along = edge < 2;
    const double inward = inward_direction(edge) * RADIANS;
    if (setup->grid.dims == 1) sine->direction = inward;
    if (setup->grid.dims == 1 || setup->boundary[along][0].kind != UND_PERIODIC) return;
    WaterColumn column = und_unrelaxed_column(setup, train->depth);
    double waves = und_wave_number(&column, sine->frequency) * length_along(&setup->grid, along) / (2 * M_PI);
    double most = floor(waves * sin(WIDEST_ANGLE * RADIANS));
    double fitted = fmin(fmax(round(waves * sin(sine->direction - inward)), -most), most);
    sine->direction = inward + (fitted != 0 && waves > 0 ? asin(fitted / waves) : 0);
}

/* ---- Seas ---- */

/* SplitMix64, so that a seed gives the same sea on every machine. */
static double uniform(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return (double)((z ^ z >> 31) >> 11) * 0x1p-53;
}

static double variance_of(const WaveTrain *train) {
    double sum = 0;
    for (size_t n = 0; n < train->count; n++) sum += train->sines[n].amplitude * train->sines[n].amplitude / 2;
    return sum;
}

/* The variance that enters is `entering`, or the square of a quarter of the height if that is given. */
static void scale_sines(WaveTrain *train, double entering, double most_made_up) {
    double asked = train->waves->kind == UND_WAVES_SPECTRUM && !train->waves->height
                       ? entering
                       : train->waves->height * train->waves->height / 16;
    double sent = asked * fmin(most_made_up * (1 - train->uncarried), 1), present = variance_of(train);
    for (size_t n = 0; n < train->count; n++) train->sines[n].amplitude *= sqrt(sent / present);
    train->height = 4 * sqrt(sent);
}

/* The frequency below which a share of the variance lies. */
static double frequency_at_share(const Sea *sea, double share) {
    double low = 0, high = und_top_of_spectrum(sea), wanted = share * und_variance_between(sea, 0, high, -1);
    for (int round = 0; round < 30; round++) {
        double middle = (low + high) / 2;
        *(und_variance_between(sea, 0, middle, -1) < wanted ? &low : &high) = middle;
    }
    return high;
}

static double entering_between(const Maker *maker, double low, double high, Sectors *sectors) {
    if (!maker->train->waves->spectrum.direction_count) return und_variance_between(&maker->sea, low, high, -1);
    weigh_table(maker, low, high, sectors);
    return sectors->entering;
}

/* A sine lies at a random place in its band, so that the sea never repeats. The nearer they keep to the middles, the
 * sooner their variance settles. A long-crested JONSWAP sea uses the whole band, since its seeds stand for that. */
static void sample_spectrum(Maker *maker, Sectors *sectors) {
    WaveTrain *train = maker->train;
    const UndWaves *waves = train->waves;
    const double top = und_top_of_spectrum(&maker->sea), limit = fmin(train->highest / (2 * M_PI), top);
    const bool tabled = waves->kind == UND_WAVES_SPECTRUM;
    const double scatter = waves->kind == UND_WAVES_JONSWAP && waves->spread == 0 ? 1 : 0.25;
    const double first = tabled ? frequency_at_share(&maker->sea, NEGLIGIBLE) : 0.5 / waves->period;
    const double last = tabled ? fmin(frequency_at_share(&maker->sea, 1 - 10 * NEGLIGIBLE), limit) : 3 / waves->period;
    const double width = (last - first) / BANDS, entering = entering_between(maker, 0, top, sectors);
    if (waves->spectrum.direction_count) train->outward = 1 - sectors->entering / sectors->total;
    train->uncarried = entering > 0 ? entering_between(maker, limit, top, sectors) / entering : 0;
    for (int n = 0; n < BANDS && width > 0; n++) {
        double low = first + n * width, frequency = low + width * (0.5 + scatter * (uniform(&maker->random) - 0.5));
        double phase = M_PI_2 - 2 * M_PI * uniform(&maker->random);
        double variance = entering_between(maker, low, low + width, sectors),
               direction = pick_direction(maker, sectors);
        if (frequency <= limit && variance > 0)
            train->sines[train->count++] = (Sine){2 * M_PI * frequency, sqrt(2 * variance), phase, direction};
    }
    scale_sines(train, entering, MOST_MADE_UP);
}

static int by_falling_amplitude(const void *a, const void *b) {
    const Sine *left = a, *right = b;
    if (left->amplitude != right->amplitude) return left->amplitude < right->amplitude ? 1 : -1;
    if (left->frequency != right->frequency) return left->frequency < right->frequency ? -1 : 1;
    if (left->direction != right->direction) return left->direction < right->direction ? -1 : 1;
    return (left->phase > right->phase) - (left->phase < right->phase);
}

/* Lists hold thousands of components, most of them too faint to matter. */
static void drop_faint_sines(WaveTrain *train) {
    if (train->count <= BANDS) return;
    qsort(train->sines, train->count, sizeof *train->sines, by_falling_amplitude);
    for (double spare = NEGLIGIBLE * variance_of(train); train->count > BANDS; train->count--)
        if ((spare -= pow(train->sines[train->count - 1].amplitude, 2) / 2) < 0) break;
}

static void copy_components(Maker *maker, const Sectors *sectors) {
    WaveTrain *train = maker->train;
    const UndSpectrum *spectrum = &train->waves->spectrum;
    double total = 0, entering = 0;
    for (const UndWaveComponent *wave = spectrum->components; wave < spectrum->components + spectrum->component_count;
         wave++) {
        Sine sine = {2 * M_PI * wave->frequency, wave->amplitude,
                     isnan(wave->phase) ? 2 * M_PI * uniform(&maker->random) : wave->phase,
                     isnan(wave->direction) ? pick_direction(maker, sectors)
                                            : (wave->direction + maker->rotation) * RADIANS};
        total += sine.amplitude * sine.amplitude / 2;
        if (!isnan(wave->direction) && !enters(maker, sine.direction / RADIANS)) continue;
        entering += sine.amplitude * sine.amplitude / 2;
        if (sine.frequency <= train->highest && sine.amplitude > 0) train->sines[train->count++] = sine;
    }
    train->outward = 1 - entering / total;
    train->uncarried = entering > 0 ? fmax(1 - variance_of(train) / entering, 0) : 0;
    drop_faint_sines(train);
    scale_sines(train, entering, 1);
}

static bool make_sea(const UndSetup *setup, WaveTrain *train) {
    const UndWaves *waves = train->waves;
    Maker maker = {setup, train, {waves, train->depth, setup->water.gravity}, .random = waves->seed};
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++) maker.sends[edge] = share_waves(setup, train->leader, edge);
    maker.rotation = waves->has_direction ? waves->direction - own_direction(waves) : 0;
    maker.quantile = uniform(&(uint64_t){~waves->seed});
    size_t most = SPREAD_SECTORS + waves->spectrum.direction_count;
    Sectors sectors = {.middle = calloc(2 * most, sizeof(double))};
    if (!sectors.middle) return false;
    sectors.weight = sectors.middle + most;
    weigh_normal_spread(&maker, &sectors);
    if (waves->kind == UND_WAVES_SPECTRUM && waves->spectrum.component_count)
        copy_components(&maker, &sectors);
    else
        sample_spectrum(&maker, &sectors);
    free(sectors.middle);
    return true;
}

/* Waves that go straight in need only be resolved across the edge. */
static double resolving_spacing(const UndSetup *setup, int edge) {
    const UndWaves *waves = &boundary_at(setup, edge)->waves;
    double spacing = spacing_along(&setup->grid, edge / 2);
    if (setup->grid.dims == 1) return spacing;
    double slant = fabs(und_along_part(edge, mean_direction(setup, edge) * RADIANS)) + waves->spread * RADIANS;
    return fmax(spacing, fmin(slant, 1) * spacing_along(&setup->grid, edge < 2));
}

bool und_make_wave_train(const UndSetup *setup, const Survey *survey, int edge, WaveTrain *train) {
    const int leader = leader_of(setup, survey, edge);
    const UndWaves *waves = &boundary_at(setup, leader)->waves;
    const WaterColumn column = und_unrelaxed_column(setup, survey->edge_depth[leader / 2][leader % 2]);
    *train = (WaveTrain){.waves = waves,
                         .leader = leader,
                         .depth = column.depth,
                         .direction = mean_direction(setup, leader) * RADIANS,
                         .period = und_typical_period(waves),
                         .highest = und_highest_frequency(&column, resolving_spacing(setup, leader))};
    if (waves->kind == UND_WAVES_SERIES) return true;
    train->sines = calloc(BANDS + waves->spectrum.component_count, sizeof *train->sines);
    if (!train->sines) return false;
    if (waves->kind == UND_WAVES_REGULAR) {
        train->height = waves->height;
        train->sines[train->count++] = (Sine){2 * M_PI / waves->period, waves->height / 2, M_PI_2, train->direction};
    } else if (!make_sea(setup, train)) {
        return false;
    }
    for (size_t n = 0; n < train->count; n++) fit_to_grid(setup, train, &train->sines[n]);
    return true;
}

void und_free_wave_train(WaveTrain *train) {
    free(train->sines);
    train->sines = NULL;
}
