/* What `undular check` and POST /sweeps/check say of a sweep whose jobs are all valid. */
#ifndef API_SWEEP_REPORT_H
#define API_SWEEP_REPORT_H

#include <jansson.h>

/* `members` is from sweep_expand, and `reports` has the job_report of each. The jobs share `cores`.
 *   {"valid", "errors", "warnings",
 *    "estimate": {"jobs", "cpu_seconds", "wall_seconds", "memory_bytes" (of the largest job), "disk_bytes"}} */
json_t *sweep_report(const json_t *request, const json_t *members, const json_t *reports, int cores);

#endif
