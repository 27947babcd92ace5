#include "server/daemon/machine.h"

#include "server/base/files.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The tightest limit of this process's cgroup and those above it. A file holds "max", a number, or a
 * number and what to divide it by. */
static double cgroup_limit(const char *file) {
    Buffer own = {0};
    const char *line = file_read("/proc/self/cgroup", 1 << 16, &own, NULL) ? strstr(own.data, "0::/") : NULL;
    Path group = path_format("/sys/fs/cgroup/%.*s", line ? (int)strcspn(line + 4, "\n") : 0, line ? line + 4 : "");
    buffer_free(&own);
    double tightest = INFINITY;
    for (; strcmp(group.text, "/sys/fs") != 0; group = path_parent(group.text)) {
        Buffer text = {0};
        if (file_read(path_join(group.text, file).text, 4096, &text, NULL)) {
            char *rest;
            double limit = strtod(text.data, &rest);
            if (limit > 0) tightest = fmin(tightest, limit / fmax(strtod(rest, NULL), 1));
        }
        buffer_free(&text);
    }
    return tightest;
}

int machine_cores(void) { return (int)fmin(omp_get_num_procs(), ceil(cgroup_limit("cpu.max"))); }

double machine_memory_bytes(void) {
    return fmin((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE), cgroup_limit("memory.max"));
}
