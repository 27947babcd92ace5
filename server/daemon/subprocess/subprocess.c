#include "server/daemon/subprocess/subprocess.h"

#include "server/base/files.h"
#include "server/base/json.h"
#include "server/base/process.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

static bool write_document(int file, const json_t *document) {
    Buffer text = {0};
    json_add_to_buffer(&text, document, false);
    bool ok = write_fully(file, text.data, text.size);
    buffer_free(&text);
    return ok;
}

static json_t *read_document(int file) {
    off_t size = lseek(file, 0, SEEK_END);
    Buffer text = {0};
    json_t *document = size > 0 && read_fully_at(file, buffer_extend(&text, size), size, 0)
                           ? json_loadb(text.data, size, 0, NULL)
                           : NULL;
    buffer_free(&text);
    return document;
}

static json_t *unwrap(json_t *reply, const Process *process, Error *error) {
    json_t *answer = json_incref(json_object_get(reply, "answer"));
    if (!reply) {
        char end[200];
        process_describe_end(process, end, sizeof end);
        error_set(error, ERROR_SYSTEM, "the process that did this work %s", end);
    } else if (!answer) {
        error_set(error, (ErrorKind)json_number_at(reply, "kind", ERROR_SYSTEM), "%s",
                  json_string_at(reply, "message", ""));
        error->code = (int)json_number_at(reply, "code", 0);
    }
    json_decref(reply);
    return answer;
}

json_t *subprocess_run(const json_t *spec, bool (*keep_going)(void *context), void *context, Error *error) {
    /* This very program, even if an upgrade has replaced its file. */
    ProcessPlan plan = {.arguments = (const char *[]){"/proc/self/exe", "subprocess", NULL},
                        .input = memfd_create("spec", MFD_CLOEXEC),
                        .output = memfd_create("answer", MFD_CLOEXEC),
                        .errors = STDERR_FILENO,
                        .orphan_signal = SIGKILL};
    Process process;
    json_t *answer = NULL;
    if (plan.input < 0 || plan.output < 0 || !write_document(plan.input, spec)) {
        error_set_errno(error, "cannot pass on the work");
    } else if (process_start(&plan, &process, error)) {
        bool wanted = true;
        while (!process_wait(&process, 0.25))
            if (!(wanted = wanted && keep_going(context))) process_signal(&process, SIGKILL);
        errno = ECANCELED;
        if (wanted)
            answer = unwrap(read_document(plan.output), &process, error);
        else
            error_set_errno(error, "the server is stopping, or the client has left");
    }
    if (plan.input >= 0) close(plan.input);
    if (plan.output >= 0) close(plan.output);
    return answer;
}

int subprocess_serve(void) {
    int output = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO); /* libraries print */
    Error error;
    json_t *spec = read_document(STDIN_FILENO), *answer = subprocess_perform(spec, &error);
    json_t *reply =
        answer ? json_pack("{so}", "answer", answer)
               : json_pack("{si si so}", "kind", error.kind, "code", error.code, "message", json_text(error.message));
    bool ok = write_document(output, reply);
    json_decref(spec);
    json_decref(reply);
    return !ok;
}
