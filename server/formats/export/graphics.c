#include "server/formats/export/graphics.h"

#include <pthread.h>

#ifndef PANGOCAIRO_SONAME /* the build names the version that it compiled against */
#define PANGOCAIRO_SONAME "libpangocairo-1.0.so"
#endif

#ifdef __SANITIZE_ADDRESS__
/* Fontconfig reaches its caches by offsets, which LeakSanitizer cannot follow. */
const char *__lsan_default_suppressions(void) { return "leak:libfontconfig\n"; }
#endif

/* The one library brings the others with it. */
const Graphics *graphics_load(Error *error) {
    static const char *const NAMES[] = {GRAPHICS_FUNCTIONS(LIBRARY_NAME) NULL};
    static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
    static Graphics graphics;
    static bool loaded;
    pthread_mutex_lock(&loading);
    bool ready = loaded = loaded || library_load(PANGOCAIRO_SONAME, NAMES, &graphics, error);
    pthread_mutex_unlock(&loading);
    return ready ? &graphics : NULL;
}
