/* Fills a new solver's arrays from the user's fields. */
#include "solver/base/error.h"
#include "solver/collocated/collocated.h"
#include "solver/plan/samples.h"

#include <math.h>
#include <stdlib.h>

enum { FOUND_BAD, FOUND_DRY, FINDINGS };

typedef struct {
    Collocated *run;
    Solitary *waves;
    double found[FINDINGS]; /* minus the number of the first bad cell, and 1 if a cell is dry */
    Sample samples[SAMPLE_RUN];
    double rows[5 + PROPERTIES][SAMPLE_RUN + MOST_LANES];
} Filling;

/* What lasts: the bed and its friction, and the calm state before any solitary wave is added. */
static void keep_fields(Collocated *run, const int64_t at[3], const Sample *sample) {
    const Domain *domain = &run->domain;
    double bed = sample->property[BED];
    if (domain->bed.origin) *row_at(&domain->bed, at) = bed;
    if (domain->manning.origin) *row_at(&domain->manning, at) = sample->property[MANNING];
    if (domain->start_level.origin)
        *row_at(&domain->start_level, at) = sample->level - bed > domain->physics.water.wet_depth ? sample->level : bed;
    for (int n = 0; n < MAXIMA && domain->maxima.origin; n++)
        row_at(&domain->maxima, at)[n * domain->maxima.pitch] = NAN;
}

static void set_row(const StartRow *row, int i, const Sample *sample, double inertia) {
    row->level[i] = sample->level;
    row->inertia[i] = inertia;
    for (int axis = 0; axis < 3; axis++) row->velocity[axis][i] = sample->velocity[axis];
}

static void fill_run(void *context, const int64_t at[3], int count) {
    Filling *filling = context;
    Collocated *run = filling->run;
    const UndSetup *setup = &run->problem->setup;
    const Domain *domain = &run->domain;
    const int64_t *first = run->problem->slab.first;
    double(*rows)[SAMPLE_RUN + MOST_LANES] = filling->rows, x[SAMPLE_RUN];
    const StartRow row = {rows[0], {rows[1], rows[2], rows[3]}, {rows[4], rows[5], rows[6]}, rows[7]};
    for (int i = 0; i < count; i++) x[i] = centre_of(&setup->grid, 0, first[0] + at[0] + i);
    und_sample(setup, x, centre_of(&setup->grid, 1, first[1] + at[1]), centre_of(&setup->grid, 2, first[2] + at[2]),
               count, filling->samples);
    for (int i = 0; i < count; i++) {
        Sample *sample = &filling->samples[i];
        UndError unused;
        if (!und_check_sample(setup, sample, &unused))
            filling->found[FOUND_BAD] = fmax(filling->found[FOUND_BAD], -number_of(run->problem, at, i));
        if (constants_of(setup)->has_bed && sample->level <= sample->property[BED]) filling->found[FOUND_DRY] = 1;
        keep_fields(run, (int64_t[3]){at[0] + i, at[1], at[2]}, sample);
        set_row(&row, i, sample, 0);
        constants_of(setup)->convert(setup, &domain->physics, sample->property);
        for (int n = 0; n < PROPERTIES; n++) row.property[n][i] = sample->property[n];
    }
    if (domain->calm.origin) run->kernel->start(domain, &row, &domain->calm, at, count);
    for (int i = 0; i < count && setup->initial.soliton_count; i++) {
        Sample *sample = &filling->samples[i];
        double inertia = 0;
        bool on_land = constants_of(setup)->has_bed && sample->level <= sample->property[BED];
        for (size_t n = 0; n < setup->initial.soliton_count && !on_land; n++)
            und_add_solitary(setup, n, &filling->waves[n], sample, &inertia);
        set_row(&row, i, sample, inertia);
    }
    run->kernel->start(domain, &row, &run->state, at, count);
}

/* Eighth order where the bed is smooth; by a kink, kept within a factor of 2 of the second-order slope. */
static void slope_run(void *context, const int64_t at[3], int count) {
    const Collocated *run = context;
    const Domain *domain = &run->domain;
    for (int axis = 0; axis < run->problem->setup.grid.dims; axis++)
        for (int i = 0; i < count; i++) {
            const double *b = row_at(&domain->bed, at) + i;
            ptrdiff_t s = domain->bed.stride[axis];
            double plain = (b[s] - b[-s]) / 2, slope = 1.6 * plain - (b[2 * s] - b[-2 * s]) / 5 +
                                                       (b[3 * s] - b[-3 * s]) * 4 / 105 - (b[4 * s] - b[-4 * s]) / 280;
            slope = fmin(fmax(slope, fmin(plain / 2, plain * 2)), fmax(plain / 2, plain * 2)) *
                    domain->inverse_spacing[axis];
            row_at(&domain->bed_slope, at)[axis * domain->bed_slope.pitch + i] =
                fmin(fmax(slope, -STEEPEST_BED), STEEPEST_BED);
        }
}

static void start_run(void *context, const int64_t at[3], int count) {
    Collocated *run = context;
    run->kernel->start_rate(&run->domain, &run->state, at, count);
    run->kernel->record(&run->domain, &run->state, at, count, 0, &run->tally);
}

static bool fill_from_fields(Collocated *run, double found[FINDINGS], UndError *error) {
    const UndSetup *setup = &run->problem->setup;
    Solitary *waves = calloc(setup->initial.soliton_count + 1, sizeof *waves);
    if (!waves) return und_fail(error, UND_OUT_OF_MEMORY, "Out of memory.");
    Filling filling = {.run = run, .waves = waves, .found = {[FOUND_BAD] = -INFINITY}};
    for (size_t n = 0; n < setup->initial.soliton_count; n++) und_shape_solitary(setup, n, &waves[n], NULL, error);
    UndBox cells = own_cells(run->problem);
    und_each_run(&cells, SAMPLE_RUN, fill_run, &filling);
    free(waves);
    for (int n = 0; n < FINDINGS; n++) found[n] = filling.found[n];
    reduce_over_ranks(run->problem, found, FINDINGS, UND_MAX);
    return true;
}

bool und_set_initial_state(Collocated *run, bool *found_dry, UndError *error) {
    double found[FINDINGS] = {0};
    if (!fill_from_fields(run, found, error)) return false;
    if (found[FOUND_BAD] > -INFINITY) {
        double point[3];
        centre_of_number(&run->problem->setup.grid, -found[FOUND_BAD], point);
        Sample sample = und_sample_point(&run->problem->setup, point);
        if (!und_check_sample(&run->problem->setup, &sample, error)) return false;
        return und_refuse(error, UND_ABOUT_NOTHING, 0, "A field gave two different values at one place.");
    }
    *found_dry = found[FOUND_DRY] && !run->problem->plan.has_shore;
    if (*found_dry) return false;
    UndBox cells = own_cells(run->problem);
    if (run->problem->plan.has_shore) {
        und_spread_ghosts(run, &run->domain.bed);
        und_each_run(&cells, LONGEST_RUN, slope_run, run);
    }
    und_refresh_ghosts(run, 0);
    und_each_run(&cells, LONGEST_RUN, start_run, run);
    und_refresh_ghosts(run, 0);
    return true;
}
