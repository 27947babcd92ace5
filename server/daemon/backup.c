/* `undular backup`. */
#include "server/base/size.h"
#include "server/daemon/commands.h"
#include "server/daemon/settings.h"
#include "server/daemon/store/store.h"

#include <stdio.h>

int command_backup(int argc, char **argv) {
    const char *to;
    Syntax syntax = {
        .usage = "backup NEW_FOLDER [--data DIR]",
        .about = "Copies the accounts, jobs, results and files, also while the daemon serves. The copy is a data\n"
                 "folder: to restore it, serve it.",
        .options = (const Option[]){{0}},
        .operand_count = 1,
        .operands = &to};
    Settings settings;
    int status;
    if (!settings_read(&settings, &syntax, argc, argv, &status)) return status;
    Error error;
    Store *store = store_open(settings.data, false, &error);
    if (store && store_back_up(store, to, &error))
        fprintf(stderr, "Copied %s to %s.\n", size_text((double)tree_bytes(to)).text, to);
    else
        status = report_failure(&error);
    store_close(store);
    settings_free(&settings);
    return status;
}
