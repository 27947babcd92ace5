#include "server/worker/trial.h"

#include "server/base/clock.h"
#include "server/base/csv.h"
#include "server/base/memory.h"
#include "server/formats/results/chunk.h"

#include <stdlib.h>

static const double STEPPING_SECONDS = 0.015, OUTPUT_SECONDS = 0.002; /* long enough to time */
static const double MOST_STEPS = 1e6, NEVER = 1e30;

static double cells_of(const UndGrid *grid) {
    UndBox whole = whole_grid(grid);
    return (double)box_cells(&whole);
}

/* Coarsening keeps the share of land, sponges and the like. Short axes are spared until the rest are as short. */
static void coarsen(UndGrid *grid) {
    while (cells_of(grid) > TRIAL_MOST_CELLS) {
        int64_t longest = 0;
        for (int axis = 0; axis < grid->dims; axis++) longest = larger(longest, grid->axis[axis].cells);
        for (int axis = 0; axis < grid->dims; axis++)
            if (grid->axis[axis].cells > smaller(longest / 2, 64))
                grid->axis[axis].cells = grid->axis[axis].cells * 9 / 10;
    }
}

/* NaN if the run fails. The first steps touch fresh memory, and are left out. */
static double time_step(UndSolver *solver) {
    UndError error;
    if (!und_advance(solver, NEVER, 2, &error)) return NAN;
    double began = clock_thread_cpu(), seconds = 0, steps = 0;
    for (int64_t batch = 1; steps < 2 || (seconds < STEPPING_SECONDS && steps < MOST_STEPS); batch += batch / 2 + 1) {
        if (!und_advance(solver, NEVER, batch, &error)) return NAN;
        steps += (double)batch;
        seconds = clock_thread_cpu() - began;
    }
    return seconds / steps;
}

/* Waves fill the low bits with noise, which the first state lacks and which slows the compression. */
static void add_noise(const double *values, size_t count, int value_bytes, void *stored) {
    uint32_t random = 1;
    for (size_t i = 0; i < count; i++) {
        random = random * 1664525 + 1013904223;
        double value = values[i] + 1e-12 * random;
        if (value_bytes == sizeof(float))
            ((float *)stored)[i] = (float)value;
        else
            ((double *)stored)[i] = value;
    }
}

static void make_frame(const Job *job, const UndSolver *solver, const UndGrid *grid, double *values,
                       ChunkCoder *coder) {
    UndBox whole = whole_grid(grid);
    ArrayShape array = {.value_bytes = job->output.double_precision ? sizeof(double) : sizeof(float),
                        .chunk_cells = {box_cells(&whole), 1, 1},
                        .chunk_frames = 1};
    double *stored = values + box_cells(&whole);
    und_totals(solver);
    for (size_t i = 0; i < job->output.field_count; i++) {
        if (und_output_info(job->output.fields[i])->steady) continue;
        und_read(solver, job->output.fields[i], &whole, values);
        add_noise(values, box_cells(&whole), array.value_bytes, stored);
        array.pack_tightly = job->output.max_error[job->output.fields[i]] > 0;
        chunk_encode(coder, &array, stored);
    }
}

static double time_frame(const Job *job, const UndSolver *solver, const UndGrid *grid) {
    double *values = allocate(2 * (size_t)cells_of(grid), sizeof *values);
    ChunkCoder coder = {0};
    double began = clock_thread_cpu(), frames = 0;
    for (; frames == 0 || clock_thread_cpu() - began < OUTPUT_SECONDS; frames++)
        make_frame(job, solver, grid, values, &coder);
    double seconds = (clock_thread_cpu() - began) / frames;
    chunk_coder_free(&coder);
    free(values);
    return seconds;
}

static double time_gauge_write(void) {
    enum { VALUES = 4000, DIGITS = 15 };
    Buffer row = {0};
    double began = clock_thread_cpu();
    /* Small values take the slow way, through printf. */
    for (int i = 1; i <= VALUES; i++) csv_add_digits(&row, (i % 4 ? 1.0 : 1e-6) / i + (i % 4 > 0), DIGITS);
    double seconds = (clock_thread_cpu() - began) / VALUES;
    buffer_free(&row);
    return seconds;
}

static void ignore_gauges(void *context, double time, const double *values) { (void)context, (void)time, (void)values; }

static double time_step_with_gauges(UndSetup setup, UndOptions options, double time_step_taken) {
    setup.gauge_interval = time_step_taken;
    options.on_gauges = ignore_gauges;
    UndError error;
    UndSolver *solver = und_create(&setup, &options, &error);
    if (!solver) return NAN;
    double seconds = time_step(solver);
    und_destroy(solver);
    return seconds;
}

bool bed_moves_briefly(const UndSetup *setup) {
    const UndBedMotion *motion = &setup->bed_motion;
    double last = motion->time_count ? motion->times[motion->time_count - 1] : motion->rise.sample ? INFINITY : 0;
    for (size_t i = 0; i < motion->fault_count; i++)
        last = fmax(last, motion->faults[i].start + motion->faults[i].rise_time);
    return last > 0 && last < setup->end_time / 4;
}

/* The first steps would all move the bed, which most of the run does not. Returns what the set-up then points to. */
static UndFault *move_bed_at_once(UndBedMotion *motion) {
    static const double START[] = {0};
    UndFault *faults = allocate(motion->fault_count, sizeof *faults);
    for (size_t i = 0; i < motion->fault_count; i++) {
        faults[i] = motion->faults[i];
        faults[i].start = faults[i].rise_time = 0;
    }
    motion->faults = faults;
    if (motion->time_count) motion->times = START, motion->time_count = 1;
    return faults;
}

static bool time_job(const Job *job, UndSetup setup, UnitCosts *costs) {
    coarsen(&setup.grid);
    const char *isa = getenv("UNDULAR_ISA");
    UndOptions options = {.threads = 1, .isa = isa && und_isa_available(isa) ? isa : NULL};
    UndError error;
    double cells = cells_of(&setup.grid), began = clock_thread_cpu();
    UndSolver *solver = und_create(&setup, &options, &error);
    if (!solver) return false;
    double start = clock_thread_cpu() - began, step = time_step(solver);
    *costs = (UnitCosts){
        .start = start / cells, .step = step / cells, .frame = time_frame(job, solver, &setup.grid) / cells};
    UndProgress progress = und_progress(solver);
    und_destroy(solver);
    if (isnan(step)) return false;
    if (setup.gauge_count == 0) return true;
    double with_gauges = time_step_with_gauges(setup, options, progress.time / (double)progress.steps);
    costs->gauge_read = fmax(with_gauges - step, 0) / (double)setup.gauge_count;
    costs->gauge_write = time_gauge_write();
    return true;
}

bool trial_run(const Job *job, UnitCosts *costs) {
    UndSetup setup = job->setup;
    UndFault *faults = bed_moves_briefly(&setup) ? move_bed_at_once(&setup.bed_motion) : NULL;
    bool ok = time_job(job, setup, costs);
    free(faults);
    return ok;
}
