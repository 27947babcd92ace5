/* Picks a kernel for the medium and this processor. */
#include "solver/collocated/fused.h"
#include "solver/simd/isa.h"

#include <string.h>

#define KERNEL(medium, dims) DECLARE_FOR_EACH_ISA(Kernel, und_##medium##_##dims);
#include "solver/collocated/kernel/table.h"
#undef KERNEL

static const struct {
    const char *medium;
    int dims;
    const Kernel *by_isa[ISAS];
} KERNELS[] = {
#define KERNEL(medium, dims) {#medium, dims, FOR_EACH_ISA(und_##medium##_##dims)},
#include "solver/collocated/kernel/table.h"
#undef KERNEL
};

DECLARE_FOR_EACH_ISA(SmoothKernel, und_smooth_single_1);
DECLARE_FOR_EACH_ISA(SmoothKernel, und_smooth_single_2);
DECLARE_FOR_EACH_ISA(SmoothKernel, und_smooth_double_2);

/* A line's stages fit the cache without one, so in 1-D it serves only for single precision. */
const SmoothKernel *und_find_smooth_kernel(const Kernel *kernel, bool single, const char *isa) {
    static const struct {
        const Kernel *general[ISAS];
        bool single;
        const SmoothKernel *smooth[ISAS];
    } SMOOTH[] = {{FOR_EACH_ISA(und_sgn_1), true, FOR_EACH_ISA(und_smooth_single_1)},
                  {FOR_EACH_ISA(und_sgn_2), true, FOR_EACH_ISA(und_smooth_single_2)},
                  {FOR_EACH_ISA(und_sgn_2), false, FOR_EACH_ISA(und_smooth_double_2)}};
    const int n = und_pick_isa(&isa);
    for (size_t row = 0; row < sizeof SMOOTH / sizeof *SMOOTH; row++)
        if (SMOOTH[row].general[n] == kernel && SMOOTH[row].single == single) return SMOOTH[row].smooth[n];
    return NULL;
}

const Kernel *und_find_kernel(const char *medium, int dims, const char **isa) {
    int n = und_pick_isa(isa);
    for (size_t row = 0; n >= 0 && row < sizeof KERNELS / sizeof *KERNELS; row++)
        if (KERNELS[row].dims == dims && strcmp(KERNELS[row].medium, medium) == 0) return KERNELS[row].by_isa[n];
    return NULL;
}
