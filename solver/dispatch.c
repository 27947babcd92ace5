/* Picks a kernel for the medium and this processor. */
#include "solver/kernel.h"

#include <string.h>

enum { ISAS = 3 };
static const char *const ISA_NAMES[ISAS] = {"avx512", "avx2", "generic"};

#ifdef __x86_64__
#define WIDE_KERNEL(name) &(name)
#else
#define WIDE_KERNEL(name) NULL
#endif

#define KERNEL(medium, dims)                                                                                           \
    extern const Kernel und_##medium##_##dims##_avx512, und_##medium##_##dims##_avx2, und_##medium##_##dims##_generic;
#include "solver/kernel/table.h"
#undef KERNEL

static const struct {
    const char *medium;
    int dims;
    const Kernel *by_isa[ISAS];
} KERNELS[] = {
#define KERNEL(medium, dims)                                                                                           \
    {#medium,                                                                                                          \
     dims,                                                                                                             \
     {WIDE_KERNEL(und_##medium##_##dims##_avx512), WIDE_KERNEL(und_##medium##_##dims##_avx2),                          \
      &und_##medium##_##dims##_generic}},
#include "solver/kernel/table.h"
#undef KERNEL
};

bool und_isa_available(const char *isa) {
#ifdef __x86_64__
    if (strcmp(isa, "avx512") == 0) return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (strcmp(isa, "avx2") == 0) return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
    return strcmp(isa, "generic") == 0;
}

const Kernel *und_find_kernel(const char *medium, int dims, const char **isa) {
    for (int n = 0; n < ISAS; n++) {
        if ((*isa && strcmp(*isa, ISA_NAMES[n]) != 0) || !und_isa_available(ISA_NAMES[n])) continue;
        *isa = ISA_NAMES[n];
        for (size_t row = 0; row < sizeof KERNELS / sizeof *KERNELS; row++)
            if (KERNELS[row].dims == dims && strcmp(KERNELS[row].medium, medium) == 0) return KERNELS[row].by_isa[n];
    }
    return NULL;
}
