#include "server/daemon/settings.h"

#include "api/faults.h"
#include "api/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OPTIONS = 40, COMMON_OPTIONS = 2, MOST_FILE_BYTES = 1 << 20 };

typedef struct {
    Option options[MOST_OPTIONS];
} Table;

static const Settings DEFAULTS = {.data = "data",
                                  .listen = "127.0.0.1:8080",
                                  .connections = 1024,
                                  .max_crashes = 5,
                                  .max_evictions = 10,
                                  .request_rate = 20000,
                                  .max_upload = "4G",
                                  .quota_disk = "0",
                                  .quota_jobs = 10000,
                                  .slurm_min_cells = -1,
                                  .slurm_jobs = 50,
                                  .slurm = {.mpi = "pmix", .poll_seconds = 5}};

static Table table_of(Settings *s) {
    return (Table){{
        {"data", "DIR", "the data folder (data)", .text = &s->data},
        {"config", "FILE", "read settings from lines \"name = value\" ($UNDULAR_CONFIG)", .text = &s->config},
        {"listen", "HOST:PORT", "where to listen; port 0 picks one (127.0.0.1:8080)", .text = &s->listen},
        {"welcome", NULL, "make the first admin if need be, and print a login link and a curl line",
         .flag = &s->welcome},
        {"cores", "N", "cores for jobs (all that this process may use)", .integer = &s->cores, .min = 1, .max = 65536},
        {"memory", "SIZE", "memory for jobs, such as 64G (80 % of the machine's)", .text = &s->memory},
        {"tls-cert", "FILE", "serve HTTPS with this certificate chain, in PEM", .text = &s->tls_cert},
        {"tls-key", "FILE", "its private key, in PEM", .text = &s->tls_key},
        {"behind-proxy", NULL, "a proxy does TLS: allow any address, and believe X-Forwarded-*",
         .flag = &s->behind_proxy},
        {"public-url", "URL", "the address that users see, for links", .text = &s->public_url},
        {"web", "DIR", "the web page's files (those installed with the program)", .text = &s->web},
        {"request-log", "FILE", "- for stderr, or off (requests.log in the data folder)", .text = &s->request_log},
        {"quota-jobs", "N", "a user's queued and running jobs; 0 for no limit (10000)", .integer = &s->quota_jobs,
         .max = 1e9},
        {"quota-disk", "SIZE", "a user's results and files (no limit)", .text = &s->quota_disk},
        {"quota-seconds", "N", "wall time of one job (no limit)", .integer = &s->quota_seconds, .max = 1e9},
        {"quota-cores", "N", "a user's cores at once (no limit)", .integer = &s->quota_cores, .max = 65536},
        {"min-free", "SIZE", "disk space that jobs leave free (64M, or 5 % of a small disk)", .text = &s->min_free},
        {"expire-days", "N", "delete jobs N days after their end, unless they are kept (never)",
         .number = &s->expire_days, .max = 1e5},
        {"connections", "N", "most connections at once (1024)", .integer = &s->connections, .min = 1, .max = 20000},
        {"request-rate", "N", "a user's requests a second; 0 for no limit (20000)", .number = &s->request_rate,
         .max = 1e9},
        {"max-upload", "SIZE", "the largest input file (4G)", .text = &s->max_upload},
        {"checkpoint-seconds", "S", "wall time between a job's checkpoints (the worker's choice)",
         .number = &s->checkpoint_seconds, .min = 1e-3, .max = 1e6},
        {"max-crashes", "N", "crashes in a row after which a job fails (5)", .integer = &s->max_crashes, .min = 1,
         .max = 1000},
        {"max-evictions", "N", "evictions in a row, with no progress, after which a job fails (10)",
         .integer = &s->max_evictions, .min = 1, .max = 1e6},
        {"slurm-min-cells", "N", "send jobs of at least N cells, or too large for here, to Slurm (never)",
         .number = &s->slurm_min_cells, .max = 1e18},
        {"slurm-partition", "NAME", "for sbatch", .text = &s->slurm.partition},
        {"slurm-account", "NAME", "for sbatch", .text = &s->slurm.account},
        {"slurm-options", "TEXT", "more options for sbatch, as --slurm-options=\"--qos=long ...\"",
         .text = &s->slurm.options},
        {"slurm-mpi", "TYPE", "for srun --mpi (pmix)", .text = &s->slurm.mpi},
        {"slurm-threads", "N", "threads a rank, for jobs that leave them open (as for a local job)",
         .integer = &s->slurm_threads, .min = 1, .max = 1024},
        {"slurm-jobs", "N", "most jobs handed to Slurm at once (50)", .integer = &s->slurm_jobs, .min = 1, .max = 1000},
        {"slurm-poll-seconds", "S", "time between two calls of squeue (5)", .number = &s->slurm.poll_seconds,
         .min = 0.01, .max = 3600},
    }};
}

int report_failure(const Error *error) {
    fprintf(stderr, "undular: %s\n", error->message);
    return error->kind == ERROR_SYSTEM ? EXIT_FAILED : EXIT_BAD_INPUT;
}

bool parse_size(const char *option, const char *text, int64_t *bytes, Error *error) {
    static const char PREFIXES[] = "KMGT";
    char *end;
    double size = strtod(text, &end);
    bool has_number = end != text;
    end += strspn(end, " ");
    const char *prefix = *end ? strchr(PREFIXES, toupper((unsigned char)*end)) : NULL;
    if (prefix) {
        bool binary = *++end == 'i';
        size *= pow(binary ? 1024 : 1000, (double)(prefix - PREFIXES + 1));
        end += binary;
    }
    if (!has_number || end[*end == 'B'] || !(size >= 0 && size < 9e18))
        return FAIL(error, ERROR_BAD_INPUT, "--%s needs a size such as 500M or 2T, not \"%s\"", option, text);
    *bytes = (int64_t)size;
    return true;
}

static char *trim(char *text) {
    text += strspn(text, " \t");
    for (char *end = text + strlen(text); end > text && isspace((unsigned char)end[-1]);) *--end = '\0';
    return text;
}

static bool assign(const Option *option, const char *value, Error *error) {
    if (!*value) return FAIL(error, ERROR_BAD_INPUT, "%s needs a value", option->name);
    if (option->text) {
        *option->text = value;
        return true;
    }
    if (option->flag) {
        *option->flag = strcmp(value, "true") == 0;
        return *option->flag || strcmp(value, "false") == 0 ||
               FAIL(error, ERROR_BAD_INPUT, "%s is true or false, not \"%s\"", option->name, value);
    }
    char *end;
    double number = strtod(value, &end);
    if (*end || !(number >= option->min && number <= option->max) || (option->integer && number != floor(number)))
        return FAIL(error, ERROR_BAD_INPUT, "%s needs a %snumber from %g to %g, not \"%s\"", option->name,
                    option->integer ? "whole " : "", option->min, option->max, value);
    if (option->integer)
        *option->integer = (int)number;
    else
        *option->number = number;
    return true;
}

static bool apply_line(const Table *table, char *line, Error *error) {
    char *comment = strchr(line, '#');
    while (comment && comment != line && !isspace((unsigned char)comment[-1])) comment = strchr(comment + 1, '#');
    if (comment) *comment = '\0';
    if (!*trim(line)) return true;
    char *value = strchr(line, '=');
    if (!value) return FAIL(error, ERROR_BAD_INPUT, "expected \"name = value\"");
    *value++ = '\0';
    Nearest nearest = {.typed = trim(line)};
    for (const Option *option = table->options; option->name; option++) {
        if (strcmp(option->name, nearest.typed) == 0) return assign(option, trim(value), error);
        nearest_offer(&nearest, option->name);
    }
    return FAIL(error, ERROR_BAD_INPUT, "there is no setting \"%s\"; the nearest is \"%s\"", nearest.typed,
                nearest.word);
}

static bool apply_file(Settings *settings, const char *path, Error *error) {
    Buffer bytes = {0}, *text = &settings->file_text;
    TextError fault;
    bool ok = file_read(path, MOST_FILE_BYTES, &bytes, error);
    if (ok && !(text->data = text_decode(bytes.data, bytes.size, &text->size, &fault)))
        ok = FAIL(error, ERROR_BAD_INPUT, "%s, line %zu: %s", path, fault.line, fault.cause);
    buffer_free(&bytes);
    Table table = table_of(settings);
    char *rest = text->data;
    for (int number = 1; ok && rest; number++) {
        Error cause;
        ok = apply_line(&table, strsep(&rest, "\n"), &cause) ||
             FAIL(error, ERROR_BAD_INPUT, "%s, line %d: %s", path, number, cause.message);
    }
    return ok;
}

bool settings_read(Settings *settings, const Syntax *syntax, int argc, char **argv, int *status) {
    *settings = DEFAULTS;
    settings->config = getenv("UNDULAR_CONFIG");
    Table table = table_of(settings);
    for (int i = 0; syntax->options && (table.options[COMMON_OPTIONS + i] = syntax->options[i]).name; i++) continue;
    Syntax whole = *syntax;
    whole.options = table.options;
    if (!options_parse(&whole, argc, argv, status)) return false;
    if (!settings->config || !*settings->config) return true;
    Error error;
    if (apply_file(settings, settings->config, &error))
        return options_parse(&whole, argc, argv, status); /* these win */
    *status = report_failure(&error);
    settings_free(settings);
    return false;
}

void settings_free(Settings *settings) { buffer_free(&settings->file_text); }
