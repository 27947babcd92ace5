/* Set-ups with known answers, and measures of a run, for the solver's tests and benchmarks. */
#ifndef TESTS_UNIT_SOLVER_CASES_H
#define TESTS_UNIT_SOLVER_CASES_H

#include "solver/undular.h"

#define GRAVITY 9.81
#define BUBBLY_SOUND 118.917 /* c0 of bubbly_liquid */
#define BUBBLY_SOLITON_SPEED 134.6713

typedef double Formula(double x, double y, double z);
UndField field_of(Formula *formula);

UndSetup still_water(UndMethod method, double min, double max, int64_t cells); /* 1 m deep, between walls */
UndSetup bubbly_liquid(UndMethod method, double min, double max, int64_t cells);
void make_periodic(UndSetup *setup);
void extend_to(UndSetup *setup, int dims); /* with the x axis and its boundaries along the others */

/* The cases of docs/accuracy.md. `imex` and `splitting` get the paper's lambda, flux and CFL number. */
UndSetup soliton_case(UndMethod method, int64_t cells);
UndSetup collision_case(UndMethod method, int64_t cells);
UndSetup dam_case(UndMethod method, int64_t cells);
UndSetup smooth_dam_case(UndMethod method, int64_t cells);
UndSetup radial_case(UndMethod method, int64_t cells);
UndSetup circle_case(UndMethod method, int64_t cells);
UndSetup square_case(UndMethod method, int64_t cells);
UndSetup bubbly_soliton_case(UndMethod method, int64_t cells);
UndSetup island_case(UndMethod method, int64_t cells); /* a wave runs up a cone, with friction and breaking */
UndSetup bubbly_pulse_case(UndMethod method, int dims, int64_t cells);

/* Both end the process with the solver's message if it fails. */
UndSolver *started(const UndSetup *setup, UndOptions options);
UndSolver *finished(const UndSetup *setup, UndOptions options);
void advance_to(UndSolver *solver, double time);

/* Values along a line, at evenly spaced x. */
typedef struct {
    double first, spacing;
    int count;
    double *value;
} Profile;

Profile profile_along(const UndSolver *solver, const UndSetup *setup, UndOutput output,
                      int axis); /* through the middle */
Profile diagonal_profile(const UndSolver *solver, const UndSetup *setup, UndOutput output);
Profile final_profile(const UndSetup *setup, UndOutput output);                        /* along x */
Profile reference_profile(const char *name, int column);                               /* from tests/reference */
Profile whole_field(const UndSolver *solver, const UndSetup *setup, UndOutput output); /* every cell, x fastest */
void free_profile(Profile *profile);

static inline double x_of(const Profile *profile, int i) { return profile->first + i * profile->spacing; }
double value_at(const Profile *profile, double x); /* by 10-point interpolation */
double rms_difference(const Profile *profile, const Profile *truth);
double largest_difference(const Profile *profile, const Profile *truth);
double largest_departure(const Profile *profile, double from);
double least_value(const Profile *profile);

typedef struct {
    double x, height;
} Crest;

Crest highest_cell(const Profile *profile, double from, double to);
Crest highest_point(const Profile *profile, double from, double to); /* between the cells */
double soliton_error(const Profile *depth);                          /* of soliton_case after a lap, over A */

#endif
