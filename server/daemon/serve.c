/* `undular serve`: puts the store, the scheduler and the HTTP service together, and takes them apart. */
#include "server/daemon/commands.h"
#include "server/daemon/machine.h"
#include "server/daemon/routes/service.h"
#include "server/daemon/settings.h"
#include "server/daemon/subprocess/subprocess.h"
#include "server/daemon/welcome.h"

#include <fcntl.h>
#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { TIDY_SECONDS = 30, MOST_PEM_BYTES = 1 << 20 };
static const double MEMORY_SHARE = 0.8;
static const double LEAST_FREE_BYTES = 64e6, LEAST_FREE_SHARE = 0.05; /* the smaller counts */

typedef struct {
    Settings settings;
    Policy policy;
    int64_t most_upload_bytes;
    Buffer certificate, key;
    Path web, request_log, public_url;
    int lock;
    HttpListener listener;
    Store *store;
    Feed *feed;
    Scheduler *scheduler;
    Service *service;
    HttpServer *http;
} Daemon;

static bool make_policy(Daemon *daemon, Error *error) {
    Settings *settings = &daemon->settings;
    Policy *policy = &daemon->policy;
    *policy = (Policy){.cores = settings->cores ? settings->cores : machine_cores(),
                       .quotas = {[QUOTA_JOBS] = settings->quota_jobs,
                                  [QUOTA_SECONDS] = settings->quota_seconds,
                                  [QUOTA_CORES] = settings->quota_cores},
                       .most_crashes = settings->max_crashes,
                       .most_evictions = settings->max_evictions,
                       .expiry_seconds = 86400 * settings->expire_days,
                       .checkpoint_seconds = settings->checkpoint_seconds,
                       .program = path_of_program(),
                       .cluster_min_cells = (int64_t)settings->slurm_min_cells,
                       .cluster_jobs = settings->slurm_jobs,
                       .cluster_threads = settings->slurm_threads};
    policy->mpi_program = path_join(path_parent(policy->program.text).text, "undular-mpi");
    int64_t memory = (int64_t)(MEMORY_SHARE * machine_memory_bytes());
    if ((settings->memory && !parse_size("memory", settings->memory, &memory, error)) ||
        !parse_size("quota-disk", settings->quota_disk, &policy->quotas[QUOTA_DISK], error) ||
        !parse_size("max-upload", settings->max_upload, &daemon->most_upload_bytes, error))
        return false;
    policy->memory_bytes = (double)memory;
    if (settings->slurm_min_cells < 0) return true;
    char message[BACKEND_TEXT];
    settings->slurm.min_cells = policy->cluster_min_cells;
    return (policy->cluster = slurm_backend(&settings->slurm, message)) || FAIL(error, ERROR_BAD_INPUT, "%s", message);
}

static bool set_disk_margin(Daemon *daemon, Error *error) {
    int64_t bytes = (int64_t)fmin(LEAST_FREE_BYTES, LEAST_FREE_SHARE * (double)store_capacity_bytes(daemon->store));
    if (daemon->settings.min_free && !parse_size("min-free", daemon->settings.min_free, &bytes, error)) return false;
    daemon->policy.least_free_bytes = (double)bytes;
    return true;
}

static bool read_tls(Daemon *daemon, Error *error) {
    const Settings *settings = &daemon->settings;
    if (!settings->tls_cert && !settings->tls_key) return true;
    if (!settings->tls_cert || !settings->tls_key)
        return FAIL(error, ERROR_BAD_INPUT, "TLS needs both --tls-cert and --tls-key");
    return file_read(settings->tls_cert, MOST_PEM_BYTES, &daemon->certificate, error) &&
           file_read(settings->tls_key, MOST_PEM_BYTES, &daemon->key, error);
}

static bool read_public_url(Daemon *daemon, Error *error) {
    const char *url = daemon->settings.public_url;
    if (!url) return true;
    int length = (int)strlen(url);
    daemon->public_url = path_format("%.*s", length - (url[length - 1] == '/'), url);
    url = daemon->public_url.text;
    return strncmp(url, "http://", 7) == 0 || strncmp(url, "https://", 8) == 0 ||
           FAIL(error, ERROR_BAD_INPUT,
                "--public-url needs an address such as https://lab.example.org/undular, not \"%s\"", url);
}

/* Beside the program in a build, and under share once installed. */
static Path find_web_folder(const Daemon *daemon) {
    if (daemon->settings.web) return path_format("%s", daemon->settings.web);
    Path folder = path_parent(daemon->policy.program.text), installed = path_join(folder.text, "../share/undular/web");
    Path built = path_join(folder.text, "web");
    return !path_exists(built.text) && path_exists(installed.text) ? installed : built;
}

static bool start_service(Daemon *daemon, Error *error) {
    const Settings *settings = &daemon->settings;
    daemon->web = find_web_folder(daemon);
    daemon->request_log = settings->request_log ? path_format("%s", settings->request_log)
                                                : path_join(store_folder(daemon->store), "requests.log");
    ServiceSettings service = {
        .store = daemon->store,
        .feed = daemon->feed,
        .scheduler = daemon->scheduler,
        .policy = &daemon->policy,
        .web_folder = daemon->web.text,
        .path_prefix = settings->public_url ? strchrnul(strstr(daemon->public_url.text, "//") + 2, '/') : NULL,
        .behind_proxy = settings->behind_proxy,
        .request_log = strcmp(daemon->request_log.text, "off") == 0 ? NULL : daemon->request_log.text,
        .request_rate = settings->request_rate,
        .most_upload_bytes = daemon->most_upload_bytes,
        .most_connections = settings->connections};
    HttpSettings http = {.certificate = daemon->certificate.data,
                         .key = daemon->key.data,
                         .behind_proxy = settings->behind_proxy,
                         .most_connections = settings->connections};
    return (daemon->service = service_create(&service, &http, error)) &&
           (daemon->http = http_start(&daemon->listener, &http, error));
}

static bool announce(Daemon *daemon, Error *error) {
    const Settings *settings = &daemon->settings;
    Path url =
        path_format("%s://%s:%d", settings->tls_cert ? "https" : "http", daemon->listener.host, daemon->listener.port);
    const char *shown = settings->public_url ? daemon->public_url.text : url.text;
    remember_url(daemon->store, shown);
    Buffer text = {0};
    buffer_printf(&text, "listening on %s\n", url.text);
    bool ok = !settings->welcome || compose_welcome(daemon->store, shown, &text, error);
    if (ok) write_fully(STDOUT_FILENO, text.data, text.size);
    buffer_free(&text);
    return ok;
}

static bool start(Daemon *daemon, Error *error) {
    const Settings *settings = &daemon->settings;
    if (!make_policy(daemon, error) || !read_tls(daemon, error) || !read_public_url(daemon, error) ||
        (daemon->lock = store_lock_folder(settings->data, error)) < 0 ||
        !http_listen(settings->listen, settings->tls_cert || settings->behind_proxy, &daemon->listener, error) ||
        !(daemon->store = store_open(settings->data, true, error)) || !set_disk_margin(daemon, error))
        return false;
    /* Subprocesses and workers keep parsed inputs and timings there. No other thread runs yet. */
    setenv("UNDULAR_CACHE", path_join(store_folder(daemon->store), "cache").text, true);
    store_tidy(daemon->store);
    daemon->feed = feed_create();
    return (daemon->scheduler = scheduler_start(daemon->store, daemon->feed, &daemon->policy, error)) &&
           start_service(daemon, error) && announce(daemon, error);
}

static void stop(Daemon *daemon) {
    if (daemon->scheduler) scheduler_stop(daemon->scheduler);
    if (daemon->feed) feed_close(daemon->feed);
    if (daemon->http) http_stop(daemon->http);
    if (daemon->service) service_destroy(daemon->service);
    if (daemon->scheduler) scheduler_destroy(daemon->scheduler);
    if (daemon->feed) feed_destroy(daemon->feed);
    store_close(daemon->store);
    if (daemon->lock >= 0) close(daemon->lock);
    buffer_free(&daemon->certificate);
    buffer_free(&daemon->key);
    settings_free(&daemon->settings);
}

static void prepare_process(sigset_t *stop_signals) {
    /* So that no file of ours gets a standard stream's number, which children take over. */
    for (int stream = 0; stream < 3; stream++)
        if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDWR);
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = files.rlim_max < 65536 ? files.rlim_max : 65536;
    setrlimit(RLIMIT_NOFILE, &files);
    /* With a thread a connection, glibc would keep a heap for each of many, and every large frame in them. */
    mallopt(M_ARENA_MAX, 4);
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 8 << 20);

    /* For the workers: libgomp's long spin at a barrier wastes whole time slices on a busy machine. */
    if (!getenv("OMP_WAIT_POLICY")) setenv("GOMP_SPINCOUNT", "3000", false);

    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    sigemptyset(stop_signals);
    sigaddset(stop_signals, SIGTERM);
    sigaddset(stop_signals, SIGINT);
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) { /* unless under nohup */
        signal(SIGHUP, SIG_DFL);
        sigaddset(stop_signals, SIGHUP);
    }
    pthread_sigmask(SIG_BLOCK, stop_signals, NULL);
}

static void tidy_until(Daemon *daemon, const sigset_t *stop_signals) {
    scheduler_expire(daemon->scheduler);
    while (sigtimedwait(stop_signals, NULL, &(struct timespec){.tv_sec = TIDY_SECONDS}) < 0) {
        scheduler_expire(daemon->scheduler);
        store_tidy(daemon->store);
    }
}

int command_serve(int argc, char **argv) {
    static const Syntax SYNTAX = {
        .usage = "serve [options]",
        .about = "Serves the REST API and the web page, and runs the queue of jobs. Defaults are in brackets.\n"
                 "On SIGTERM or Ctrl-C, running jobs checkpoint, and resume at the next start."};
    static Daemon daemon = {.lock = -1};
    int status;
    if (!settings_read(&daemon.settings, &SYNTAX, argc, argv, &status)) return status;
    sigset_t stop_signals;
    prepare_process(&stop_signals);
    Error error;
    if (start(&daemon, &error))
        tidy_until(&daemon, &stop_signals);
    else
        status = report_failure(&error);
    pthread_sigmask(SIG_UNBLOCK, &stop_signals, NULL); /* a second signal ends it at once, which loses nothing either */
    stop(&daemon);
    return status;
}

int command_subprocess(int argc, char **argv) {
    (void)argc, (void)argv;
    return subprocess_serve();
}
