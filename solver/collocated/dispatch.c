/* Picks a kernel for the medium and this processor. */
#include "solver/collocated/kernel.h"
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

DECLARE_FOR_EACH_ISA(SingleKernel, und_single_1);
DECLARE_FOR_EACH_ISA(SingleKernel, und_single_2);

const SingleKernel *und_find_single_kernel(int dims, const char *isa) {
    static const SingleKernel *const BY_ISA[2][ISAS] = {FOR_EACH_ISA(und_single_1), FOR_EACH_ISA(und_single_2)};
    return BY_ISA[dims - 1][und_pick_isa(&isa)];
}

const Kernel *und_find_kernel(const char *medium, int dims, const char **isa) {
    int n = und_pick_isa(isa);
    for (size_t row = 0; n >= 0 && row < sizeof KERNELS / sizeof *KERNELS; row++)
        if (KERNELS[row].dims == dims && strcmp(KERNELS[row].medium, medium) == 0) return KERNELS[row].by_isa[n];
    return NULL;
}
