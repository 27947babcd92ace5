/* A parameter sweep: one job and lists of values by JSON pointer give many jobs. */
#ifndef API_SWEEP_H
#define API_SWEEP_H

#include <jansson.h>

enum { SWEEP_MAX_JOBS = 1000, SWEEP_MAX_PARAMETERS = 16 };

/* `request` is {"job": {...}, "parameters": {POINTER: [values]}, "combine": "product" or "zip", "name"},
 * the last two optional. A product varies the last parameter fastest; "zip" steps through all at once.
 * Returns an array of {"values": {POINTER: value}, "job": {...}}, each job named after its values and
 * still to be decoded, or NULL after appending to `errors` (see api/job.h). */
json_t *sweep_expand(const json_t *request, json_t *errors);

/* Appends the faults that job_decode found in `member`, an element of that array, to `errors`, with
 * pointers into the request. A fault that is already there is not repeated. */
void sweep_add_errors(const json_t *request, const json_t *member, const json_t *member_errors, json_t *errors);

#endif
