/* The readers that the job decoder calls for {"file": NAME}. */
#ifndef SERVER_FORMATS_INPUTS_LOADER_H
#define SERVER_FORMATS_INPUTS_LOADER_H

#include "server/formats/inputs/field.h"
#include "server/formats/inputs/inputs.h"

/* One for each job. Start from {finder}. */
typedef struct {
    InputFinder finder;
    double end_time;      /* of the run, or 0 */
    const JobMap *map;    /* NULL if the job has no coordinate system */
    Placement projection; /* of the job's first file in degrees, if it has none */
} InputLoader;

JobFiles input_files(InputLoader *loader);

/* ---- For the readers of each kind of input ---- */

/* In handover.c. */
Quantity quantity_at(const char *pointer);
bool find_input(const InputLoader *loader, Reading *reading, Path *path);

/* Passes on the notes and the memory needed, or the error, under the file's name. Returns `done`. */
bool hand_over(bool done, Reading *reading, JobInput *input);
void keep_raster(Raster *raster, JobInput *input); /* takes over one from `allocate` */

/* In load_forcing.c. */
bool load_spectrum(void *loader, json_t *source, JobInput *input);
bool load_motion(void *loader, json_t *source, const UndGrid *grid, JobInput *input);

/* In load_field.c. */
bool load_field(void *loader, json_t *source, const char *pointer, const UndGrid *grid, JobInput *input);
FieldRequest field_request(const InputLoader *loader, const char *pointer, const UndGrid *grid);

/* Writes the origin of a file in degrees into its options, and keeps it for the job's other files. */
void record_placement(InputLoader *loader, json_t *source, const Placement *placement);

#endif
