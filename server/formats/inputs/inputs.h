/* The files that jobs name: beds and other fields, and time series. Formats are told apart by content.
 * Any number of threads may call these at once. */
#ifndef SERVER_FORMATS_INPUTS_INPUTS_H
#define SERVER_FORMATS_INPUTS_INPUTS_H

#include "api/job.h"
#include "server/base/files.h"

/* Finds the file that {"file": NAME} means. NAME is the user's text, so a server accepts only the ids of
 * files that the user may read. The message of a refusal is shown to the user. */
typedef struct {
    bool (*find)(void *context, const char *name, Path *path, Error *error);
    void *context;
} InputFinder;

/* job_decode with the job's files, which are read in full before it returns. Free it with job_free. */
Job *load_job(const json_t *document, const InputFinder *finder, int cores, json_t *errors);

/* Reads, parses and loads a job file, whose NAMEs are paths: absolute, or from that file's folder. */
Job *load_job_file(const char *path, int cores, json_t *errors);

/* Where load_job_file looks for NAME. */
Path input_path_beside(const char *job_path, const char *name);

/* What a file holds, or NULL with an ERROR_BAD_INPUT that says why no job could use it:
 *   {"kind": "grid", "points" or "table", "format", "summary": a sentence, "notes": [sentences]}
 * A grid or points add   "x", "y": {"min", "max", "points"}, "degrees": true, false or null (not stated),
 *                        "values": {"min", "max", "holes", "units"}; NetCDF also "variables": [names];
 *                        "crs": {"id", "name"} or null.
 * They and a profile add "grid": a job's grid that lies within the file, at about its spacing; unless none would do.
 * A table (profile, time series, XYZ or plain matrix) adds   "rows", "column_count" and, for its first 64,
 *                        "columns": [{"name", "units", "min", "max"}]; names and units are null if absent. */
json_t *input_describe(const char *path, Error *error);

/* A table's numbers, for plotting: input_describe's answer with "values" in each column. They are in SI
 * units where the header states units, null where a cell holds no number, and thinned evenly to at most
 * `most_rows`. Dates become seconds after the first row. */
json_t *input_table(const char *path, size_t most_rows, Error *error);

#endif
