#include "api/sweep_report.h"

#include "api/sweep.h"

#include <math.h>

static double estimated(const json_t *report, const char *key) {
    return json_number_value(json_object_get(json_object_get(report, "estimate"), key));
}

json_t *sweep_report(const json_t *request, const json_t *members, const json_t *reports, int cores) {
    json_t *warnings = json_array();
    double cpu_seconds = 0, longest = 0, memory_bytes = 0, disk_bytes = 0;
    for (size_t i = 0; i < json_array_size(reports); i++) {
        const json_t *report = json_array_get(reports, i);
        sweep_add_errors(request, json_array_get(members, i), json_object_get(report, "warnings"), warnings);
        cpu_seconds += estimated(report, "cpu_seconds");
        longest = fmax(longest, estimated(report, "wall_seconds"));
        memory_bytes = fmax(memory_bytes, estimated(report, "memory_bytes"));
        disk_bytes += estimated(report, "disk_bytes");
    }
    return json_pack("{sb s[] so s{sI sf sf sI sI}}", "valid", 1, "errors", "warnings", warnings, "estimate", "jobs",
                     (json_int_t)json_array_size(reports), "cpu_seconds", cpu_seconds, "wall_seconds",
                     fmax(longest, cpu_seconds / cores), "memory_bytes", (json_int_t)memory_bytes, "disk_bytes",
                     (json_int_t)fmin(disk_bytes, 9e18));
}
