/* The daemon's figures: latency under load, listing against the number of jobs, start of jobs, memory. */
#include "server/base/memory.h"
#include "server/daemon/machine.h"
#include "server/daemon/store/jobs.h"
#include "server/daemon/store/users.h"
#include "tests/support/client.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>

#define JOB(cells, end, frames)                                                                                        \
    "{\"model\": {\"type\": \"sgn\"}, \"grid\": " cells ", \"initial\": {\"surface\": \"1 + 0.1 * exp(-r^2)\"},"       \
    " \"time\": {\"end\": " end "}, \"output\": {\"frames\": " frames "}, \"resources\": {\"threads\": 1}}"
#define AXIS(cells) "{\"min\": 0, \"max\": 50, \"cells\": " cells "}"

static const char TINY_JOB[] = JOB("{\"x\": " AXIS("16") "}", "0.1", "1");
static const char LONG_JOB[] = JOB("{\"x\": " AXIS("200") ", \"y\": " AXIS("200") "}", "1e4", "1000");

enum { STREAMS = 100, CALLERS = 4, ROUNDS = 5 };

static void report(const char *what, double value, const char *unit, const char *relation, double target) {
    bool met = relation[0] == '>' ? value >= target : value <= target;
    printf("  %-58s %8.3g %-3s (target %s %g) %s\n", what, value, unit, relation, target, met ? "met" : "MISSED");
}

static const Reply *ask(const Client *client, const char *path, const char *body) {
    const Reply *reply = client_send(client, &(Request){.path = path, .body = body});
    if (reply->status >= 300) give_up("%s: %s", path, reply->body.data);
    return reply;
}

static Path submit(const Client *client, const char *job) {
    return path_format("/jobs/%s", json_string_at(ask(client, "/jobs", job)->json, "id", ""));
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void add_sample(Buffer *samples, double value) { buffer_add(samples, &value, sizeof value); }
static size_t sample_count(const Buffer *samples) { return samples->size / sizeof(double); }

static double quantile(Buffer *samples, double share) {
    if (!samples->size) give_up("nothing was measured");
    qsort(samples->data, sample_count(samples), sizeof(double), ascending);
    return ((double *)samples->data)[(size_t)(share * (double)(sample_count(samples) - 1))];
}

/* Repeats one request on one connection. */
typedef struct {
    const Client *client;
    const char *path;
    double until;
    Buffer seconds;
} Caller;

static size_t discard(char *bytes, size_t size, size_t count, void *context) {
    (void)bytes, (void)context;
    return size * count;
}

static void *call(void *context) {
    Caller *caller = context;
    CURL *curl = curl_easy_init();
    struct curl_slist *headers =
        curl_slist_append(NULL, path_format("Authorization: Bearer %s", caller->client->token).text);
    curl_easy_setopt(curl, CURLOPT_URL, path_format("%s/api/v1%s", caller->client->daemon->url, caller->path).text);
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, discard);
    curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    for (double began; (began = clock_steady()) < caller->until; add_sample(&caller->seconds, clock_steady() - began))
        if (curl_easy_perform(curl) != CURLE_OK) give_up("%s failed", caller->path);
    curl_easy_cleanup(curl);
    curl_slist_free_all(headers);
    return NULL;
}

/* Adds the time of each request to `samples`. */
static void call_for(const Client *client, const char *path, int count, double seconds, Buffer *samples) {
    Caller callers[CALLERS];
    pthread_t threads[CALLERS];
    for (int i = 0; i < count; i++) {
        callers[i] = (Caller){.client = client, .path = path, .until = clock_steady() + seconds};
        if (pthread_create(&threads[i], NULL, call, &callers[i]) != 0) give_up("cannot start a thread");
    }
    for (int i = 0; i < count; i++) {
        pthread_join(threads[i], NULL);
        if (callers[i].seconds.size) buffer_add(samples, callers[i].seconds.data, callers[i].seconds.size);
        buffer_free(&callers[i].seconds);
    }
}

static void bench_latency(void) {
    Daemon daemon;
    daemon_prepare(&daemon);
    daemon_start(&daemon, WORDS("--request-rate", "1e8"));
    Client user = client_add_user(&daemon, "user", false);
    Path job;
    int cores = machine_cores();
    do job = submit(&user, LONG_JOB);
    while (--cores > 0);
    WAIT_FOR(json_number_at(ask(&user, job.text, NULL)->json, "frames", 0) > 0);
    static Stream streams[STREAMS];
    for (int i = 0; i < STREAMS; i++)
        streams[i] = stream_open(&user, i % 2 ? "/events" : path_join(job.text, "events").text);

    Buffer health = {0}, status = {0};
    for (int round = 0; round < ROUNDS; round++) {
        call_for(&user, "/health", CALLERS, 1, &health);
        call_for(&user, job.text, CALLERS, 1, &status);
        for (int i = 0; i < STREAMS; i++)
            if (!stream_poll(&streams[i])) give_up("a stream closed");
    }
    if (json_number_at(ask(&user, "/server", NULL)->json, "cores_used", 0) != machine_cores())
        give_up("a core was idle");
    printf("With every core solving, %d event streams and %d callers: %zu status and %zu health requests a second\n",
           STREAMS, CALLERS, sample_count(&status) / ROUNDS, sample_count(&health) / ROUNDS);
    report("rate of status requests over that of /health", (double)status.size / (double)health.size, "", ">=", 0.5);
    report("99th percentile of a status request", 1e3 * quantile(&status, 0.99), "ms", "<=", 50);
    for (int i = 0; i < STREAMS; i++) stream_close(&streams[i]);
    buffer_free(&health);
    buffer_free(&status);
    daemon_remove(&daemon);
}

/* Stores copies of one real finished job, in turn for two users. */
static void fill_database(Daemon *daemon, Client *user, int count) {
    daemon_prepare(daemon);
    daemon_start(daemon, WORDS("--request-rate", "1e8"));
    *user = client_add_user(daemon, "user", false);
    client_add_user(daemon, "other", false);
    const json_t *real = ask(user, path_format("%s?wait=200", submit(user, TINY_JOB).text).text, NULL)->json;
    Error error;
    Store *store = store_open(daemon->data.text, false, &error);
    if (!store) give_up("%s", error.message);
    Db *db = store_write(store, SURVIVES_KILL);
    json_t *document = job_document(db, id_from(json_string_at(real, "id", "")), true);
    for (int i = 1; i < count; i++) {
        NewJob job = {
            .id = id_new(), .request = document, .resolved = document, .warnings = json_object_get(real, "warnings")};
        job_add(db, 1 + i % 2, (Id){0}, &job);
        job_mark_ended(db, job.id, STATUS_SUCCEEDED, json_object_get(real, "summary"), NULL);
    }
    if (!store_finish(db, &error)) give_up("%s", error.message);
    json_decref(document);
    store_close(store);
}

static void bench_listing(void) {
    static const char *const PATHS[] = {"/jobs", "/jobs?status=failed", "/jobs?cursor=5000"};
    Daemon daemons[2];
    Client users[2];
    fill_database(&daemons[0], &users[0], 10000);
    fill_database(&daemons[1], &users[1], 100000);
    puts("Listing with 100,000 jobs, over the time with 10,000");
    for (size_t path = 0; path < sizeof PATHS / sizeof *PATHS; path++) {
        Buffer seconds[2] = {0};
        for (int turn = 0; turn < 2 * ROUNDS; turn++)
            call_for(&users[turn % 2], PATHS[path], 1, 0.2, &seconds[turn % 2]);
        double large = quantile(&seconds[1], 0.5);
        report(path_format("GET %s (median %.2f ms)", PATHS[path], 1e3 * large).text,
               large / quantile(&seconds[0], 0.5), "", "<=", 1.2);
        for (int i = 0; i < 2; i++) buffer_free(&seconds[i]);
    }
    for (int i = 0; i < 2; i++) daemon_remove(&daemons[i]);
}

/* When the line of a job's log that holds `words` was written, in seconds of the day. */
static double logged_at(const char *log, const char *words) {
    const char *line = strstr(log, words);
    if (!line) give_up("no \"%s\" in %s", words, log);
    while (line > log && line[-1] != '\n') line--;
    line = strchr(line, 'T');
    return 3600 * strtod(line + 1, NULL) + 60 * strtod(line + 4, NULL) + strtod(line + 7, NULL);
}

static void bench_start(void) {
    enum { JOBS = 200 };
    Daemon daemon;
    daemon_prepare(&daemon);
    daemon_start(&daemon, WORDS("--cores", "1"));
    Client user = client_add_user(&daemon, "user", false);
    Path blocker = submit(&user, LONG_JOB), *jobs = allocate(JOBS, sizeof *jobs);
    for (int i = 0; i < JOBS; i++) jobs[i] = submit(&user, TINY_JOB);
    ask(&user, path_join(blocker.text, "cancel").text, "");
    ask(&user, path_format("%s?wait=200", jobs[JOBS - 1].text).text, NULL);
    Buffer gaps = {0};
    double freed = NAN;
    for (int i = 0; i < JOBS; i++) {
        const char *log = ask(&user, path_join(jobs[i].text, "log").text, NULL)->body.data;
        if (i) add_sample(&gaps, fmod(logged_at(log, " Undular ") - freed + 86400, 86400));
        freed = logged_at(log, " Finished ");
    }
    printf("From one worker's last log line to the next one's first: median %.0f ms\n", 1e3 * quantile(&gaps, 0.5));
    report("99th percentile", 1e3 * quantile(&gaps, 0.99), "ms", "<=", 50);
    buffer_free(&gaps);
    free(jobs);
    daemon_remove(&daemon);
}

static double metric(const Client *user, const char *name) {
    const char *line = strstr(ask(user, "/metrics", NULL)->body.data, path_format("\n%s ", name).text);
    return line ? strtod(line + strlen(name) + 2, NULL) : NAN;
}

static void bench_memory(void) {
    enum { JOBS = 10000, BATCH = 500, WARM = 2000 };
    /* Writing and removing so many small files can take a disk many minutes, and is not what is measured. */
    struct statvfs memory;
    if (statvfs("/dev/shm", &memory) == 0 && (double)memory.f_bavail * (double)memory.f_frsize > 2e9)
        setenv("TMPDIR", "/dev/shm", false);
    Daemon daemon;
    daemon_prepare(&daemon);
    daemon_start(&daemon, NULL);
    Client user = client_add_user(&daemon, "user", false);
    double began = clock_steady(), warm = NAN;
    for (int count = 1; count <= JOBS; count++) {
        Path job = submit(&user, TINY_JOB);
        if (count % BATCH == 0) ask(&user, path_format("%s?wait=200", job.text).text, NULL);
        if (count == WARM) warm = metric(&user, "process_resident_memory_bytes");
        replies_free();
    }
    WAIT_FOR(metric(&user, "undular_cores_used") == 0);
    if (metric(&user, "undular_jobs{status=\"succeeded\"}") != JOBS)
        give_up("not every job succeeded: see %s", daemon.data.text);
    double last = metric(&user, "process_resident_memory_bytes");
    printf("%d tiny jobs at %.0f a second: the daemon holds %.1f MB after %d, and %.1f MB at the end\n", JOBS,
           JOBS / (clock_steady() - began), warm / 1e6, WARM, last / 1e6);
    report("memory at the end over that after 2000", last / warm, "", "<=", 1.1);
    daemon_remove(&daemon);
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } PARTS[] = {
        {"latency", bench_latency}, {"listing", bench_listing}, {"start", bench_start}, {"memory", bench_memory}};
    setvbuf(stdout, NULL, _IOLBF, 0);
    curl_global_init(CURL_GLOBAL_DEFAULT);
    for (size_t i = 0; i < sizeof PARTS / sizeof *PARTS; i++)
        if (argc < 2 || strcmp(argv[1], PARTS[i].name) == 0) PARTS[i].run();
    replies_free();
    return 0;
}
