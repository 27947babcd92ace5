/* The readers that the job decoder calls for {"file": NAME}. */
#ifndef SERVER_FORMATS_INPUTS_LOADER_H
#define SERVER_FORMATS_INPUTS_LOADER_H

#include "server/formats/inputs/inputs.h"
#include "server/formats/inputs/placement.h"

/* One for each job. Start from {finder}. */
typedef struct {
    InputFinder finder;
    double end_time;      /* of the run, or 0 */
    Placement projection; /* of the job's first file in degrees */
} InputLoader;

JobFiles input_files(InputLoader *loader);

#endif
