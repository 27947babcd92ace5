/* What every scheme needs to know of a medium: its data, its small waves and its solitary ones. */
#ifndef SOLVER_PLAN_MEDIUM_H
#define SOLVER_PLAN_MEDIUM_H

#include "solver/undular.h"

enum { PROPERTIES = 3 };                       /* most fields that describe a medium */
enum { BED, MANNING };                         /* the properties of water */
enum { RADIUS, VOID_FRACTION, REST_PRESSURE }; /* and of a bubbly liquid */

/* The user's fields at one point. */
typedef struct {
    double point[3];
    double level, velocity[3], property[PROPERTIES];
} Sample;

/* Small waves at one point obey omega^2 = speed^2 k^2/(1 + length^2 k^2). Both are 0 on dry land. */
typedef struct {
    double speed, length;
} Linear;

/* What a lattice of samples shows of the initial state. */
typedef struct {
    double slowest, fastest;  /* long-wave speeds, where wet */
    double shortest, longest; /* dispersion lengths, likewise */
    double top_velocity;
    double lowest_level, highest_level;
    double lowest[PROPERTIES], highest[PROPERTIES];
    double rest_level;
    bool has_dry;
    double edge_depth[3][2]; /* mean of the dispersion length times sqrt(3), along each boundary */
    double usual_depth;      /* about nine tenths of the water is no deeper */
    double disturbed_depth;  /* the greatest under the highest waves or the fastest flow */
    double lee_depth[3][2];  /* the greatest behind a shoal, seen from each boundary; 0 if there is none */
} Survey;

enum { PROFILE_POINTS = 1280 };

/* A solitary wave's crest is its greatest change of volume, which falls off as sech^2(theta). */
typedef struct {
    double speed;
    double crest, rest, amplitude, top_velocity;              /* for the medium's own use */
    double laplace, exponent;                                 /* likewise */
    double distance[PROFILE_POINTS], stretch[PROFILE_POINTS]; /* and d distance/d theta, at even steps of theta */
} Solitary;

typedef struct {
    const char *level_name;
    UndOutput level_output;
    double stiffness_share; /* the spring adds this times lambda to c^2 */
    int properties;
    UndSubject subject[PROPERTIES];
    const char *property_name[PROPERTIES];
    const UndField *(*property)(const UndSetup *setup, int which);
    bool (*check)(const UndSetup *setup, UndError *error);
    /* NULL, or why a finite sample is impossible; `which` is then a property, or -1 for the level. */
    const char *(*fault)(const Sample *sample, int *which);
    Linear (*linear)(const UndSetup *setup, const Sample *sample);
    bool (*has_shore)(const UndSetup *setup, const Survey *survey);
    /* Returns NULL, or why there is no such wave on this state of rest. */
    const char *(*solitary)(const UndSetup *setup, const Sample *rest, double amplitude, Solitary *wave);
    /* Adds the wave at a distance from its crest to the level and inertia, and returns its velocity. */
    double (*add_solitary)(const UndSetup *setup, const Solitary *wave, double distance, double *level,
                           double *inertia);
} Medium;

extern const Medium und_water, und_bubbles;

static inline double alpha_of(const UndSetup *setup) {
    return setup->water.dispersion_alpha ? setup->water.dispersion_alpha : 1;
}

static inline const Medium *medium_of(const UndSetup *setup) {
    static const Medium *const MEDIA[] = {[UND_SGN] = &und_water, [UND_IKW] = &und_bubbles};
    return (size_t)setup->model < sizeof MEDIA / sizeof(const Medium *) ? MEDIA[setup->model] : NULL;
}

#endif
