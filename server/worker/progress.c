#include "server/worker/progress.h"

#include "server/base/clock.h"
#include "server/base/files.h"
#include "server/base/json.h"
#include "server/formats/results/folder.h"
#include "server/worker/log.h"

#include <math.h>
#include <sys/ioctl.h>
#include <unistd.h>

void progress_write(const char *folder, const WorkerProgress *progress) {
    json_t *document = json_pack("{so so so sI sI sb}", "fraction", json_finite(progress->fraction), "time",
                                 json_finite(progress->time), "seconds_left", json_finite(progress->seconds_left),
                                 "steps", (json_int_t)progress->steps, "frames", (json_int_t)progress->frames,
                                 "verifying", progress->verifying);
    json_write_file(path_join(folder, RESULT_PROGRESS).text, document, NULL);
    json_decref(document);
}

bool worker_read_progress(const char *folder, WorkerProgress *progress) {
    json_t *document = json_read_file(path_join(folder, RESULT_PROGRESS).text, NULL);
    if (!document) return false;
    *progress = (WorkerProgress){.fraction = json_number_at(document, "fraction", 0),
                                 .time = json_number_at(document, "time", 0),
                                 .seconds_left = json_number_at(document, "seconds_left", NAN),
                                 .steps = json_integer_value(json_object_get(document, "steps")),
                                 .frames = json_integer_value(json_object_get(document, "frames")),
                                 .verifying = json_is_true(json_object_get(document, "verifying"))};
    json_decref(document);
    return true;
}

void progress_draw(const WorkerProgress *progress) {
    enum { BAR_WIDTH = 30 };
    if (!log_has_status_line()) return;
    Buffer line = {0};
    buffer_printf(&line, "%3d%% [", (int)(100 * progress->fraction));
    for (int i = 0; i < BAR_WIDTH; i++) buffer_add_text(&line, i + 1 <= BAR_WIDTH * progress->fraction ? "#" : ".");
    if (progress->verifying)
        buffer_add_text(&line, "] estimating the error");
    else
        buffer_printf(&line, "] t = %.4g s", progress->time);
    if (isfinite(progress->seconds_left))
        buffer_printf(&line, ", %s left", clock_duration(ceil(progress->seconds_left)).text);
    struct winsize window;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0) buffer_truncate(&line, window.ws_col - 1U);
    log_status_line(line.data);
    buffer_free(&line);
}
