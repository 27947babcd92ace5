#include "server/base/version.h"
#include "server/cli/commands.h"
#include "server/cli/options.h"
#include "server/daemon/commands.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *help; /* NULL leaves it out of the list */
} Command;

static const Command COMMANDS[] = {
    {"run", command_run, "run a job, with no server"},
    {"check", command_check, "find a job's faults, and estimate its time, memory and disk"},
    {"export", command_export, "write results as CSV, NetCDF, VTK or a figure"},
    {"example", command_example, "list the example jobs, or print one"},
    {"serve", command_serve, "serve the REST API and the web page"},
    {"user", command_user, "manage the server's accounts"},
    {"backup", command_backup, "copy the server's data, also while it serves"},
    {"subprocess", command_subprocess, NULL},
    {0}};

static void print_help(FILE *out) {
    fputs(
        "Undular simulates dispersive waves on water and in bubbly liquids.\n\nusage: undular COMMAND [arguments]\n\n",
        out);
    for (const Command *command = COMMANDS; command->name; command++)
        if (command->help) fprintf(out, "  %-9s %s\n", command->name, command->help);
    fputs("\n`undular COMMAND --help` explains a command, and `undular --version` prints the version.\n", out);
}

static int dispatch(int argc, char **argv) {
    const char *word = argc > 1 ? argv[1] : "";
    if (strcmp(word, "help") == 0 && argc > 2) return dispatch(3, (char *[]){argv[0], argv[2], "--help", NULL});
    for (const Command *command = COMMANDS; command->name; command++)
        if (strcmp(word, command->name) == 0) return command->run(argc - 1, argv + 1);
    if (strcmp(word, "--version") == 0) {
        puts("undular " UNDULAR_VERSION);
        return EXIT_DONE;
    }
    bool asked = strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
    if (!asked && argc > 1) fprintf(stderr, "undular: there is no command \"%s\"\n\n", word);
    print_help(asked ? stdout : stderr);
    return asked ? EXIT_DONE : EXIT_BAD_INPUT;
}

int main(int argc, char **argv) {
    int status = dispatch(argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout)) return status;
    fputs("undular: cannot write to standard output\n", stderr);
    return status == EXIT_DONE ? EXIT_FAILED : status;
}
