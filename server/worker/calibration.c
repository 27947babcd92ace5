#include "server/worker/calibration.h"

#include "server/base/clock.h"
#include "server/base/files.h"
#include "server/base/json.h"
#include "server/worker/trial.h"

#include <dirent.h>
#include <fcntl.h>
#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char SUFFIX[] = ".timing";
static const double KEPT_SECONDS = 86400; /* so that a trial on a disturbed machine does not last */

/* What the kernel spends on a worker, which varies less between machines than the solver's speed does. */
static const double PROCESS_SECONDS = 0.01, SECONDS_PER_BYTE = 1e-9;

/* ---- Which jobs share a trial ---- */

static void add_machine(Buffer *key) {
    struct stat program = {0};
    stat("/proc/self/exe", &program);
    const char *isa = getenv("UNDULAR_ISA");
    buffer_printf(key, "%lld %lld.%ld %s ", (long long)program.st_size, (long long)program.st_mtim.tv_sec,
                  program.st_mtim.tv_nsec, isa ? isa : "");
    char head[512] = "";
    int file = open("/proc/cpuinfo", O_RDONLY | O_CLOEXEC);
    if (file < 0) return;
    if (read(file, head, sizeof head - 1) > 0) {
        char *clock = strstr(head, "cpu MHz"); /* which changes by the moment, and follows the processor's name */
        buffer_add(key, head, clock ? (size_t)(clock - head) : strlen(head));
    }
    close(file);
}

/* Keys, switches and plain words, but of numbers only whether they are 0, and nothing of formulas and files. */
static void add_outline(Buffer *key, json_t *value) {
    const char *name, *text = json_string_value(value);
    json_t *member;
    if (text) buffer_add_text(key, text[strspn(text, "abcdefghijklmnopqrstuvwxyz_-")] ? "~" : text);
    if (json_is_number(value)) buffer_add_text(key, json_number_value(value) == 0 ? "0" : "#");
    if (json_is_boolean(value)) buffer_add_text(key, json_is_true(value) ? "+" : "-");
    for (size_t i = 0; i < json_array_size(value) && i < UND_OUTPUT_COUNT; i++)
        add_outline(key, json_array_get(value, i));
    json_object_foreach(value, name, member) {
        if (strcmp(name, "gauges") == 0) continue;
        buffer_printf(key, " %s:", name);
        if (strcmp(name, "file") != 0) add_outline(key, member);
    }
    buffer_add_text(key, ",");
}

static double gauge_columns(const Job *job) {
    const json_t *gauges = json_object_get(json_object_get(job->resolved, "output"), "gauges");
    double columns = 0;
    for (size_t i = 0; i < json_array_size(gauges); i++)
        columns += fmax(1, (double)json_array_size(json_object_get(json_array_get(gauges, i), "fields")));
    return columns;
}

static Path name_of_trial(const Job *job) {
    static const char *const SECTIONS[] = {"model", "scheme", "boundaries", "output", NULL};
    Buffer key = {0};
    add_machine(&key);
    for (const char *const *section = SECTIONS; *section; section++)
        add_outline(&key, json_object_get(job->resolved, *section));
    const UndGrid *grid = &job->setup.grid;
    buffer_printf(&key, "%d %d %d %d %d %d %d", bed_moves_briefly(&job->setup), grid->dims, grid->geometry,
                  job->plan.has_shore, ilogb(fmin(job->cost.cells, TRIAL_MOST_CELLS)),
                  ilogb(fmin((double)grid->axis[0].cells, 64)), ilogb(1 + gauge_columns(job)));
    unsigned char hash[16];
    char digits[2 * sizeof hash + 1];
    crypto_generichash(hash, sizeof hash, (const unsigned char *)key.data, key.size, NULL, 0);
    buffer_free(&key);
    return path_format("%s%s", sodium_bin2hex(digits, sizeof digits, hash, sizeof hash), SUFFIX);
}

/* ---- The cache ---- */

static Path cache_folder(void) {
    const char *own = getenv("UNDULAR_CACHE"), *shared = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    if (own && *own) return path_format("%s", own);
    if (shared && *shared) return path_join(shared, "undular");
    return home && *home ? path_join(home, ".cache/undular") : (Path){""};
}

static bool is_fresh(const char *path) {
    struct stat about;
    return stat(path, &about) == 0 && fabs(clock_unix() - (double)about.st_mtime) < KEPT_SECONDS;
}

static void remove_stale(const char *folder) {
    DIR *listing = opendir(folder);
    if (!listing) return;
    for (struct dirent *entry; (entry = readdir(listing));) {
        Path path = path_join(folder, entry->d_name);
        if (strstr(entry->d_name, SUFFIX) && !is_fresh(path.text)) unlink(path.text);
    }
    closedir(listing);
}

/* An empty array stands for a trial that the solver refused. */
static json_t *find_trial(const Job *job, const char *name, bool may_run_trial) {
    Path folder = cache_folder(), path = path_join(folder.text, name);
    json_t *trial = *folder.text && is_fresh(path.text) ? json_read_file(path.text, NULL) : NULL;
    if (trial || !may_run_trial) return trial;
    UnitCosts unit;
    trial = trial_run(job, &unit)
                ? json_pack("[fffff]", unit.start, unit.step, unit.frame, unit.gauge_read, unit.gauge_write)
                : NULL;
    if (!trial) return json_array();
    if (*folder.text && folder_create(folder.text, NULL)) {
        remove_stale(folder.text);
        json_write_file(path.text, trial, NULL);
    }
    return trial;
}

/* ---- The estimate ---- */

/* Each companion of the error estimate has two thirds of the cells of the last along each axis, and as many steps. */
static double verification_share(const Job *job) {
    double coarser = pow(2.0 / 3, job->setup.grid.dims + 1);
    return job->verify ? coarser + coarser * coarser + coarser / sqrt(3) : 0;
}

static void apply(Job *job, const UnitCosts *unit) {
    JobCost *cost = &job->cost;
    double busy_cores = fmax(1, fmin((double)job->threads * job->ranks, job->plan.useful_threads));
    double samples = job->setup.gauge_count ? job->setup.end_time / job->setup.gauge_interval + 1 : 0;
    double threaded = cost->cells * (unit->step * cost->steps * (1 + verification_share(job)) +
                                     unit->frame * (double)(job->output.frames + 1));
    double serial = PROCESS_SECONDS + cost->cells * unit->start + SECONDS_PER_BYTE * cost->disk_bytes +
                    unit->gauge_read * (double)job->setup.gauge_count * fmin(samples, cost->steps) +
                    unit->gauge_write * gauge_columns(job) * samples;
    cost->cpu_seconds = threaded + serial;
    cost->wall_seconds = threaded / busy_cores + serial;
    job_warn_if_long(job);
}

bool calibrate_cost(Job *job, json_t *known, bool may_run_trial) {
    Path name = name_of_trial(job);
    if (!json_object_get(known, name.text))
        json_object_set_new(known, name.text, find_trial(job, name.text, may_run_trial));
    json_t *trial = json_object_get(known, name.text);
    UnitCosts unit;
    if (trial &&
        json_unpack(trial, "[FFFFF]", &unit.start, &unit.step, &unit.frame, &unit.gauge_read, &unit.gauge_write) == 0)
        apply(job, &unit);
    return trial != NULL;
}
