#include "server/cli/commands.h"

#include "server/cli/options.h"
#include "server/worker/isa.h"
#include "server/worker/log.h"
#include "server/worker/run.h"
#include "server/worker/signals.h"

#include <omp.h>
#include <stdlib.h>

static bool read_environment(RunSettings *settings, Error *error) {
    const char *isa = getenv("UNDULAR_ISA"), *seconds = getenv("UNDULAR_CHECKPOINT_SECONDS");
    settings->isa = isa && *isa ? isa : NULL;
    if (settings->isa && !isa_check(isa, error)) return false;
    if (!seconds || !*seconds || settings->checkpoint_seconds > 0) return true;
    char *end;
    settings->checkpoint_seconds = strtod(seconds, &end);
    return (!*end && settings->checkpoint_seconds > 0) ||
           FAIL(error, ERROR_BAD_INPUT, "UNDULAR_CHECKPOINT_SECONDS is \"%s\", but must be a positive number", seconds);
}

static int parse(int argc, char **argv, RunSettings *settings) {
    const Option options[] = {
        {"out", "DIR", "the result folder, which is created", .text = &settings->folder},
        {"threads", "N", "threads, for each rank (default: as the job says)", .integer = &settings->threads, .min = 1,
         .max = 1024},
        {"resume", NULL, "go on with the run in DIR, or start it if there is none", .flag = &settings->resume},
        {"end", "SECONDS", "replaces time.end; with --resume, continues a run", .number = &settings->end_time,
         .min = 1e-300, .max = 1e300},
        {"overwrite", NULL, "replace the results in DIR", .flag = &settings->overwrite},
        {"inputs", "DIR", "take the job's files from this folder and nowhere else", .text = &settings->inputs},
        {"checkpoint-every", "SECONDS", "wall time between checkpoints (default: 30 or more)",
         .number = &settings->checkpoint_seconds, .min = 1e-6, .max = 1e9},
        {"quiet", NULL, "print only errors", .flag = &settings->quiet},
        {0}};
    const Syntax syntax = {"run JOB.json --out DIR [options]",
                           "Runs a job, with no server. Ctrl-C stops it at a checkpoint.\n"
                           "Exit status: 0 done, 1 the run failed, 2 bad input, 3 stopped, 4 DIR is in use.",
                           options, 1, &settings->job_path};
    int status;
    if (!options_parse(&syntax, argc, argv, &status)) return status;
    if (!settings->folder) return options_mistake(&syntax, "--out must name a folder for the results");
    if (settings->resume && settings->overwrite)
        return options_mistake(&syntax, "--resume and --overwrite exclude each other");
    return -1;
}

int command_run_in_team(int argc, char **argv, const Team *team, int cores) {
    RunSettings settings = {.cores = cores};
    /* The leader parses first, so that a mistake is printed once. */
    int status = is_leader(team) ? parse(argc, argv, &settings) : -1;
    team_follow_leader(team, &status, sizeof status);
    if (status >= 0) return status;
    if (!is_leader(team)) parse(argc, argv, &settings);
    Error error;
    if (team_agree(team, read_environment(&settings, &error), &error)) return (int)run_job(&settings, team);
    if (is_leader(team)) log_line(LOG_ERROR, "%s", error.message);
    return EXIT_BAD_INPUT;
}

int command_run(int argc, char **argv) {
    catch_stop_signals();
    return command_run_in_team(argc, argv, team_of_one(), omp_get_max_threads());
}
