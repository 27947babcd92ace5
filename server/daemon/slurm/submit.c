#include "server/daemon/slurm/submit.h"

#include "server/base/files.h"
#include "server/base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The same for every job: the worker's command arrives as arguments, which the shell does not interpret. */
static const char SCRIPT[] = "#!/bin/sh\nexec \"$@\"\n";

typedef struct {
    char **word; /* ends with NULL */
    size_t count;
} Words;

static void add(Words *words, char *owned) {
    words->word = reallocate(words->word, words->count + 2, sizeof *words->word);
    words->word[words->count++] = owned;
    words->word[words->count] = NULL;
}

Path slurm_clusters(const SlurmSettings *settings) {
    const char *preset = getenv("SBATCH_CLUSTERS") ? getenv("SBATCH_CLUSTERS") : getenv("SLURM_CLUSTERS");
    Path clusters = path_format("%s", preset ? preset : "");
    for (const char *at = settings->options ? settings->options : ""; *(at += strspn(at, " \t"));
         at += strcspn(at, " \t")) {
        size_t length = strncmp(at, "-M", 2) == 0 ? 2 : strcspn(at, "= \t");
        if (strncmp(at, "-M", 2) != 0 && (length < strlen("--cluster") || strncmp(at, "--clusters", length) != 0))
            continue;
        at += length + strspn(at + length, "= \t");
        clusters = path_format("%.*s", (int)strcspn(at, " \t"), at);
    }
    return clusters;
}

/* A cluster that does not schedule memory often has none on record, and refuses any request for it. */
static bool cluster_schedules_memory(const SlurmSettings *settings) {
    SlurmReply reply;
    Path clusters = slurm_clusters(settings);
    *strchrnul(clusters.text, ',') = '\0'; /* scontrol takes only one */
    slurm_command_on(clusters.text, (const char *[]){"scontrol", "show", "config", NULL}, &reply);
    char *line = strstr(reply.output.data, "\nSelectTypeParameters");
    if (line) *strchrnul(line + 1, '\n') = '\0';
    bool schedules = line && strcasestr(line, "memory");
    buffer_free(&reply.output);
    return schedules;
}

/* The estimate covers the solver; frames being written, the program and MPI need some more. */
static double mebibytes_per_core(const Launch *launch) {
    double per_rank = 1.25 * launch->memory_bytes / launch->ranks / (1 << 20) + 256;
    return ceil(per_rank / launch->threads);
}

/* sbatch reads % in this option as the start of a pattern. */
static char *output_option(const char *log) {
    Buffer option = {0};
    buffer_add_text(&option, "--output=");
    for (; *log; log++) {
        if (*log == '%') buffer_add_text(&option, "%");
        buffer_add(&option, log, 1);
    }
    return option.data;
}

static void add_site_options(Words *words, const SlurmSettings *settings, const Launch *launch) {
    if (settings->partition) add(words, format_text("--partition=%s", settings->partition));
    if (settings->account) add(words, format_text("--account=%s", settings->account));
    bool states_memory = false;
    for (const char *at = settings->options ? settings->options : ""; *(at += strspn(at, " \t"));) {
        int length = (int)strcspn(at, " \t");
        add(words, format_text("%.*s", length, at));
        states_memory |= strncmp(at, "--mem=", 6) == 0 || strncmp(at, "--mem-per-", 10) == 0 ||
                         (length == 5 && strncmp(at, "--mem", 5) == 0);
        at += length;
    }
    if (!states_memory && cluster_schedules_memory(settings))
        add(words, format_text("--mem-per-cpu=%.0fM", mebibytes_per_core(launch)));
}

/* These come after the site's, so they win. The daemon, and not Slurm, starts an evicted job again. */
static void add_own_options(Words *words, const Launch *launch, const char *name) {
    add(words, format_text("--parsable"));
    add(words, format_text("--no-requeue"));
    add(words, format_text("--job-name=%s", name));
    add(words, format_text("--chdir=%s", launch->folder));
    add(words, output_option(launch->log));
    add(words, format_text("--open-mode=append"));
    add(words, format_text("--ntasks=%d", launch->ranks));
    add(words, format_text("--cpus-per-task=%d", launch->threads));
}

static void add_worker(Words *words, const SlurmSettings *settings, const Launch *launch) {
    if (launch->ranks > 1) {
        add(words, format_text("srun"));
        add(words, format_text("--mpi=%s", settings->mpi ? settings->mpi : "pmix"));
        add(words, format_text("--cpus-per-task=%d", launch->threads)); /* srun does not inherit it */
        add(words, format_text("--kill-on-bad-exit"));
    }
    add(words, format_text("%s", launch->program));
    for (const char *const *argument = launch->arguments; *argument; argument++)
        add(words, format_text("%s", *argument));
}

long long slurm_submit(const SlurmSettings *settings, const Launch *launch, const char *name, int lock,
                       char cluster[SLURM_NAMES], SlurmReply *reply) {
    Path script = path_join(launch->folder, "slurm.sh");
    Error error;
    if (!file_replace(script.text, SCRIPT, strlen(SCRIPT), &error)) {
        *reply = (SlurmReply){0};
        snprintf(reply->error_text, sizeof reply->error_text, "%.390s", error.message);
        return 0;
    }
    Words words = {0};
    add(&words, format_text("sbatch"));
    add_site_options(&words, settings, launch);
    add_own_options(&words, launch, name);
    add(&words, format_text("%s", script.text));
    add_worker(&words, settings, launch);

    bool accepted = slurm_command((const char *const *)words.word, lock, reply);
    char *rest = reply->output.data; /* ID, or ID;CLUSTER */
    long long id = accepted ? strtoll(rest, &rest, 10) : 0;
    if (id && *rest == ';') snprintf(cluster, SLURM_NAMES, "%.*s", (int)strcspn(rest + 1, " \r\n"), rest + 1);
    if (accepted && id == 0) { /* a site's wrapper may print more; the job is then found by its name */
        snprintf(reply->error_text, sizeof reply->error_text, "sbatch printed no job id");
        reply->transient = true;
    }
    buffer_free(&reply->output);
    for (size_t i = 0; i < words.count; i++) free(words.word[i]);
    free(words.word);
    return id;
}
