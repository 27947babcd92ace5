/* `undular user`: accounts from the command line. A running daemon sees each change at once. */
#include "server/base/size.h"
#include "server/daemon/commands.h"
#include "server/daemon/settings.h"
#include "server/daemon/store/jobs.h"
#include "server/daemon/store/uploads.h"
#include "server/daemon/welcome.h"

#include <grp.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const QUOTA_OPTIONS[QUOTA_COUNT] = {"jobs", "disk", "seconds", "cores"};

typedef struct {
    Settings settings;
    const char *name, *label, *quotas[QUOTA_COUNT];
    bool admin, spare_shared;
    PasswordHash hash;
    Store *store;
    Db *db;
    User user;
    Buffer output; /* printed once the change is stored */
    Error error;
} Request;

static bool add_token(Request *request) {
    buffer_printf(&request->output, "%s\n",
                  credential_create(request->db, request->user.number, CREDENTIAL_TOKEN, request->label).secret);
    return true;
}

static bool add(Request *request) {
    if (!user_name_is_valid(request->name)) return FAIL(&request->error, ERROR_BAD_INPUT, "%s", USER_NAME_RULE);
    if (user_add(request->db, request->name, request->admin, &request->user)) return add_token(request);
    return FAIL(&request->error, ERROR_BAD_INPUT,
                "there is already a user named %s; \"undular user token %s\" makes another token", request->name,
                request->name);
}

static const char *quota_text(const User *user, Quota quota, SizeText *text) {
    int64_t limit = user->quotas[quota];
    if (quota == QUOTA_DISK)
        *text = size_text((double)limit);
    else
        snprintf(text->text, sizeof text->text, "%lld", (long long)limit);
    return limit == QUOTA_DEFAULT ? "default" : limit == QUOTA_UNLIMITED ? "none" : text->text;
}

static bool list(Request *request) {
    Buffer *out = &request->output;
    buffer_printf(out, "%-20s %-9s %5s %9s   limits:", "name", "role", "jobs", "disk");
    for (Quota quota = 0; quota < QUOTA_COUNT; quota++) buffer_printf(out, " %8s", QUOTA_OPTIONS[quota]);
    for (User user = {0}; user_after(request->db, user.name, &user);) {
        buffer_printf(out, "\n%-20s %-9s %5lld %9s %9s", user.name,
                      user.disabled ? "disabled"
                      : user.admin  ? "admin"
                                    : "user",
                      (long long)user.unfinished_jobs, size_text((double)user.disk_bytes).text, "");
        for (Quota quota = 0; quota < QUOTA_COUNT; quota++)
            buffer_printf(out, " %8s", quota_text(&user, quota, &(SizeText){0}));
    }
    buffer_add_text(out, "\n");
    return true;
}

static bool save(Request *request) {
    return user_save(request->db, &request->user) ||
           FAIL(&request->error, ERROR_BAD_INPUT, "%s is the last admin: make another first", request->user.name);
}

static bool disable(Request *request) { return request->user.disabled = true, save(request); }
static bool enable(Request *request) { return request->user.disabled = false, save(request); }
static bool promote(Request *request) { return request->user.admin = true, save(request); }
static bool demote(Request *request) { return request->user.admin = false, save(request); }

static bool set_quotas(Request *request) {
    for (Quota quota = 0; quota < QUOTA_COUNT; quota++) {
        const char *text = request->quotas[quota];
        int64_t *limit = &request->user.quotas[quota];
        if (!text) continue;
        if (strcmp(text, "default") == 0)
            *limit = QUOTA_DEFAULT;
        else if (strcmp(text, "none") == 0)
            *limit = QUOTA_UNLIMITED;
        else if ((quota != QUOTA_DISK && text[strspn(text, "0123456789")]) ||
                 !parse_size(QUOTA_OPTIONS[quota], text, limit, NULL))
            return FAIL(&request->error, ERROR_BAD_INPUT, "--%s needs %s, none or default, not \"%s\"",
                        QUOTA_OPTIONS[quota], quota == QUOTA_DISK ? "a size such as 500G" : "a whole number", text);
    }
    return save(request);
}

/* Only the daemon can stop a worker, so jobs that may have one are left. */
static bool purge(Request *request) {
    Db *db = request->db;
    if (!request->user.disabled)
        return FAIL(&request->error, ERROR_BAD_INPUT, "%s is not disabled: run \"undular user disable %s\" first",
                    request->name, request->name);
    json_t *ids = jobs_of_owner(db, request->user.number, request->spare_shared);
    size_t left = 0;
    for (size_t i = 0; i < json_array_size(ids); i++) {
        JobRecord job;
        if (job_find(db, id_at(ids, i), &job) && (job.status == STATUS_RUNNING || (job.launched && job.demand.remote)))
            left++;
        else
            job_delete(db, job.id);
        job_record_free(&job);
    }
    buffer_printf(&request->output, "Deleted %zu jobs and %lld files.\n", json_array_size(ids) - left,
                  (long long)uploads_delete_of(db, request->user.number, request->spare_shared));
    if (left)
        buffer_printf(&request->output,
                      "%zu jobs are still running. DELETE /api/v1/users/%s/data stops and deletes them.\n", left,
                      request->user.name);
    json_decref(ids);
    return true;
}

static bool add_link(Request *request) {
    Path url = path_format("http://%s", request->settings.listen);
    if (!recall_url(request->store, &url) && request->settings.public_url)
        url = path_format("%s", request->settings.public_url);
    Credential link = credential_create(request->db, request->user.number, CREDENTIAL_LINK, "");
    buffer_printf(&request->output, "%s\n", login_link(url.text, &link).text);
    return true;
}

static bool set_password(Request *request) {
    user_set_password(request->db, request->user.number, &request->hash, (Id){0});
    return true;
}

static bool ask_password(Request *request) {
    char password[2048] = "";
    if (isatty(STDIN_FILENO)) {
        const char *typed = getpass("New password: ");
        snprintf(password, sizeof password, "%s", typed ? typed : "");
        typed = getpass("Again: ");
        if (!typed || strcmp(password, typed) != 0)
            return FAIL(&request->error, ERROR_BAD_INPUT, "the two passwords differ");
    } else if (fgets(password, sizeof password, stdin)) {
        password[strcspn(password, "\r\n")] = '\0';
    }
    return password_hash(password, &request->hash, &request->error);
}

typedef struct {
    const char *name, *usage, *about;
    bool (*apply)(Request *request);
} Action;

static const Action ACTIONS[] = {
    {"add", "user add NAME [--admin]", "Adds a user, and prints an API token for them.", add},
    {"list", "user list", "Lists the users, with what they use and their own limits.", list},
    {"link", "user link NAME", "Prints a link that logs them in to the web page, once, within a week.", add_link},
    {"token", "user token NAME [--name TEXT]", "Prints another API token.", add_token},
    {"password", "user password NAME", "Sets their password, asked for or read from stdin, and ends their logins.",
     set_password},
    {"quota", "user quota NAME [options]", "Sets their limits. Each takes a value, none or default.", set_quotas},
    {"disable", "user disable NAME", "Shuts them out, and holds their queued jobs.", disable},
    {"enable", "user enable NAME", "Lets them in again.", enable},
    {"purge", "user purge NAME [options]", "Deletes all jobs and files of a disabled user, for good.", purge},
    {"promote", "user promote NAME", "Makes them an admin.", promote},
    {"demote", "user demote NAME", "Makes them an ordinary user.", demote},
    {0}};

/* Files that root made there would be closed to the daemon. */
static bool become_owner(const char *folder, Error *error) {
    struct stat about;
    if (geteuid() != 0 || stat(folder, &about) != 0 || about.st_uid == 0) return true;
    return (setgroups(0, NULL) == 0 && setgid(about.st_gid) == 0 && setuid(about.st_uid) == 0) ||
           FAIL_ERRNO(error, "cannot act as the owner of %s", folder);
}

static bool perform(const Action *action, Request *request) {
    Error *error = &request->error;
    bool adding = action->apply == add, is_new = !path_exists(path_join(request->settings.data, "undular.db").text);
    if (!become_owner(request->settings.data, error) ||
        !(request->store = store_open(request->settings.data, adding, error)) ||
        (action->apply == set_password && !ask_password(request)))
        return false;
    if (is_new)
        fprintf(stderr, "Made a new data folder, %s. To use another, give --data or --config.\n",
                store_folder(request->store));
    request->db = store_write(request->store, SURVIVES_POWER_LOSS);
    bool ok = (adding || !request->name || user_by_name(request->db, request->name, &request->user) ||
               FAIL(error, ERROR_NOT_FOUND, "there is no user named %s", request->name)) &&
              action->apply(request);
    ok &= store_finish(request->db, error);
    if (ok && action->apply == purge) store_collect_garbage(request->store);
    return ok;
}

static int print_actions(const char *word) {
    bool asked = strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
    if (!asked && *word) fprintf(stderr, "undular: there is no action \"%s\"\n", word);
    FILE *out = asked ? stdout : stderr;
    fputs("usage: undular user ACTION [--data DIR] [--config FILE]\n\n", out);
    for (const Action *action = ACTIONS; action->name; action++)
        fprintf(out, "  %-26s %s\n", action->usage + strlen("user "), action->about);
    return asked ? EXIT_DONE : EXIT_BAD_INPUT;
}

int command_user(int argc, char **argv) {
    const char *word = argc > 1 ? argv[1] : "";
    const Action *action = ACTIONS;
    while (action->name && strcmp(action->name, word) != 0) action++;
    if (!action->name) return print_actions(word);

    Request request = {.label = "command line"};
    const Option for_add[] = {{"admin", NULL, "lets them manage users", .flag = &request.admin}, {0}};
    const Option for_token[] = {{"name", "TEXT", "to know it by", .text = &request.label}, {0}};
    const Option for_purge[] = {{"spare-shared", NULL, "leave what they shared", .flag = &request.spare_shared}, {0}};
    const Option for_quota[] = {
        {"jobs", "N", "queued and running jobs", .text = &request.quotas[QUOTA_JOBS]},
        {"disk", "SIZE", "results and files, such as 500G", .text = &request.quotas[QUOTA_DISK]},
        {"seconds", "N", "wall time of one job", .text = &request.quotas[QUOTA_SECONDS]},
        {"cores", "N", "cores at once", .text = &request.quotas[QUOTA_CORES]},
        {0}};
    Syntax syntax = {.usage = action->usage,
                     .about = action->about,
                     .options = (const Option[]){{0}},
                     .operand_count = action->apply != list,
                     .operands = &request.name};
    if (action->apply == add) syntax.options = for_add;
    if (action->apply == add_token) syntax.options = for_token;
    if (action->apply == set_quotas) syntax.options = for_quota;
    if (action->apply == purge) syntax.options = for_purge;
    int status;
    if (!settings_read(&request.settings, &syntax, argc - 1, argv + 1, &status)) return status;
    if (!perform(action, &request))
        status = report_failure(&request.error);
    else if (request.output.size)
        fputs(request.output.data, stdout);
    buffer_free(&request.output);
    store_close(request.store);
    settings_free(&request.settings);
    return status;
}
