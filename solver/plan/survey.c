/* Looks over the initial state on a lattice, which is the same on every rank. */
#include "solver/base/error.h"
#include "solver/grid/grid.h"
#include "solver/plan/plan.h"
#include "solver/plan/samples.h"

#include <math.h>
#include <stdlib.h>

static const int64_t LATTICE[] = {0, 16384, 192, 32}; /* most points along an axis, by dimensions */

typedef struct {
    double level, floor, volume, speed;
} Column;

static void note(const UndSetup *setup, const Sample *sample, Survey *survey) {
    Linear wave = medium_of(setup)->linear(setup, sample);
    for (int n = 0; n < PROPERTIES; n++) {
        survey->lowest[n] = fmin(survey->lowest[n], sample->property[n]);
        survey->highest[n] = fmax(survey->highest[n], sample->property[n]);
    }
    if (wave.speed == 0) {
        survey->has_dry = true;
        return;
    }
    const double *u = sample->velocity;
    survey->slowest = fmin(survey->slowest, wave.speed);
    survey->fastest = fmax(survey->fastest, wave.speed);
    survey->shortest = fmin(survey->shortest, wave.length);
    survey->longest = fmax(survey->longest, wave.length);
    survey->top_velocity = fmax(survey->top_velocity, sqrt(u[0] * u[0] + u[1] * u[1] + u[2] * u[2]));
    survey->lowest_level = fmin(survey->lowest_level, sample->level);
    survey->highest_level = fmax(survey->highest_level, sample->level);
}

/* The even level that holds as much as the columns do. Newton's method falls to it from above. */
static double level_at_rest(const Column *columns, size_t count, double level) {
    for (int round = 0; round < 30; round++) {
        double excess = 0, area = 0;
        for (const Column *column = columns; column < columns + count; column++) {
            excess += column->volume * (fmax(level, column->floor) - fmax(column->level, column->floor));
            area += column->volume * (level > column->floor);
        }
        if (!(excess > 1e-14 * fabs(level) * area)) break;
        level -= excess / area;
    }
    return level;
}

static bool walk_lattice(const UndSetup *setup, const int64_t size[3], Column *columns, Survey *survey,
                         UndError *error) {
    const UndGrid *grid = &setup->grid;
    double wet_along[3][2] = {{0}};
    for (int64_t row = 0; row < size[1] * size[2]; row++)
        for (int64_t first = 0; first < size[0]; first += SAMPLE_RUN) {
            int64_t count = size[0] - first < SAMPLE_RUN ? size[0] - first : SAMPLE_RUN;
            int64_t point[3] = {0, row % size[1], row / size[1]};
            double x[SAMPLE_RUN];
            Sample samples[SAMPLE_RUN];
            for (int64_t i = 0; i < count; i++) x[i] = centre_of(grid, 0, lattice_cell(grid, 0, size[0], first + i));
            und_sample(setup, x, centre_of(grid, 1, lattice_cell(grid, 1, size[1], point[1])),
                       centre_of(grid, 2, lattice_cell(grid, 2, size[2], point[2])), count, samples);
            for (int64_t i = 0; i < count; i++) {
                if (!und_check_sample(setup, &samples[i], error)) return false;
                note(setup, &samples[i], survey);
                *columns++ =
                    (Column){samples[i].level, setup->model == UND_SGN ? samples[i].property[BED] : 0,
                             pow(x[i], radial_power(grid)), hypot(samples[i].velocity[0], samples[i].velocity[1])};
                point[0] = first + i;
                for (int edge = 0; edge < 2 * grid->dims; edge++) {
                    double depth = columns[-1].level - columns[-1].floor,
                           *mean = &survey->edge_depth[edge / 2][edge % 2];
                    if (point[edge / 2] == edge % 2 * (size[edge / 2] - 1) && depth > 0)
                        *mean += (depth - *mean) / ++wet_along[edge / 2][edge % 2];
                }
            }
        }
    return true;
}

static void note_typical_depths(const Column *columns, size_t count, Survey *survey) {
    enum { BINS = 80, BINS_PER_OCTAVE = 4 };
    double deepest = sqrt(3) * survey->longest, wet = 0, bins[BINS] = {0};
    double disturbance = fmax(survey->highest_level - survey->rest_level, survey->rest_level - survey->lowest_level);
    for (const Column *column = columns; column < columns + count; column++) {
        double depth = column->level - column->floor;
        if (!(depth > 0)) continue;
        wet++;
        bins[(int)fmin(fmax(BINS_PER_OCTAVE * log2(deepest / depth), 0), BINS - 1)]++;
        if (fabs(column->level - survey->rest_level) > disturbance / 2 + 1e-9 * deepest ||
            column->speed > survey->top_velocity / 2)
            survey->disturbed_depth = fmax(survey->disturbed_depth, depth);
    }
    int bin = 0;
    for (double deeper = bins[0]; deeper < wet / 10 && bin < BINS - 1;) deeper += bins[++bin];
    survey->usual_depth = deepest * exp2(-(double)bin / BINS_PER_OCTAVE);
}

/* Walks in from each boundary as far as land. A shoal is at most two thirds as deep as the water behind it. */
static void note_lees(const UndGrid *grid, const Column *columns, const int64_t size[3], Survey *survey) {
    for (int edge = 0; edge < 2 * grid->dims && grid->dims < 3; edge++) {
        int axis = edge / 2, side = edge % 2;
        for (int64_t line = 0; line < size[!axis]; line++) {
            double shallowest = INFINITY;
            for (int64_t n = 0; n < size[axis]; n++) {
                int64_t along = side ? size[axis] - 1 - n : n;
                const Column *column = columns + (axis ? along * size[0] + line : line * size[0] + along);
                double depth = column->level - column->floor;
                if (!(depth > 0)) break;
                shallowest = fmin(shallowest, depth);
                if (depth > 1.5 * shallowest)
                    survey->lee_depth[axis][side] = fmax(survey->lee_depth[axis][side], depth);
            }
        }
    }
}

static bool note_solitons(const UndSetup *setup, Survey *survey, UndError *error) {
    for (size_t n = 0; n < setup->initial.soliton_count; n++) {
        Solitary wave;
        Sample crest;
        double inertia = 0;
        if (!und_shape_solitary(setup, n, &wave, &crest, error)) return false;
        double speed = medium_of(setup)->add_solitary(setup, &wave, 0, &crest.level, &inertia);
        crest.velocity[0] = fabs(crest.velocity[0]) + speed;
        note(setup, &crest, survey);
        survey->disturbed_depth = fmax(survey->disturbed_depth, crest.level - crest.property[BED]);
    }
    return true;
}

bool und_survey(const UndSetup *setup, Survey *survey, UndError *error) {
    *survey = (Survey){.slowest = INFINITY,
                       .shortest = INFINITY,
                       .lowest_level = INFINITY,
                       .highest_level = -INFINITY,
                       .lowest = {INFINITY, INFINITY, INFINITY},
                       .highest = {-INFINITY, -INFINITY, -INFINITY}};
    int64_t size[3];
    for (int axis = 0; axis < 3; axis++) size[axis] = lattice_size(&setup->grid, axis, LATTICE[setup->grid.dims]);
    size_t count = size[0] * size[1] * size[2];
    Column *columns = calloc(count, sizeof *columns);
    if (!columns) return und_fail(error, UND_OUT_OF_MEMORY, "Out of memory.");
    bool sound = walk_lattice(setup, size, columns, survey, error);
    if (sound && survey->fastest == 0)
        sound =
            und_refuse(error, UND_ABOUT_LEVEL, 0,
                       "There is no water: the initial surface is nowhere above the bed, whose lowest point is at %g.",
                       survey->lowest[BED]);
    if (sound) survey->rest_level = level_at_rest(columns, count, survey->highest_level);
    if (sound && setup->model == UND_SGN) {
        note_typical_depths(columns, count, survey);
        note_lees(&setup->grid, columns, size, survey);
    }
    free(columns);
    return sound && note_solitons(setup, survey, error);
}
