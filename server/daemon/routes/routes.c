/* Every route under /api/v1, and who may use it. The first match wins. */
#include "server/daemon/routes/handlers.h"

#define ROUTE(verb, path, who, about, ...)                                                                             \
    { .method = (verb), .pattern = (path), .audience = (who), .subject = (about), .handle = __VA_ARGS__ }

// clang-format off
const Route ROUTES[] = {
    ROUTE("GET",    "/health",                       ANYONE, ABOUT_NOTHING, get_health),
    ROUTE("POST",   "/jobs",                         USERS,  ABOUT_NOTHING, submit_job),
    ROUTE("GET",    "/jobs",                         USERS,  ABOUT_NOTHING, list_jobs,
          "limit cursor status owner group model q sort keep older_than"),
    ROUTE("POST",   "/jobs/check",                   USERS,  ABOUT_NOTHING, check_job, "lenient"),
    ROUTE("POST",   "/jobs/preview",                 USERS,  ABOUT_NOTHING, preview_job,
          "field size slice position lenient"),
    ROUTE("GET",    "/jobs/{id}",                    USERS,  ABOUT_JOB,     get_job, "wait"),
    ROUTE("PATCH",  "/jobs/{id}",                    USERS,  ABOUT_JOB,     change_job),
    ROUTE("DELETE", "/jobs/{id}",                    USERS,  ABOUT_JOB,     delete_job),
    ROUTE("POST",   "/jobs/{id}/cancel",             USERS,  ABOUT_JOB,     cancel_job),
    ROUTE("POST",   "/jobs/{id}/continue",           USERS,  ABOUT_JOB,     continue_job),
    ROUTE("GET",    "/jobs/{id}/events",             USERS,  ABOUT_JOB,     follow_job),
    ROUTE("GET",    "/events",                       USERS,  ABOUT_NOTHING, follow_jobs),

    ROUTE("GET",    "/jobs/{id}/request.json",       USERS,  ABOUT_JOB,     get_request),
    ROUTE("GET",    "/jobs/{id}/job.json",           USERS,  ABOUT_JOB,     get_resolved_job),
    ROUTE("GET",    "/jobs/{id}/summary.json",       USERS,  ABOUT_JOB,     get_result_file),
    ROUTE("GET",    "/jobs/{id}/gauges.csv",         USERS,  ABOUT_JOB,     get_gauges, "column"),
    ROUTE("GET",    "/jobs/{id}/statistics.csv",     USERS,  ABOUT_JOB,     get_result_file),
    ROUTE("GET",    "/jobs/{id}/history.csv",        USERS,  ABOUT_JOB,     get_result_file),
    ROUTE("GET",    "/jobs/{id}/archive.zip",        USERS,  ABOUT_JOB,     get_archive),
    ROUTE("GET",    "/jobs/{id}/log",                USERS,  ABOUT_JOB,     get_log),
    ROUTE("GET",    "/jobs/{id}/fields.zarr/{path}", USERS,  ABOUT_JOB,     get_zarr),
    ROUTE("GET",    "/jobs/{id}/inputs/{name}",      USERS,  ABOUT_JOB,     get_input),
    ROUTE("GET",    "/jobs/{id}/frames",             USERS,  ABOUT_JOB,     describe_frames),
    ROUTE("GET",    "/jobs/{id}/frames/{n}/{field}", USERS,  ABOUT_JOB,     get_frame,
          "x y z slice position size bits"),
    ROUTE("GET",    "/jobs/{id}/history/{field}",    USERS,  ABOUT_JOB,     get_history, "x size bits"),
    ROUTE("GET",    "/jobs/{id}/section.csv",        USERS,  ABOUT_JOB,     get_section, "frame field from to points"),
    ROUTE("GET",    "/jobs/{id}/export.csv",         USERS,  ABOUT_JOB,     export_job, "frame field"),
    ROUTE("GET",    "/jobs/{id}/export.nc",          USERS,  ABOUT_JOB,     export_job, "frame field"),
    ROUTE("GET",    "/jobs/{id}/export.tif",         USERS,  ABOUT_JOB,     export_job, "frame field"),
    ROUTE("GET",    "/jobs/{id}/export.vti",         USERS,  ABOUT_JOB,     export_job, "frame field"),
    ROUTE("GET",    "/jobs/{id}/export.png",         USERS,  ABOUT_JOB,     export_job,
          "frame field slice position min max"),
    ROUTE("GET",    "/jobs/{id}/export.svg",         USERS,  ABOUT_JOB,     export_job,
          "frame field slice position min max"),
    ROUTE("GET",    "/jobs/{id}/export.pdf",         USERS,  ABOUT_JOB,     export_job,
          "frame field slice position min max"),

    ROUTE("POST",   "/sweeps",                       USERS,  ABOUT_NOTHING, submit_sweep),
    ROUTE("GET",    "/sweeps",                       USERS,  ABOUT_NOTHING, list_sweeps, "limit cursor"),
    ROUTE("POST",   "/sweeps/check",                 USERS,  ABOUT_NOTHING, check_sweep, "lenient"),
    ROUTE("GET",    "/sweeps/{id}",                  USERS,  ABOUT_SWEEP,   get_sweep, "wait"),
    ROUTE("PATCH",  "/sweeps/{id}",                  USERS,  ABOUT_SWEEP,   change_sweep),
    ROUTE("DELETE", "/sweeps/{id}",                  USERS,  ABOUT_SWEEP,   delete_sweep),
    ROUTE("POST",   "/sweeps/{id}/cancel",           USERS,  ABOUT_SWEEP,   cancel_sweep),
    ROUTE("POST",   "/sweeps/{id}/continue",         USERS,  ABOUT_SWEEP,   continue_sweep),
    ROUTE("GET",    "/sweeps/{id}/summary.csv",      USERS,  ABOUT_SWEEP,   get_sweep_table),

    ROUTE("POST",   "/files",                        USERS,  ABOUT_NOTHING, upload_file, "name", prepare_upload),
    ROUTE("GET",    "/files",                        USERS,  ABOUT_NOTHING, list_files),
    ROUTE("GET",    "/files/{id}",                   USERS,  ABOUT_FILE,    get_file),
    ROUTE("PATCH",  "/files/{id}",                   USERS,  ABOUT_FILE,    change_file),
    ROUTE("DELETE", "/files/{id}",                   USERS,  ABOUT_FILE,    delete_file),
    ROUTE("GET",    "/files/{id}/content",           USERS,  ABOUT_FILE,    download_file),
    ROUTE("GET",    "/files/{id}/table",             USERS,  ABOUT_FILE,    get_file_table, "rows"),

    ROUTE("POST",   "/session",                      ANYONE, ABOUT_NOTHING, log_in),
    ROUTE("GET",    "/session",                      ANYONE, ABOUT_NOTHING, get_session),
    ROUTE("DELETE", "/session",                      USERS,  ABOUT_NOTHING, log_out),
    ROUTE("PUT",    "/password",                     USERS,  ABOUT_NOTHING, set_password),
    ROUTE("GET",    "/tokens",                       USERS,  ABOUT_NOTHING, list_tokens),
    ROUTE("POST",   "/tokens",                       USERS,  ABOUT_NOTHING, create_token),
    ROUTE("DELETE", "/tokens/{id}",                  USERS,  ABOUT_NOTHING, revoke_token),

    ROUTE("GET",    "/users",                        ADMINS, ABOUT_NOTHING, list_users),
    ROUTE("POST",   "/users",                        ADMINS, ABOUT_NOTHING, add_user),
    ROUTE("GET",    "/users/{name}",                 ADMINS, ABOUT_NOTHING, get_user),
    ROUTE("PATCH",  "/users/{name}",                 ADMINS, ABOUT_NOTHING, change_user),
    ROUTE("POST",   "/users/{name}/link",            ADMINS, ABOUT_NOTHING, create_login_link),
    ROUTE("DELETE", "/users/{name}/data",            ADMINS, ABOUT_NOTHING, delete_user_data, "spare_shared"),

    ROUTE("GET",    "/server",                       USERS,  ABOUT_NOTHING, get_server),
    ROUTE("GET",    "/metrics",                      USERS,  ABOUT_NOTHING, get_metrics),
    ROUTE("GET",    "/examples",                     ANYONE, ABOUT_NOTHING, list_examples),
    ROUTE("GET",    "/examples/{name}",              ANYONE, ABOUT_NOTHING, get_example),
    ROUTE("GET",    "/openapi.json",                 ANYONE, ABOUT_NOTHING, get_api_file),
    ROUTE("GET",    "/job.schema.json",              ANYONE, ABOUT_NOTHING, get_api_file),
};
// clang-format on

const size_t ROUTE_COUNT = sizeof ROUTES / sizeof *ROUTES;
