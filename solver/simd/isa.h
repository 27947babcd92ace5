/* The instruction sets that kernels are compiled for, and the choice between them at run time. */
#ifndef SOLVER_SIMD_ISA_H
#define SOLVER_SIMD_ISA_H

#include "solver/undular.h"

enum { ISAS = 3 };

/* mk/solver.mk defines WITH_name for each set that it builds. */
#ifdef WITH_avx512
#define FOR_AVX512(name) (&name##_avx512)
#else
#define FOR_AVX512(name) NULL
#endif
#ifdef WITH_avx2
#define FOR_AVX2(name) (&name##_avx2)
#else
#define FOR_AVX2(name) NULL
#endif
#ifdef WITH_generic
#define FOR_GENERIC(name) (&name##_generic)
#else
#define FOR_GENERIC(name) NULL
#endif

#define DECLARE_FOR_EACH_ISA(Type, name) extern const Type name##_avx512, name##_avx2, name##_generic
#define FOR_EACH_ISA(name)                                                                                             \
    { FOR_AVX512(name), FOR_AVX2(name), FOR_GENERIC(name) }

/* The place of *isa in FOR_EACH_ISA, or -1 if it is not available. A NULL *isa is replaced by the best one. */
int und_pick_isa(const char **isa);

/* The tails of waves decay through the denormal numbers, which many processors take slowly. Per thread. */
unsigned und_flush_denormals(void);
void und_restore_denormals(unsigned mode);

/* Marks a static function outside the kernels that is worth wider vectors. It gives the same bits either way. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define ALSO_FOR_AVX2 __attribute__((target_clones("avx2", "default")))
#else
#define ALSO_FOR_AVX2
#endif

#endif
