#include "server/daemon/routes/call.h"

#include "server/daemon/subprocess/subprocess.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

Db *call_read(Call *call) { return store_read(call->service->store); }
Db *call_write(Call *call) { return store_write(call->service->store, SURVIVES_POWER_LOSS); }

bool call_finish(Call *call, Db *db) {
    Error error;
    if (store_finish(db, &error)) return true;
    reply_error(call, &error);
    return false;
}

static int status_of(const Error *error) {
    if (error_is_full_disk(error)) return 507;
    if (error->code == ECANCELED) return 503;
    if (error->code == REFUSED_QUOTA) return 403;
    if (error->code == REFUSED_STATE) return 409;
    return error->kind == ERROR_BAD_INPUT ? 400 : error->kind == ERROR_NOT_FOUND ? 404 : 500;
}

void reply_error(Call *call, const Error *error) {
    int status = status_of(error);
    if (status >= 500 && status != 503)
        fprintf(stderr, "undular: %s %s: %s\n", call->http->method, call->route ? call->route->pattern : "/",
                error->message);

    char text[sizeof error->message];
    memcpy(text, error->message, sizeof text);
    store_hide_folder(call->service->store, text);
    text[0] = (char)toupper((unsigned char)text[0]);
    http_reply_problem(call->http, status, "%s%s", text, text[0] && text[strlen(text) - 1] == '.' ? "" : ".");
}

bool reply_if_faults(Call *call) {
    size_t count = json_array_size(call->faults);
    if (!count) return false;
    const json_t *first = json_array_get(call->faults, 0);
    const char *pointer = json_string_at(first, "pointer", "");
    Buffer detail = {0};
    buffer_printf(&detail, "%s%s%s", pointer, *pointer ? ": " : "", json_string_at(first, "detail", ""));
    if (count > 1) buffer_printf(&detail, " (and %zu more)", count - 1);
    http_reply_faults(call->http, 422, detail.data, json_incref(call->faults));
    buffer_free(&detail);
    return true;
}

void add_location(Call *call, const char *collection, const char *id) {
    const ServiceSettings *settings = &call->service->settings;
    const char *prefix = settings->path_prefix;
    if (!prefix && settings->behind_proxy) prefix = http_header(call->http, "X-Forwarded-Prefix");
    if (!prefix || prefix[0] != '/' || prefix[1] == '/' || prefix[1] == '\\') prefix = "";
    int length = (int)strlen(prefix);
    http_add_header(call->http, "Location", "%.*s/api/v1/%s/%s", length - (length && prefix[length - 1] == '/'), prefix,
                    collection, id);
}

void add_download_name(Call *call, const char *name, const char *suffix) {
    char plain[80] = "";
    size_t length = 0;
    for (; *name && length < sizeof plain - 1; name++) {
        if (isalnum((unsigned char)*name) || (length && strchr("._", *name)))
            plain[length++] = *name;
        else if (length && plain[length - 1] != '-')
            plain[length++] = '-';
    }
    if (length && plain[length - 1] == '-') plain[--length] = '\0';
    http_add_header(call->http, "Content-Disposition", "attachment; filename=\"%s%s\"", length ? plain : "undular",
                    suffix);
}

void gate_enter(Call *call, Gate gate) {
    while (sem_wait(&call->service->gates[gate]) != 0) continue;
}

void gate_leave(Call *call, Gate gate) { sem_post(&call->service->gates[gate]); }

static bool is_wanted(void *context) {
    Call *call = context;
    return !http_client_left(call->http) && !feed_is_closed(call->service->settings.feed);
}

json_t *run_subprocess(Call *call, Gate gate, const json_t *spec, Error *error) {
    gate_enter(call, gate);
    json_t *answer = subprocess_run(spec, is_wanted, call, error);
    gate_leave(call, gate);
    if (!answer) store_hide_folder(call->service->store, error->message);
    return answer;
}
