#include "solver/observe/energy.h"

#include "solver/base/error.h"
#include "solver/plan/bubbles.h"
#include "solver/plan/plan.h"

#include <math.h>

/* Gains over all that a run was given. The fluxes are estimates, and so is the energy between two frames, which
 * keeps the first limit from being lower. */
#define CLEAR_GAIN 0.15
#define RUNAWAY_GAIN 4.0

enum { STEPS_PER_FLUX = 4, STEPS_PER_AUDIT = 128, BANDS = 16 };

/* Places in UndProgress.carried. */
enum {
    GIVEN = CARRIED_ENERGY,
    ABSORBED,
    EXCHANGED, /* all that has crossed, whichever way */
    COUNTED_UNTIL,
    AUDITED_STEP,
    GAIN_TIME, /* 0 until there is a clear gain */
    GAIN_CELL,
    LARGEST_GAIN
};

typedef struct {
    const Flow *flow;
    Density density;
    long double sum, magnitude;
} Summing;

static void sum_run(void *context, const int64_t at[3], int count) {
    Summing *summing = context;
    const Flow *flow = summing->flow;
    double values[LONGEST_RUN + ROW_SLACK], sum = 0, magnitude = 0;
    bool radial = radial_power(&flow->problem.setup.grid);
    flow->scheme->measure(flow->state, summing->density, at, count, values);
    for (int i = 0; i < count && radial; i++) values[i] *= flow->scheme->volume(flow->state, at[0] + i);
#pragma omp simd reduction(+ : sum, magnitude)
    for (int i = 0; i < count; i++) {
        sum += values[i];
        magnitude += fabs(values[i]);
    }
    double volume = radial ? 1 : flow->scheme->volume(flow->state, 0);
    summing->sum += volume * sum;
    summing->magnitude += volume * magnitude;
}

static UndBox own_part(const Flow *flow, const UndBox *box) {
    UndBox part = und_overlap(box, &flow->problem.slab);
    return to_local(&flow->problem, &part);
}

/* In bands that do not depend on the threads, added in order, so that neither does the sum. */
static double integral(const Flow *flow, Density density, const UndBox *box) {
    const UndBox cells = own_part(flow, box);
    const int last = flow->problem.setup.grid.dims - 1;
    long double bands[BANDS], sum = 0;
#pragma omp parallel for schedule(static, 1) num_threads(flow->problem.options.threads)
    for (int n = 0; n < BANDS; n++) {
        Summing part = {.flow = flow, .density = density};
        UndBox band = cells;
        band.first[last] += cells.count[last] * n / BANDS;
        band.count[last] = cells.count[last] * (n + 1) / BANDS - cells.count[last] * n / BANDS;
        und_each_run(&band, 256, sum_run, &part);
        bands[n] = part.sum;
    }
    for (int n = 0; n < BANDS; n++) sum += bands[n];
    double total = (double)sum;
    reduce_over_ranks(&flow->problem, &total, 1, UND_SUM);
    return total;
}

static int64_t unwatched_cells(const UndSetup *setup, int axis, int side) {
    const UndBoundary *boundary = &setup->boundary[axis][side];
    if (boundary->kind == UND_WALL || boundary->kind == UND_PERIODIC) return 0;
    return 1 + (boundary->kind == UND_SPONGE ? llround(boundary->width / spacing_along(&setup->grid, axis)) : 0);
}

static bool watches_all(const EnergyAccount *account, const Flow *flow) {
    const int64_t *count = account->watched.count;
    return (double)(count[0] * count[1] * count[2]) == total_cells(&flow->problem.setup.grid);
}

/* As waves begin to come in, the little energy that there is lies in the cells by the edge, where the estimates of its
 * flux are poor. So a gain is also measured against what those cells will hold. */
static double energy_by_wave_makers(const UndSetup *setup) {
    enum { CELLS = 8 };
    double energy = 0;
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++) {
        UndIncoming waves;
        if (boundary_at(setup, edge)->kind != UND_WAVES || !und_incoming_waves(setup, edge, &waves, &(UndError){0}))
            continue;
        double cell = cell_volume(&setup->grid, edge == 1 ? cells_along(&setup->grid, 0) - 1 : 0);
        energy += setup->water.gravity * waves.hm0 * waves.hm0 / 16 * CELLS * cell *
                  (double)cells_along(&setup->grid, edge < 2);
    }
    return energy;
}

/* Likewise by a pressure boundary. There the scheme's diffusion, which grows as sqrt(lambda), carries the first of a
 * shock's energy past the border uncounted. */
static double energy_by_drives(const Problem *problem) {
    const UndGrid *grid = &problem->setup.grid;
    const double cells = fmin(8 + 4 * sqrt(problem->plan.lambda) / problem->survey.fastest, 128);
    const double rest = problem->survey.rest_level;
    double energy = 0;
    for (int edge = 0; edge < 2 * grid->dims; edge++) {
        if (boundary_at(&problem->setup, edge)->kind != UND_PRESSURE) continue;
        double high = fmax(und_extreme_drive(&problem->setup, edge, 1), rest);
        double swing = high - fmin(und_extreme_drive(&problem->setup, edge, -1), rest);
        double layer = cell_volume(grid, edge == 1 ? cells_along(grid, 0) - 1 : 0) * total_cells(grid) /
                       (double)cells_along(grid, edge / 2);
        energy += problem->plan.largest_void_fraction * swing * swing / high * cells * layer;
    }
    return energy;
}

void und_open_account(EnergyAccount *account, const Flow *flow) {
    const Problem *problem = &flow->problem;
    UndBox *watched = &account->watched;
    *watched = und_slab(&problem->setup.grid, 0, 1);
    for (int axis = 0; axis < problem->setup.grid.dims; axis++) {
        watched->first[axis] = unwatched_cells(&problem->setup, axis, 0);
        watched->count[axis] -= watched->first[axis] + unwatched_cells(&problem->setup, axis, 1);
        if (watched->count[axis] < 0) watched->count[axis] = 0;
    }
    account->start_mass = integral(flow, MASS, &problem->slab);
    account->start_energy = integral(flow, ENERGY, &problem->slab);
    account->start_watched = watches_all(account, flow) ? account->start_energy : integral(flow, ENERGY, watched);
    account->noise = (problem->plan.precision == UND_SINGLE ? 1e-12 : 1e-15) * account->start_mass *
                         problem->survey.fastest * problem->survey.fastest +
                     energy_by_wave_makers(&problem->setup) + energy_by_drives(problem);
}

/* A checkpoint that has no account goes on as if its energy had been given. */
void und_resume_account(const EnergyAccount *account, Flow *flow) {
    double *carried = flow->progress.carried;
    if (carried[AUDITED_STEP] || carried[COUNTED_UNTIL] || !flow->progress.steps) return;
    carried[COUNTED_UNTIL] = flow->progress.time;
    if (watches_all(account, flow)) return;
    carried[GIVEN] = integral(flow, ENERGY, &account->watched) - account->start_watched;
    carried[EXCHANGED] = fabs(carried[GIVEN]);
}

static void count_fluxes(const EnergyAccount *account, Flow *flow) {
    const UndSetup *setup = &flow->problem.setup;
    double *carried = flow->progress.carried, span = flow->progress.time - carried[COUNTED_UNTIL];
    double sums[EXCHANGED + 1] = {0};
    carried[COUNTED_UNTIL] = flow->progress.time;
    if (watches_all(account, flow)) return;
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++) {
        int axis = edge / 2, side = edge % 2;
        if (!unwatched_cells(setup, axis, side) || !account->watched.count[axis]) continue;
        UndBox border = account->watched;
        border.first[axis] += side ? border.count[axis] : -1;
        border.count[axis] = 1;
        border = own_part(flow, &border);
        Summing flux = {.flow = flow, .density = ENERGY_FLUX_X + axis};
        und_each_run(&border, LONGEST_RUN, sum_run, &flux);
        double scale = span / spacing_along(&setup->grid, axis), inflow = (side ? -scale : scale) * (double)flux.sum;
        if (setup->boundary[axis][side].kind == UND_SPONGE)
            sums[ABSORBED] -= inflow;
        else
            sums[GIVEN] += inflow;
        sums[EXCHANGED] += scale * (double)flux.magnitude;
    }
    reduce_over_ranks(&flow->problem, sums, EXCHANGED + 1, UND_SUM);
    for (int n = GIVEN; n <= EXCHANGED; n++) carried[n] += isfinite(sums[n]) ? sums[n] : 0;
}

static double gain_of(const EnergyAccount *account, const Flow *flow, double watched_energy) {
    const double *carried = flow->progress.carried;
    return (watched_energy - account->start_watched - carried[GIVEN] + carried[ABSORBED]) /
           (fabs(account->start_energy) + carried[EXCHANGED] + account->noise);
}

bool und_keep_account(const EnergyAccount *account, Flow *flow, bool at_frame) {
    UndProgress *progress = &flow->progress;
    double *carried = progress->carried;
    int64_t unaudited = progress->steps - (int64_t)carried[AUDITED_STEP];
    bool audit = unaudited >= (at_frame ? STEPS_PER_AUDIT / 8 : STEPS_PER_AUDIT);
    bool early = progress->steps < STEPS_PER_AUDIT; /* a sudden start changes fast */
    double work = flow->scheme->bed_work ? flow->scheme->bed_work(flow->state) : 0;
    carried[GIVEN] += work;
    carried[EXCHANGED] += fabs(work);
    if (audit || at_frame || early || unaudited % STEPS_PER_FLUX == 0) count_fluxes(account, flow);
    if (!audit) return true;
    flow->scheme->settle(flow->state, progress);
    carried[AUDITED_STEP] = (double)progress->steps;
    double gain = gain_of(account, flow, integral(flow, ENERGY, &account->watched));
    if (gain > CLEAR_GAIN && !carried[GAIN_TIME]) {
        carried[GAIN_TIME] = progress->time;
        carried[GAIN_CELL] = und_densest_cell(account, flow);
    }
    carried[LARGEST_GAIN] = fmin(fmax(carried[LARGEST_GAIN], gain), 1e300);
    return !(gain > RUNAWAY_GAIN);
}

UndTotals und_sum_totals(const EnergyAccount *account, const Flow *flow) {
    const Problem *problem = &flow->problem;
    const double *carried = flow->progress.carried;
    double mass = integral(flow, MASS, &problem->slab), energy = integral(flow, ENERGY, &problem->slab);
    double watched = watches_all(account, flow) ? energy : integral(flow, ENERGY, &account->watched);
    /* A run that starts calm has only rounding errors to compare with, and a driven one no drift to speak of. */
    double change = energy - account->start_energy, noise = 1e-3 * account->noise;
    return (UndTotals){.mass = mass,
                       .energy = energy,
                       .wave_energy = account->start_energy,
                       .mass_drift = (mass - account->start_mass) / account->start_mass,
                       .energy_drift = is_driven(&problem->setup)      ? NAN
                                       : account->start_energy > noise ? change / account->start_energy
                                       : fabs(change) > noise          ? NAN
                                                                       : 0,
                       .energy_given = carried[GIVEN],
                       .energy_absorbed = carried[ABSORBED],
                       .energy_gain = gain_of(account, flow, watched)};
}

typedef struct {
    const Flow *flow;
    double energy, cell;
} Search;

static void search_run(void *context, const int64_t at[3], int count) {
    Search *search = context;
    double values[LONGEST_RUN + ROW_SLACK];
    search->flow->scheme->measure(search->flow->state, ENERGY, at, count, values);
    for (int i = 0; i < count; i++)
        if (values[i] > search->energy) {
            search->energy = values[i];
            search->cell = number_of(&search->flow->problem, at, i);
        }
}

double und_densest_cell(const EnergyAccount *account, const Flow *flow) {
    Search search = {flow, -INFINITY, 0};
    UndBox cells = own_part(flow, &account->watched);
    und_each_run(&cells, LONGEST_RUN, search_run, &search);
    return und_cell_of_largest(&flow->problem, search.energy, search.cell);
}

bool und_warn_of_energy(const Flow *flow, UndError *warning) {
    const double *carried = flow->progress.carried;
    const UndPlan *plan = &flow->problem.plan;
    if (!carried[GAIN_TIME]) return false;
    double point[3];
    centre_of_number(&flow->problem.setup.grid, carried[GAIN_CELL], point);
    und_fail(warning, UND_UNSTABLE,
             "The run gained up to %.0f %% more energy than it was given, so its waves are too high. That began "
             "before t = %.6g s, when the energy was densest near %s. %s",
             100 * carried[LARGEST_GAIN], carried[GAIN_TIME], und_place(&flow->problem.setup.grid, point).text,
             plan->has_shore && plan->method != UND_STAGGERED ? "Use the staggered method."
                                                              : "Try more cells, or a smaller scheme.cfl.");
    return true;
}
