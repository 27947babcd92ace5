/* Warnings about gauges and averages that will not say what they seem to. */
#include "api/decoder.h"

/* Fewer periods leave the mean of regular waves 6 % of their amplitude out, and a sea's Hm0 about 10 %. */
enum { FEWEST_REGULAR_PERIODS = 5, FEWEST_PEAK_PERIODS = 50 };

static void warn_of_gauge_in_sponge(Job *job, size_t index) {
    const UndSetup *setup = &job->setup;
    const double point[3] = {setup->gauges[index].x, setup->gauges[index].y, setup->gauges[index].z};
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++) {
        int axis = edge / 2, side = edge % 2;
        const UndBoundary *boundary = &setup->boundary[axis][side];
        double inner =
            side ? setup->grid.axis[axis].max - boundary->width : setup->grid.axis[axis].min + boundary->width;
        if (boundary->kind != UND_SPONGE || (side ? point[axis] <= inner : point[axis] >= inner)) continue;
        fault_add(job->warnings, pointer_to_index("/output/gauges", index).text,
                  "This gauge is inside the sponge that begins at %s = %.9g, so it reads damped waves.",
                  axis_name(axis), inner);
        return;
    }
}

static bool warn_of_wave_maker(Job *job, const UndWaves *waves) {
    double from = job->setup.average_from, span = job->setup.end_time - from;
    double period = waves->kind == UND_WAVES_SPECTRUM ? und_peak_period(&waves->spectrum) : waves->period;
    int fewest = waves->kind == UND_WAVES_REGULAR ? FEWEST_REGULAR_PERIODS : FEWEST_PEAK_PERIODS;
    if (waves->kind == UND_WAVES_SERIES) return false;
    if (span < (1 - 1e-9) * fewest * period)
        fault_add(job->warnings, "/output/average_from",
                  "The averaging time, %.3g s, holds only %.2g wave periods, so wave heights and means will be "
                  "uncertain. Average over at least %.3g s.",
                  span, span / period, fewest * period);
    else if (from < waves->ramp)
        fault_add(job->warnings, "/output/average_from",
                  "The waves take %.3g s to reach their full height, so averages from %.3g s will be too low.",
                  waves->ramp, from);
    else
        return false;
    return true;
}

static void warn_of_averages(Job *job) {
    const UndSetup *setup = &job->setup;
    if (setup->model != UND_SGN || (!setup->track_means && !setup->gauge_count)) return;
    if (setup->average_from >= setup->end_time) {
        fault_add(job->warnings, "/output/average_from",
                  "The run ends at %.9g s, before any averaging time has passed, so the means and statistics will be "
                  "empty.",
                  setup->end_time);
        return;
    }
    for (int edge = 0; edge < 2 * setup->grid.dims; edge++) {
        const UndBoundary *boundary = &setup->boundary[edge / 2][edge % 2];
        if (boundary->kind == UND_WAVES && warn_of_wave_maker(job, &boundary->waves)) return;
    }
}

void warn_of_output(Job *job) {
    for (size_t i = 0; i < job->setup.gauge_count; i++) warn_of_gauge_in_sponge(job, i);
    warn_of_averages(job);
}
