/* The child sends an Opened, the notes, the variables' names and the two axes. Given a Window, it sends an
 * Outcome and the values. */
#include "server/formats/inputs/netcdf_grid.h"

#include "server/base/files.h"
#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/formats/inputs/netcdf_file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_CPU_SECONDS = 120 };

struct NetcdfGrid {
    pid_t child;
    int socket;
};

typedef struct {
    bool done;
    Error error;
} Outcome;

typedef struct {
    Outcome outcome;
    Statements statements; /* which point only to constants */
    size_t notes_size, names_size, count[2];
} Opened;

typedef struct {
    size_t first[2], count[2];
} Window;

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
    closefrom(KEPT + 1);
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

static _Noreturn void serve(int socket, const Netcdf *library, const json_t *options, const char *path, bool lists) {
    Reading reading = {.options = options};
    NetcdfFile file = {.library = library};
    Raster raster = {0};
    Buffer names = {0};
    Opened opened = {0};
    struct stat facts;
    allow_more_memory(stat(path, &facts) == 0 ? 2 * (size_t)facts.st_size : 0);
    opened.outcome.done = netcdf_file_open(&reading, &file, path, &raster, &opened.statements, lists ? &names : NULL);
    opened.outcome.error = reading.error;
    opened.notes_size = reading.notes.size;
    opened.names_size = names.size;
    memcpy(opened.count, file.count, sizeof opened.count);
    Window window;
    if (write_fully(socket, &opened, sizeof opened) && opened.outcome.done &&
        write_fully(socket, reading.notes.data, reading.notes.size) && write_fully(socket, names.data, names.size) &&
        write_fully(socket, raster.axis[0].at, file.count[0] * sizeof(double)) &&
        write_fully(socket, raster.axis[1].at, file.count[1] * sizeof(double)) &&
        receive(socket, &window, sizeof window)) {
        for (int axis = 0; axis < 2; axis++) raster.axis[axis].count = window.count[axis];
        allow_more_memory(3 * sizeof(double) * raster_size(&raster));
        Outcome outcome = {.done = netcdf_file_read(&reading, &file, window.first, &raster)};
        outcome.error = reading.error;
        if (write_fully(socket, &outcome, sizeof outcome) && outcome.done)
            write_fully(socket, raster.values, raster_size(&raster) * sizeof(double));
    }
    _exit(0);
}

static bool start_child(Reading *reading, const char *path, bool lists, NetcdfGrid *grid) {
    /* With the library locked, no other thread is inside it when the child takes its copy. */
    const Netcdf *library = netcdf_acquire(&reading->error);
    if (!library) return false;
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0) {
        *grid = (NetcdfGrid){fork(), ends[0]};
        if (grid->child == 0) serve(leave_parent(ends[1]), library, reading->options, path, lists);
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

NetcdfGrid *netcdf_grid_open(Reading *reading, const char *path, Raster *raster, Statements *statements,
                             json_t *variables) {
    NetcdfGrid *grid = allocate(1, sizeof *grid);
    *grid = (NetcdfGrid){-1, -1};
    Opened opened;
    Buffer names = {0};
    bool done = start_child(reading, path, variables, grid) && take(reading, grid, &opened, sizeof opened) &&
                succeeded(reading, &opened.outcome) &&
                take(reading, grid, buffer_extend(&reading->notes, opened.notes_size), opened.notes_size) &&
                take(reading, grid, buffer_extend(&names, opened.names_size), opened.names_size);
    for (int which = 0; done && which < 2; which++) {
        Axis *axis = &raster->axis[which];
        *axis = axis_even(0, 0, opened.count[which]);
        done = take(reading, grid, axis->at, axis->count * sizeof *axis->at);
        axis_reach_half_a_step(axis);
    }
    for (char *next = names.data, *name; done && (name = strsep(&next, "\n")) && *name;)
        json_array_append_new(variables, json_text(name));
    buffer_free(&names);
    if (done)
        *statements = opened.statements;
    else
        netcdf_grid_close(grid);
    return done ? grid : NULL;
}

bool netcdf_grid_read(Reading *reading, NetcdfGrid *grid, const size_t first[2], Raster *raster) {
    Window window = {{first[0], first[1]}, {raster->axis[0].count, raster->axis[1].count}};
    Outcome outcome;
    send(grid->socket, &window, sizeof window, MSG_NOSIGNAL); /* if the child is gone, no answer comes */
    return take(reading, grid, &outcome, sizeof outcome) && succeeded(reading, &outcome) &&
           raster_allocate_values(reading, raster) &&
           take(reading, grid, raster->values, raster_size(raster) * sizeof(double));
}

void netcdf_grid_close(NetcdfGrid *grid) {
    if (!grid) return;
    if (grid->socket >= 0) {
        shutdown(grid->socket, SHUT_RDWR);
        close(grid->socket);
    }
    while (grid->child > 0 && waitpid(grid->child, NULL, 0) < 0 && errno == EINTR) continue;
    free(grid);
}
