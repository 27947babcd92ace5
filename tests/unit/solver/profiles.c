#include "tests/unit/solver/cases.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static Profile empty_profile(const UndAxis *axis, double stretch) {
    double spacing = (axis->max - axis->min) / (double)axis->cells;
    Profile profile = {stretch * (axis->min + spacing / 2), stretch * spacing, (int)axis->cells,
                       calloc(axis->cells, sizeof(double))};
    if (!profile.value) abort();
    return profile;
}

Profile profile_along(const UndSolver *solver, const UndSetup *setup, UndOutput output, int axis) {
    Profile profile = empty_profile(&setup->grid.axis[axis], 1);
    UndBox line = {.count = {1, 1, 1}};
    for (int other = 0; other < setup->grid.dims; other++)
        line.first[other] = other == axis ? 0 : setup->grid.axis[other].cells / 2;
    line.count[axis] = profile.count;
    und_read(solver, output, &line, profile.value);
    return profile;
}

Profile diagonal_profile(const UndSolver *solver, const UndSetup *setup, UndOutput output) {
    Profile profile = empty_profile(&setup->grid.axis[0], sqrt(2));
    for (int i = 0; i < profile.count; i++)
        und_read(solver, output, &(UndBox){{i, i, 0}, {1, 1, 1}}, &profile.value[i]);
    return profile;
}

Profile final_profile(const UndSetup *setup, UndOutput output) {
    UndSolver *solver = finished(setup, (UndOptions){0});
    Profile profile = profile_along(solver, setup, output, 0);
    und_destroy(solver);
    return profile;
}

Profile reference_profile(const char *name, int column) {
    enum { MOST_ROWS = 4096 };
    char text[200];
    snprintf(text, sizeof text, "tests/reference/%s.csv", name);
    FILE *file = fopen(text, "r");
    Profile profile = {.value = calloc(MOST_ROWS, sizeof(double))};
    if (!file || !profile.value || !fgets(text, sizeof text, file)) abort();
    while (profile.count < MOST_ROWS && fgets(text, sizeof text, file)) {
        char *cursor = text;
        double x = strtod(cursor, &cursor);
        if (profile.count == 0) profile.first = x;
        profile.spacing = (x - profile.first) / fmax(profile.count, 1);
        for (int n = 0; n < column; n++) profile.value[profile.count] = strtod(cursor + 1, &cursor);
        profile.count++;
    }
    fclose(file);
    return profile;
}

void free_profile(Profile *profile) {
    free(profile->value);
    *profile = (Profile){0};
}

double value_at(const Profile *profile, double x) {
    const int points = profile->count < 10 ? profile->count : 10;
    double position = (x - profile->first) / profile->spacing, sum = 0;
    int first = (int)fmin(fmax(floor(position) + 1 - points / 2.0, 0), profile->count - points);
    for (int i = first; i < first + points; i++) {
        double term = profile->value[i];
        for (int other = first; other < first + points; other++)
            term *= other == i ? 1 : (position - other) / (i - other);
        sum += term;
    }
    return sum;
}

double rms_difference(const Profile *profile, const Profile *truth) {
    double sum = 0;
    for (int i = 0; i < profile->count; i++) sum += pow(profile->value[i] - value_at(truth, x_of(profile, i)), 2);
    return sqrt(sum / profile->count);
}

double largest_difference(const Profile *profile, const Profile *truth) {
    double most = 0;
    for (int i = 0; i < profile->count; i++) {
        double difference = fabs(profile->value[i] - value_at(truth, x_of(profile, i)));
        if (isnan(difference)) return NAN;
        most = fmax(most, difference);
    }
    return most;
}

Crest highest_cell(const Profile *profile, double from, double to) {
    Crest crest = {NAN, -INFINITY};
    for (int i = 0; i < profile->count; i++)
        if (x_of(profile, i) >= from && x_of(profile, i) <= to && profile->value[i] > crest.height)
            crest = (Crest){x_of(profile, i), profile->value[i]};
    return crest;
}

Crest highest_point(const Profile *profile, double from, double to) {
    Crest crest = highest_cell(profile, from, to);
    double middle = crest.x;
    for (int n = -100; n <= 100; n++) {
        double x = middle + 0.01 * n * profile->spacing;
        if (value_at(profile, x) > crest.height) crest = (Crest){x, value_at(profile, x)};
    }
    return crest;
}

double soliton_error(const Profile *depth) {
    const double amplitude = 0.2, kappa = sqrt(3 * amplitude / (4 * (1 + amplitude)));
    const double crest = 50 + sqrt(GRAVITY * (1 + amplitude)) * 29.14573 - 100;
    double most = 0;
    for (int i = 0; i < depth->count; i++)
        most = fmax(most, fabs(depth->value[i] - 1 - amplitude / pow(cosh(kappa * (x_of(depth, i) - crest)), 2)));
    return most / amplitude;
}

Profile whole_field(const UndSolver *solver, const UndSetup *setup, UndOutput output) {
    UndBox box = und_slab(&setup->grid, 0, 1);
    int64_t cells = box.count[0] * box.count[1] * box.count[2];
    Profile field = empty_profile(&(UndAxis){0, (double)cells, cells}, 1);
    und_read(solver, output, &box, field.value);
    return field;
}

double largest_departure(const Profile *profile, double from) {
    double most = 0;
    for (int i = 0; i < profile->count; i++)
        most = isnan(profile->value[i]) ? INFINITY : fmax(most, fabs(profile->value[i] - from));
    return most;
}

double least_value(const Profile *profile) {
    double least = INFINITY;
    for (int i = 0; i < profile->count; i++)
        least = isnan(profile->value[i]) ? -INFINITY : fmin(least, profile->value[i]);
    return least;
}
