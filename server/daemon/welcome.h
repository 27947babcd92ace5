/* First steps for a new user. */
#ifndef SERVER_DAEMON_WELCOME_H
#define SERVER_DAEMON_WELCOME_H

#include "server/daemon/store/users.h"

/* The daemon leaves its address in the data folder, for the links that other commands print. */
void remember_url(const Store *store, const char *url);
bool recall_url(const Store *store, Path *url);

Path login_link(const char *url, const Credential *link);

/* Makes the first admin if there is none, and appends a login link and a curl line for them. */
bool compose_welcome(Store *store, const char *url, Buffer *text, Error *error);

#endif
