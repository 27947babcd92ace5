/* A job: from the bytes a user sent to a solver set-up. api/job.schema.json describes the document.
 *
 *     json_t *errors = json_array();
 *     json_t *document = job_parse(bytes, size, errors);
 *     Job *job = document ? job_decode(document, &context, errors) : NULL;
 *
 * `errors` and `warnings` are JSON arrays of {"pointer", "detail"}; a fault of syntax also has "line"
 * and "column". Different threads may decode at once, but one Job belongs to one thread at a time. */
#ifndef API_JOB_H
#define API_JOB_H

#include "solver/undular.h"

#include <jansson.h>

/* Limits on counts and sizes of single keys are in the schema. */
enum { JOB_MAX_BYTES = 1 << 20, JOB_MAX_NESTING = 16, JOB_MAX_FRAMES = 100000 };
#define JOB_MAX_CELLS 1e11
#define JOB_MAX_GAUGE_VALUES 1e9

/* ---- Input files: the decoder opens none itself ---- */

/* What a reader fills in. All but `notes` and `is_level` starts zeroed. */
typedef struct {
    bool is_level;                /* for open_series: it is the whole water level, and not a wave above it */
    UndField field;               /* by open_field */
    UndSignal signal;             /* by open_series */
    double first_time, last_time; /* by open_series: the span of the data */
    UndSpectrum spectrum;         /* by open_spectrum */
    UndBedMotion motion;          /* by open_motion */
    void (*close)(void *handle);  /* called by job_free, if set */
    void *handle;
    double kept_bytes, working_bytes; /* memory held for the run, and needed besides while the file is read */
    size_t item;                      /* on failure, the place in a list of files, from 1; or 0 */
    json_t *notes;                    /* an array to which the reader may append strings; they become warnings */
    char message[768];                /* on failure, the cause */
} JobInput;

/* The projected coordinate system that the grid lies in. */
typedef struct {
    const char *crs; /* as the job gives it, or NULL if it has none; the rest is then zero */
    bool has_box;    /* the grid was given as `box`, and reaches a little beyond it */
    struct {
        double west, east, south, north; /* degrees, with west < east */
    } box, area_of_use;
    /* {"crs", "lon_lat": 5 by 5 [longitude, latitude], evenly from corner to corner of the grid, x running fastest} */
    json_t *place;
    /* The rest, and area_of_use, by open_map. These two work in place, on longitude and latitude in WGS 84. */
    bool (*to_metres)(void *handle, double point[2]);
    bool (*to_degrees)(void *handle, double point[2]);
    json_t *attributes; /* of a CF grid mapping; they belong to `handle` */
    void (*close)(void *handle);
    void *handle;
} JobMap;

/* `source` is the object {"file": NAME, ...options} at `pointer` in the resolved job, valid by the schema's
 * fieldFile, seriesFile or the like. The reader may add the options that it picked. NAME is the user's text: the
 * reader decides what it may name. The map is opened first, and then the bed, whose `source` may be a
 * list. Of its JobInput, open_map fills in only the message and the memory. */
typedef struct {
    bool (*open_field)(void *context, json_t *source, const char *pointer, const UndGrid *grid, JobInput *input);
    bool (*open_series)(void *context, json_t *source, const char *pointer, JobInput *input);
    bool (*open_map)(void *context, JobMap *map, JobInput *input);
    bool (*open_spectrum)(void *context, json_t *source, JobInput *input);
    bool (*open_motion)(void *context, json_t *source, const UndGrid *grid, JobInput *input);
    void *context; /* used only during job_decode */
} JobFiles;

typedef struct {
    JobFiles files; /* if zeroed, a job that names a file is refused */
    int cores;      /* the most that "threads": "auto" may take, over all ranks; 0 means 1 */
} JobContext;

/* ---- The decoded job ---- */

/* Of gauges.csv, after the time. */
typedef struct {
    const char *name;
    size_t value; /* its place among the values of UndOptions.on_gauges */
} GaugeColumn;

typedef struct {
    int64_t frames;  /* after frame 0, the start; the last one is at the end time */
    double interval; /* as given, or 0 if the job gave a number of frames */
    UndOutput fields[UND_OUTPUT_COUNT];
    size_t field_count;
    bool double_precision;
    double max_error[UND_OUTPUT_COUNT]; /* by UndOutput: bound for lossy frames in the field's units, or 0 */
    const char **gauge_names;           /* setup.gauge_count of them, all different */
    GaugeColumn *columns;
    size_t column_count;
} JobOutput;

typedef struct {
    double cells, steps;
    double cpu_seconds, wall_seconds; /* with the error estimate, if asked for */
    double memory_bytes;              /* over all ranks */
    double input_bytes;               /* the part of a rank's memory that its input files take */
    double disk_bytes;                /* frames before compression, gauges and two checkpoints */
} JobCost;

typedef struct {
    const char *name; /* "" if it has none */
    UndSetup setup;   /* with nothing left for the solver to pick */
    UndPlan plan;
    JobMap map;
    JobOutput output;
    bool verify;
    int threads, ranks; /* threads per rank */
    JobCost cost;
    json_t *resolved; /* the document with every default and "auto" filled in */
    json_t *warnings;
    json_t *waves; /* what each wave maker will send, as in job_report */
    json_t *files; /* an array of the different NAMEs in {"file": NAME} */
    struct JobStorage *storage;
} Job;

/* Parses JSON in UTF-8 or UTF-16, with or without a byte-order mark. Fit for any request body. */
json_t *job_parse(const char *bytes, size_t size, json_t *errors);

/* Returns NULL after appending every fault to `errors`. The job keeps no reference to `document`. */
Job *job_decode(const json_t *document, const JobContext *context, json_t *errors);
void job_free(Job *job);

/* The time of frame `index` in 0..output.frames. A continued job's frames keep their times, bit for bit. */
double job_frame_time(const Job *job, int64_t index);

/* Whether a field is stored once, and not in every frame. */
bool job_field_is_steady(const Job *job, UndOutput field);

/* The first frame time later than `time` by more than rounding, or else the end time. */
double job_next_frame_time(const Job *job, double time);

/* Appends the solver's complaint to `errors`, under the pointer of the key it is about. */
void job_add_solver_error(const Job *job, const UndError *error, json_t *errors);

/* Brings the warning about a long run into line with job->cost, for a caller that has a better estimate. */
void job_warn_if_long(Job *job);

/* What `undular check` and POST /jobs/check say. `job` is NULL if it was refused, and the report then
 * ends after "warnings":
 *   {"valid", "errors", "warnings",
 *    "estimate": {"cells", "steps", "time_step", "lambda", "threads", "ranks", "frames", "cpu_seconds",
 *                 "wall_seconds", "memory_bytes", "disk_bytes"},
 *    "waves": [{"pointer", "hm0", "peak_period", "direction", "uncarried", "frequency", "density"}],
 *    "job": the resolved job}
 * and, for a grid with a coordinate system, the members of JobMap.place. */
json_t *job_report(const Job *job, const json_t *errors);

/* ---- Documents ---- */

/* A copy of a resolved job that runs to a later end, with the same interval between frames. */
json_t *job_continued(const json_t *resolved, double end_time);

/* Replaces NAME by `to` in every {"file": NAME} of `document` where NAME is `from`. */
void job_rename_file(json_t *document, const char *from, const char *to);

/* The text of api/job.schema.json. */
const char *job_schema_text(void);

#endif
