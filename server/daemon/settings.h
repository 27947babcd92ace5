/* The daemon's settings. Each has one name, as an option and as a key of the configuration file. */
#ifndef SERVER_DAEMON_SETTINGS_H
#define SERVER_DAEMON_SETTINGS_H

#include "server/base/files.h"
#include "server/cli/options.h"
#include "server/daemon/scheduler/backend.h"

typedef struct {
    const char *config, *data, *listen, *web, *public_url, *tls_cert, *tls_key, *request_log;
    bool behind_proxy, welcome;
    int cores, connections, max_crashes, max_evictions;
    double request_rate, checkpoint_seconds, expire_days;
    const char *memory, *max_upload, *quota_disk, *min_free; /* sizes, for parse_size */
    int quota_jobs, quota_seconds, quota_cores;
    double slurm_min_cells; /* negative for no Slurm */
    int slurm_jobs, slurm_threads;
    SlurmSettings slurm;
    Buffer file_text; /* which the strings above may point into */
} Settings;

/* Takes the defaults, then the configuration file, then the command line, as options_parse does. With
 * syntax->options NULL the command takes every setting; otherwise it takes those options, --data and --config. */
bool settings_read(Settings *settings, const Syntax *syntax, int argc, char **argv, int *status);
void settings_free(Settings *settings);

/* Bytes, or a number with k, M, G or T (powers of 1000) or Ki, Mi, Gi or Ti, and perhaps a B. */
bool parse_size(const char *option, const char *text, int64_t *bytes, Error *error);

/* Prints the error and returns its exit status. */
int report_failure(const Error *error);

#endif
