/* Vectors as wide as the instruction set being compiled for: of doubles, or of floats if SINGLE is 1. Every cell
 * goes through the same instructions whichever lane it falls in, so results do not depend on tiles or ranks. */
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
#if __GNUC__ < 9 && !defined(__clang__)       /* as on Rocky Linux 8 */
#define __builtin_convertvector(vector, Type) /* NOLINT */                                                             \
    ({                                                                                                                 \
        __auto_type from_ = (vector);                                                                                  \
        Type to_;                                                                                                      \
        for (size_t lane_ = 0; lane_ < sizeof to_ / sizeof to_[0]; lane_++) to_[lane_] = from_[lane_];                 \
        to_;                                                                                                           \
    })
#endif
#define UNROLLED _Pragma("GCC unroll 16")
#define EACH(index, count)                                                                                             \
    UNROLLED for (int index = 0; (index) < (count); (index)++) // NOLINT(bugprone-macro-parentheses)
#define RARELY(condition) __builtin_expect(condition, 0)

#ifndef SINGLE
#define SINGLE 0
#endif

#if defined(__AVX512F__)
#define VECTOR_BYTES 64
#define X86_WIDTH _mm512_
#elif defined(__AVX2__)
#define VECTOR_BYTES 32
#define X86_WIDTH _mm256_
#else
#define VECTOR_BYTES 16
#define X86_WIDTH _mm_
#endif

#if SINGLE
typedef float Real;
typedef int32_t Integer;
typedef uint32_t Word;
#define LANES (VECTOR_BYTES / 4)
#define X86_TYPE _ps
#else
typedef double Real;
typedef int64_t Integer;
typedef uint64_t Word;
#define LANES (VECTOR_BYTES / 8)
#define X86_TYPE _pd
#endif

#define JOINED(a, b, c, d) a##b##c##d
#define JOIN(a, b, c, d) JOINED(a, b, c, d)
#define X86(name) JOIN(X86_WIDTH, name, X86_TYPE, ) /* X86(max) may be _mm256_max_pd */

typedef Real Vec __attribute__((vector_size(VECTOR_BYTES)));
typedef Real LooseVec __attribute__((vector_size(VECTOR_BYTES), aligned(sizeof(Real))));
typedef Word Bits __attribute__((vector_size(VECTOR_BYTES)));

#define SIGN_BIT ((Word)1 << (8 * sizeof(Word) - 1))

INLINE Vec load(const Real *from) { return *(const LooseVec *)from; }
INLINE void store(Real *to, Vec value) { *(LooseVec *)to = value; }
INLINE Vec splat(Real value) { return value - (Vec){0}; }
INLINE Vec magnitude(Vec a) { return (Vec)((Bits)a & ~SIGN_BIT); }
INLINE Vec times_sign(Vec a, Vec sign) { return (Vec)((Bits)a ^ ((Bits)sign & SIGN_BIT)); }

/* Hides where a value came from. Otherwise the compiler keeps a pointer for every row and plane of a
 * stencil on the stack, and peels loops into copies that may round differently. */
INLINE const Real *opaque(const Real *pointer) {
    __asm__("" : "+r"(pointer));
    return pointer;
}

INLINE int opaque_int(int value) {
    __asm__("" : "+r"(value));
    return value;
}

#ifdef __SSE2__
#include <immintrin.h>
#endif

#if VECTOR_BYTES == 64
#if SINGLE
typedef __mmask16 Mask;
#else
typedef __mmask8 Mask;
#endif
INLINE Mask less(Vec a, Vec b) { return JOIN(X86_WIDTH, cmp, X86_TYPE, _mask)(a, b, _CMP_LT_OQ); }
INLINE Mask equal(Vec a, Vec b) { return JOIN(X86_WIDTH, cmp, X86_TYPE, _mask)(a, b, _CMP_EQ_OQ); }
INLINE Vec choose(Mask mask, Vec yes, Vec no) { return X86(mask_blend)(mask, no, yes); }
INLINE Vec only_where(Mask mask, Vec a) { return X86(maskz_mov)(mask, a); }
INLINE unsigned lane_bits(Mask mask) { return mask; }
INLINE Mask sign_bits(Vec a) { return SINGLE ? _mm512_movepi32_mask((__m512i)a) : _mm512_movepi64_mask((__m512i)a); }
#else
typedef Integer Mask __attribute__((vector_size(VECTOR_BYTES)));
INLINE Mask less(Vec a, Vec b) { return (Mask)(a < b); }
INLINE Mask equal(Vec a, Vec b) { return (Mask)(a == b); }
INLINE Vec only_where(Mask mask, Vec a) { return (Vec)(mask & (Mask)a); }
INLINE Mask sign_bits(Vec a) { return (Mask)a < 0; }
#if VECTOR_BYTES == 32
INLINE Vec choose(Mask mask, Vec yes, Vec no) { return X86(blendv)(no, yes, (Vec)mask); }
#else
INLINE Vec choose(Mask mask, Vec yes, Vec no) { return (Vec)((mask & (Mask)yes) | (~mask & (Mask)no)); }
#endif
#ifdef __SSE2__
INLINE unsigned lane_bits(Mask mask) { return X86(movemask)((Vec)mask); }
#else
INLINE unsigned lane_bits(Mask mask) {
    unsigned bits = 0;
    EACH(lane, LANES) bits |= mask[lane] & 1 << lane;
    return bits;
}
#endif
#endif

/* larger and smaller give b if either is NaN. */
#ifdef __SSE2__
INLINE Vec larger(Vec a, Vec b) { return X86(max)(a, b); }
INLINE Vec smaller(Vec a, Vec b) { return X86(min)(a, b); }
INLINE Vec root(Vec a) { return X86(sqrt)(a); }
#else
INLINE Vec larger(Vec a, Vec b) { return choose(less(b, a), a, b); }
INLINE Vec smaller(Vec a, Vec b) { return choose(less(a, b), a, b); }
INLINE Vec root(Vec a) {
    EACH(lane, LANES) a[lane] = SINGLE ? __builtin_sqrtf(a[lane]) : __builtin_sqrt(a[lane]);
    return a;
}
#endif

/* `minus` where the sign bit is set, and else `plus`. */
INLINE Vec by_sign(Vec sign, Vec plus, Vec minus) {
#if VECTOR_BYTES == 32
    return X86(blendv)(plus, minus, sign);
#else
    return choose(sign_bits(sign), minus, plus);
#endif
}

#define ZERO splat(0)
#define NO_LANES ((Mask){0})

INLINE bool any(Mask mask) { return lane_bits(mask) != 0; }
INLINE Mask positive(Vec a) { return less(ZERO, a); }
INLINE Mask negative(Vec a) { return less(a, ZERO); }
INLINE Vec between(Vec a, Vec low, Vec high) { return smaller(high, larger(low, a)); }
INLINE Vec clamp(Vec a, Real low, Real high) { return between(a, splat(low), splat(high)); }

INLINE Mask first_lanes(int count) {
    static const Real INDEX[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return less(load(INDEX), splat(count));
}

INLINE double largest_lane(Vec a) {
    double most = a[0];
    EACH(lane, LANES) most = a[lane] > most ? a[lane] : most;
    return most;
}

#endif
