/* A result folder as a viewer wants it. All calls are thread-safe, work during the run, and can take
 * long on large grids. Frames count from 0, or from the end if negative. */
#ifndef SERVER_FORMATS_RESULTS_DISPLAY_H
#define SERVER_FORMATS_RESULTS_DISPLAY_H

#include "server/base/buffer.h"
#include "server/base/error.h"
#include "solver/undular.h"

#include <jansson.h>
#include <stdint.h>

/* What is readable now. It is an ERROR_NOT_FOUND until the first frame is.
 *
 *   {"name": "Circular dam break", "model": "sgn", "geometry": "cartesian", "frames": 3, "times": [0, 1, 2],
 *    "axes": [{"name": "x", "min": -300, "max": 300, "cells": 800}, ...],
 *    "fields": [{"name": "h", "units": "m", "long_name": "water depth", "steady": false, "min": 0.4, "max": 1.8}, ...],
 *    "planned_frames": 41, "mass_drift": [0, 1e-16, 0], "energy_drift": [0, -0.001, -0.002]}
 *
 * A field's min and max are over all frames so far, or null if it has no value yet. Those of
 * `surface` leave out dry land. */
json_t *display_describe(const char *folder, Error *error);

/* Zero is the default throughout. */
typedef struct {
    const char *field;
    int64_t frame;
    bool all_frames; /* 1-D only: a space-time diagram, whose second axis is "time" */
    /* The cells that overlap min..max, in metres, along x, y and z. The whole axis unless min < max. */
    double min[3], max[3];
    char slice;    /* 3-D: 'x', 'y' or 'z' (the default), the axis at right angles to the plane shown */
    bool slice_at; /* at `position` metres, rather than half way */
    double position;
    int size;  /* thin to at most so many values an axis: by default 800, or 65536 for a 1-D frame */
    int bits;  /* 32 or 16; by default 32 for up to 262144 values */
    bool gzip; /* for Content-Encoding: gzip */
} DisplayRequest;

/* Appends one picture's values to `body`, all little-endian:
 *
 *   4 bytes   N, a multiple of 4
 *   N bytes   JSON, padded with spaces:
 *             {"field": "h", "units": "m", "frame": 2, "time": 2, "type": "float32", "min": 0.4, "max": 1.8,
 *              "axes": [{"name": "x", "count": 800, "first": -299.625, "step": 0.75, "stride": 1}, ...],
 *              "slice": {"axis": "z", "position": 0.05}}
 *   the rest  C values, the first axis running fastest, as byte planes: byte b of value i is at b * C + i
 *
 * There are one or two axes, both ascending. Value i along one is that of the cell centred on
 * first + i * step, which is every stride-th cell. `slice` is there for 3-D only. min and max are of these
 * values, and null if all are NaN. With type "uint16", the code 65535 is NaN and any other is
 * min + code * (max - min) / 65534; only the minimum itself has code 0, so a depth of 0 still marks dry land. */
bool display_frame(const char *folder, const DisplayRequest *request, Buffer *body, Error *error);

/* The same for the present state of a solver on one rank, as frame 0: a preview of a job. */
bool display_solver(const UndSolver *solver, const UndGrid *grid, const DisplayRequest *request, Buffer *body,
                    Error *error);

typedef struct {
    const char *fields; /* names with commas between; NULL for all */
    int64_t frame;
    bool has_line; /* otherwise along x through the middle of the domain */
    double from[3], to[3];
    int points; /* 0 gives about one a cell */
} SectionRequest;

/* Appends CSV: distance along the line, the coordinates, then the fields, interpolated linearly. */
bool display_section(const char *folder, const SectionRequest *request, Buffer *csv, Error *error);

#endif
