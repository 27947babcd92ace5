/* What the wave makers will send, and warnings about them and the other forcing. */
#include "api/decoder.h"

static const double NOTABLE_SHARE = 0.02; /* of a sea's energy */
static const double NOTABLE_GROWTH = 0.1;

static void report_waves(Job *job, const char *pointer, const UndIncoming *incoming) {
    json_t *frequencies = json_array(), *densities = json_array();
    for (int band = 0; band < UND_SPECTRUM_BANDS; band++) {
        json_array_append_new(frequencies, json_real(incoming->band_start + (band + 0.5) * incoming->band_width));
        json_array_append_new(densities, json_real(incoming->density[band]));
    }
    json_array_append_new(job->waves,
                          json_pack("{sssfsfsfsfsoso}", "pointer", pointer, "hm0", incoming->hm0, "peak_period",
                                    incoming->peak_period, "direction", incoming->direction, "uncarried",
                                    incoming->uncarried, "frequency", frequencies, "density", densities));
}

/* Eckart's approximation to omega^2 = g k tanh(kh), good to 5 %. */
static double kh_of(const UndSetup *setup, double period, double depth) {
    double deep_kh = pow(2 * M_PI / period, 2) * depth / setup->water.gravity;
    return deep_kh / sqrt(tanh(deep_kh));
}

static void warn_of_size(Job *job, int axis, const UndWaves *waves, const UndIncoming *incoming, const char *pointer) {
    enum { FEWEST_CELLS_PER_WAVE = 8 };
    const UndSetup *setup = &job->setup;
    const double depth = incoming->depth;
    const char *period_key = waves->kind == UND_WAVES_SPECTRUM ? "file" : "period";
    if (!(waves->period > 0)) return;
    double kh = kh_of(setup, waves->period, depth), wavelength = 2 * M_PI * depth / kh;
    double cells = wavelength / cell_width(&setup->grid.axis[axis]);
    if (kh > (setup->water.dispersion_alpha > 1 ? 3 : 1.5))
        fault_add(job->warnings, pointer_to_key(pointer, period_key).text,
                  "These waves are short for a depth of %.3g m "
                  "(kh = %.2g). The model holds to about kh = 1.5, or 3 with \"dispersion_alpha\": 1.159.",
                  depth, kh);
    if (cells < FEWEST_CELLS_PER_WAVE)
        fault_add(job->warnings, pointer_to_key(pointer, period_key).text,
                  "A wavelength of %.3g m spans only %.2g cells. Use at least %d.", wavelength, cells,
                  FEWEST_CELLS_PER_WAVE);
    if (waves->height > 0.8 * depth)
        fault_add(job->warnings, pointer_to_key(pointer, "height").text, "Waves this high break in a depth of %.3g m.",
                  depth);
}

static void warn_of_lost_energy(Job *job, const UndWaves *waves, const UndIncoming *incoming, const char *pointer) {
    const UndWater *water = &job->setup.water;
    if (incoming->uncarried > NOTABLE_SHARE)
        fault_add(job->warnings, pointer,
                  "%.0f %% of these waves' energy is in periods below %.3g s, which the model does not carry in this "
                  "depth and on these cells.%s Finer cells%s may carry more.",
                  100 * incoming->uncarried, incoming->shortest_period,
                  waves->kind == UND_WAVES_SERIES ? ""
                                                  : phrase(" The rest is sent with Hm0 = %.3g m.", incoming->hm0).text,
                  water->dispersion_alpha > 1 || water->hydrostatic ? " or a shallower boundary"
                                                                    : " or \"dispersion_alpha\": 1.159");
    if (incoming->outward > NOTABLE_SHARE)
        fault_add(
            job->warnings, pointer,
            "%.0f %% of this spectrum's energy travels out through the edge or along it, and is not sent. The rest "
            "has Hm0 = %.3g m and a mean direction of %.0f degrees.",
            100 * incoming->outward, incoming->hm0, incoming->direction);
}

/* With alpha above 1 a wave holds 1 + (alpha - 1) (kh)^2/3 times the energy of a real one as high, and shallow water
 * turns the excess into height. The compensation adds to alpha, and so to the excess. */
static void warn_of_shoaling(Job *job, const UndIncoming *incoming, const char *pointer) {
    const UndWater *water = &job->setup.water;
    if (!water->bed.sample || water->hydrostatic || !(water->dispersion_alpha > 1)) return;
    double energy = 0, excess = 0;
    for (int band = 0; band < UND_SPECTRUM_BANDS; band++) {
        double kh =
            kh_of(&job->setup, 1 / (incoming->band_start + (band + 0.5) * incoming->band_width), incoming->depth);
        energy += incoming->density[band];
        excess += incoming->density[band] * (water->dispersion_alpha - 1) * kh * kh / 3;
    }
    double growth = sqrt(1 + excess / energy) - 1;
    if (growth > NOTABLE_GROWTH)
        fault_add(
            job->warnings, pointer,
            "These waves are short for a depth of %.3g m, and the model makes them at least %.0f %% too high where "
            "they reach shallow water. Send them in where the water is shallower.",
            incoming->depth, 100 * growth);
}

static void warn_of_direction(Job *job, int edge, const UndWaves *waves, const UndIncoming *incoming,
                              const char *pointer) {
    const UndSetup *setup = &job->setup;
    if (setup->grid.dims == 1) return;
    const UndBoundary *sides = setup->boundary[edge < 2];
    const double angle = incoming->direction * (M_PI / 180), slant = edge < 2 ? sin(angle) : cos(angle);
    const UndBoundaryKind windward = sides[slant < 0].kind;
    if (waves->has_direction && fabs(remainder(incoming->direction - waves->direction, 360)) > 2)
        fault_add(job->warnings, pointer_to_key(pointer, "direction").text, "The waves are sent at %.3g degrees, %s.",
                  waves->direction + remainder(incoming->direction - waves->direction, 360),
                  windward == UND_PERIODIC ? "since a whole number of wavelengths must fit between the periodic sides"
                                           : "since part of their spread would not come in through this edge");
    if (fabs(slant) > 0.1 && windward != UND_PERIODIC && windward != UND_WAVES)
        fault_add(job->warnings, pointer,
                  "Waves at %.0f degrees leave a shadow beside the %s end of %s. If the sea goes on there, give that "
                  "edge the same waves, or make %s periodic.",
                  incoming->direction, slant < 0 ? "high" : "low", axis_name(edge < 2), axis_name(edge < 2));
}

static void describe_wave_maker(Job *job, int edge, const char *pointer) {
    const UndWaves *waves = &job->setup.boundary[edge / 2][edge % 2].waves;
    UndIncoming incoming;
    UndError error;
    if (!und_incoming_waves(&job->setup, edge, &incoming, &error)) return;
    report_waves(job, pointer, &incoming);
    warn_of_size(job, edge / 2, waves, &incoming, pointer);
    warn_of_lost_energy(job, waves, &incoming, pointer);
    warn_of_shoaling(job, &incoming, pointer);
    warn_of_direction(job, edge, waves, &incoming, pointer);
}

static void warn_of_level(Job *job, int edge, const char *pointer) {
    const UndSetup *setup = &job->setup;
    const UndSignal *elevation = &setup->boundary[edge / 2][edge % 2].elevation;
    double level = elevation->at ? elevation->at(elevation->context, 0) : elevation->constant;
    double surface = field_on_boundary(&setup->initial.level, &setup->grid, edge / 2, edge % 2);
    double depth = surface - field_on_boundary(&setup->water.bed, &setup->grid, edge / 2, edge % 2);
    if (depth > 0 && fabs(level - surface) > fmin(0.05 * depth, 0.1))
        fault_add(
            job->warnings, pointer_to_key(pointer, "elevation").text,
            "The level starts at %.4g m, and the initial surface there is at %.4g m, so a bore will run in. Check "
            "that both have the bed's datum.",
            level, surface);
}

void warn_of_forcing(Job *job) {
    for (int edge = 0; edge < 2 * job->setup.grid.dims; edge++) {
        Phrase pointer = boundary_pointer(job, edge / 2, edge % 2);
        if (edge % 2 == 0 && strcmp(pointer.text, boundary_pointer(job, edge / 2, 1).text) == 0) continue;
        UndBoundaryKind kind = job->setup.boundary[edge / 2][edge % 2].kind;
        if (kind == UND_WAVES) describe_wave_maker(job, edge, pointer.text);
        if (kind == UND_LEVEL) warn_of_level(job, edge, pointer.text);
    }
}
