/* The sines are summed only at instants that lie several steps apart, and the fields are interpolated between those. */
#include "solver/forcing/wave_maker.h"

#include "solver/forcing/rays.h"
#include "solver/forcing/series.h"
#include "solver/forcing/sine_sums.h"
#include "solver/grid/grid.h"
#include "solver/simd/isa.h"

#include <stdlib.h>
#include <string.h>

#define SLOWEST_GROUPS 0.2 /* the speed, over that of long waves, for which a series looks ahead */
#define SLOWEST_CRESTS 0.4 /* and that for which it looks back, along the edge */

enum {
    KEPT_INSTANTS = 8,
    INSTANTS_PER_SHORTEST = 8, /* in a period; cubic interpolation then loses 1 % of that sine at most */
    INSTANTS_PER_REGULAR = 64,
    THREADED_LINES = 64
};

struct WaveMaker {
    WaveZone zone;
    WaveTrain train;
    Series series;
    int fields;
    double spacing, ramp_speed;

    size_t count, blocks; /* of sines, with a regular wave's harmonics */
    double *frequencies;
    double complex *phasors;
    Block *phasor_blocks;

    /* Lines that are alike share a pattern: the blocks of turns from cell to cell, then those of each field's weights.
     */
    size_t *pattern_of, patterns;
    double *depths; /* of each pattern */
    Block *tables;

    double interval;                /* between instants */
    int64_t instant[KEPT_INSTANTS]; /* whose fields are kept, in the place of its remainder */
    float *kept, *field;
};

static bool is_series(const WaveMaker *maker) { return maker->train.waves->kind == UND_WAVES_SERIES; }
static bool is_regular(const WaveMaker *maker) { return maker->train.waves->kind == UND_WAVES_REGULAR; }

static Block *table_of(const WaveMaker *maker, size_t pattern, int field) {
    return maker->tables + (pattern * (maker->fields + 1) + field + 1) * maker->blocks;
}

_Static_assert((int)ZONE_REACH <= (int)LONGEST_SUM, "a sum spans the zone");

enum { TURNS = -1 }; /* a table that stands before the fields' */

/* ---- Building ---- */

/* The velocities follow from the conservation of mass, and w from the spring's stretch. */
static void enter_sine(const WaveMaker *maker, const Shoreline *shore, size_t pattern, size_t n,
                       const WaterColumn *column, const Ray *ray, double height, double tension) {
    const WaveZone *zone = &maker->zone;
    const double frequency = maker->frequencies[n], turn = ray->inward * maker->spacing;
    const double speed = ray->number ? frequency / ray->number : sqrt(column->gravity * column->depth);
    const double inward = ray->number ? ray->inward / ray->number : und_inward_part(zone->edge, maker->train.direction);
    const double along = ray->number ? ray->along / ray->number : und_along_part(zone->edge, maker->train.direction);
    const double stretch = column->lambda ? -tension * column->depth / column->lambda : -height;
    double complex weights[WAVE_FIELDS] = {height, height * speed / column->depth * inward,
                                           height * speed / column->depth * along, -I * frequency * (height + stretch),
                                           tension};
    if (zone->is_staggered) {
        weights[WAVE_INWARD] *= cexp(I * turn * (zone->edge % 2 - 0.5));
        weights[WAVE_ALONG] *= cexp(-I * ray->along * spacing_along(&shore->setup->grid, zone->edge < 2) / 2);
    }
    double complex first = ray->gain * cexp(I * (ray->phase + turn * (zone->first_cell + 0.5)));
    for (int field = 0; field < maker->fields; field++)
        set_in_blocks(table_of(maker, pattern, field), n, creal(first * weights[field]), cimag(first * weights[field]));
    set_in_blocks(table_of(maker, pattern, TURNS), n, -2 * pow(sin(turn / 2), 2), sin(turn));
}

/* Harmonics that the cells cannot hold are left out. */
static void enter_harmonics(const WaveMaker *maker, const Shoreline *shore, size_t pattern, const Line *line,
                            const Ray *ray) {
    for (int n = 1; n <= HARMONICS && (n == 1 || n * ray->number * maker->spacing < 2.5); n++) {
        Ray harmonic = {n * ray->number, n * ray->inward, n * ray->along, n * ray->phase, ray->gain};
        enter_sine(maker, shore, pattern, n - 1, &line->column, &harmonic, line->shape->surface[n],
                   line->shape->tension[n]);
    }
    Ray mean = {.gain = ray->gain};
    enter_sine(maker, shore, pattern, HARMONICS - 1, &line->column, &mean, 0, line->shape->tension[0]);
}

static void enter_rays(const WaveMaker *maker, const Shoreline *shore, size_t n, const Sine *sine, const Ray *rays) {
    for (int64_t j = 0; j < maker->zone.lines; j++) {
        const int64_t at = maker->zone.first_line + j - shore->first;
        const Line *line = &shore->lines[at];
        const size_t pattern = maker->pattern_of[j];
        if ((j && pattern == maker->pattern_of[j - 1]) || !rays[at].gain) continue;
        double height = line->share * sine->amplitude;
        if (line->shape)
            enter_harmonics(maker, shore, pattern, line, &rays[at]);
        else
            enter_sine(maker, shore, pattern, n, &line->column, &rays[at], height,
                       height * und_tension_per_height(&line->column, sine->frequency, rays[at].number));
    }
}

static bool is_oblique(const WaveMaker *maker) {
    const WaveTrain *train = &maker->train;
    bool oblique = is_series(maker) && und_along_part(maker->zone.edge, train->direction) != 0;
    for (size_t n = 0; n < train->count; n++)
        oblique |= und_along_part(maker->zone.edge, train->sines[n].direction) != 0;
    return oblique || train->leader != maker->zone.edge;
}

static bool choose_frequencies(WaveMaker *maker, const UndSetup *setup) {
    const WaveTrain *train = &maker->train;
    const WaveZone *zone = &maker->zone;
    if (is_series(maker)) {
        double speed = sqrt(setup->water.gravity * train->depth), crossing = maker->spacing / (SLOWEST_GROUPS * speed);
        double along = fabs(und_along_part(zone->edge, train->direction)) * length_along(&setup->grid, zone->edge < 2);
        if (!und_open_series(&maker->series, &train->waves->elevation, train->highest,
                             along / (SLOWEST_CRESTS * speed) + (zone->first_cell + zone->cells) * crossing,
                             -zone->first_cell * crossing))
            return false;
    }
    maker->count = is_series(maker) ? maker->series.count : is_regular(maker) ? HARMONICS : train->count;
    maker->blocks = (maker->count + BLOCK - 1) / BLOCK;
    maker->frequencies = calloc(maker->count + 1, sizeof *maker->frequencies);
    if (!maker->frequencies) return false;
    double top = 0;
    for (size_t n = 0; n < maker->count; n++) {
        maker->frequencies[n] = is_series(maker)    ? (double)n * maker->series.band
                                : is_regular(maker) ? (double)((n + 1) % HARMONICS) * train->sines[0].frequency
                                                    : train->sines[n].frequency;
        top = fmax(top, maker->frequencies[n]);
    }
    maker->interval =
        is_regular(maker) ? train->period / INSTANTS_PER_REGULAR : 2 * M_PI / (INSTANTS_PER_SHORTEST * top);
    return true;
}

static bool allocate_tables(WaveMaker *maker, const Shoreline *shore) {
    const WaveZone *zone = &maker->zone;
    const Line *lines = shore->lines + (zone->first_line - shore->first);
    const bool oblique = is_oblique(maker);
    maker->pattern_of = calloc(zone->lines, sizeof *maker->pattern_of);
    maker->depths = calloc(zone->lines, sizeof *maker->depths);
    if (!maker->pattern_of || !maker->depths) return false;
    for (int64_t j = 0; j < zone->lines; j++) {
        if (!j || oblique || lines[j].depth != lines[j - 1].depth) maker->depths[maker->patterns++] = lines[j].depth;
        maker->pattern_of[j] = maker->patterns - 1;
    }
    maker->tables = calloc(maker->patterns * (maker->fields + 1) * maker->blocks + 1, sizeof *maker->tables);
    maker->phasors = calloc(maker->count + 1, sizeof *maker->phasors);
    maker->phasor_blocks = calloc(maker->blocks + 1, sizeof *maker->phasor_blocks);
    maker->kept = calloc(KEPT_INSTANTS * maker->patterns * maker->fields * zone->cells, sizeof *maker->kept);
    maker->field = calloc(zone->lines * zone->cells, sizeof *maker->field);
    for (int n = 0; n < KEPT_INSTANTS; n++) maker->instant[n] = INT64_MIN;
    return maker->tables && maker->phasors && maker->phasor_blocks && maker->kept && maker->field;
}

static bool fill_tables(WaveMaker *maker, const Shoreline *shore, const Shoreline *leader) {
    const WaveTrain *train = &maker->train;
    Ray *rays = calloc(shore->count + leader->count, sizeof *rays);
    for (size_t n = 0; rays && n < (is_series(maker) ? maker->count : train->count); n++) {
        Sine sine = is_series(maker) ? (Sine){maker->frequencies[n], 1, 0, train->direction} : train->sines[n];
        und_trace_leader(leader, train, &sine, leader == shore ? rays : rays + shore->count);
        if (leader != shore) und_trace_follower(shore, leader, train, &sine, rays + shore->count, rays);
        enter_rays(maker, shore, n, &sine, rays);
    }
    free(rays);
    return rays != NULL;
}

static bool build(WaveMaker *maker, const UndSetup *setup, const Survey *survey) {
    const WaveZone *zone = &maker->zone;
    WaveTrain *train = &maker->train;
    if (!und_make_wave_train(setup, survey, zone->edge, train) || !choose_frequencies(maker, setup)) return false;
    WaterColumn column = und_unrelaxed_column(setup, train->depth);
    maker->ramp_speed = train->period > 0 ? und_group_speed(&column, 2 * M_PI / train->period) : NAN;
    WaveZone leading = {.edge = train->leader, .column = zone->column, .context = zone->context};
    Shoreline shore = {0}, leader = {0};
    bool follows = train->leader != zone->edge;
    bool built = und_survey_shoreline(&shore, setup, train, zone) &&
                 (!follows || und_survey_shoreline(&leader, setup, train, &leading)) &&
                 allocate_tables(maker, &shore) && fill_tables(maker, &shore, follows ? &leader : &shore);
    und_free_shoreline(&shore);
    und_free_shoreline(&leader);
    return built;
}

WaveMaker *und_create_wave_maker(const UndSetup *setup, const Survey *survey, const WaveZone *zone) {
    WaveMaker *maker = calloc(1, sizeof *maker);
    if (!maker) return NULL;
    maker->zone = *zone;
    maker->fields = zone->is_staggered ? WAVE_INWARD + setup->grid.dims : WAVE_FIELDS;
    maker->spacing = spacing_along(&setup->grid, zone->edge / 2);
    if (build(maker, setup, survey)) return maker;
    und_destroy_wave_maker(maker);
    return NULL;
}

void und_destroy_wave_maker(WaveMaker *maker) {
    if (!maker) return;
    und_free_wave_train(&maker->train);
    und_close_series(&maker->series);
    free(maker->frequencies);
    free(maker->phasors);
    free(maker->phasor_blocks);
    free(maker->pattern_of);
    free(maker->depths);
    free(maker->tables);
    free(maker->kept);
    free(maker->field);
    free(maker);
}

/* ---- Summing ---- */

/* The ramp travels in with the waves' energy, and passes the edge from time 0 on. */
static float ramp_at(const WaveMaker *maker, int cell, double time) {
    const double ramp = is_series(maker) ? 0 : maker->train.waves->ramp;
    if (maker->ramp_speed > 0 && maker->train.leader == maker->zone.edge)
        time -= (maker->zone.first_cell + cell + 0.5) * maker->spacing / maker->ramp_speed;
    return ramp == 0 || time >= ramp ? 1 : time > 0 ? (float)pow(sin(M_PI_2 * time / ramp), 2) : 0;
}

/* So far the velocities are those of small waves. In a train they carry a discharge of c zeta, which moves no water on
 * the whole; a series may be one long wave, whose velocity is 2 sqrt(g (h + zeta)) - 2 sqrt(g h). */
static void steepen(const WaveMaker *maker, float depth, float *values) {
    const int cells = maker->zone.cells, toward_face = maker->zone.is_staggered ? 2 * (maker->zone.edge % 2) - 1 : 0;
    for (int i = 0; i < cells; i++) values[i] = values[i] < -0.9f * depth ? -0.9f * depth : values[i];
    for (int field = WAVE_INWARD; field < maker->fields && field != WAVE_TENSION; field++)
        for (int i = 0; i < cells; i++) {
            int beside = field == WAVE_INWARD && i + toward_face >= 0 && i + toward_face < cells ? i + toward_face : i;
            float stretch = 1 + (values[i] + values[beside]) / (2 * depth);
            if (is_series(maker) && field != WAVE_VERTICAL) stretch = (1 + sqrtf(stretch)) / 2;
            values[field * cells + i] /= stretch < 0.5f ? 0.5f : stretch;
        }
}

static void sum_pattern(const WaveMaker *maker, size_t pattern, const float *ramp, float *values) {
    const int cells = maker->zone.cells;
    if (!maker->depths[pattern]) return;
    for (int field = 0; field < maker->fields; field++) {
        und_sum_sines(maker->phasor_blocks, table_of(maker, pattern, field), table_of(maker, pattern, TURNS),
                      maker->blocks, cells, values + (ptrdiff_t)field * cells);
        for (int i = 0; i < cells; i++) values[field * cells + i] *= ramp[i];
    }
    steepen(maker, (float)maker->depths[pattern], values);
}

static const float *fields_at_instant(WaveMaker *maker, int64_t instant) {
    const size_t slot = (uint64_t)instant % KEPT_INSTANTS, size = (size_t)maker->fields * maker->zone.cells;
    const double time = (double)instant * maker->interval;
    float *values = maker->kept + slot * maker->patterns * size, ramp[LONGEST_SUM];
    if (maker->instant[slot] == instant) return values;
    maker->instant[slot] = instant;
    if (is_series(maker)) und_series_phasors(&maker->series, time, maker->phasors);
    for (size_t n = 0; n < maker->count; n++) {
        double complex phasor = is_series(maker) ? maker->phasors[n] : cexp(-I * maker->frequencies[n] * time);
        set_in_blocks(maker->phasor_blocks, n, creal(phasor), cimag(phasor));
    }
    for (int i = 0; i < maker->zone.cells; i++) ramp[i] = ramp_at(maker, i, time);
#pragma omp parallel num_threads(maker->zone.threads) if (maker->patterns >= THREADED_LINES)
    {
        unsigned mode = und_flush_denormals();
#pragma omp for schedule(static) nowait
        for (size_t pattern = 0; pattern < maker->patterns; pattern++)
            sum_pattern(maker, pattern, ramp, values + pattern * size);
        und_restore_denormals(mode);
    }
    return values;
}

const float *und_wave_field(WaveMaker *maker, int field, double time) {
    const int cells = maker->zone.cells;
    const double before = floor(time / maker->interval);
    const float x = (float)(time / maker->interval - before);
    const float weight[4] = {x * (1 - x) * (x - 2) / 6, (1 - x * x) * (2 - x) / 2, x * (1 + x) * (2 - x) / 2,
                             x * (x * x - 1) / 6};
    const float *kept[4];
    unsigned mode = und_flush_denormals();
    for (int n = 0; n < 4; n++) kept[n] = fields_at_instant(maker, (int64_t)before + n - 1);
    for (int64_t j = 0; j < maker->zone.lines; j++) {
        const size_t from = (maker->pattern_of[j] * maker->fields + field) * cells;
        float *line = maker->field + j * cells;
#pragma omp simd
        for (int i = 0; i < cells; i++)
            line[i] = (weight[0] * kept[0][from + i] + weight[3] * kept[3][from + i]) +
                      (weight[1] * kept[1][from + i] + weight[2] * kept[2][from + i]);
    }
    und_restore_denormals(mode);
    return maker->field;
}
