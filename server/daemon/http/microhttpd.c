#include "server/daemon/http/exchange.h"

#ifndef MICROHTTPD_SONAME /* the build names the version that it compiled against */
#define MICROHTTPD_SONAME "libmicrohttpd.so"
#endif

Microhttpd microhttpd;

bool microhttpd_load(Error *error) {
    static const char *const NAMES[] = {MICROHTTPD_FUNCTIONS(LIBRARY_NAME) NULL};
    return library_load(MICROHTTPD_SONAME, NAMES, &microhttpd, error);
}
