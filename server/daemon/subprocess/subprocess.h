/* Work that is done in a process of its own, `undular subprocess`: reading users' files, previews and exports.
 * A damaged file or a huge grid then costs the daemon neither its life nor its memory, and libnetcdf, which
 * serves one thread at a time, holds nobody up.
 *
 * A spec is a JSON object whose "operation" is one of these. "files" maps ids to paths.
 *
 *   check      jobs, files, cores, in_daemon (so run no trial)     -> {"reports": [job_report], "calibrated"}
 *   preview    job, files, field, size, slice, position, gzip, to  -> job_report's "valid" and "errors"
 *   describe   path                                                -> input_describe
 *   table      path, rows                                          -> input_table
 *   export     folder, to, frame, fields, slice, position, min, max, format  -> {} */
#ifndef SERVER_DAEMON_SUBPROCESS_SUBPROCESS_H
#define SERVER_DAEMON_SUBPROCESS_SUBPROCESS_H

#include "server/base/error.h"

#include <jansson.h>

/* Waits for the answer, or until `keep_going` says no. */
json_t *subprocess_run(const json_t *spec, bool (*keep_going)(void *context), void *context, Error *error);

/* The other process's side: a spec from stdin, its answer to stdout. Returns the exit status. */
int subprocess_serve(void);

/* The work itself, in this process. */
json_t *subprocess_perform(const json_t *spec, Error *error);

#endif
