/* The folders, coordinates and metadata of a Zarr store. Only the leader calls these.
 *
 * Readers go by the metadata, which counts a frame only once all its chunks are whole. */
#ifndef SERVER_FORMATS_RESULTS_ZARR_H
#define SERVER_FORMATS_RESULTS_ZARR_H

#include "server/formats/results/catalogue.h"

/* Makes the store hold just the frames that the catalogue counts: none for a new run, and for a
 * resumed one those before its checkpoint. */
bool zarr_prepare(const char *store, const Catalogue *catalogue, Error *error);

/* Removes the chunks of frames that the catalogue does not count. */
bool zarr_drop_unfinished(const char *store, const Catalogue *catalogue, Error *error);

/* Shows readers the catalogue's frames. `published` starts as NULL and remembers the metadata, so that
 * only files that changed are written again. */
bool zarr_publish(const char *store, const Catalogue *catalogue, json_t **published, Error *error);

#endif
