/* The commands that use a data folder. Each takes the arguments from its own name on, so argv[0] is
 * "serve", "user" or "backup". Each answers --help and returns the exit status. */
#ifndef SERVER_DAEMON_COMMANDS_H
#define SERVER_DAEMON_COMMANDS_H

int command_serve(int argc, char **argv);
int command_user(int argc, char **argv);
int command_backup(int argc, char **argv);

/* For the daemon's own use (server/daemon/subprocess/subprocess.h), and left out of the help. */
int command_subprocess(int argc, char **argv);

#endif
