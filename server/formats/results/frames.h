/* Writes a solver's frames as the chunks of a Zarr store. The calls are collective.
 *
 * Each chunk has one writer among the ranks whose slabs it crosses, and the others send it their
 * pieces. Nothing points a reader to a frame until zarr_publish. */
#ifndef SERVER_FORMATS_RESULTS_FRAMES_H
#define SERVER_FORMATS_RESULTS_FRAMES_H

#include "server/base/team.h"
#include "server/formats/results/catalogue.h"

typedef struct FrameWriter FrameWriter;

/* outputs[i] is stored as catalogue->fields[i]. The writer keeps `catalogue` up to date, and goes on
 * after the frames that it already counts. All that the arguments point to must outlive the writer. */
FrameWriter *frames_open(const char *store, Catalogue *catalogue, const UndOutput *outputs, const UndSolver *solver,
                         const Team *team, Error *error);
bool frames_append(FrameWriter *writer, Error *error);

/* Writes the chunks that hold several frames and are not yet full. Not collective: they are the leader's. */
bool frames_flush(FrameWriter *writer, Error *error);
void frames_close(FrameWriter *writer);

#endif
