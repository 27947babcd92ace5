#include "solver/plan/samples.h"

#include "solver/base/error.h"
#include "solver/grid/grid.h"

#include <math.h>

static void sample_field(const UndField *field, const double *x, double y, double z, size_t count, double *values) {
    if (field->sample) field->sample(field->context, x, y, z, count, values);
    for (size_t i = 0; i < count && !field->sample; i++) values[i] = field->constant;
}

void und_sample_rise(const UndBedMotion *motion, const double *x, double y, double time, size_t count, double *values) {
    bool has_begun = motion->rise.sample && (!motion->time_count || time >= motion->times[0]);
    sample_field(has_begun ? &motion->rise : &(UndField){0}, x, y, time, count, values);
}

void und_sample(const UndSetup *setup, const double *x, double y, double z, size_t count, Sample *samples) {
    const Medium *medium = medium_of(setup);
    double values[SAMPLE_RUN];
    sample_field(&setup->initial.level, x, y, z, count, values);
    for (size_t i = 0; i < count; i++) samples[i] = (Sample){.point = {x[i], y, z}, .level = values[i]};
    for (int axis = 0; axis < setup->grid.dims; axis++) {
        sample_field(&setup->initial.velocity[axis], x, y, z, count, values);
        for (size_t i = 0; i < count; i++) samples[i].velocity[axis] = values[i];
    }
    for (int n = 0; n < medium->properties; n++) {
        sample_field(medium->property(setup, n), x, y, z, count, values);
        for (size_t i = 0; i < count; i++) samples[i].property[n] = values[i];
    }
    if (setup->model != UND_SGN || !setup->bed_motion.rise.sample) return;
    und_sample_rise(&setup->bed_motion, x, y, 0, count, values);
    for (size_t i = 0; i < count; i++) samples[i].property[BED] += values[i];
}

Sample und_sample_point(const UndSetup *setup, const double point[3]) {
    Sample sample;
    und_sample(setup, point, point[1], point[2], 1, &sample);
    return sample;
}

double und_depth_on_edge(const UndSetup *setup, int edge, int64_t line) {
    const UndGrid *grid = &setup->grid;
    const int axis = edge / 2, along = !axis;
    double point[3] = {0};
    point[axis] = centre_of(grid, axis, edge % 2 * (cells_along(grid, axis) - 1));
    point[along] = centre_of(grid, along, nearest_in_grid(grid, along, line));
    Sample sample = und_sample_point(setup, point);
    return fmax(sample.level - sample.property[BED], 0);
}

static bool refuse_value(const UndSetup *setup, const Sample *sample, int which, const char *why, UndError *error) {
    const Medium *medium = medium_of(setup);
    return und_refuse(error, which < 0 ? UND_ABOUT_LEVEL : medium->subject[which], 0, "The %s %s, but is %g at %s.",
                      which < 0 ? medium->level_name : medium->property_name[which], why,
                      which < 0 ? sample->level : sample->property[which], und_place(&setup->grid, sample->point).text);
}

bool und_check_sample(const UndSetup *setup, const Sample *sample, UndError *error) {
    const Medium *medium = medium_of(setup);
    int which = 0;
    for (; which < medium->properties; which++)
        if (!isfinite(sample->property[which]))
            return refuse_value(setup, sample, which, "must be a finite number", error);
    if (!isfinite(sample->level)) return refuse_value(setup, sample, -1, "must be a finite number", error);
    for (int axis = 0; axis < setup->grid.dims; axis++)
        if (!isfinite(sample->velocity[axis]))
            return und_refuse(error, UND_ABOUT_VELOCITY, axis,
                              "The initial velocity must be a finite number, but is %g at %s.", sample->velocity[axis],
                              und_place(&setup->grid, sample->point).text);
    const char *why = medium->fault(sample, &which);
    return !why || refuse_value(setup, sample, which, why, error);
}

bool und_refuse_cell(const UndSetup *setup, double number, UndError *error) {
    double point[3];
    centre_of_number(&setup->grid, number, point);
    Sample sample = und_sample_point(setup, point);
    return und_check_sample(setup, &sample, error) &&
           und_refuse(error, UND_ABOUT_NOTHING, 0, "A field gave two different values at one place.");
}

bool und_shape_solitary(const UndSetup *setup, size_t index, Solitary *wave, Sample *rest, UndError *error) {
    const UndGrid *grid = &setup->grid;
    const UndSoliton *soliton = &setup->initial.solitons[index];
    if (!(soliton->amplitude > 0 && isfinite(soliton->amplitude + soliton->x + soliton->y + soliton->direction)))
        return und_refuse(error, UND_ABOUT_SOLITON, (int)index,
                          "A solitary wave needs a place, and an amplitude above 0.");
    if (grid->dims == 1 && fabs(remainder(soliton->direction, 180)) > 1e-9)
        return und_refuse(error, UND_ABOUT_SOLITON, (int)index,
                          "On a grid with x alone, a solitary wave's direction must be 0 or 180 degrees.");
    double point[3] = {soliton->x, soliton->y, centre_of(grid, 2, cells_along(grid, 2) / 2)};
    for (int axis = 0; axis < 3; axis++)
        point[axis] =
            fmin(fmax(point[axis], centre_of(grid, axis, 0)), centre_of(grid, axis, cells_along(grid, axis) - 1));
    Sample sample = und_sample_point(setup, point);
    if (!und_check_sample(setup, &sample, error)) return false;
    if (rest) *rest = sample;
    const char *why = medium_of(setup)->solitary(setup, &sample, soliton->amplitude, wave);
    return !why || und_refuse(error, UND_ABOUT_SOLITON, (int)index, "This solitary wave cannot exist: %s.", why);
}

void und_add_solitary(const UndSetup *setup, size_t index, const Solitary *wave, Sample *sample, double *inertia) {
    const UndSoliton *soliton = &setup->initial.solitons[index];
    double angle = soliton->direction * (M_PI / 180), heading[2] = {cos(angle), sin(angle)};
    double offset[2] = {sample->point[0] - soliton->x, sample->point[1] - soliton->y}, distance = 0;
    for (int axis = 0; axis < 2 && axis < setup->grid.dims; axis++) {
        if (fabs(heading[axis]) < 1e-12) heading[axis] = 0;
        if (fabs(heading[axis]) == 1 && setup->boundary[axis][0].kind == UND_PERIODIC)
            offset[axis] = remainder(offset[axis], length_along(&setup->grid, axis));
        distance += offset[axis] * heading[axis];
    }
    double speed = medium_of(setup)->add_solitary(setup, wave, fabs(distance), &sample->level, inertia);
    for (int axis = 0; axis < 2 && axis < setup->grid.dims; axis++) sample->velocity[axis] += speed * heading[axis];
}

double und_soliton_speed(const UndSetup *setup, size_t index) {
    Solitary wave = {0};
    UndError error;
    bool exists = medium_of(setup) && index < setup->initial.soliton_count &&
                  und_shape_solitary(setup, index, &wave, NULL, &error);
    return exists ? wave.speed : NAN;
}
