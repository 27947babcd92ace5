#ifndef SERVER_FORMATS_RESULTS_VECTORISED_H
#define SERVER_FORMATS_RESULTS_VECTORISED_H

/* Marks a static function that touches every value of a frame. It is built for AVX2 as well, and
 * must give the same bits either way. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

#endif
