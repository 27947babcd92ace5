/* The spring carries fast waves, omega^2 = Omega^2 + lambda k^2, whose pressure does not fall as lambda grows.
 * A dashpot in line with it, Dg/Dt = g' + T Dg'/Dt, damps all of them at the rate T Omega^2/2, and real waves
 * more slowly by the factor (omega/Omega)^2. */
#include "solver/collocated/media/ikw_spring.h"

#include "solver/base/error.h"
#include "solver/collocated/kernel.h"
#include "solver/plan/plan.h"
#include "solver/plan/samples.h"

#include <math.h>

#define STEADY_DAMPING 0.02 /* T Omega: a fast wave loses 6 % in a period */
#define SUDDEN_DAMPING 1.8  /* T Omega. At 2, a jump on the boundary leaves the true pressure right behind its front */
#define CLEAR_NOISE 0.05    /* of the range of the pressure */
#define START_TOLERANCE 1e-9
#define NOISE_TOLERANCE 0.1

static bool is_drive(const UndSetup *setup, int edge) { return boundary_at(setup, edge)->kind == UND_PRESSURE; }

static const UndSignal *drive_at(const UndSetup *setup, int edge) { return &boundary_at(setup, edge)->pressure; }

/* A uniform state, or a solitary wave, has its true pressure already. */
static bool starts_slack(const Problem *problem) {
    const UndSetup *setup = &problem->setup;
    if (setup->model != UND_IKW) return false;
    bool slack = problem->survey.lowest_level != problem->survey.highest_level && setup->initial.level.sample;
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++)
        slack |= setup->initial.velocity[edge / 2].sample ||
                 (is_drive(setup, edge) && signal_at(drive_at(setup, edge), 0) != problem->survey.lowest_level);
    return slack;
}

typedef struct {
    const Readings *run;
    const Planes *state;
    Planes truth;
} Tightening;

/* The pressure rises by lambda rho for each unit of the relaxed void fraction. */
static void tighten_run(void *context, const int64_t at[3], int count) {
    const Tightening *tightening = context;
    const Problem *problem = tightening->run->problem;
    const double *density = row_at(tightening->state, at), *truth = row_at(&tightening->truth, at);
    double *relaxed = row_at(tightening->state, at) + (MOMENTUM + problem->setup.grid.dims) * tightening->state->pitch;
    double pressure[LONGEST_RUN + ROW_SLACK];
    tightening->run->read(tightening->run->state, UND_MIXTURE_PRESSURE, at, count, pressure);
    for (int i = 0; i < count; i++)
        relaxed[i] += fmax((truth[i] - pressure[i]) / (problem->plan.lambda * density[i]), -0.5 * relaxed[i]);
}

/* Without the memory for it the spring stays slack, which is the published start. */
bool und_tighten_spring(const Readings *run, const Planes *state) {
    Tightening tightening = {.run = run, .state = state};
    if (!starts_slack(run->problem) || !und_true_pressure(run, 0, START_TOLERANCE, &tightening.truth)) return false;
    UndBox cells = own_cells(run->problem);
    und_each_run(&cells, LONGEST_RUN, tighten_run, &tightening);
    und_planes_destroy(&tightening.truth);
    return true;
}

/* From 0 to 1: how much of the signal's recent change has been too quick for the spring to follow. That is a
 * fourth difference over about a quarter of the spring's period. The start has taken up the value at time 0. */
static double suddenness(const UndSignal *signal, double time, double spring_time) {
    enum { AHEAD = 3, SAMPLES = 16 };
    double value[SAMPLES], low = INFINITY, high = -INFINITY, most = 0, fading = 1;
    for (int n = 0; n < SAMPLES; n++) {
        value[n] = signal_at(signal, fmax(time + (AHEAD - n) * 1.5 * spring_time, 0));
        low = fmin(low, value[n]);
        high = fmax(high, value[n]);
    }
    for (const double *s = value + 2; s < value + SAMPLES - 2; s++, fading *= 0.7)
        most = fmax(most, fading * fabs(s[-2] - 4 * s[-1] + 6 * s[0] - 4 * s[1] + s[2]));
    return fmin(4 * most / (high - low + 1e-6 * high), 1);
}

static double sudden_share(const Problem *problem, double time) {
    double most = 0, spring_time = problem->survey.longest / sqrt(problem->plan.lambda);
    for (int edge = 0; edge < 2 * problem->setup.grid.dims; edge++)
        if (is_drive(&problem->setup, edge))
            most = fmax(most, suddenness(drive_at(&problem->setup, edge), time, spring_time));
    return most;
}

double und_creep_time(const Problem *problem, double time) {
    if (problem->setup.model != UND_IKW || !problem->setup.bubbles.spring_damping) return 0;
    return fmax(STEADY_DAMPING, SUDDEN_DAMPING * sudden_share(problem, time)) * problem->survey.shortest /
           sqrt(problem->plan.lambda);
}

enum { HIGHEST, MINUS_LOWEST, NOISE, EXTREMES };

typedef struct {
    const Readings *run;
    Planes truth; /* not in use, if only the range is wanted */
    double extremes[EXTREMES];
} Inspection;

static void inspect_run(void *context, const int64_t at[3], int count) {
    Inspection *inspection = context;
    double pressure[LONGEST_RUN + ROW_SLACK], high = inspection->extremes[HIGHEST],
                                              low = -inspection->extremes[MINUS_LOWEST];
    inspection->run->read(inspection->run->state, UND_MIXTURE_PRESSURE, at, count, pressure);
    for (int i = 0; i < count; i++) {
        high = pressure[i] > high ? pressure[i] : high;
        low = pressure[i] < low ? pressure[i] : low;
    }
    inspection->extremes[HIGHEST] = high;
    inspection->extremes[MINUS_LOWEST] = -low;
    for (int i = 0; i < count && inspection->truth.origin; i++)
        inspection->extremes[NOISE] =
            fmax(inspection->extremes[NOISE], fabs(pressure[i] - row_at(&inspection->truth, at)[i]));
}

/* At the end, and as often before it as costs a few percent of the run. Noise that the dashpot is just then
 * removing does not count. */
static bool is_noise_due(const Problem *problem, double start, double end) {
    double sweeps = und_pressure_sweeps(&problem->setup.grid, problem->survey.longest, NOISE_TOLERANCE);
    double interval = (200 + 5 * sweeps) * problem->plan.time_step;
    if (end != problem->setup.end_time && floor(start / interval) == floor(end / interval)) return false;
    return !problem->setup.bubbles.spring_damping || sudden_share(problem, end) < 0.5;
}

void und_watch_noise(const Readings *run, double start, double end, double until, NoiseRecord *record) {
    const Problem *problem = run->problem;
    if (problem->setup.model != UND_IKW) return;
    /* The range includes that at the start, so that a run is not judged by what is left when its waves have gone. */
    Inspection inspection = {run, .extremes = {problem->survey.highest_level, -problem->survey.lowest_level}};
    bool measured =
        is_noise_due(problem, start, end) && und_true_pressure(run, end, NOISE_TOLERANCE, &inspection.truth);
    if (!measured && end != until) return;
    for (int edge = 0; edge < 2 * problem->setup.grid.dims; edge++)
        if (is_drive(&problem->setup, edge))
            inspection.extremes[HIGHEST] =
                fmax(inspection.extremes[HIGHEST], signal_at(drive_at(&problem->setup, edge), end));
    UndBox cells = own_cells(problem);
    und_each_run(&cells, LONGEST_RUN, inspect_run, &inspection);
    und_planes_destroy(&inspection.truth);
    double *extremes = inspection.extremes;
    reduce_over_ranks(problem, extremes, EXTREMES, UND_MAX);
    double range = fmax(extremes[HIGHEST] + extremes[MINUS_LOWEST], 1e-4 * problem->survey.highest_level);
    if (!isfinite(range + extremes[NOISE])) return;
    record->lowest_pressure = fmin(record->lowest_pressure, -extremes[MINUS_LOWEST]);
    if (extremes[NOISE] / range > record->noise_share)
        *record = (NoiseRecord){extremes[NOISE] / range, extremes[NOISE], end, record->lowest_pressure};
}

bool und_warn_of_noise(const Problem *problem, const NoiseRecord *record, int index, UndError *warning) {
    if (record->noise_share > CLEAR_NOISE && index-- == 0)
        return !und_fail(warning, UND_UNSTABLE,
                         "The pressure carries numerical noise of about %.2g Pa, which is %.1f %% of its range at t = "
                         "%.3g s. The bubble radius is far less affected. %s",
                         record->noise, 100 * record->noise_share, record->noise_time,
                         problem->setup.bubbles.spring_damping
                             ? "Try more cells, a smoother change of pressure, or a larger model.lambda."
                             : "Set model.spring_damping to true, or try more cells or a larger model.lambda.");
    if (record->lowest_pressure < 0 && index == 0)
        return !und_fail(warning, UND_UNSTABLE,
                         "The pressure fell to %.3g Pa. A real liquid would cavitate, which the model leaves out. If "
                         "more cells and a larger model.lambda remove it, it is numerical noise.",
                         record->lowest_pressure);
    return false;
}
