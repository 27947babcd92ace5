/* Checking job documents against the schema, the caller's files and the server's limits. */
#ifndef SERVER_DAEMON_ROUTES_CHECKING_H
#define SERVER_DAEMON_ROUTES_CHECKING_H

#include "server/daemon/routes/call.h"

typedef struct {
    json_t *reports; /* job_report's, with the server's own refusals among their errors */
    NewJob *jobs;    /* filled in for the valid ones */
    size_t count;
    json_t *kept; /* what else they point to */
} Checked;

bool parse_body(Call *call); /* sets `body`, or adds to `faults` and does not reply */

/* Maps the ids in `documents` to paths, leaving out all that the caller may not read (see upload_locate). */
json_t *locate_files(Call *call, json_t *documents);

/* Takes the reference to `documents`, an array. Replies only to a failure of the server's own. */
bool check_documents(Call *call, json_t *documents, Checked *checked);
bool check_one(Call *call, json_t *document, Checked *checked); /* the same, and adds its faults to the call's */
json_t *errors_of(const Checked *checked, size_t index);
void checked_free(Checked *checked);

bool reply_if_bad_job(Call *call); /* as reply_if_faults, but honours "lenient" */

#endif
