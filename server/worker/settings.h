/* What the command line says about a run. */
#ifndef SERVER_WORKER_SETTINGS_H
#define SERVER_WORKER_SETTINGS_H

#include <stdbool.h>

typedef struct {
    const char *job_path, *folder;
    const char *inputs;        /* the only folder in which to look for input files, or NULL */
    const char *isa;           /* or NULL for the best */
    int threads;               /* for each rank; 0 leaves it to the job */
    int cores;                 /* that "auto" may take for each rank */
    double end_time;           /* 0 leaves it to the job */
    double checkpoint_seconds; /* 0 picks it */
    bool resume, overwrite, quiet;
} RunSettings;

#endif
