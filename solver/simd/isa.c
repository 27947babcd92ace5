#include "solver/simd/isa.h"

#include <string.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

bool und_isa_available(const char *isa) {
#ifdef WITH_avx512
    if (strcmp(isa, "avx512") == 0) return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
#endif
#ifdef WITH_avx2
    if (strcmp(isa, "avx2") == 0) return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
#ifdef WITH_generic
    if (strcmp(isa, "generic") == 0) return true;
#endif
    (void)isa;
    return false;
}

int und_pick_isa(const char **isa) {
    static const char *const NAMES[ISAS] = {"avx512", "avx2", "generic"};
    for (int n = 0; n < ISAS; n++)
        if ((!*isa || strcmp(*isa, NAMES[n]) == 0) && und_isa_available(NAMES[n])) {
            *isa = NAMES[n];
            return n;
        }
    return -1;
}

unsigned und_flush_denormals(void) {
#ifdef __SSE2__
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | 0x8040);
    return mode;
#else
    return 0;
#endif
}

void und_restore_denormals(unsigned mode) {
#ifdef __SSE2__
    _mm_setcsr(mode);
#else
    (void)mode;
#endif
}
