/* A fault's uplift is found when it begins to slip and when it ends, so a rupture of many parts needs no map for each.
 */
#include "solver/forcing/bed_motion.h"

#include "solver/forcing/okada.h"
#include "solver/grid/grid.h"
#include "solver/plan/samples.h"

#include <stdlib.h>

#define UNMOVED                                                                                                        \
    1e-8 /* a displacement of this share of the depth is none, so that most of the bed can be left alone               \
          */

enum { STEPS_PER_INSTANT = 12 };

static double nearest_centre(const UndGrid *grid, int axis, int64_t cell) {
    return centre_of(grid, axis, nearest_in_grid(grid, axis, cell));
}

static double row_centre(const BedMotion *motion, int64_t j) {
    return nearest_centre(&motion->setup->grid, 1, motion->cells.first[1] + j);
}

static void sample_all(const BedMotion *motion, double time, double *values) {
    const int64_t width = motion->cells.count[0];
    for (int64_t j = 0; j < motion->cells.count[1]; j++)
        und_sample_rise(&motion->setup->bed_motion, motion->x, row_centre(motion, j), time, width, values + j * width);
}

static int by_time(const void *a, const void *b) {
    const SlipEvent *left = a, *right = b;
    if (left->time != right->time) return left->time < right->time ? -1 : 1;
    return left->fault != right->fault ? (left->fault < right->fault ? -1 : 1) : left->ends - right->ends;
}

static void list_events(BedMotion *motion) {
    const UndBedMotion *given = &motion->setup->bed_motion;
    for (size_t n = 0; n < given->fault_count; n++) {
        const UndFault *fault = &given->faults[n];
        if (fault->rise_time > 0) motion->events[motion->event_count++] = (SlipEvent){fault->start, n, false};
        motion->events[motion->event_count++] = (SlipEvent){fault->start + fault->rise_time, n, true};
    }
    qsort(motion->events, motion->event_count, sizeof *motion->events, by_time);
}

bool und_open_bed_motion(BedMotion *motion, const Problem *problem, const UndBox *cells) {
    const UndSetup *setup = &problem->setup;
    const bool has_rise = setup->bed_motion.rise.sample;
    const int64_t width = cells->count[0], count = width * cells->count[1];
    const size_t faults = setup->bed_motion.fault_count;
    *motion = (BedMotion){.setup = setup,
                          .cells = *cells,
                          .threads = problem->options.threads,
                          .interval = STEPS_PER_INSTANT * problem->plan.time_step,
                          .least_change = UNMOVED * problem->survey.longest,
                          .instant = NAN,
                          .earlier = has_rise ? calloc(count, sizeof(double)) : NULL,
                          .later = has_rise ? calloc(count, sizeof(double)) : NULL,
                          .x = calloc(width, sizeof(double)),
                          .offset = calloc(count, sizeof(double)),
                          .rate = faults ? calloc(count, sizeof(double)) : NULL,
                          .events = calloc(2 * faults + 1, sizeof(SlipEvent))};
    if ((has_rise && !(motion->earlier && motion->later)) || !motion->x || !motion->offset ||
        (faults && !motion->rate) || !motion->events)
        return false;
    for (int64_t i = 0; i < width; i++) motion->x[i] = nearest_centre(&setup->grid, 0, cells->first[0] + i);
    sample_all(motion, 0, motion->offset);
    for (int64_t n = 0; n < count; n++) motion->offset[n] = -motion->offset[n];
    list_events(motion);
    return true;
}

void und_close_bed_motion(BedMotion *motion) {
    free(motion->x);
    free(motion->offset);
    free(motion->rate);
    free(motion->earlier);
    free(motion->later);
    free(motion->events);
}

bool und_bed_moves(const BedMotion *state, double from, double to) {
    const UndBedMotion *motion = &state->setup->bed_motion;
    const double end = motion->time_count ? motion->times[motion->time_count - 1] + 2 * state->interval : INFINITY;
    if (motion->rise.sample && from < end && (!motion->time_count || to >= motion->times[0])) return true;
    for (const UndFault *fault = motion->faults; fault < motion->faults + motion->fault_count; fault++)
        if (to > fault->start && from <= fault->start + fault->rise_time) return true;
    return false;
}

static void pass_event(BedMotion *motion, const SlipEvent *event) {
    const UndFault *fault = &motion->setup->bed_motion.faults[event->fault];
    const FaultFrame frame = und_fault_frame(fault);
    const int64_t width = motion->cells.count[0], rows = motion->cells.count[1];
    const double pace = fault->rise_time > 0 ? (event->ends ? -1 : 1) / fault->rise_time : 0;
    const double lift = event->ends - pace * fault->start;
    if (fault->rise_time > 0) motion->slipping += event->ends ? -1 : 1;
#pragma omp parallel for schedule(static) num_threads(motion->threads)
    for (int64_t j = 0; j < rows; j++)
        for (int64_t i = 0; i < width; i++) {
            double uplift = und_fault_uplift(&frame, motion->x[i], row_centre(motion, j));
            motion->offset[j * width + i] += lift * uplift;
            motion->rate[j * width + i] = motion->slipping ? motion->rate[j * width + i] + pace * uplift : 0;
        }
}

static void sample_where_moving(BedMotion *motion, double time, double *values) {
    const int64_t width = motion->cells.count[0];
    const double instant = floor(time / motion->interval);
    if (instant != motion->instant) {
        double *spare = motion->earlier;
        motion->earlier = motion->later;
        motion->later = spare;
        if (instant != motion->instant + 1) sample_all(motion, instant * motion->interval, motion->earlier);
        sample_all(motion, (instant + 1) * motion->interval, motion->later);
        motion->instant = instant;
    }
    for (int64_t j = 0; j < motion->cells.count[1]; j++) {
        const double *earlier = motion->earlier + j * width, *later = motion->later + j * width;
        for (int64_t i = 0, end = 0; i < width; i = ++end) {
            while (end < width && !(fabs(later[end] - earlier[end]) <= motion->least_change)) end++;
            if (end > i)
                und_sample_rise(&motion->setup->bed_motion, motion->x + i, row_centre(motion, j), time, end - i,
                                values + j * width + i);
            if (end < width) values[j * width + end] = earlier[end];
        }
    }
}

void und_find_displacement(BedMotion *motion, double time, double *values) {
    const int64_t count = motion->cells.count[0] * motion->cells.count[1];
    for (; motion->passed < motion->event_count && motion->events[motion->passed].time < time; motion->passed++)
        pass_event(motion, &motion->events[motion->passed]);
    if (motion->earlier) sample_where_moving(motion, time, values);
    for (int64_t n = 0; n < count; n++) {
        double moved =
            (motion->earlier ? values[n] : 0) + motion->offset[n] + (motion->rate ? motion->rate[n] * time : 0);
        values[n] = fabs(moved) < motion->least_change ? 0 : moved;
    }
}
