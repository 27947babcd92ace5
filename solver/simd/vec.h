/* Vectors of doubles, as wide as the instruction set being compiled for. Every cell goes through
 * the same instructions whichever lane it falls in, so results do not depend on tiles or ranks. */
#ifndef SOLVER_SIMD_VEC_H
#define SOLVER_SIMD_VEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define INLINE static inline __attribute__((always_inline))
/* One copy of the code, so that every caller gets the same fused multiply-adds. */
#ifdef __clang__
#define ONE_COPY static __attribute__((noinline))
#else
#define ONE_COPY static __attribute__((noinline, noclone))
#endif
#define UNROLLED _Pragma("GCC unroll 16")
#define EACH(index, count)                                                                                             \
    UNROLLED for (int index = 0; (index) < (count); (index)++) // NOLINT(bugprone-macro-parentheses)
#define RARELY(condition) __builtin_expect(condition, 0)

#if defined(__AVX512F__)
#define LANES 8
#elif defined(__AVX2__)
#define LANES 4
#else
#define LANES 2
#endif

typedef double Vec __attribute__((vector_size(LANES * 8)));
typedef double LooseVec __attribute__((vector_size(LANES * 8), aligned(8)));
typedef uint64_t Bits __attribute__((vector_size(LANES * 8)));

INLINE Vec load(const double *from) { return *(const LooseVec *)from; }
INLINE void store(double *to, Vec value) { *(LooseVec *)to = value; }
INLINE Vec splat(double value) { return value - (Vec){0}; }
INLINE Vec magnitude(Vec a) { return (Vec)((Bits)a & INT64_MAX); }

/* Hides where a value came from. Otherwise the compiler keeps a pointer for every row and plane of a
 * stencil on the stack, and peels loops into copies that may round differently. */
INLINE const double *opaque(const double *pointer) {
    __asm__("" : "+r"(pointer));
    return pointer;
}

INLINE int opaque_int(int value) {
    __asm__("" : "+r"(value));
    return value;
}

/* larger and smaller give b if either is NaN. */
#if LANES == 8
#include <immintrin.h>
typedef __mmask8 Mask;
INLINE Mask less(Vec a, Vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE Mask equal(Vec a, Vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
INLINE Vec choose(Mask mask, Vec yes, Vec no) { return _mm512_mask_blend_pd(mask, no, yes); }
INLINE unsigned lane_bits(Mask mask) { return mask; }
INLINE Vec larger(Vec a, Vec b) { return _mm512_max_pd(a, b); }
INLINE Vec smaller(Vec a, Vec b) { return _mm512_min_pd(a, b); }
INLINE Vec root(Vec a) { return _mm512_sqrt_pd(a); }
#else
typedef int64_t Mask __attribute__((vector_size(LANES * 8)));
INLINE Mask less(Vec a, Vec b) { return (Mask)(a < b); }
INLINE Mask equal(Vec a, Vec b) { return (Mask)(a == b); }
#if LANES == 4
#include <immintrin.h>
INLINE Vec choose(Mask mask, Vec yes, Vec no) { return _mm256_blendv_pd(no, yes, (Vec)mask); }
INLINE unsigned lane_bits(Mask mask) { return _mm256_movemask_pd((Vec)mask); }
INLINE Vec larger(Vec a, Vec b) { return _mm256_max_pd(a, b); }
INLINE Vec smaller(Vec a, Vec b) { return _mm256_min_pd(a, b); }
INLINE Vec root(Vec a) { return _mm256_sqrt_pd(a); }
#else
INLINE Vec choose(Mask mask, Vec yes, Vec no) { return (Vec)((mask & (Mask)yes) | (~mask & (Mask)no)); }
INLINE unsigned lane_bits(Mask mask) { return (mask[0] & 1) | (mask[1] & 2); }
INLINE Vec larger(Vec a, Vec b) { return choose(less(b, a), a, b); }
INLINE Vec smaller(Vec a, Vec b) { return choose(less(a, b), a, b); }
INLINE Vec root(Vec a) { return (Vec){__builtin_sqrt(a[0]), __builtin_sqrt(a[1])}; }
#endif
#endif

#define ZERO splat(0)
#define NO_LANES ((Mask){0})

INLINE bool any(Mask mask) { return lane_bits(mask) != 0; }
INLINE Mask positive(Vec a) { return less(ZERO, a); }
INLINE Mask negative(Vec a) { return less(a, ZERO); }
INLINE Vec clamp(Vec a, double low, double high) { return smaller(splat(high), larger(splat(low), a)); }

INLINE Mask first_lanes(int count) {
    static const double INDEX[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    return less(load(INDEX), splat(count));
}

INLINE double largest_lane(Vec a) {
    double most = a[0];
    EACH(lane, LANES) most = a[lane] > most ? a[lane] : most;
    return most;
}

#endif
