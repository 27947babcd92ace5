/* The handlers that routes.c lists, by file. Each is named after its operationId in api/openapi.json. */
#ifndef SERVER_DAEMON_ROUTES_HANDLERS_H
#define SERVER_DAEMON_ROUTES_HANDLERS_H

#include "server/daemon/routes/call.h"

typedef void Handler(Call *call);

Handler submit_job, check_job, continue_job, submit_sweep, check_sweep;               /* submit.c */
Handler preview_job;                                                                  /* preview.c */
Handler list_jobs, get_job, change_job, delete_job, cancel_job;                       /* jobs.c */
Handler follow_job, follow_jobs;                                                      /* events.c */
Handler get_request, get_resolved_job, get_result_file, get_log, get_zarr, get_input; /* results.c */
Handler get_gauges;                                                                   /* gauges.c */
Handler get_archive;                                                                  /* archive.c */
Handler describe_frames, get_frame, get_history, get_section, export_job;             /* views.c */
Handler list_sweeps, get_sweep, change_sweep, delete_sweep, cancel_sweep, continue_sweep,
    get_sweep_table; /* sweeps.c */
Handler prepare_upload, upload_file, list_files, get_file, download_file, get_file_table, change_file,
    delete_file;                                                                          /* files.c */
Handler log_in, get_session, log_out, set_password;                                       /* session.c */
Handler list_tokens, create_token, revoke_token;                                          /* tokens.c */
Handler list_users, add_user, get_user, change_user, create_login_link, delete_user_data; /* users.c */
Handler get_server, get_health, list_examples, get_example, get_api_file;                 /* about.c */
Handler get_metrics;                                                                      /* metrics.c */

#endif
