/* Shared by the parts of job_decode. They read job->resolved as schema_apply left it: a null there has been
 * reported already, so they pass over it and go on to find the other faults. */
#ifndef API_DECODER_H
#define API_DECODER_H

#include "api/faults.h"
#include "api/formula.h"
#include "api/job.h"

#include <math.h>
#include <string.h>

typedef struct {
    Job *job;
    const json_t *document; /* as the user wrote it */
    const JobContext *context;
    json_t *errors;
    bool has_grid;        /* job->setup.grid is sound */
    double working_bytes; /* the most that reading one input has needed */
} Decoder;

typedef enum { ANY_VALUE, NOT_NEGATIVE, POSITIVE, FRACTION } Range;

static inline json_t *section_of(const Job *job, const char *name) { return json_object_get(job->resolved, name); }

/* NaN unless it is a number. */
static inline double number_at(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

/* 0, on which the solver picks a value, for "auto". */
static inline double setting_at(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static inline bool is_word(const json_t *value, const char *word) {
    return json_is_string(value) && strcmp(json_string_value(value), word) == 0;
}

static inline bool word_at(const json_t *object, const char *key, const char *word) {
    return is_word(json_object_get(object, key), word);
}

/* Replaces "auto" by `value`, if that is a positive number. */
static inline void resolve_auto(json_t *object, const char *key, double value) {
    if (word_at(object, key, "auto") && value > 0 && isfinite(value))
        json_object_set_new(object, key, json_real(value));
}

static inline const char *axis_name(int axis) { return axis == 0 ? "x" : axis == 1 ? "y" : "z"; }
static inline double cell_width(const UndAxis *axis) { return (axis->max - axis->min) / (double)axis->cells; }

/* storage.c: what lives as long as the job */
void storage_keep(Job *job, void *thing, void (*release)(void *thing));
void *storage_allocate(Job *job, size_t count, size_t size) __attribute__((returns_nonnull)); /* zeroed */
void storage_release(Job *job);

/* fields.c: a field or signal that has a fault comes back as a constant NaN */
UndField decode_field(Decoder *decoder, const char *section, const char *key, Range range);
UndSignal decode_signal(Decoder *decoder, json_t *value, const char *pointer, Range range);
UndSignal decode_level(Decoder *decoder, json_t *value, const char *pointer); /* its file holds beyond its ends */
bool motion_is_finite(Decoder *decoder, const UndField *rise, const char *pointer);
double field_on_boundary(const UndField *field, const UndGrid *grid, int axis, int side); /* at its middle */

typedef enum { FIELD_FILE, SERIES_FILE, SPECTRUM_FILE, MOTION_FILE } FileKind;

/* Both report their faults, and keep what they make for the life of the job. */
Formula *decode_formula(Decoder *decoder, const json_t *text, FormulaKind kind, const char *pointer);
bool decode_file(Decoder *decoder, json_t *source, const char *pointer, FileKind kind, JobInput *input);
void count_input_memory(Decoder *decoder, const JobInput *input);

/* map.c: coordinate systems. It turns longitudes and latitudes in job->resolved into x and y. */
bool decode_map(Decoder *decoder);    /* false if the grid cannot be placed */
void decode_places(Decoder *decoder); /* of the grid, once that is decoded, and of the gauges */

/* map_advice.c */
void warn_of_place(Job *job);

/* scheme.c */
void decode_scheme(Decoder *decoder);
void adopt_scheme(Job *job); /* fills in what the plan has picked */

/* boundaries.c */
void decode_boundaries(Decoder *decoder);
Phrase boundary_pointer(const Job *job, int axis, int side);

/* bed_features.c */
void decode_bed_motion(Decoder *decoder);
void decode_walls(Decoder *decoder);

/* output.c */
void decode_output(Decoder *decoder);

/* output_advice.c */
void warn_of_output(Job *job);

/* plan.c: asks the solver, fills in what was left to it, and works out the cost */
void plan_job(Decoder *decoder);

/* forcing_advice.c; it fills in job->waves too */
void warn_of_forcing(Job *job);

/* advice.c */
void add_warnings(Job *job);

#endif
