/* A result folder as a ZIP archive, made a piece at a time, with no temporary file.
 *
 * A worker may be running in the folder. Its summary, checkpoint and metadata are taken as they stand at the
 * opening, and the rest later, so the archive is what a kill would have left, and resumes in the same way. */
#ifndef SERVER_FORMATS_RESULTS_ARCHIVE_H
#define SERVER_FORMATS_RESULTS_ARCHIVE_H

#include "server/base/buffer.h"
#include "server/base/error.h"

typedef struct ResultArchive ResultArchive;

ResultArchive *result_archive_open(const char *folder, Error *error);
/* Appends the next bytes to `out`. The last ones set `finished`. */
bool result_archive_continue(ResultArchive *archive, Buffer *out, bool *finished, Error *error);
void result_archive_close(ResultArchive *archive);

#endif
