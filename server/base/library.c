#include "server/base/library.h"

#include <dlfcn.h>
#include <string.h>

bool library_load(const char *soname, const char *const *names, void *table, Error *error) {
    void *library = dlopen(soname, RTLD_LAZY);
    if (!library) return FAIL(error, ERROR_SYSTEM, "cannot load a library that this needs: %s", dlerror());
    for (size_t i = 0; names[i]; i++) {
        void *function = dlsym(library, names[i]);
        if (!function) return FAIL(error, ERROR_SYSTEM, "%s lacks the function %s", soname, names[i]);
        memcpy((char *)table + i * sizeof function, &function, sizeof function);
    }
    return true;
}
