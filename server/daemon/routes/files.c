/* Uploaded input files. */
#include "api/faults.h"

#include "server/base/size.h"
#include "server/daemon/routes/handlers.h"
#include "server/daemon/store/uploads.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static double disk_quota(const Call *call, const User *user) {
    return user_quota(user, QUOTA_DISK, call->service->settings.policy->quotas);
}

static bool within_quota(Call *call, const User *user, int64_t bytes) {
    double quota = disk_quota(call, user);
    if ((double)user->disk_bytes + (double)bytes <= quota) return true;
    http_reply_problem(call->http, 403, "Your jobs and files take %s, and %s more would pass your disk quota of %s.",
                       size_text((double)user->disk_bytes).text, size_text((double)bytes).text, size_text(quota).text);
    return false;
}

void prepare_upload(Call *call) {
    HttpRequest *http = call->http;
    const char *name = http_query(http, "name"), *type = http_header(http, "Content-Type");
    int64_t free_bytes = store_free_bytes(call->service->store);
    int64_t spare_bytes = (int64_t)call->service->settings.policy->least_free_bytes; /* or running jobs would pause */
    http->body_limit = call->service->settings.most_upload_bytes;
    if (http->announced_bytes > http->body_limit || !within_quota(call, &call->user, http->announced_bytes)) return;
    if (name && strlen(name) > LONGEST_NAME) {
        http_reply_problem(http, 400, "\"name\" has at most %d bytes.", LONGEST_NAME);
    } else if (type && strncasecmp(type, "multipart/", 10) == 0) {
        http_reply_problem(http, 400, "Send the file itself as the body, not a form: curl --data-binary @FILE.");
    } else if (http->announced_bytes + spare_bytes > free_bytes) {
        http_reply_problem(http, 507, "The server's disk has only %s to spare.",
                           size_text(fmax((double)(free_bytes - spare_bytes), 0)).text);
    } else {
        /* A body of unknown length is cut off before it passes the quota or fills the disk. */
        double room =
            fmin((double)(free_bytes - spare_bytes), disk_quota(call, &call->user) - (double)call->user.disk_bytes);
        http->body_limit = (int64_t)fmin((double)http->body_limit, room);
        Error error;
        call->scratch = store_cache_path(call->service->store, id_new().text);
        http->body_file =
            open(call->scratch.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0444); /* so jobs may link it */
        if (http->body_file >= 0) return;
        error_set_errno(&error, "cannot store the file");
        reply_error(call, &error);
    }
}

/* A file that cannot be read as it is may still serve, with the right options in the job. */
static json_t *describe_upload(Call *call, Error *error) {
    json_t *spec = json_pack("{ss ss}", "operation", "describe", "path", call->scratch.text);
    json_t *description = run_subprocess(call, GATE_INPUT, spec, error);
    json_decref(spec);
    return description || error->code == ECANCELED ? description
                                                   : json_pack("{so}", "error", json_text(error->message));
}

static bool move_into_place(Call *call, const char *path, Error *error) {
    if (fsync(call->http->body_file) != 0 || rename(call->scratch.text, path) != 0)
        return FAIL_ERRNO(error, "cannot store the file");
    call->scratch = path_format("%s", path);
    return file_sync(path_parent(path).text, error);
}

static void reply_file(Call *call, int status, Id id) {
    if (load_subject(call, ABOUT_FILE, id)) http_reply_json(call->http, status, json_incref(call->file));
}

void upload_file(Call *call) {
    HttpRequest *http = call->http;
    if (!http->body_bytes) {
        http_reply_problem(http, 400, "The body is empty. Send the file as the body: curl --data-binary @FILE.");
        return;
    }
    Id id = id_new();
    Error error;
    json_t *description = describe_upload(call, &error), *name = json_text(http_query(http, "name"));
    if (description && move_into_place(call, store_file_path(call->service->store, id).text, &error)) {
        Db *db = call_write(call);
        if (user_by_number(db, call->user.number, &call->user) && within_quota(call, &call->user, http->body_bytes))
            upload_add(db, call->user.number, id, json_is_string(name) ? json_string_value(name) : id.text,
                       http->body_bytes, description);
        call_finish(call, db);
    } else {
        reply_error(call, &error);
    }
    json_decref(description);
    json_decref(name);
    if (http->status) return;
    call->scratch.text[0] = '\0';
    reply_file(call, 201, id);
    add_location(call, "files", id.text);
}

void list_files(Call *call) {
    Db *db = call_read(call);
    json_t *ids = uploads_visible(db, call->user.number), *files = json_array();
    for (size_t i = 0; i < json_array_size(ids); i++)
        json_array_append_new(files, upload_describe(db, id_at(ids, i), call->user.number, NULL));
    json_decref(ids);
    http_reply_json(call->http, 200, json_pack("{so}", "files", files));
    call_finish(call, db);
}

void get_file(Call *call) { http_reply_json(call->http, 200, json_incref(call->file)); }

static Path path_of(const Call *call) { return store_file_path(call->service->store, id_from(call->segments[0])); }

void download_file(Call *call) {
    if (!http_reply_file(call->http, path_of(call).text, "application/octet-stream"))
        http_reply_problem(call->http, 404, "The file is missing from the server's disk.");
    if (call->http->status < 300) add_download_name(call, json_string_at(call->file, "name", ""), "");
}

void get_file_table(Call *call) {
    int64_t rows = 20000;
    if (!query_integer(call, "rows", 2, 100000, &rows)) return;
    Error error;
    json_t *spec = json_pack("{ss ss sI}", "operation", "table", "path", path_of(call).text, "rows", (json_int_t)rows);
    json_t *table = run_subprocess(call, GATE_INPUT, spec, &error);
    json_decref(spec);
    if (table) {
        http_reply_json(call->http, 200, table);
        return;
    }
    if (error.kind == ERROR_BAD_INPUT) fault_add(call->faults, "", "%s", error.message);
    if (!reply_if_faults(call)) reply_error(call, &error);
}

void change_file(Call *call) {
    Change change;
    if (!read_change(call, &change)) return;
    Db *db = call_write(call);
    upload_change(db, id_from(call->segments[0]), &change);
    if (call_finish(call, db)) reply_file(call, 200, id_from(call->segments[0]));
}

void delete_file(Call *call) {
    Db *db = call_write(call);
    upload_delete(db, id_from(call->segments[0]));
    if (!call_finish(call, db)) return;
    store_collect_garbage(call->service->store);
    http_reply_empty(call->http, 204);
}
