/* The child sends an Opened, the notes, the variables' names, the coordinate system and the three axes. For each
 * Window that it is given, it sends an Outcome and the values. */
#include "server/formats/inputs/netcdf_grid.h"

#include "server/base/files.h"
#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/base/process.h"
#include "server/formats/inputs/netcdf_file.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_CPU_SECONDS = 120 };

static const double LIBRARY_BYTES = 45e6;

typedef struct {
    pid_t child;
    int socket;
} NetcdfGrid;

typedef struct {
    bool done;
    Error error;
} Outcome;

typedef struct {
    Outcome outcome;
    Statements statements; /* which point only to constants */
    StoredValues stored;   /* of which only the tiles are set */
    size_t notes_size, names_size, crs_size, count[3];
} Opened;

static bool receive(int socket, void *bytes, size_t size) {
    for (size_t have = 0; have < size;) {
        ssize_t got = recv(socket, (char *)bytes + have, size - have, 0);
        if (got <= 0 && (got == 0 || errno != EINTR)) return false;
        if (got > 0) have += (size_t)got;
    }
    return true;
}

/* Keeps only `socket`, under the number returned, so as to hold none of a server's locks and connections. */
static int leave_parent(int socket) {
    enum { KEPT = 3 };
    dup2(socket, KEPT);
    close_descriptors_from(KEPT + 1);
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    signal(SIGSEGV, SIG_DFL);
    signal(SIGBUS, SIG_DFL);
    signal(SIGABRT, SIG_DFL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    setrlimit(RLIMIT_CPU, &(struct rlimit){MOST_CPU_SECONDS, MOST_CPU_SECONDS});
    return KEPT;
}

/* A damaged count makes the library ask for gigabytes. */
static void allow_more_memory(size_t bytes) {
    const size_t for_the_library = (size_t)1 << 30;
    Buffer pages = {0};
    struct rlimit limit;
    if (file_read("/proc/self/statm", 1000, &pages, NULL) && pages.size && getrlimit(RLIMIT_AS, &limit) == 0) {
        limit.rlim_cur = strtoull(pages.data, NULL, 10) * (size_t)getpagesize() + for_the_library + bytes;
        setrlimit(RLIMIT_AS, &limit);
    }
    buffer_free(&pages);
}

/* Windows come in bands, so the chunks across one must stay unpacked for the next. */
static void serve_windows(int socket, Reading *reading, const NetcdfFile *file, const Source *source) {
    size_t widest = 0;
    for (Window window; receive(socket, &window, sizeof window);) {
        size_t count = window.count[0] * window.count[1];
        if (window.count[0] > widest) {
            widest = window.count[0];
            double bytes = source_tile_bytes(source, widest);
            allow_more_memory((size_t)fmin(2 * bytes, 16e9));
            if (bytes > 0) file->library->nc_set_var_chunk_cache(file->id, file->variable.id, (size_t)bytes, 4093, 0);
        }
        double *values = allocate(count, sizeof *values);
        Outcome outcome = {.done = netcdf_file_read(reading, file, &window, values)};
        outcome.error = reading->error;
        bool sent = write_fully(socket, &outcome, sizeof outcome) && outcome.done &&
                    write_fully(socket, values, count * sizeof *values);
        free(values);
        if (!sent) return;
    }
}

static _Noreturn void serve(int socket, const Netcdf *library, const json_t *options, const char *path,
                            Opening opening) {
    Reading reading = {.options = options};
    NetcdfFile file = {.library = library, .in_time = opening.in_time};
    Source source = {0};
    Buffer names = {0};
    struct stat facts;
    allow_more_memory(stat(path, &facts) == 0 ? 2 * (size_t)facts.st_size : 0);
    bool done = netcdf_file_open(&reading, &file, path, &source, opening.variables ? &names : NULL);
    const Axis *axes[] = {&source.raster.axis[0], &source.raster.axis[1], &source.times};
    Opened opened = {{done, reading.error},
                     source.statements,
                     source.stored,
                     reading.notes.size,
                     names.size,
                     source.crs.size,
                     {axes[0]->count, axes[1]->count, axes[2]->count}};
    done = write_fully(socket, &opened, sizeof opened) && done &&
           write_fully(socket, reading.notes.data, reading.notes.size) && write_fully(socket, names.data, names.size) &&
           write_fully(socket, source.crs.data, source.crs.size);
    for (int i = 0; done && i < 3; i++) done = write_fully(socket, axes[i]->at, axes[i]->count * sizeof(double));
    if (done) serve_windows(socket, &reading, &file, &source);
    _exit(0);
}

static bool start_child(Reading *reading, const char *path, Opening opening, NetcdfGrid *grid) {
    /* With the library locked, no other thread is inside it when the child takes its copy. */
    const Netcdf *library = netcdf_acquire(&reading->error);
    if (!library) return false;
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0) {
        *grid = (NetcdfGrid){fork(), ends[0]};
        if (grid->child == 0) serve(leave_parent(ends[1]), library, reading->options, path, opening);
        close(ends[1]);
    }
    bool started = grid->child > 0 || FAIL_ERRNO(&reading->error, "cannot start a process to read it");
    netcdf_release();
    return started;
}

static bool take(Reading *reading, const NetcdfGrid *grid, void *bytes, size_t size) {
    return receive(grid->socket, bytes, size) || REFUSE(reading, "it starts as NetCDF, but is damaged");
}

static bool succeeded(Reading *reading, const Outcome *outcome) {
    if (!outcome->done) reading->error = outcome->error;
    return outcome->done;
}

static bool read_window(Reading *reading, void *handle, const Window *window, double *values) {
    const NetcdfGrid *grid = handle;
    Outcome outcome;
    send(grid->socket, window, sizeof *window, MSG_NOSIGNAL); /* if the child is gone, no answer comes */
    return take(reading, grid, &outcome, sizeof outcome) && succeeded(reading, &outcome) &&
           take(reading, grid, values, window->count[0] * window->count[1] * sizeof *values);
}

static void close_grid(void *handle) {
    NetcdfGrid *grid = handle;
    if (grid->socket >= 0) {
        shutdown(grid->socket, SHUT_RDWR);
        close(grid->socket);
    }
    while (grid->child > 0 && waitpid(grid->child, NULL, 0) < 0 && errno == EINTR) continue;
    free(grid);
}

bool netcdf_grid_open(Reading *reading, const char *path, Source *source, Opening opening) {
    NetcdfGrid *grid = allocate(1, sizeof *grid);
    *grid = (NetcdfGrid){-1, -1};
    source->stored = (StoredValues){.read = read_window, .close = close_grid, .handle = grid};
    Opened opened;
    Buffer names = {0};
    bool done = start_child(reading, path, opening, grid) && take(reading, grid, &opened, sizeof opened) &&
                succeeded(reading, &opened.outcome) &&
                take(reading, grid, buffer_extend(&reading->notes, opened.notes_size), opened.notes_size) &&
                take(reading, grid, buffer_extend(&names, opened.names_size), opened.names_size) &&
                take(reading, grid, buffer_extend(&source->crs, opened.crs_size), opened.crs_size);
    for (int which = 0; done && which < 3; which++) {
        Axis *axis = which < 2 ? &source->raster.axis[which] : &source->times;
        *axis = axis_even(0, 0, opened.count[which]);
        done = take(reading, grid, axis->at, axis->count * sizeof *axis->at);
        if (which < 2) axis_reach_half_a_step(axis);
    }
    for (char *next = names.data, *name; done && (name = strsep(&next, "\n")) && *name;)
        json_array_append_new(opening.variables, json_text(name));
    buffer_free(&names);
    if (!done) return false;
    source->statements = opened.statements;
    source->stored.tile_width = opened.stored.tile_width;
    source->stored.tile_bytes = opened.stored.tile_bytes;
    reading->working_bytes += LIBRARY_BYTES + 2 * opened.stored.tile_bytes;
    return true;
}
