/* Finds where a bed is too steep for the shore kernel: a slope above 1 between two cells, one of them wet. The
 * dispersive terms assume a mild slope, so they are off there, and a wave loses energy and height. */
#include "solver/collocated/collocated.h"
#include "solver/plan/samples.h"

#include <math.h>

#define LEAST_STEP 0.05 /* of the depth; the kernel takes a lower step for roughness */

enum { LINES = 48, POINTS = 192, POINTS_IN_1D = 4096 };

typedef struct {
    int64_t cell;
    Sample sample;
} Sounding;

static Sounding sound_at(const UndSetup *setup, int axis, int64_t line, int64_t cell) {
    double point[3] = {0};
    point[axis] = centre_of(&setup->grid, axis, cell);
    point[!axis] = centre_of(&setup->grid, !axis, line);
    return (Sounding){cell, und_sample_point(setup, point)};
}

static double depth_of(const Sounding *at) { return at->sample.level - at->sample.property[BED]; }

/* 0 unless it is a step that water meets. */
static double step_between(const Sounding *a, const Sounding *b) {
    double step = fabs(a->sample.property[BED] - b->sample.property[BED]);
    return fmax(depth_of(a), depth_of(b)) > 0 && step > LEAST_STEP * fmin(depth_of(a), depth_of(b)) ? step : 0;
}

/* A line's points may be many cells apart, so the highest step between them is narrowed down by bisection. */
static void search_line(const UndSetup *setup, int axis, int64_t line, UndPlan *plan) {
    const UndGrid *grid = &setup->grid;
    int64_t points = lattice_size(grid, axis, grid->dims == 1 ? POINTS_IN_1D : POINTS);
    Sounding before = sound_at(setup, axis, line, 0), low = before, high = before;
    for (int64_t n = 1; n < points; n++) {
        Sounding next = sound_at(setup, axis, line, lattice_cell(grid, axis, points, n));
        if (step_between(&before, &next) > step_between(&low, &high)) low = before, high = next;
        before = next;
    }
    while (high.cell - low.cell > 1) {
        Sounding middle = sound_at(setup, axis, line, (low.cell + high.cell) / 2);
        *(step_between(&low, &middle) > step_between(&middle, &high) ? &high : &low) = middle;
    }
    double slope = step_between(&low, &high) / spacing_along(grid, axis);
    if (slope <= fmax(STEEPEST_BED, plan->unfit_slope)) return;
    plan->unfit_slope = slope;
    plan->unfit_place = (UndPoint){(low.sample.point[0] + high.sample.point[0]) / 2,
                                   (low.sample.point[1] + high.sample.point[1]) / 2, 0};
}

void und_find_steep_bed(const UndSetup *setup, UndPlan *plan) {
    for (int axis = 0; axis < setup->grid.dims && plan->has_shore && setup->water.bed.sample; axis++) {
        int64_t lines = lattice_size(&setup->grid, !axis, LINES);
        for (int64_t n = 0; n < lines; n++) search_line(setup, axis, lattice_cell(&setup->grid, !axis, lines, n), plan);
    }
}
