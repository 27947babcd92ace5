/* A run's own copies of its input files, in DIR/inputs. */
#ifndef SERVER_WORKER_INPUT_COPIES_H
#define SERVER_WORKER_INPUT_COPIES_H

#include "api/job.h"
#include "server/base/error.h"
#include "server/worker/settings.h"

/* Decodes the document from settings->job_path, or one that names the copies. */
Job *load_with_originals(const json_t *document, const RunSettings *settings, int cores, json_t *errors);
Job *load_with_copies(const json_t *document, const char *folder, int cores, json_t *errors);

/* These take a job from load_with_originals. */
json_t *resolved_with_copies(const Job *job);
bool make_copies(const Job *job, const RunSettings *settings, Error *error);
bool check_copies_match(const Job *job, const RunSettings *settings, Error *error);

#endif
