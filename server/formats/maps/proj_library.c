#include "server/formats/maps/proj_library.h"

#include <pthread.h>

#ifndef PROJ_SONAME /* the build names the version that it compiled against */
#define PROJ_SONAME "libproj.so"
#endif

Proj proj;

bool proj_load(Error *error) {
    static const char *const NAMES[] = {PROJ_FUNCTIONS(LIBRARY_NAME) NULL};
    static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
    static bool loaded;
    pthread_mutex_lock(&loading);
    bool usable = loaded = loaded || library_load(PROJ_SONAME, NAMES, &proj, error);
    pthread_mutex_unlock(&loading);
    return usable;
}

static void ignore_message(void *context, int level, const char *message) { (void)context, (void)level, (void)message; }

void proj_isolate(PJ_CONTEXT *context) {
#if PROJ_VERSION_MAJOR >= 7
    proj.proj_context_set_enable_network(context, 0);
#endif
    proj.proj_log_func(context, NULL, ignore_message);
}
