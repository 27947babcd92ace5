/* The names in a result folder, and the version of its format. */
#ifndef SERVER_FORMATS_RESULTS_FOLDER_H
#define SERVER_FORMATS_RESULTS_FOLDER_H

#include "server/base/error.h"

#include <jansson.h>

enum { RESULTS_FORMAT_VERSION = 1 };

#define RESULT_JOB "job.json"
#define RESULT_INPUTS "inputs"
#define RESULT_FIELDS "fields.zarr"
#define RESULT_GAUGES "gauges.csv"
#define RESULT_STATISTICS "statistics.csv"
#define RESULT_HISTORY "history.csv"
#define RESULT_SUMMARY "summary.json"
#define RESULT_PROGRESS "progress.json"
#define RESULT_LOG "log"
#define RESULT_CHECKPOINT "checkpoint"
#define RESULT_LOCK ".lock"

/* Refuses a document, read from `path`, whose format_version is later than `known`. */
bool format_is_known(const json_t *document, int known, const char *path, Error *error);

#endif
