/* The pressure that the unrelaxed model would have in a bubbly liquid's present state. */
#ifndef SOLVER_COLLOCATED_MEDIA_IKW_PRESSURE_H
#define SOLVER_COLLOCATED_MEDIA_IKW_PRESSURE_H

#include "solver/grid/planes.h"
#include "solver/plan/scheme.h"

/* A run whose fields can be read, as by Scheme.read. */
typedef struct {
    const Problem *problem;
    void (*read)(const void *state, UndOutput output, const int64_t at[3], int count, double *values);
    const void *state;
} Readings;

/* Sweeps over the grid that it takes to cut the pressure's error by the factor `tolerance`. */
double und_pressure_sweeps(const UndGrid *grid, double longest_length, double tolerance);
double und_pressure_bytes(const UndGrid *grid);

/* Collective. Creates `pressure`, for this rank's cells; false on every rank if one is out of memory. */
bool und_true_pressure(const Readings *run, double time, double tolerance, Planes *pressure);

#endif
