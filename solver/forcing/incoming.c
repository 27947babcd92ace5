/* What a wave maker will send, for a report; and the waves that it cannot send. */
#include "solver/base/error.h"
#include "solver/forcing/dispersion.h"
#include "solver/forcing/series.h"
#include "solver/forcing/wave_train.h"
#include "solver/plan/plan.h"
#include "solver/plan/samples.h"

#include <stdlib.h>

#define LEAST_TYPICAL_SPEED 0.4 /* over that of long waves */

/* Adds the sines, each of which is taken to fill a band of this width in Hz. */
static void add_to_spectrum(UndIncoming *incoming, double frequency, double variance, double width) {
    const double middle = (frequency - incoming->band_start) / incoming->band_width,
                 half = width / incoming->band_width / 2;
    for (int band = (int)fmax(middle - half, 0); band < UND_SPECTRUM_BANDS && band <= middle + half; band++) {
        double share = half > 0 ? (fmin(middle + half, band + 1) - fmax(middle - half, band)) / (2 * half) : 1;
        incoming->density[band] += share * variance / incoming->band_width;
    }
}

static void describe_sines(const WaveTrain *train, UndIncoming *incoming) {
    double lowest = INFINITY, highest = 0, x = 0, y = 0, variance = 0;
    for (const Sine *sine = train->sines; sine < train->sines + train->count; sine++) {
        double own = sine->amplitude * sine->amplitude / 2;
        lowest = fmin(lowest, sine->frequency / (2 * M_PI));
        highest = fmax(highest, sine->frequency / (2 * M_PI));
        variance += own;
        x += own * cos(sine->direction);
        y += own * sin(sine->direction);
    }
    if (!(variance > 0)) return;
    incoming->direction = atan2(y, x) * (180 / M_PI);
    incoming->hm0 = 4 * sqrt(variance);
    incoming->band_start = lowest / 2;
    incoming->band_width = (1.1 * highest - lowest / 2) / UND_SPECTRUM_BANDS;
    for (const Sine *sine = train->sines; sine < train->sines + train->count; sine++)
        add_to_spectrum(incoming, sine->frequency / (2 * M_PI), sine->amplitude * sine->amplitude / 2,
                        train->count > 1 ? 2 * (highest - lowest) / fmax((double)train->count, UND_SPECTRUM_BANDS) : 0);
}

/* The record is tapered at the end of the run only, since a jump at its start is sent as one. */
static bool describe_series(const UndSetup *setup, const WaveTrain *train, UndIncoming *incoming) {
    enum { FEWEST = 1024, MOST = 1 << 16 };
    const double limit = train->highest / (2 * M_PI), span = fmin(setup->end_time, MOST / (8 * limit));
    size_t samples = FEWEST;
    while ((double)samples < 8 * limit * span && samples < MOST) samples *= 2;
    double complex *record = calloc(samples, sizeof *record);
    if (!record) return false;
    for (size_t n = 0; n < samples; n++) {
        double share = (double)n / (double)samples, value = signal_at(&train->waves->elevation, share * span);
        record[n] = isfinite(value) ? value * pow(sin(M_PI_2 * fmin(50 * (1 - share), 1)), 2) / (double)samples : 0;
    }
    und_fourier_transform(record, samples);
    double total = 0, carried = 0, peak = 0;
    for (size_t n = 1; n < samples / 2; n++) {
        record[n] = 2 * pow(cabs(record[n]), 2);
        total += creal(record[n]);
        if ((double)n <= limit * span) carried += creal(record[n]);
    }
    size_t top = 0;
    for (double below = 0; below < 0.995 * carried;) below += creal(record[++top]);
    incoming->band_width = (double)(top + 1) / (span * UND_SPECTRUM_BANDS);
    for (size_t n = 1; n <= top; n++) add_to_spectrum(incoming, (double)n / span, creal(record[n]), 1 / span);
    for (int band = 0; band < UND_SPECTRUM_BANDS; band++)
        if (incoming->density[band] > peak)
            peak = incoming->density[band], incoming->peak_period = 1 / ((band + 0.5) * incoming->band_width);
    incoming->hm0 = 4 * sqrt(carried);
    incoming->uncarried = total > 0 ? (total - carried) / (total + pow(cabs(record[0]), 2)) : 0;
    free(record);
    return true;
}

static bool describe(const UndSetup *setup, const Survey *survey, int edge, UndIncoming *incoming, UndError *error) {
    WaveTrain train;
    bool has_memory = und_make_wave_train(setup, survey, edge, &train);
    *incoming = (UndIncoming){.depth = survey->edge_depth[edge / 2][edge % 2],
                              .direction = train.direction * (180 / M_PI),
                              .peak_period = train.period,
                              .uncarried = train.uncarried,
                              .outward = train.outward,
                              .shortest_period = 2 * M_PI / train.highest};
    describe_sines(&train, incoming);
    if (has_memory && train.waves->kind == UND_WAVES_SERIES && setup->end_time > 0)
        has_memory = describe_series(setup, &train, incoming);
    und_free_wave_train(&train);
    return has_memory || und_fail(error, UND_OUT_OF_MEMORY, "Out of memory.");
}

bool und_incoming_waves(const UndSetup *setup, int edge, UndIncoming *incoming, UndError *error) {
    Survey survey;
    return und_survey(setup, &survey, error) && describe(setup, &survey, edge, incoming, error);
}

static bool check_sea(const UndSetup *setup, const Survey *survey, int edge, UndError *error) {
    UndIncoming incoming;
    if (!describe(setup, survey, edge, &incoming, error)) return false;
    if (incoming.outward > 0.999)
        return und_refuse(error, UND_ABOUT_BOUNDARY, edge,
                          "All of this spectrum travels out of the domain, at about %.0f degrees from +x. Put it on "
                          "another edge, or turn it with \"direction\".",
                          incoming.direction);
    if (!(incoming.hm0 > 0))
        return und_refuse(error, UND_ABOUT_BOUNDARY, edge,
                          "All of this sea is too short for the model and the grid, which carry periods from %.3g s "
                          "up in the %.3g m of water here.",
                          incoming.shortest_period, incoming.depth);
    return incoming.hm0 <= incoming.depth * (1 + 1e-9) ||
           und_refuse(error, UND_ABOUT_BOUNDARY, edge, "Waves %.3g m high cannot exist in the %.3g m of water here.",
                      incoming.hm0, incoming.depth);
}

static bool check_edge(const UndSetup *setup, const Survey *survey, int edge, UndError *error) {
    const UndWaves *waves = &boundary_at(setup, edge)->waves;
    const bool series = waves->kind == UND_WAVES_SERIES;
    const WaterColumn column = und_unrelaxed_column(setup, survey->edge_depth[edge / 2][edge % 2]);
    const double depth = column.depth, period = und_typical_period(waves), frequency = 2 * M_PI / period;
    if (depth == 0) return und_refuse(error, UND_ABOUT_BOUNDARY, edge, "This wave maker stands on dry land.");
    if (isnan(period)) return und_refuse(error, UND_ABOUT_BOUNDARY, edge, "This spectrum has no energy.");
    if (!series && waves->height > depth)
        return und_refuse(error, UND_ABOUT_BOUNDARY, edge, "Waves %g m high cannot exist in the %.3g m of water here.",
                          waves->height, depth);
    if (period > 0 &&
        !(frequency / und_wave_number(&column, frequency) >= LEAST_TYPICAL_SPEED * sqrt(column.gravity * depth)))
        return und_refuse(
            error, UND_ABOUT_BOUNDARY, edge,
            "A period of %g s is too short for the model in the %.3g m of water here. Use at least %.3g s, "
            "or a dispersion_alpha of 1.159.",
            period, depth, 4 * sqrt(depth / column.gravity));
    if (series && setup->grid.dims > 1 && setup->boundary[edge < 2][0].kind == UND_PERIODIC && waves->has_direction &&
        und_along_part(edge, waves->direction * (M_PI / 180)) != 0)
        return und_refuse(error, UND_ABOUT_BOUNDARY, edge,
                          "A series at an angle does not repeat along the edge, so the sides cannot be periodic. Send "
                          "the same series through the side that it comes from.");
    if (series || waves->kind == UND_WAVES_REGULAR || (waves->kind != UND_WAVES_SPECTRUM && waves->height == 0))
        return true;
    return check_sea(setup, survey, edge, error);
}

bool und_check_waves(const UndSetup *setup, const Survey *survey, UndError *error) {
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++)
        if (boundary_at(setup, edge)->kind == UND_WAVES && !check_edge(setup, survey, edge, error)) return false;
    return true;
}
