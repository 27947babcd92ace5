/* The commands that need no server. Each takes the arguments from its own name on, and returns the exit status. */
#ifndef SERVER_CLI_COMMANDS_H
#define SERVER_CLI_COMMANDS_H

#include "server/base/team.h"

int command_run(int argc, char **argv);
int command_check(int argc, char **argv);
int command_export(int argc, char **argv);
int command_example(int argc, char **argv);

/* `cores` is how many this rank may use unless told otherwise. */
int command_run_in_team(int argc, char **argv, const Team *team, int cores);

#endif
