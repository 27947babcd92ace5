/* What this process may use, within any container or service limits. */
#ifndef SERVER_DAEMON_MACHINE_H
#define SERVER_DAEMON_MACHINE_H

int machine_cores(void);
double machine_memory_bytes(void);

#endif
